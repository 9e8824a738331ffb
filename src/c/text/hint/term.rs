//! Parses the condition of an ACSL clause into the tree of a C expression.
//!
//! What only ACSL has is spelled out in C's operators where that is possible: `a ==> b` is `!a || b`, and
//! `a <= b < c` is `a <= b && b < c`.

use lang_c::ast::{
    BinaryOperator, ConditionalExpression, Constant, Expression, Identifier, MemberExpression,
    MemberOperator, UnaryOperator,
};
use lang_c::span::{Node, Span};

use super::build::{
    Term, binary, call, constant, identifier, made_binary, not, number, stretch, unary, variable,
};
use super::quantifier::bounded;
use crate::c::text::layout::Layout;
use crate::c::text::limits::MAX_CLAUSE_TOKENS;
use crate::c::text::literal;
use crate::c::text::specifier::specifier;
use crate::c::text::token::{Kind, Token, spelling_at};
use crate::program::quote;

/// The error says why the tokens are not understood.
pub(super) fn parse(tokens: &[Token], layout: &mut Layout) -> Result<Term, String> {
    let spans: Vec<Span> = tokens.iter().map(|token| layout.add(token.origin)).collect();
    let mut parser: Parser<'_> = Parser { tokens, spans, next: 0, size: 0 };
    parser.grow(tokens.len())?;
    // A clause may have names, as in `assert positive: x > 0`.
    while spelling_at(tokens, parser.next + 1) == ":" {
        parser.next += 2;
    }
    let term: Term = parser.term(0)?;
    if parser.next < tokens.len() {
        return Err(parser.unexpected());
    }
    Ok(term)
}

struct Parser<'a> {
    tokens: &'a [Token],
    spans: Vec<Span>,
    next: usize,
    /// The tokens, with those that a chain of comparisons repeats.
    size: usize,
}

const CONDITIONAL: u8 = 1;
const IMPLICATION: u8 = 3;
const COMPARISON: u8 = 10;
const UNARY: u8 = 14;

/// How tightly an infix operator binds, and the operator of C that it is made from.
fn infix(spelling: &str) -> Option<(u8, BinaryOperator)> {
    Some(match spelling {
        "<==>" => (2, BinaryOperator::Equals),
        "==>" => (IMPLICATION, BinaryOperator::LogicalOr),
        "||" => (4, BinaryOperator::LogicalOr),
        "^^" => (5, BinaryOperator::NotEquals),
        "&&" => (6, BinaryOperator::LogicalAnd),
        "|" => (7, BinaryOperator::BitwiseOr),
        "^" => (8, BinaryOperator::BitwiseXor),
        "&" => (9, BinaryOperator::BitwiseAnd),
        "==" => (COMPARISON, BinaryOperator::Equals),
        "!=" => (COMPARISON, BinaryOperator::NotEquals),
        "<" => (COMPARISON, BinaryOperator::Less),
        "<=" => (COMPARISON, BinaryOperator::LessOrEqual),
        ">" => (COMPARISON, BinaryOperator::Greater),
        ">=" => (COMPARISON, BinaryOperator::GreaterOrEqual),
        "<<" => (11, BinaryOperator::ShiftLeft),
        ">>" => (11, BinaryOperator::ShiftRight),
        "+" => (12, BinaryOperator::Plus),
        "-" => (12, BinaryOperator::Minus),
        "*" => (13, BinaryOperator::Multiply),
        "/" => (13, BinaryOperator::Divide),
        "%" => (13, BinaryOperator::Modulo),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// Reads operators that bind at least as tightly as `least`.
    fn term(&mut self, least: u8) -> Result<Term, String> {
        let mut left: Term = self.unary()?;
        while let Some((level, operator)) = infix(self.peek())
            && level >= least
        {
            if level == COMPARISON {
                left = self.comparisons(left)?;
                continue;
            }
            let spelling: &str = self.peek();
            let operator: Node<BinaryOperator> = Node::new(operator, self.advance());
            let right: Term = self.term(if level == IMPLICATION { level } else { level + 1 })?;
            left = match spelling {
                "==>" => binary(operator, not(left), right),
                "<==>" | "^^" => binary(operator, not(left), not(right)),
                _ => binary(operator, left, right),
            };
        }
        if least > CONDITIONAL || !self.accept("?") {
            return Ok(left);
        }
        let then: Term = self.term(0)?;
        self.expect(":")?;
        let otherwise: Term = self.term(CONDITIONAL)?;
        let span: Span = stretch(left.span, otherwise.span);
        let conditional: ConditionalExpression = ConditionalExpression {
            condition: Box::new(left),
            then_expression: Box::new(then),
            else_expression: Box::new(otherwise),
        };
        Ok(Node::new(Expression::Conditional(Box::new(Node::new(conditional, span))), span))
    }

    /// A chain such as `a <= b < c`, whose first operand has been read.
    fn comparisons(&mut self, first: Term) -> Result<Term, String> {
        let mut chain: Option<Term> = None;
        let mut left: Option<Term> = Some(first);
        while let Some(operand) = left.take() {
            let (_, operator) = infix(self.peek()).expect("a comparison was seen");
            let operator: Node<BinaryOperator> = Node::new(operator, self.advance());
            let size_before: usize = self.size + self.next;
            let right: Term = self.term(COMPARISON + 1)?;
            if let Some((COMPARISON, _)) = infix(self.peek()) {
                self.grow(self.size + self.next - size_before)?;
                left = Some(right.clone());
            }
            let link: Term = binary(operator, operand, right);
            chain = Some(match chain {
                Some(chain) => made_binary(BinaryOperator::LogicalAnd, chain, link),
                None => link,
            });
        }
        Ok(chain.expect("the loop runs at least once"))
    }

    fn unary(&mut self) -> Result<Term, String> {
        let operator: UnaryOperator = match self.peek() {
            "+" => UnaryOperator::Plus,
            "-" => UnaryOperator::Minus,
            "!" => UnaryOperator::Negate,
            "~" => UnaryOperator::Complement,
            "*" => UnaryOperator::Indirection,
            "\\forall" | "\\exists" => return self.quantifier(),
            _ => return self.postfix(),
        };
        let operator: Node<UnaryOperator> = Node::new(operator, self.advance());
        Ok(unary(operator, self.term(UNARY)?))
    }

    fn postfix(&mut self) -> Result<Term, String> {
        let mut term: Term = self.primary()?;
        loop {
            let operator: MemberOperator = match self.peek() {
                "." => MemberOperator::Direct,
                "->" => MemberOperator::Indirect,
                "[" => {
                    let operator: Node<BinaryOperator> = Node::new(BinaryOperator::Index, self.advance());
                    let index: Term = self.term(0)?;
                    term = binary(operator, term, index);
                    term.span = stretch(term.span, self.expect("]")?);
                    continue;
                }
                _ => return Ok(term),
            };
            let operator: Node<MemberOperator> = Node::new(operator, self.advance());
            let identifier: Node<Identifier> = self.name()?;
            let span: Span = stretch(term.span, identifier.span);
            let member: MemberExpression =
                MemberExpression { operator, expression: Box::new(term), identifier };
            term = Node::new(Expression::Member(Box::new(Node::new(member, span))), span);
        }
    }

    fn primary(&mut self) -> Result<Term, String> {
        let token: &Token = self.tokens.get(self.next).ok_or_else(|| self.unexpected())?;
        match token.spelling() {
            "(" => {
                let open: Span = self.advance();
                let inner: Term = self.term(0)?;
                Ok(Node::new(inner.node, stretch(open, self.expect(")")?)))
            }
            "\\true" => Ok(number("1", self.advance())),
            "\\false" => Ok(number("0", self.advance())),
            "\\result" => Ok(variable(identifier("\\result", self.advance()))),
            "\\old" | "\\abs" | "\\min" | "\\max" | "\\at" => self.built_in(),
            digits if literal::integer(digits).is_some() => Ok(number(digits, self.advance())),
            text if token.kind == Kind::Character => {
                Ok(constant(Constant::Character(text.into()), self.advance()))
            }
            _ if token.kind == Kind::Name && spelling_at(self.tokens, self.next + 1) == "(" => {
                Err(self.unexpected())
            }
            _ => Ok(variable(self.name()?)),
        }
    }

    fn built_in(&mut self) -> Result<Term, String> {
        let name: &str = self.peek();
        let start: Span = self.advance();
        self.expect("(")?;
        let mut arguments: Vec<Term> = vec![self.term(0)?];
        if let "\\min" | "\\max" = name {
            self.expect(",")?;
            arguments.push(self.term(0)?);
        } else if name == "\\at" {
            self.expect(",")?;
            self.expect("Pre")?;
        }
        let span: Span = stretch(start, self.expect(")")?);
        Ok(call(if name == "\\at" { "\\old" } else { name }, arguments, span))
    }

    /// `\forall integer k; from <= k < to ==> body`, or `\exists` with `&&`. There may be several variables.
    fn quantifier(&mut self) -> Result<Term, String> {
        let is_universal: bool = self.peek() == "\\forall";
        let start: Span = self.advance();
        let mut names: Vec<Node<Identifier>> = Vec::new();
        loop {
            if !self.accept("integer") && !self.accept("int") && names.is_empty() {
                return Err("a quantifier must range over `integer`".into());
            }
            names.push(self.name()?);
            if !self.accept(",") {
                break;
            }
        }
        self.expect(";")?;
        let body: Term = self.term(0)?;
        let span: Span = stretch(start, body.span);
        self.grow(names.len() * (span.end - span.start))?;
        // `\exists` is `!\forall` of the opposite.
        let claim: Term = if is_universal { body } else { not(body) };
        let all: Term = bounded(&names, claim, span)?;
        Ok(if is_universal { all } else { not(all) })
    }

    fn name(&mut self) -> Result<Node<Identifier>, String> {
        let word: &str = self.peek();
        let is_name: bool = self.tokens.get(self.next).is_some_and(|token| token.kind == Kind::Name);
        if !is_name || word.starts_with('\\') || specifier(word).is_some() {
            return Err(self.unexpected());
        }
        Ok(identifier(word, self.advance()))
    }

    fn peek(&self) -> &'a str {
        spelling_at(self.tokens, self.next)
    }

    fn advance(&mut self) -> Span {
        self.next += 1;
        self.spans[self.next - 1]
    }

    fn accept(&mut self, spelling: &str) -> bool {
        let is_next: bool = self.peek() == spelling;
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, spelling: &str) -> Result<Span, String> {
        if self.peek() == spelling { Ok(self.advance()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> String {
        match self.peek() {
            "" => "it ends too early".into(),
            token => format!("{} is not understood here", quote(token)),
        }
    }

    fn grow(&mut self, tokens: usize) -> Result<(), String> {
        self.size += tokens;
        if self.size > MAX_CLAUSE_TOKENS {
            return Err(format!("it is longer than the limit of {MAX_CLAUSE_TOKENS} tokens"));
        }
        Ok(())
    }
}
