//! The operations on two numbers. Each tries a machine word first, then short fractions, then long ones.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::Number;
use super::Repr::{Big, Word};
use super::long::{self, Long};
use super::short::{self, Short};

impl Number {
    /// The exact quotient, or `None` if `divisor` is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.over(divisor))
    }

    /// The exact quotient by a non-zero number.
    #[inline]
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (_, Word(1)) => self.clone(),
            (Word(a), Word(b)) if a.checked_rem(*b) == Some(0) => Self(Word(a / b)),
            _ => self.combine(divisor, short::ratio, long::ratio),
        }
    }

    /// The quotient by a non-zero number, truncated toward zero.
    pub(crate) fn quotient(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (Word(a), Word(b)) if a.checked_div(*b).is_some() => Self(Word(a / b)),
            _ => self.combine(divisor, short::quotient, long::quotient),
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
        match (&self.0, &other.0) {
            (Word(0 | 1), Word(1 | -1)) => Self::ONE,
            _ => self.combine(other, short::common_unit, long::common_unit),
        }
    }

    /// Applies an operation in machine arithmetic if nothing overflows, and otherwise at any length.
    #[inline(never)]
    fn combine(
        &self,
        other: &Self,
        on_short: impl Fn(Short, Short) -> Option<Short>,
        on_long: impl FnOnce(Long, Long) -> Long,
    ) -> Self {
        if let (Some(left), Some(right)) = (self.to_wide(), other.to_wide())
            && let Some(result) = on_short((left, 1), (right, 1))
        {
            return Self::from_short(result);
        }
        if let (Some(left), Some(right)) = (self.to_short(), other.to_short())
            && let Some(result) = on_short(left, right)
        {
            return Self::from_short(result);
        }
        let result = on_long(self.to_rational().into_raw(), other.to_rational().into_raw());
        Self::from_long(long::in_lowest_terms(result))
    }

    #[inline(never)]
    fn negate_slowly(&self) -> Self {
        if let Some((top, bottom)) = self.to_short()
            && let Some(opposite) = top.checked_neg()
        {
            return Self::from_short((opposite, bottom));
        }
        Self::from_long((-self.to_rational()).into_raw())
    }

    #[inline(never)]
    fn compare_slowly(&self, other: &Self) -> Ordering {
        if let (Some(left), Some(right)) = (self.to_wide(), other.to_wide()) {
            return left.cmp(&right);
        }
        if let (Some(left), Some(right)) = (self.to_short(), other.to_short())
            && let Some(order) = short::compare(left, right)
        {
            return order;
        }
        match (&self.0, &other.0) {
            (Big(a), Big(b)) => long::compare(a, b),
            (Big(a), _) => long::compare(a, &other.to_rational()),
            (_, Big(b)) => long::compare(&self.to_rational(), b),
            _ => long::compare(&self.to_rational(), &other.to_rational()),
        }
    }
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
                self.combine(other, short::$on_fractions, long::$on_fractions)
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
            Word(word) if *word != i64::MIN => Number(Word(-word)),
            _ => self.negate_slowly(),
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
            _ => self.compare_slowly(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
