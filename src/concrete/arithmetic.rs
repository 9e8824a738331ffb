//! The meaning of operators, and what they cost beyond machine words.

use num_bigint::BigInt;

use super::outcome::MAX_BITS;
use crate::number::Number;
use crate::program::{Operator, Width};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Abs,
    Floor,
    Wrap(Width),
}

/// A divisor is never zero and a shift count never negative: checks come before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Divide,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Min,
    Max,
}

impl From<Operator> for Binary {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add => Self::Add,
            Operator::Subtract => Self::Subtract,
            Operator::Multiply => Self::Multiply,
            Operator::Quotient(_) => Self::Quotient,
            Operator::Remainder(_) => Self::Remainder,
            Operator::Divide(_) => Self::Divide,
            Operator::And => Self::And,
            Operator::Or => Self::Or,
            Operator::Xor => Self::Xor,
            Operator::ShiftLeft(_) => Self::ShiftLeft,
            Operator::ShiftRight(_) => Self::ShiftRight,
        }
    }
}

impl Unary {
    /// The result, if it is a machine word too.
    #[inline]
    pub(super) fn on_word(self, word: i64) -> Option<i64> {
        match self {
            Self::Negate => word.checked_neg(),
            Self::Abs => word.checked_abs(),
            Self::Floor => Some(word),
            Self::Wrap(Width { bits, is_signed }) => {
                let spare: u8 = 64 - bits;
                if is_signed {
                    Some(word << spare >> spare)
                } else {
                    i64::try_from((word as u64) << spare >> spare).ok()
                }
            }
        }
    }

    pub(super) fn apply(self, value: &Number) -> Number {
        match self {
            Self::Negate => -value,
            Self::Abs => value.abs(),
            Self::Floor => value.floor(),
            Self::Wrap(width) => match value.to_i128() {
                Some(wide) if width.is_signed => (wide << (128 - width.bits) >> (128 - width.bits)).into(),
                Some(wide) => (wide & ((1 << width.bits) - 1)).into(),
                None => width.wrap(value),
            },
        }
    }
}

impl Binary {
    /// The result, if it is a machine word too.
    #[inline]
    pub(super) fn on_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Quotient => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
            Self::Divide => (left.checked_rem(right)? == 0).then(|| left / right),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::ShiftLeft if (0..63).contains(&right) => left.checked_mul(1 << right),
            Self::ShiftLeft => None,
            Self::ShiftRight => Some(left >> right.clamp(0, 63)),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
        }
    }

    /// Whether the operands or the result are too large to compute with.
    pub(super) fn is_too_large(self, left: &Number, right: &Number) -> bool {
        match self {
            _ if left.bits().max(right.bits()) > MAX_BITS => true,
            Self::Multiply => left.bits() + right.bits() > MAX_BITS + 1,
            Self::ShiftLeft => !left.is_zero() && left.bits().saturating_add(count(right)) > MAX_BITS,
            _ => false,
        }
    }

    /// The exact result, for operands that are not [too large](Self::is_too_large).
    pub(super) fn apply(self, left: &Number, right: &Number) -> Number {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Quotient => left.quotient(right),
            Self::Remainder => left.remainder(right),
            Self::Divide => left.over(right),
            Self::And => (integer(left) & integer(right)).into(),
            Self::Or => (integer(left) | integer(right)).into(),
            Self::Xor => (integer(left) ^ integer(right)).into(),
            Self::ShiftLeft if left.is_zero() => Number::ZERO,
            Self::ShiftLeft => (integer(left) << count(right)).into(),
            Self::ShiftRight => (integer(left) >> count(right).min(left.bits())).into(),
            Self::Min => left.min(right).clone(),
            Self::Max => left.max(right).clone(),
        }
    }
}

fn integer(value: &Number) -> BigInt {
    value.to_rational().to_integer()
}

/// A shift count, which saturates.
fn count(value: &Number) -> u64 {
    value.to_i64().map_or(u64::MAX, |word| word.max(0).unsigned_abs())
}

/// The steps that an operation beyond machine words is charged, so that steps bound time.
/// Without an operator it is a comparison or has one operand.
pub(super) fn price(operator: Option<Binary>, left: &Number, right: &Number) -> u64 {
    let left_words: u64 = left.bits() / 64 + 1;
    let right_words: u64 = right.bits() / 64 + 1;
    let words: u64 = left_words + right_words;
    if operator == Some(Binary::Divide) || !left.is_integer() || !right.is_integer() {
        // Reducing to lowest terms takes a pass for each bit.
        return 60 + (left.bits() + right.bits()) * (4 + words / 4);
    }
    match operator {
        Some(Binary::Multiply | Binary::Quotient | Binary::Remainder) => {
            40 + words + left_words * right_words / 4
        }
        Some(Binary::ShiftLeft) => 40 + words + count(right).min(MAX_BITS) / 64,
        _ => 40 + words,
    }
}
