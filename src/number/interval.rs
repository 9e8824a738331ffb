//! Ranges of numbers.

use std::fmt;
use std::ops::{self, Add, Div, Mul, Neg, Sub};

use super::{Bound, Number};

/// A single value of up to this many bits is never rounded.
const MAX_EXACT_BITS: u64 = 512;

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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Ends", into = "Ends"))]
pub struct Interval {
    /// An upper bound on the members.
    pub(crate) upper_bound: Bound,
    /// An upper bound on the members' negations, so that both ends are ordered and added in one way.
    pub(crate) negated_lower: Bound,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { upper_bound: Bound::Infinite, negated_lower: Bound::Infinite };
    /// Zero alone.
    pub const ZERO: Self = Self { upper_bound: Bound::ZERO, negated_lower: Bound::ZERO };
    /// No number.
    pub const EMPTY: Self =
        Self { upper_bound: Bound::Below(Number::ZERO), negated_lower: Bound::Below(Number::ZERO) };

    /// Every interval without a member becomes [`Self::EMPTY`], so that equal sets are equal values.
    pub(crate) fn new(upper_bound: Bound, negated_lower: Bound) -> Self {
        let interval: Self = Self { upper_bound, negated_lower };
        if interval.is_empty() { Self::EMPTY } else { interval }
    }

    /// From `lowest` to `highest`, both included.
    pub fn between(lowest: impl Into<Number>, highest: impl Into<Number>) -> Self {
        Self::new(Bound::AtMost(highest.into()), Bound::AtMost(-lowest.into()))
    }

    /// From `lowest` upward.
    pub fn at_least(lowest: impl Into<Number>) -> Self {
        Self { negated_lower: Bound::AtMost(-lowest.into()), ..Self::ALL }
    }

    /// From `highest` downward.
    pub fn at_most(highest: impl Into<Number>) -> Self {
        Self { upper_bound: Bound::AtMost(highest.into()), ..Self::ALL }
    }

    /// The lower end.
    pub fn lower(&self) -> ops::Bound<Number> {
        end(&self.negated_lower).map(Neg::neg)
    }

    /// The upper end.
    pub fn upper(&self) -> ops::Bound<Number> {
        end(&self.upper_bound)
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        (&self.upper_bound + &self.negated_lower).is_negative()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: &Number) -> bool {
        Bound::AtMost(value.clone()) <= self.upper_bound && Bound::AtMost(-value) <= self.negated_lower
    }

    /// The member, if there is exactly one.
    pub fn single_value(&self) -> Option<&Number> {
        if &self.upper_bound + &self.negated_lower == Bound::ZERO { self.upper_bound.value() } else { None }
    }

    /// Rounds the ends in to whole numbers, if only those can be members.
    pub(crate) fn tighten_if(self, is_integer: bool) -> Self {
        let is_whole = |bound: &Bound| match bound {
            Bound::Below(_) => false,
            Bound::AtMost(value) => value.is_integer(),
            Bound::Infinite => true,
        };
        if !is_integer || is_whole(&self.upper_bound) && is_whole(&self.negated_lower) {
            return self;
        }
        Self::new(self.upper_bound.tighten_if(true), self.negated_lower.tighten_if(true))
    }

    pub(crate) fn round_outward(self) -> Self {
        Self {
            upper_bound: self.upper_bound.round_outward(),
            negated_lower: self.negated_lower.round_outward(),
        }
    }

    /// Rounds long fractions outward. A single value stays exact for longer, since programs compare with it.
    pub(crate) fn shorten_fractions(self) -> Self {
        if self.single_value().is_some_and(|value| value.bits() <= MAX_EXACT_BITS) {
            return self;
        }
        Self {
            upper_bound: self.upper_bound.shorten_fraction(),
            negated_lower: self.negated_lower.shorten_fraction(),
        }
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self::new(
            (&self.upper_bound).min(&other.upper_bound).clone(),
            (&self.negated_lower).min(&other.negated_lower).clone(),
        )
    }

    /// The smallest interval around both.
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        if self.is_empty() {
            return other.clone();
        }
        if other.is_empty() {
            return self.clone();
        }
        Self {
            upper_bound: (&self.upper_bound).max(&other.upper_bound).clone(),
            negated_lower: (&self.negated_lower).max(&other.negated_lower).clone(),
        }
    }

    /// The lower end, whether included or not.
    pub(crate) fn lowest(&self) -> Option<Number> {
        self.negated_lower.value().map(Neg::neg)
    }

    /// The upper end, whether included or not.
    pub(crate) fn highest(&self) -> Option<Number> {
        self.upper_bound.value().cloned()
    }

    /// The finite ends, whether included or not.
    pub(crate) fn ends(&self) -> impl Iterator<Item = Number> + use<> {
        self.highest().into_iter().chain(self.lowest())
    }

    /// An interval that holds `1 / x` for every positive member `x`. Its ends are included.
    pub(crate) fn inverses_of_positives(&self) -> Self {
        let least: Number = match self.highest() {
            Some(highest) if highest.is_positive() => Number::ONE.over(&highest),
            Some(_) => return Self::EMPTY,
            None => Number::ZERO,
        };
        match self.lowest() {
            Some(lowest) if lowest.is_positive() => Self::between(least, Number::ONE.over(&lowest)),
            _ => Self::at_least(least),
        }
    }

    /// Bounds the products of members with the members of `other` that are not negative.
    fn highest_product(&self, other: &Self) -> Option<Bound> {
        if other.upper_bound.is_negative() {
            return None;
        }
        let smallest = other.lowest().unwrap_or_default().max(Number::ZERO);
        Some(match (self.upper_bound.value(), other.upper_bound.value()) {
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
        Interval { upper_bound: self.negated_lower.clone(), negated_lower: self.upper_bound.clone() }
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        Interval {
            upper_bound: &self.upper_bound + &other.upper_bound,
            negated_lower: &self.negated_lower + &other.negated_lower,
        }
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        self + &-other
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
        Interval { upper_bound: highest(self), negated_lower: highest(&-self) }
            .round_outward()
            .shorten_fractions()
    }
}

/// An interval that holds every exact quotient by a member other than zero. Its ends are included.
impl Div for &Interval {
    type Output = Interval;
    fn div(self, other: Self) -> Interval {
        let by_positives: Interval = self * &other.inverses_of_positives();
        let by_negatives: Interval = &-self * &(-other).inverses_of_positives();
        by_positives.hull(&by_negatives)
    }
}

/// The lower end, then the upper one.
type Ends = (ops::Bound<Number>, ops::Bound<Number>);

impl From<Ends> for Interval {
    fn from((lower, upper): Ends) -> Self {
        let bound = |end: ops::Bound<Number>| match end {
            ops::Bound::Excluded(value) => Bound::Below(value),
            ops::Bound::Included(value) => Bound::AtMost(value),
            ops::Bound::Unbounded => Bound::Infinite,
        };
        Self::new(bound(upper), bound(lower.map(Neg::neg)))
    }
}

impl From<Interval> for Ends {
    fn from(interval: Interval) -> Self {
        (interval.lower(), interval.upper())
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
