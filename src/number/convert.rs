//! Numbers from the primitive types, and from references.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Number;

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            fn from(integer: $integer) -> Self {
                match i64::try_from(integer) {
                    Ok(word) => word.into(),
                    Err(_) => BigInt::from(integer).into(),
                }
            }
        }
    )*};
}
from_integers!(isize, u64, u128, usize);

macro_rules! from_short_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            fn from(integer: $integer) -> Self {
                i64::from(integer).into()
            }
        }
    )*};
}
from_short_integers!(i8, i16, u8, u16, u32);

macro_rules! from_references {
    ($($constant:ty),*) => {$(
        impl From<&$constant> for Number {
            fn from(constant: &$constant) -> Self {
                <$constant>::clone(constant).into()
            }
        }
    )*};
}
from_references!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigRational, Number);

/// The floating-point value is infinite or NaN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("an infinity or a NaN is not a rational number")]
#[non_exhaustive]
pub struct NotFiniteError;

/// The exact value, so `0.1` is a little more than a tenth.
impl TryFrom<f64> for Number {
    type Error = NotFiniteError;

    fn try_from(float: f64) -> Result<Self, NotFiniteError> {
        BigRational::from_float(float).map(Self::from).ok_or(NotFiniteError)
    }
}

impl TryFrom<f32> for Number {
    type Error = NotFiniteError;

    fn try_from(float: f32) -> Result<Self, NotFiniteError> {
        f64::from(float).try_into()
    }
}
