//! Rationals that stay in a machine word for as long as they can.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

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

/// `Big` never holds a value that `Word` could, so equal numbers are equal structures.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    Big(Arc<BigRational>),
}

use Repr::{Big, Word};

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
            Big(_) => None,
        }
    }

    #[cfg(feature = "analyzer")]
    #[inline]
    pub(crate) fn to_i128(&self) -> Option<i128> {
        match &self.0 {
            Word(word) => Some((*word).into()),
            Big(big) => big.numer().to_i128().filter(|_| big.is_integer()),
        }
    }

    /// The value as a `num-rational` number.
    pub fn to_rational(&self) -> BigRational {
        match &self.0 {
            Word(word) => BigRational::from_integer((*word).into()),
            Big(big) => (**big).clone(),
        }
    }

    /// Whether this is a whole number.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Word(_) => true,
            Big(big) => big.is_integer(),
        }
    }

    /// The largest integer that is not greater.
    #[inline]
    #[must_use]
    pub fn floor(&self) -> Self {
        match &self.0 {
            Word(_) => self.clone(),
            Big(big) => big.floor().into(),
        }
    }

    /// The exact quotient, or `None` if `divisor` is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.over(divisor))
    }

    /// The exact quotient by a non-zero number.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (Word(a), Word(b)) if a.checked_rem(*b) == Some(0) => Self(Word(a / b)),
            _ => self.combine(divisor, |(a, b), (c, d)| (a * d, b * c)),
        }
    }

    /// The quotient by a non-zero number, truncated toward zero.
    pub(crate) fn quotient(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (Word(a), Word(b)) if a.checked_div(*b).is_some() => Self(Word(a / b)),
            _ => self.combine(divisor, |(a, b), (c, d)| (a * d / (b * c), BigInt::one())),
        }
    }

    /// What [`Self::quotient`] leaves over. It has the sign of `self`.
    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        self - &(&self.quotient(divisor) * divisor)
    }

    /// The remainder from 0 up to a positive `modulus`.
    pub(crate) fn modulo(&self, modulus: &Self) -> Self {
        let remainder = self.remainder(modulus);
        if remainder.is_negative() { &remainder + modulus } else { remainder }
    }

    /// The largest rational of which both are whole multiples; zero if both are zero.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        if let (Word(a), Word(b)) = (&self.0, &other.0) {
            return i128::from(a.unsigned_abs().gcd(&b.unsigned_abs())).into();
        }
        self.combine(other, |(a, b), (c, d)| (big_gcd(&(a * &d), &(c * &b)), b * d))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Word(word) => *word < 0,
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
            Word(_) => Self::ONE,
            Big(big) => big.denom().clone().into(),
        }
    }

    /// The size of the longer of numerator and denominator.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Word(word) => u64::from(u64::BITS - word.unsigned_abs().leading_zeros()),
            Big(big) => big.numer().bits().max(big.denom().bits()),
        }
    }

    pub(crate) fn power_of_two(exponent: u64) -> Self {
        (BigInt::from(1) << exponent).into()
    }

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

    /// Applies an operation to two fractions, each a numerator and a denominator.
    #[cold]
    fn combine(&self, other: &Self, operation: fn(Fraction, Fraction) -> Fraction) -> Self {
        let (top, bottom) = operation(self.to_rational().into_raw(), other.to_rational().into_raw());
        Self::fraction(top, bottom)
    }

    /// `top / bottom` in lowest terms, for a `bottom` that is not zero.
    fn fraction(top: BigInt, bottom: BigInt) -> Self {
        if bottom.is_one() {
            return top.into();
        }
        let divisor = big_gcd(&top, &bottom) * bottom.signum();
        BigRational::new_raw(top / &divisor, bottom / divisor).into()
    }

    #[cold]
    fn compare_big(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Big(a), Big(b)) if a.denom() == b.denom() => a.numer().cmp(b.numer()),
            (Big(a), Big(b)) => (a.numer() * b.denom()).cmp(&(b.numer() * a.denom())),
            (Big(a), Word(b)) => a.numer().cmp(&(a.denom() * b)),
            (Word(_), _) => other.cmp(self).reverse(),
        }
    }
}

type Fraction = (BigInt, BigInt);

fn sum((a, b): Fraction, (c, d): Fraction) -> Fraction {
    (a * &d + c * &b, b * d)
}

fn difference(left: Fraction, (c, d): Fraction) -> Fraction {
    sum(left, (-c, d))
}

fn product((a, b): Fraction, (c, d): Fraction) -> Fraction {
    (a * c, b * d)
}

/// Euclid's algorithm. The library's binary one takes quadratic time even when one operand is small.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (Some(a_twos), Some(b_twos)) = (a.trailing_zeros(), b.trailing_zeros()) else { return (a + b).abs() };
    let (mut a, mut b) = (a.magnitude() >> a_twos, b.magnitude() >> b_twos);
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    (a << a_twos.min(b_twos)).into()
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $checked:ident $on_fractions:ident),*) => {$(
        impl $operator for &Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: Self) -> Number {
                if let (Word(a), Word(b)) = (&self.0, &other.0)
                    && let Some(word) = a.$checked(*b)
                {
                    return Number(Word(word));
                }
                self.combine(other, $on_fractions)
            }
        }

        impl $operator for Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: Self) -> Number {
                (&self).$method(&other)
            }
        }
    )*};
}
arithmetic!(Add add checked_add sum, Sub sub checked_sub difference, Mul mul checked_mul product);

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        match &self.0 {
            Word(word) => word.checked_neg().map_or_else(|| (-i128::from(*word)).into(), Number::from),
            Big(big) => (-&**big).into(),
        }
    }
}

impl Neg for Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        -&self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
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
    fn from(wide: i128) -> Self {
        i64::try_from(wide).map_or_else(|_| BigInt::from(wide).into(), Self::from)
    }
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        BigRational::from_integer(integer).into()
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Self {
        match value.numer().to_i64() {
            Some(word) if value.is_integer() => Self(Word(word)),
            _ => Self(Big(Arc::new(value))),
        }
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
        if let Ok(word) = text.parse() {
            return Ok(Self(Word(word)));
        }
        let value = match text.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|byte| byte.is_ascii_digit()) => {
                let scale = num_traits::pow(BigInt::from(10), fraction.len());
                format!("{whole}{fraction}").parse().ok().map(|digits| Self::fraction(digits, scale))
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
        match &self.0 {
            Word(word) => word.fmt(f),
            Big(big) => big.fmt(f),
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
