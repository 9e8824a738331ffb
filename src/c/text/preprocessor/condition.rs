//! The conditions of `#if` and `#elif`, which compute in 64 bits.

use std::mem;

use super::{Outcome, Preprocessor};
use crate::c::text::literal;
use crate::c::text::token::{Kind, Origin, Token, spelling_at};
use crate::limits::MAX_NESTING;
use crate::program::{Exceeded, Rejection, quote};

impl Preprocessor<'_> {
    pub(super) fn condition(&mut self, line: &[Token], origin: Origin) -> Outcome<bool> {
        let was_in_condition: bool = mem::replace(&mut self.is_in_condition, true);
        let tokens: Vec<Token> = self.expand_in_isolation(line.to_vec(), origin)?;
        self.is_in_condition = was_in_condition;
        let mut reader: Reader<'_> =
            Reader { preprocessor: self, tokens: &tokens, next: 0, depth: 0, origin };
        let value: Value = reader.expression(0, true)?;
        if reader.next < tokens.len() {
            return Err(reader.expected("an operator"));
        }
        Ok(value.bits != 0)
    }

    /// `defined NAME` or `defined(NAME)`, whose keyword has been read.
    pub(super) fn defined_operator(&mut self, keyword: &Token) -> Outcome<Token> {
        let mut name: Option<Token> = self.next_unexpanded()?;
        if name.as_ref().is_some_and(|token| token.is("(")) {
            name = self.next_unexpanded()?;
            if !self.next_unexpanded()?.is_some_and(|token| token.is(")")) {
                name = None;
            }
        }
        match name {
            Some(name) if name.kind == Kind::Name => {
                let digit: &str = if self.macros.contains_key(&name.text) { "1" } else { "0" };
                Ok(Token::new(Kind::Number, digit, keyword.origin))
            }
            _ => Err(self.error("`defined` takes the name of a macro", keyword.origin)),
        }
    }
}

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    is_unsigned: bool,
}

impl Value {
    fn signed(value: i64) -> Self {
        Self { bits: value as u64, is_unsigned: false }
    }

    fn truth(holds: bool) -> Self {
        Self::signed(i64::from(holds))
    }

    fn exact(self) -> i128 {
        if self.is_unsigned { i128::from(self.bits) } else { i128::from(self.bits as i64) }
    }
}

struct Reader<'a> {
    preprocessor: &'a Preprocessor<'a>,
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    /// The whole directive.
    origin: Origin,
}

const CONDITIONAL: u8 = 2;
const UNARY: u8 = 13;

/// How tightly an infix operator binds.
fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "," => 1,
        "?" => CONDITIONAL,
        "||" => 3,
        "&&" => 4,
        "|" => 5,
        "^" => 6,
        "&" => 7,
        "==" | "!=" => 8,
        "<" | ">" | "<=" | ">=" => 9,
        "<<" | ">>" => 10,
        "+" | "-" => 11,
        "*" | "/" | "%" => 12,
        _ => return None,
    })
}

impl Reader<'_> {
    /// Reads operators that bind at least as tightly as `least`. Dividing by zero is an error only where
    /// the value `is_needed`.
    fn expression(&mut self, least: u8, is_needed: bool) -> Outcome<Value> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Exceeded::Nesting(self.origin.span).into());
        }
        let mut left: Value = self.operand(is_needed)?;
        while let Some(operator) = self.tokens.get(self.next)
            && let Some(level) = precedence(operator.spelling())
            && level >= least
        {
            self.next += 1;
            let holds: bool = left.bits != 0;
            if operator.is("?") {
                let then: Value = self.expression(0, is_needed && holds)?;
                self.expect(":")?;
                let otherwise: Value = self.expression(CONDITIONAL, is_needed && !holds)?;
                let bits: u64 = if holds { then.bits } else { otherwise.bits };
                left = Value { bits, is_unsigned: then.is_unsigned || otherwise.is_unsigned };
                continue;
            }
            let is_skipped: bool = operator.is("&&") && !holds || operator.is("||") && holds;
            let right: Value = self.expression(level + 1, is_needed && !is_skipped)?;
            if is_needed && right.bits == 0 && (operator.is("/") || operator.is("%")) {
                return Err(self.preprocessor.error("the condition divides by zero", operator.origin));
            }
            left = apply(operator.spelling(), left, right);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, is_needed: bool) -> Outcome<Value> {
        let Some(token) = self.tokens.get(self.next) else {
            return Err(self.expected("a value"));
        };
        if let "+" | "-" | "~" | "!" = token.spelling() {
            self.next += 1;
            let value: Value = self.expression(UNARY, is_needed)?;
            return Ok(match token.spelling() {
                "-" => Value { bits: value.bits.wrapping_neg(), ..value },
                "~" => Value { bits: !value.bits, ..value },
                "!" => Value::truth(value.bits == 0),
                _ => value,
            });
        }
        if token.is("(") {
            self.next += 1;
            let value: Value = self.expression(0, is_needed)?;
            self.expect(")")?;
            return Ok(value);
        }
        let value: Value = constant(token).ok_or_else(|| self.expected("an integer of at most 64 bits"))?;
        self.next += 1;
        Ok(value)
    }

    fn expect(&mut self, spelling: &str) -> Outcome<()> {
        if spelling_at(self.tokens, self.next) != spelling {
            return Err(self.expected(&quote(spelling)));
        }
        self.next += 1;
        Ok(())
    }

    fn expected(&self, wanted: &str) -> Rejection {
        match self.tokens.get(self.next) {
            Some(token) => self
                .preprocessor
                .error(format!("expected {wanted}, found {}", quote(&token.text)), token.origin),
            None => self
                .preprocessor
                .error(format!("expected {wanted} at the end of this condition"), self.origin),
        }
    }
}

fn constant(token: &Token) -> Option<Value> {
    match token.kind {
        // A name that is no macro counts as zero.
        Kind::Name => Some(Value::signed(0)),
        Kind::Character => {
            let is_unsigned: bool = token.text.starts_with(['u', 'U']);
            Some(Value { bits: literal::character(&token.text)? as u64, is_unsigned })
        }
        Kind::Number => {
            let integer = literal::integer(&token.text)?;
            let bits: u64 = u64::from_str_radix(&integer.number, literal::radix(&integer.base)).ok()?;
            Some(Value { bits, is_unsigned: integer.suffix.unsigned || i64::try_from(bits).is_err() })
        }
        _ => None,
    }
}

/// Overflow wraps around, and a negative count shifts the other way, as in GCC.
fn apply(operator: &str, left: Value, right: Value) -> Value {
    if let "<<" | ">>" = operator {
        let leftward: i128 = if operator == "<<" { right.exact() } else { -right.exact() };
        let distance: u128 = leftward.unsigned_abs().min(64);
        let shifted: i128 = if leftward < 0 { left.exact() >> distance } else { left.exact() << distance };
        return Value { bits: shifted as u64, ..left };
    }
    let is_unsigned: bool = left.is_unsigned || right.is_unsigned;
    let a: i128 = Value { is_unsigned, ..left }.exact();
    let b: i128 = Value { is_unsigned, ..right }.exact();
    let number = |value: i128| Value { bits: value as u64, is_unsigned };
    match operator {
        "*" => number(a.wrapping_mul(b)),
        "/" => number(a.checked_div(b).unwrap_or(0)),
        "%" => number(a.checked_rem(b).unwrap_or(0)),
        "+" => number(a + b),
        "-" => number(a - b),
        "&" => number(a & b),
        "^" => number(a ^ b),
        "|" => number(a | b),
        "<" => Value::truth(a < b),
        ">" => Value::truth(a > b),
        "<=" => Value::truth(a <= b),
        ">=" => Value::truth(a >= b),
        "==" => Value::truth(a == b),
        "!=" => Value::truth(a != b),
        "&&" => Value::truth(a != 0 && b != 0),
        "||" => Value::truth(a != 0 || b != 0),
        _ => right,
    }
}
