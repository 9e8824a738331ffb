//! Ranges of numbers.

use std::fmt;
use std::ops::{self, Add, Mul, Neg};

use super::{Bound, Number};

/// A range of numbers. Each end is included, excluded or missing.
///
/// ```
/// use sparse_octagons::Interval;
///
/// let product = &Interval::between(-2, 3) * &Interval::at_least(1);
/// assert_eq!(product, Interval::ALL);
/// assert_eq!((&Interval::between(1, 2) + &Interval::at_most(5)).to_string(), "(-inf, 7]");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    /// Bounds the members.
    pub(crate) above: Bound,
    /// Bounds their negations.
    pub(crate) below: Bound,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { above: Bound::Infinite, below: Bound::Infinite };
    /// Zero alone.
    pub const ZERO: Self = Self { above: Bound::ZERO, below: Bound::ZERO };
    /// No number.
    pub const EMPTY: Self = Self { above: Bound::Below(Number::ZERO), below: Bound::Below(Number::ZERO) };

    /// From `lowest` to `highest`, both included.
    pub fn between(lowest: impl Into<Number>, highest: impl Into<Number>) -> Self {
        Self { above: Bound::AtMost(highest.into()), below: Bound::AtMost(-lowest.into()) }
    }

    /// From `lowest` upward.
    pub fn at_least(lowest: impl Into<Number>) -> Self {
        Self { below: Bound::AtMost(-lowest.into()), ..Self::ALL }
    }

    /// From `highest` downward.
    pub fn at_most(highest: impl Into<Number>) -> Self {
        Self { above: Bound::AtMost(highest.into()), ..Self::ALL }
    }

    /// The lower end.
    pub fn lower(&self) -> ops::Bound<Number> {
        end(&self.below).map(Neg::neg)
    }

    /// The upper end.
    pub fn upper(&self) -> ops::Bound<Number> {
        end(&self.above)
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        (&self.above + &self.below).is_negative()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: &Number) -> bool {
        Bound::AtMost(value.clone()) <= self.above && Bound::AtMost(-value) <= self.below
    }

    /// The member, if there is exactly one.
    pub fn single_value(&self) -> Option<&Number> {
        self.above.value().filter(|_| &self.above + &self.below == Bound::ZERO)
    }

    pub(crate) fn tighten_if(self, is_integer: bool) -> Self {
        Self { above: self.above.tighten_if(is_integer), below: self.below.tighten_if(is_integer) }
    }

    pub(crate) fn round_outward(self) -> Self {
        Self { above: self.above.round_outward(), below: self.below.round_outward() }
    }

    /// The smallest interval around two that are not empty.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            above: (&self.above).max(&other.above).clone(),
            below: (&self.below).max(&other.below).clone(),
        }
    }

    /// The finite ends, whether included or not.
    #[cfg(feature = "analyzer")]
    pub(crate) fn ends(&self) -> impl Iterator<Item = Number> + use<> {
        self.above.value().cloned().into_iter().chain(self.below.value().map(Neg::neg))
    }

    /// Bounds the products of members with the members of `other` that are not negative.
    fn highest_product(&self, other: &Self) -> Option<Bound> {
        if other.above.is_negative() {
            return None;
        }
        let smallest = other.below.value().map_or(Number::ZERO, |below| (-below).max(Number::ZERO));
        Some(match (self.above.value(), other.above.value()) {
            (Some(highest), _) if !highest.is_positive() => Bound::AtMost(highest * &smallest),
            (Some(highest), Some(largest)) => Bound::AtMost(highest * largest),
            (None, Some(largest)) if largest.is_zero() => Bound::ZERO,
            _ => Bound::Infinite,
        })
    }
}

fn end(bound: &Bound) -> ops::Bound<Number> {
    match bound {
        Bound::Below(value) => ops::Bound::Excluded(value.clone()),
        Bound::AtMost(value) => ops::Bound::Included(value.clone()),
        Bound::Infinite => ops::Bound::Unbounded,
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { above: self.below.clone(), below: self.above.clone() }
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        Interval { above: &self.above + &other.above, below: &self.below + &other.below }
    }
}

/// An interval that holds every product. Its ends are included.
impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let highest = |a: &Interval| {
            a.highest_product(other).max((-a).highest_product(&-other)).unwrap_or(Bound::Infinite)
        };
        Interval { above: highest(self), below: highest(&-self) }.round_outward()
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("empty");
        }
        match self.lower() {
            ops::Bound::Included(value) => write!(f, "[{value}, "),
            ops::Bound::Excluded(value) => write!(f, "({value}, "),
            ops::Bound::Unbounded => write!(f, "(-inf, "),
        }?;
        match self.upper() {
            ops::Bound::Included(value) => write!(f, "{value}]"),
            ops::Bound::Excluded(value) => write!(f, "{value})"),
            ops::Bound::Unbounded => write!(f, "inf)"),
        }
    }
}
