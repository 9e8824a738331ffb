//! Upper bounds: the entries of a difference bound matrix.

use std::cmp::Ordering;
use std::ops::Add;

use super::Number;

/// A bound whose numerator or denominator is longer than this is rounded outward.
pub(crate) const MAX_BOUND_BITS: u64 = 4096;

/// A computed fraction is long once its numerator has more bits than this, which is some 30 digits. A
/// few more multiplications by a decimal then still fit machine arithmetic.
const LONG_NUMERATOR_BITS: u64 = 100;
/// So is one whose denominator has more bits than this.
const LONG_DENOMINATOR_BITS: u64 = 640;
/// A long fraction keeps about this many significant digits, or else its whole part,
const KEPT_DIGITS: u64 = 15;
/// but no more decimal places than this, which leaves its denominator short.
const MAX_KEPT_PLACES: u64 = 150;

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

    /// Whether this bound and one on the opposite quantity leave exactly one value.
    #[inline]
    pub(crate) fn cancels(&self, opposite: &Self) -> bool {
        matches!((self, opposite), (AtMost(a), AtMost(b)) if *a == -b)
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
        if offset.is_zero() { self.clone() } else { self.map(|value| value + offset) }
    }

    /// The bound on the quantity times a positive `factor`.
    #[inline]
    pub(crate) fn times(&self, factor: &Number) -> Self {
        if *factor == Number::ONE { self.clone() } else { self.map(|value| value * factor) }
    }

    /// The bound on the quantity divided by a positive `divisor`, given whether that is an integer.
    #[inline]
    pub(crate) fn over(&self, divisor: &Number, is_integer: bool) -> Self {
        if *divisor == Number::ONE {
            return self.clone().tighten_if(is_integer);
        }
        if is_integer
            && let AtMost(value) = self
            && let (Some(value), Some(divisor)) = (value.to_i128(), divisor.to_i128())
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
            Some(value) if value.bits() > MAX_BOUND_BITS => Self::rounded_to_limit(value),
            _ => self,
        }
    }

    /// Rounds a long fraction up to a short decimal, and leaves every other bound alone. It is for
    /// bounds that come out of a multiplication or a division, whose digits would pile up.
    #[inline]
    pub(crate) fn shorten_fraction(self) -> Self {
        let Some(value) = self.value().filter(|value| !value.is_integer()) else { return self };
        let (top, bottom) = value.bits_of_parts();
        if top <= LONG_NUMERATOR_BITS && bottom <= LONG_DENOMINATOR_BITS {
            return self;
        }
        // Ten bits are three digits.
        let places = (KEPT_DIGITS + bottom * 3 / 10).saturating_sub(top * 3 / 10).min(MAX_KEPT_PLACES);
        let scale = Number::power_of_ten(places as usize);
        let rounded = (value * &scale).ceil().over(&scale);
        // The rounded value is never reached. Saying so keeps the sign of what rounds to zero.
        if rounded == *value { self } else { Below(rounded) }
    }

    #[cold]
    fn rounded_to_limit(value: &Number) -> Self {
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
