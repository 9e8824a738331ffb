//! Linear forms, and the operators that build them.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_rational::BigRational;
use smallvec::{SmallVec, smallvec};

use super::{Signed, Var};
use crate::number::Number;

/// A sum of multiples of variables, plus a constant. Build one with `+`, `-` and `*`.
///
/// ```
/// use sparse_octagons::Var;
///
/// let (x, y) = (Var::int(0), Var::int(1));
/// assert_eq!((2 * x - y + 3 - x).to_string(), "x0 - x1 + 3");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Stored", into = "Stored"))]
pub struct Linear {
    /// Sorted by variable; no coefficient is zero.
    terms: SmallVec<[(Var, Number); 2]>,
    constant: Number,
}

impl Linear {
    /// The variables, in order, with their non-zero coefficients.
    pub fn terms(&self) -> &[(Var, Number)] {
        &self.terms
    }

    /// The constant term.
    pub fn constant(&self) -> &Number {
        &self.constant
    }

    /// The value of the form when each variable has the value given.
    pub fn evaluate(&self, mut value: impl FnMut(Var) -> Number) -> Number {
        self.terms.iter().fold(self.constant.clone(), |sum, (var, factor)| sum + factor * &value(*var))
    }

    pub(crate) fn new(terms: impl IntoIterator<Item = (Var, Number)>, constant: Number) -> Self {
        let mut form = Self::from(constant);
        for (var, factor) in terms {
            form.add_term(var, factor);
        }
        form
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|(var, _)| *var)
    }

    pub(crate) fn as_constant(&self) -> Option<&Number> {
        if self.terms.is_empty() { Some(&self.constant) } else { None }
    }

    /// Whether the form takes only integer values.
    pub(crate) fn is_integer(&self) -> bool {
        self.constant.is_integer()
            && self.terms.iter().all(|(var, factor)| var.is_integer() && factor.is_integer())
    }

    /// The greatest common divisor of the coefficients; zero for a constant.
    pub(crate) fn content(&self) -> Number {
        self.terms.iter().fold(Number::ZERO, |content, (_, factor)| content.gcd(factor))
    }

    pub(crate) fn with_constant(&self, constant: Number) -> Self {
        Self { terms: self.terms.clone(), constant }
    }

    pub(crate) fn times(&self, factor: &Number) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        let terms = self.terms.iter().map(|(var, own)| (*var, own * factor)).collect();
        Self { terms, constant: &self.constant * factor }
    }

    /// The form divided by a non-zero number.
    pub(crate) fn over(&self, divisor: &Number) -> Self {
        let terms = self.terms.iter().map(|(var, own)| (*var, own.over(divisor))).collect();
        Self { terms, constant: self.constant.over(divisor) }
    }

    /// The form with each variable replaced by a form.
    pub(crate) fn substitute<T: Into<Self>>(&self, mut replace: impl FnMut(Var) -> T) -> Self {
        let constant = Self::from(self.constant.clone());
        self.terms.iter().fold(constant, |sum, (var, factor)| sum + replace(*var).into().times(factor))
    }

    fn add_term(&mut self, var: Var, factor: Number) {
        match self.terms.binary_search_by_key(&var, |(var, _)| *var) {
            Ok(at) => {
                self.terms[at].1 = &self.terms[at].1 + &factor;
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            Err(_) if factor.is_zero() => {}
            Err(at) => self.terms.insert(at, (var, factor)),
        }
    }
}

impl From<Var> for Linear {
    fn from(var: Var) -> Self {
        Self { terms: smallvec![(var, Number::ONE)], constant: Number::ZERO }
    }
}

impl From<&Var> for Linear {
    fn from(var: &Var) -> Self {
        (*var).into()
    }
}

impl From<Signed> for Linear {
    fn from(signed: Signed) -> Self {
        if signed.negated { -signed.var } else { signed.var.into() }
    }
}

impl From<&Linear> for Linear {
    fn from(form: &Linear) -> Self {
        form.clone()
    }
}

impl<T: Into<Linear>> AddAssign<T> for Linear {
    fn add_assign(&mut self, other: T) {
        let other: Linear = other.into();
        self.constant = &self.constant + &other.constant;
        for (var, factor) in other.terms {
            self.add_term(var, factor);
        }
    }
}

impl<T: Into<Linear>> SubAssign<T> for Linear {
    fn sub_assign(&mut self, other: T) {
        *self += -other.into();
    }
}

impl<T: Into<Number>> MulAssign<T> for Linear {
    fn mul_assign(&mut self, factor: T) {
        *self = self.times(&factor.into());
    }
}

impl<T: Into<Linear>> Sum<T> for Linear {
    fn sum<I: Iterator<Item = T>>(summands: I) -> Self {
        summands.fold(Self::default(), Add::add)
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Linear;
    fn add(mut self, other: T) -> Linear {
        self += other;
        self
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Linear;
    fn sub(self, other: T) -> Linear {
        self + -other.into()
    }
}

impl<T: Into<Number>> Mul<T> for Linear {
    type Output = Linear;
    fn mul(self, factor: T) -> Linear {
        self.times(&factor.into())
    }
}

impl Neg for Linear {
    type Output = Linear;
    fn neg(mut self) -> Linear {
        for (_, factor) in &mut self.terms {
            *factor = -&*factor;
        }
        self.constant = -self.constant;
        self
    }
}

macro_rules! like_a_form {
    ($($operand:ty),*) => {$(
        impl<T: Into<Linear>> Add<T> for $operand {
            type Output = Linear;
            fn add(self, other: T) -> Linear {
                Linear::from(self) + other
            }
        }

        impl<T: Into<Linear>> Sub<T> for $operand {
            type Output = Linear;
            fn sub(self, other: T) -> Linear {
                Linear::from(self) - other
            }
        }

        impl<T: Into<Number>> Mul<T> for $operand {
            type Output = Linear;
            fn mul(self, factor: T) -> Linear {
                Linear::from(self) * factor
            }
        }

        impl Neg for $operand {
            type Output = Linear;
            fn neg(self) -> Linear {
                -Linear::from(self)
            }
        }
    )*};
}
like_a_form!(Var, &Linear);

macro_rules! constants {
    ($($constant:ty),*) => {$(
        impl From<$constant> for Linear {
            fn from(constant: $constant) -> Self {
                Self { terms: SmallVec::new(), constant: constant.into() }
            }
        }

        impl From<&$constant> for Linear {
            fn from(constant: &$constant) -> Self {
                Number::from(constant).into()
            }
        }
    )*};
}
constants!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigRational, Number);

// One primitive type only, so that a bare literal on the left has a known type.
macro_rules! constant_on_the_left {
    ($($operand:ty),*) => {$(
        impl Mul<$operand> for i64 {
            type Output = Linear;
            fn mul(self, operand: $operand) -> Linear {
                operand * self
            }
        }

        impl Add<$operand> for i64 {
            type Output = Linear;
            fn add(self, operand: $operand) -> Linear {
                operand + self
            }
        }

        impl Sub<$operand> for i64 {
            type Output = Linear;
            fn sub(self, operand: $operand) -> Linear {
                Linear::from(self) - operand
            }
        }
    )*};
}
constant_on_the_left!(Var, Linear);

/// Terms as they are read may come in any order.
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    terms: Vec<(Var, Number)>,
    constant: Number,
}

#[cfg(feature = "serde")]
impl From<Stored> for Linear {
    fn from(stored: Stored) -> Self {
        Self::new(stored.terms, stored.constant)
    }
}

#[cfg(feature = "serde")]
impl From<Linear> for Stored {
    fn from(form: Linear) -> Self {
        Self { terms: form.terms.into_vec(), constant: form.constant }
    }
}
