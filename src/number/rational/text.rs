//! Reading and writing numbers.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::Number;

impl Number {
    /// The number as a While literal, perhaps negated, if its decimal expansion ends.
    pub(crate) fn to_decimal(&self) -> Option<String> {
        if self.is_integer() {
            return Some(self.to_string());
        }
        let value = self.to_rational();
        let places = u32::try_from(value.denom().bits()).ok()?;
        let (digits, rest) = (value.numer().abs() * BigInt::from(10).pow(places)).div_rem(value.denom());
        rest.is_zero().then(|| {
            let digits = digits.to_string();
            let digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
            let (whole, fraction) = digits.split_at(digits.len() - places as usize);
            let sign = if self.is_negative() { "-" } else { "" };
            format!("{sign}{whole}.{}", fraction.trim_end_matches('0'))
        })
    }
}

/// The text is not an integer, a decimal or a fraction.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a number such as 12, -0.25 or 1/3")]
pub struct ParseNumberError(String);

impl FromStr for Number {
    type Err = ParseNumberError;

    /// Reads `12`, `-0.25` or `1/3`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Ok(word) = text.parse::<i64>() {
            return Ok(Self::from(word));
        }
        let value = match text.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|byte| byte.is_ascii_digit()) => {
                let scale = num_traits::pow(BigInt::from(10), fraction.len());
                format!("{whole}{fraction}")
                    .parse()
                    .ok()
                    .map(|digits| BigRational::new_raw(digits, scale).into())
            }
            Some(_) => None,
            None if text.contains('/') => text.parse::<BigRational>().ok().map(Self::from),
            None => text.parse::<BigInt>().ok().map(Self::from),
        };
        value.ok_or_else(|| ParseNumberError(text.to_owned()))
    }
}

/// Writes `12` or `1/3`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_i64() {
            Some(word) => word.fmt(f),
            None => self.to_rational().fmt(f),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A number is stored as its text, since JSON numbers are not exact.
#[cfg(feature = "serde")]
impl serde::Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Number {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
