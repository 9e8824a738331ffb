//! The product of two forms.

use super::facts::MAX_SLOPE_BITS;
use crate::domain::Domain;
use crate::linear::{Linear, Var};
use crate::number::{Interval, Number};

pub(super) fn product(state: &mut impl Domain, result: Var, left: &Linear, right: &Linear) {
    let left_range: Interval = state.bounds(left);
    let right_range: Interval = state.bounds(right);
    for (range, other) in [(&left_range, right), (&right_range, left)] {
        if let Some(factor) = range.single_value() {
            return state.assign_within(result, &other.times(factor), &Interval::ZERO);
        }
    }
    state.assign_within(result, &Linear::default(), &(&left_range * &right_range));
    if left == right {
        state.assume(&result.at_least(0));
        if left.is_integer() {
            state.assume(&result.at_least(left));
            state.assume(&result.at_least(-left));
        }
    }
    // McCormick's envelope: the distances of the factors to their bounds have a product that is not
    // negative.
    for left_end in short_ends(&left_range) {
        for right_end in short_ends(&right_range) {
            let plane: Linear = right.times(&left_end.value) + left.times(&right_end.value)
                - &left_end.value * &right_end.value;
            if left_end.is_upper == right_end.is_upper {
                state.assume(&result.at_least(plane));
            } else {
                state.assume(&result.at_most(plane));
            }
        }
    }
}

struct End {
    value: Number,
    is_upper: bool,
}

/// The ends that are short enough to be coefficients.
fn short_ends(range: &Interval) -> Vec<End> {
    let mut ends: Vec<End> = Vec::new();
    for (value, is_upper) in [(range.highest(), true), (range.lowest(), false)] {
        if let Some(value) = value
            && value.bits() <= MAX_SLOPE_BITS
        {
            ends.push(End { value, is_upper });
        }
    }
    ends
}
