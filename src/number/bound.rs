//! Upper bounds: the entries of a difference bound matrix.

use std::cmp::Ordering;
use std::ops::Add;

use super::Number;

/// A bound whose numerator or denominator is longer than this is rounded outward.
pub(crate) const MAX_BOUND_BITS: u64 = 4096;

/// An upper bound on some quantity. A smaller bound says more.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Bound {
    Below(Number),
    AtMost(Number),
    Infinite,
}

use Bound::{AtMost, Below, Infinite};

impl Bound {
    pub(crate) const ZERO: Self = AtMost(Number::ZERO);

    #[inline]
    pub(crate) fn value(&self) -> Option<&Number> {
        match self {
            Below(value) | AtMost(value) => Some(value),
            Infinite => None,
        }
    }

    #[inline]
    pub(crate) fn is_finite(&self) -> bool {
        !matches!(self, Infinite)
    }

    /// Whether the bound excludes zero.
    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    #[inline]
    fn map(&self, change: impl FnOnce(&Number) -> Number) -> Self {
        match self {
            Below(value) => Below(change(value)),
            AtMost(value) => AtMost(change(value)),
            Infinite => Infinite,
        }
    }

    #[inline]
    pub(crate) fn plus(&self, offset: &Number) -> Self {
        self.map(|value| value + offset)
    }

    /// The bound on the quantity times a positive `factor`.
    #[inline]
    pub(crate) fn times(&self, factor: &Number) -> Self {
        self.map(|value| value * factor)
    }

    /// The bound on the quantity divided by a positive `divisor`, given whether that is an integer.
    #[inline]
    pub(crate) fn over(&self, divisor: &Number, is_integer: bool) -> Self {
        if is_integer
            && let AtMost(value) = self
            && let (Some(value), Some(divisor)) = (value.to_i64(), divisor.to_i64())
        {
            return AtMost(value.div_euclid(divisor).into());
        }
        self.map(|value| value.over(divisor)).tighten_if(is_integer)
    }

    /// The best bound on the quantity, given whether it is an integer.
    #[inline]
    pub(crate) fn tighten_if(self, is_integer: bool) -> Self {
        match self {
            Below(value) if is_integer => AtMost(&value.ceil() - &Number::ONE),
            AtMost(value) if is_integer => AtMost(value.floor()),
            bound => bound,
        }
    }

    /// A bound no smaller and of at most [`MAX_BOUND_BITS`], so that repeated products stay cheap.
    #[inline]
    pub(crate) fn round_outward(self) -> Self {
        match self.value() {
            Some(value) if value.bits() > MAX_BOUND_BITS => Self::shorten(value),
            _ => self,
        }
    }

    #[cold]
    fn shorten(value: &Number) -> Self {
        let grid = Number::power_of_two(MAX_BOUND_BITS / 4);
        let nearby = [(value * &grid).ceil().over(&grid), value.ceil()];
        match nearby.into_iter().find(|candidate| candidate.bits() <= MAX_BOUND_BITS) {
            Some(candidate) => AtMost(candidate),
            None if value.is_negative() => AtMost(-Number::power_of_two(MAX_BOUND_BITS - 1)),
            None => Infinite,
        }
    }
}

impl Add for &Bound {
    type Output = Bound;
    #[inline]
    fn add(self, other: Self) -> Bound {
        match (self, other) {
            (AtMost(a), AtMost(b)) => AtMost(a + b),
            (Below(a) | AtMost(a), Below(b) | AtMost(b)) => Below(a + b),
            _ => Infinite,
        }
    }
}

impl Ord for Bound {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (AtMost(a), AtMost(b)) | (Below(a), Below(b)) => a.cmp(b),
            (Below(a), AtMost(b)) => a.cmp(b).then(Ordering::Less),
            (AtMost(a), Below(b)) => a.cmp(b).then(Ordering::Greater),
            _ => other.is_finite().cmp(&self.is_finite()),
        }
    }
}

impl PartialOrd for Bound {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
