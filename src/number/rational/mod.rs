//! Rationals that stay in a machine word for as long as they can.

mod arithmetic;
mod long;
mod short;
mod text;

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use long::Long;
use short::Short;
pub use text::ParseNumberError;

/// An exact rational number. Cloning is cheap whatever its size.
///
/// ```
/// use sparse_octagons::Number;
///
/// let third: Number = "1/3".parse()?;
/// assert_eq!(&third * &Number::from(6), Number::from(2));
/// assert_eq!("0.25".parse::<Number>()?.to_string(), "1/4");
/// # Ok::<(), sparse_octagons::ParseNumberError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// A value is in lowest terms and has the first form that can hold it, so equal numbers are equal
/// structures.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    /// An integer of up to 96 bits, which is room for sums of the limits of 64-bit types.
    Wide {
        high: i32,
        low: u64,
    },
    /// A fraction such as people write.
    Ratio {
        top: i64,
        bottom: u32,
    },
    /// Any other that machine arithmetic can hold.
    Medium(Arc<Short>),
    Big(Arc<BigRational>),
}

use Repr::{Big, Medium, Ratio, Wide, Word};

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self(Word(0));
    /// The number 1.
    pub const ONE: Self = Self(Word(1));

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Word(word) => Some(word),
            _ => None,
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub(crate) fn to_i128(&self) -> Option<i128> {
        match self.to_short() {
            Some((top, 1)) => Some(top),
            _ => None,
        }
    }

    /// The value as a `num-rational` number.
    pub fn to_rational(&self) -> BigRational {
        if let Big(big) = &self.0 {
            return (**big).clone();
        }
        let (top, bottom) = self.to_short().expect("every other form is short");
        BigRational::new_raw(top.into(), bottom.into())
    }

    /// Whether this is a whole number.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Word(_) | Wide { .. } => true,
            Ratio { .. } => false,
            Medium(short) => short.1 == 1,
            Big(big) => big.is_integer(),
        }
    }

    /// The largest integer that is not greater.
    #[inline]
    #[must_use]
    pub fn floor(&self) -> Self {
        match &self.0 {
            Ratio { top, bottom } => top.div_euclid((*bottom).into()).into(),
            Medium(short) => short.0.div_euclid(short.1).into(),
            Big(big) if !big.is_integer() => big.floor().to_integer().into(),
            _ => self.clone(),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Word(top) | Ratio { top, .. } => *top < 0,
            Wide { high, .. } => *high < 0,
            Medium(short) => short.0 < 0,
            Big(big) => big.is_negative(),
        }
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    #[inline]
    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn ceil(&self) -> Self {
        -(-self).floor()
    }

    pub(crate) fn denominator(&self) -> Self {
        match &self.0 {
            Word(_) | Wide { .. } => Self::ONE,
            Ratio { bottom, .. } => i64::from(*bottom).into(),
            Medium(short) => short.1.into(),
            Big(big) => big.denom().clone().into(),
        }
    }

    /// The sizes of numerator and denominator.
    #[inline]
    pub(crate) fn bits_of_parts(&self) -> (u64, u64) {
        if let Big(big) = &self.0 {
            return (big.numer().bits(), big.denom().bits());
        }
        let (top, bottom) = self.to_short().expect("every other form is short");
        let bits = |part: i128| u64::from(u128::BITS - part.unsigned_abs().leading_zeros());
        (bits(top), bits(bottom))
    }

    /// The size of the longer of numerator and denominator; for zero, zero.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        if let Word(word) = self.0 {
            return u64::from(u64::BITS - word.unsigned_abs().leading_zeros());
        }
        let (top, bottom) = self.bits_of_parts();
        top.max(bottom)
    }

    pub(crate) fn power_of_ten(exponent: usize) -> Self {
        num_traits::pow(BigInt::from(10), exponent).into()
    }

    pub(crate) fn power_of_two(exponent: u64) -> Self {
        (BigInt::from(1) << exponent).into()
    }

    /// Numerator and denominator, if machine arithmetic can hold both.
    #[inline]
    fn to_short(&self) -> Option<Short> {
        match &self.0 {
            Word(_) | Wide { .. } => Some((self.to_wide()?, 1)),
            Ratio { top, bottom } => Some(((*top).into(), (*bottom).into())),
            Medium(short) => Some(**short),
            Big(_) => None,
        }
    }

    /// Picks the representation of a fraction in lowest terms with a positive denominator.
    #[inline]
    fn from_short((top, bottom): Short) -> Self {
        Self(match (i64::try_from(top), u32::try_from(bottom), i32::try_from(top >> 64)) {
            (Ok(word), Ok(1), _) => Word(word),
            (Ok(top), Ok(bottom), _) => Ratio { top, bottom },
            (_, Ok(1), Ok(high)) => Wide { high, low: top as u64 },
            _ => Medium(Arc::new((top, bottom))),
        })
    }

    /// As [`Self::from_short`], for a fraction of any length.
    fn from_long((top, bottom): Long) -> Self {
        match (top.to_i128(), bottom.to_i128()) {
            (Some(top), Some(bottom)) => Self::from_short((top, bottom)),
            _ => Self(Big(Arc::new(BigRational::new_raw(top, bottom)))),
        }
    }

    /// The value, if it is an integer in a form without allocation. It is the quickest case.
    #[inline(always)]
    fn to_wide(&self) -> Option<i128> {
        match self.0 {
            Word(word) => Some(word.into()),
            Wide { high, low } => Some(i128::from(high) << 64 | i128::from(low)),
            _ => None,
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(word: i64) -> Self {
        Self(Word(word))
    }
}

impl From<i32> for Number {
    #[inline]
    fn from(word: i32) -> Self {
        Self(Word(word.into()))
    }
}

impl From<i128> for Number {
    #[inline]
    fn from(wide: i128) -> Self {
        Self::from_short((wide, 1))
    }
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        Self::from_long((integer, 1.into()))
    }
}

/// The fraction need not be in lowest terms, and its denominator may be negative.
///
/// # Panics
/// If its denominator is zero, as `BigRational::new` does.
impl From<BigRational> for Number {
    fn from(value: BigRational) -> Self {
        assert!(!value.denom().is_zero(), "a fraction's denominator is zero");
        Self::from_long(long::in_lowest_terms(value.into_raw()))
    }
}
