//! The non-linear operations, and what they mean on numbers.

use num_bigint::BigInt;

use crate::linear::Linear;
use crate::number::Number;

/// A longer shift is never carried out, since its result would be too large to be of use.
pub(super) const MAX_SHIFT: u64 = 4096;

/// An operation on two operands whose result is in general no linear form of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Product,
    /// Exact division.
    Ratio,
    /// Division of integers, truncated toward zero.
    Quotient,
    /// What `Quotient` leaves over. It has the sign of the dividend.
    Remainder,
    /// Division of integers, rounded down.
    FloorQuotient,
    /// What `FloorQuotient` leaves over. It has the sign of the divisor.
    Modulo,
    /// The bit operators work on two's complement of unbounded width.
    And,
    Or,
    Xor,
    /// Multiplies by a power of two. A negative count is undefined.
    ShiftLeft,
    /// Divides by a power of two and rounds down. A negative count is undefined.
    ShiftRight,
    /// Wraps the left operand around into a machine integer of at least one bit, and ignores the right.
    Wrap {
        bits: u8,
        is_signed: bool,
    },
}

impl Operation {
    /// The result, unless it is undefined or takes a left shift by more than [`MAX_SHIFT`].
    pub(crate) fn evaluate(self, left: &Number, right: &Number) -> Option<Number> {
        let whole = |number: &Number| -> BigInt { number.to_rational().to_integer() };
        Some(match self {
            Self::Product => left * right,
            Self::And => (whole(left) & whole(right)).into(),
            Self::Or => (whole(left) | whole(right)).into(),
            Self::Xor => (whole(left) ^ whole(right)).into(),
            Self::Wrap { bits, is_signed } => Turn::of_machine_integer(bits, is_signed).wrap(left),
            Self::ShiftLeft | Self::ShiftRight if right.is_negative() => return None,
            Self::ShiftLeft if left.is_zero() => Number::ZERO,
            Self::ShiftLeft => left * &power_of_two(right)?,
            Self::ShiftRight => {
                let count: u64 = right.to_i64().map_or(u64::MAX, i64::unsigned_abs);
                (whole(left) >> count.min(left.bits())).into()
            }
            _ if right.is_zero() => return None,
            Self::Ratio => left.over(right),
            Self::Quotient => left.quotient(right),
            Self::Remainder => left.remainder(right),
            Self::FloorQuotient => left.over(right).floor(),
            Self::Modulo => left - &(&left.over(right).floor() * right),
        })
    }

    /// The result as a linear form, where it is one in every state.
    pub(crate) fn fold(self, left: &Linear, right: &Linear) -> Option<Linear> {
        match (self, left.as_constant(), right.as_constant()) {
            (_, Some(left), Some(right)) => self.evaluate(left, right).map(Linear::from),
            (Self::Product | Self::And | Self::Or | Self::Xor, Some(_), None) => self.fold(right, left),
            (Self::Product, _, Some(factor)) => Some(left.times(factor)),
            (Self::Ratio, _, Some(divisor)) if !divisor.is_zero() => Some(left.over(divisor)),
            (Self::ShiftLeft, _, Some(count)) => Some(left.times(&power_of_two(count)?)),
            (Self::And | Self::Or, ..) if left == right => Some(left.clone()),
            (Self::Xor, ..) if left == right => Some(Linear::default()),
            (_, _, Some(constant)) => match (self, constant.to_i64()?) {
                (Self::And, -1) | (Self::Or | Self::Xor | Self::ShiftRight, 0) => Some(left.clone()),
                (Self::And, 0) | (Self::Or, -1) => Some(right.clone()),
                (Self::Xor, -1) => Some(complement(left)),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The integer with every bit flipped.
pub(super) fn complement(form: &Linear) -> Linear {
    -form - 1
}

/// Two to the power of `count`, if that is from zero to [`MAX_SHIFT`].
pub(super) fn power_of_two(count: &Number) -> Option<Number> {
    let count: u64 = u64::try_from(count.to_i64()?).ok()?;
    (count <= MAX_SHIFT).then(|| Number::power_of_two(count))
}

/// The `length` integers from `lowest` upward, around which the others are wound.
pub(super) struct Turn {
    pub(super) lowest: Number,
    pub(super) length: Number,
}

impl Turn {
    pub(super) fn of_machine_integer(bits: u8, is_signed: bool) -> Self {
        let length: Number = Number::power_of_two(bits.into());
        let lowest: Number = if is_signed { -length.quotient(&2.into()) } else { Number::ZERO };
        Self { lowest, length }
    }

    /// Where the remainders of a flooring division by a non-zero `divisor` lie.
    pub(super) fn of_divisor(divisor: &Number) -> Self {
        Self { lowest: (divisor + &Number::ONE).min(Number::ZERO), length: divisor.abs() }
    }

    pub(super) fn highest(&self) -> Number {
        &(&self.lowest + &self.length) - &Number::ONE
    }

    /// The member that differs from the integer `value` by a multiple of the length.
    pub(super) fn wrap(&self, value: &Number) -> Number {
        &(value - &self.lowest).modulo(&self.length) + &self.lowest
    }
}
