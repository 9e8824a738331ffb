//! Ranges of integers with ends of one machine word. An end that does not fit moves outward.

use crate::number::{Bound, Interval, Number};

/// An end of a range while it is being worked out. `None` is no end at all.
pub(super) type End = Option<i128>;

/// The extreme words stand for missing ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Range {
    pub(super) const ALL: Self = Self { low: i64::MIN, high: i64::MAX };

    #[inline]
    pub(super) fn between(low: End, high: End) -> Self {
        let (least, most) = (i128::from(i64::MIN), i128::from(i64::MAX));
        Self {
            low: low.unwrap_or(least).clamp(least, most - 1) as i64,
            high: high.unwrap_or(most).clamp(least + 1, most) as i64,
        }
    }

    #[inline]
    pub(super) fn only(value: i128) -> Self {
        Self::between(Some(value), Some(value))
    }

    /// The integers of `interval`.
    pub(super) fn of(interval: &Interval) -> Self {
        let Interval { upper_bound, negated_lower } = interval.clone().tighten_if(true);
        let end = |bound: Bound| -> End { bound.value()?.to_i128() };
        Self::between(end(negated_lower).and_then(i128::checked_neg), end(upper_bound))
    }

    pub(super) fn interval(self) -> Interval {
        let bound = |end: End| end.map_or(Bound::Infinite, |end| Bound::AtMost(Number::from(end)));
        Interval { upper_bound: bound(self.highest()), negated_lower: bound(self.lowest().map(|low| -low)) }
    }

    #[inline]
    pub(super) fn lowest(self) -> End {
        if self.low == i64::MIN { None } else { Some(self.low.into()) }
    }

    #[inline]
    pub(super) fn highest(self) -> End {
        if self.high == i64::MAX { None } else { Some(self.high.into()) }
    }

    #[inline]
    pub(super) fn single_value(self) -> Option<i64> {
        if self.low == self.high { Some(self.low) } else { None }
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub(super) fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// Whether all of it is in `other`, or none. `None` if it is partly so.
    #[inline]
    pub(super) fn is_within(self, other: Self) -> Option<bool> {
        if self.high < other.low || self.low > other.high {
            Some(false)
        } else if other.low <= self.low && self.high <= other.high {
            Some(true)
        } else {
            None
        }
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    pub(super) fn shifted(self, by: i128) -> Self {
        Self::between(self.lowest().map(|low| low + by), self.highest().map(|high| high + by))
    }
}
