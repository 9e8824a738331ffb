//! Numbers and conditions, which the grammar does not tell apart.

use num_bigint::BigInt;

use super::{Checked, Checker};
use crate::number::Number;
use crate::program::Diagnostic;
use crate::program::*;
use crate::syntax::lexer::Lexemes;
use crate::syntax::tree::{self, Arithmetic, Connective, ExprKind as Written, Id, Name};

pub(super) const STAND_IN: (Type, ExprKind) = (Type::Int, ExprKind::Nondet);

impl Checker<'_> {
    /// A number that must fit `wanted`; `why` explains the error if that is `int` and it does not.
    pub(super) fn value(&mut self, expr: Id<tree::Expr>, wanted: Type, why: &str) -> Checked<ExprId> {
        let value = self.number(expr)?;
        if (wanted, self.program[value].ty) == (Type::Int, Type::Real) {
            let span = self.tree.exprs[expr].span;
            self.errors.add(|| {
                Diagnostic::error("expected an `int`, found a `real`")
                    .with_label(span, format!("this is a `real`, but {why}"))
                    .with_help(Some("`floor(e)` rounds a `real` down to an `int`"))
            });
            self.program.exprs[value.index()].ty = Type::Int;
        }
        Ok(value)
    }

    pub(super) fn number(&mut self, expr: Id<tree::Expr>) -> Checked<ExprId> {
        let tree::Expr { span, kind } = self.tree.exprs[expr];
        let (ty, kind) = match kind {
            Written::Literal => literal(&self.tree.text[span.range()]),
            Written::One => (Type::Int, ExprKind::Literal(Number::ONE)),
            Written::Read(place) => {
                let (place, ty) = self.place(place, span.start)?;
                (ty, ExprKind::Read(place))
            }
            Written::Call(..) => return self.used_call(expr),
            Written::Parentheses(inner) | Written::Plus(inner) => {
                return self.nested(span, |this| this.number(inner));
            }
            Written::Negate(inner) => {
                let inner = self.nested(span, |this| this.number(inner))?;
                (self.program[inner].ty, ExprKind::Negate(inner))
            }
            Written::Binary(operator, left, right) => {
                let (left, right) = self.operands(span, left, right)?;
                let (operator, ty) = self.operator(operator, self.program[left].ty, right, span.end);
                (ty, ExprKind::Binary(operator, left, right))
            }
            Written::Truth(_)
            | Written::Either
            | Written::Not(_)
            | Written::Compare(..)
            | Written::Logic(..) => {
                self.condition_as_number(span, kind);
                self.condition(expr)?;
                STAND_IN
            }
        };
        Ok(self.add_expr(span, ty, kind))
    }

    fn condition_as_number(&mut self, span: Span, kind: Written) {
        let help = match kind {
            Written::Truth(_) => "write `1` for true and `0` for false",
            Written::Not(_) => "`!` binds tightly: to negate a comparison, write `!(a < b)`",
            _ => "to store a condition, write `if c { x = 1; } else { x = 0; }`",
        };
        self.errors.add(|| {
            Diagnostic::error("expected a number, found a condition")
                .with_label(span, "")
                .with_help(Some(help))
        });
    }

    fn operands(
        &mut self,
        span: Span,
        left: Id<tree::Expr>,
        right: Id<tree::Expr>,
    ) -> Checked<(ExprId, ExprId)> {
        self.nested(span, |this| Ok((this.number(left)?, this.number(right)?)))
    }

    /// The operator and the type of its result. The right operand, as written, stops at `end`.
    pub(super) fn operator(
        &mut self,
        operator: tree::Operator,
        left: Type,
        right: ExprId,
        end: u32,
    ) -> (Operator, Type) {
        let span = Span { start: operator.at, end };
        let ty = wider(left, self.program[right].ty);
        let operator = match (operator.kind, ty) {
            (Arithmetic::Add, _) => Operator::Add,
            (Arithmetic::Subtract, _) => Operator::Subtract,
            (Arithmetic::Multiply, _) => Operator::Multiply,
            (Arithmetic::Divide, Type::Int) => Operator::Quotient(self.division_check(span, right)),
            (Arithmetic::Divide, Type::Real) => Operator::Divide(self.division_check(span, right)),
            (Arithmetic::Remainder, Type::Int) => Operator::Remainder(self.division_check(span, right)),
            (Arithmetic::Remainder, Type::Real) => {
                self.errors.add(|| {
                    Diagnostic::error("`%` needs two integers, but an operand is a `real`")
                        .with_label(span, "")
                });
                return (Operator::Remainder(None), Type::Int);
            }
        };
        (operator, ty)
    }

    fn division_check(&mut self, span: Span, divisor: ExprId) -> Option<CheckId> {
        match &self.program[divisor].kind {
            ExprKind::Literal(number) if !number.is_zero() => None,
            _ => Some(self.add_check(CheckKind::Division, span)),
        }
    }

    pub(super) fn place(&mut self, place: tree::Place, start: u32) -> Checked<(Place, Type)> {
        let name = Name { id: place.name, at: start };
        let Some(index) = place.index else {
            let variable = self.scalar(name);
            return Ok((Place::Scalar(variable.symbol), variable.ty));
        };
        let array = self.array(name);
        let index_end = self.tree.exprs[index].span.end;
        let bracket = Lexemes::new(self.tree.text, index_end).without_comments().next();
        let span = Span { start, end: bracket.map_or(index_end, |bracket| bracket.span.end) };
        let index = self.nested(span, |this| this.value(index, Type::Int, "an index is an `int`"))?;
        Ok((
            Place::Element {
                array: array.symbol,
                index,
                check: Some(self.add_check(CheckKind::Bounds, span)),
            },
            array.ty,
        ))
    }

    pub(super) fn condition(&mut self, expr: Id<tree::Expr>) -> Checked<CondId> {
        let tree::Expr { span, kind } = self.tree.exprs[expr];
        let cond = match kind {
            Written::Truth(truth) => Cond::Constant(truth),
            Written::Either => Cond::Either,
            Written::Parentheses(inner) => return self.nested(span, |this| this.condition(inner)),
            Written::Not(inner) => Cond::Not(self.nested(span, |this| this.condition(inner))?),
            Written::Compare(comparison, left, right) => {
                let (left, right) = self.operands(span, left, right)?;
                Cond::Compare(comparison, left, right)
            }
            Written::Logic(connective, ..) => self.nested(span, |this| this.chain(connective, expr))?,
            _ => {
                let number = self.number(expr)?;
                Cond::Compare(
                    Comparison::Ne,
                    number,
                    self.add_expr(span, Type::Int, ExprKind::Literal(Number::ZERO)),
                )
            }
        };
        Ok(self.add_cond(cond))
    }

    /// Walks along the chain in a loop, so that its length is not a depth.
    fn chain(&mut self, connective: Connective, mut first: Id<tree::Expr>) -> Checked<Cond> {
        let mut rest = Vec::new();
        while let Written::Logic(next, left, right) = self.tree.exprs[first].kind
            && next == connective
        {
            rest.push(right);
            first = left;
        }
        let mut parts = Vec::with_capacity(1 + rest.len());
        for part in std::iter::once(first).chain(rest.into_iter().rev()) {
            parts.push(self.condition(part)?);
        }
        Ok(match connective {
            Connective::And => Cond::All(parts),
            Connective::Or => Cond::Any(parts),
        })
    }
}

pub(super) fn wider(left: Type, right: Type) -> Type {
    if left == right { left } else { Type::Real }
}

fn literal(text: &str) -> (Type, ExprKind) {
    let number = match text.as_bytes() {
        [b'0', b'x' | b'X', digits @ ..] => BigInt::parse_bytes(digits, 16).map(Number::from),
        _ => text.parse().ok(),
    };
    let ty = if text.contains('.') { Type::Real } else { Type::Int };
    (ty, ExprKind::Literal(number.expect("the lexer passes only well-formed literals")))
}
