//! Shifts, by a count that is not negative.

use super::division::quotient_between;
use super::facts::{MAX_SLOPE_BITS, by_sign, integer_range};
use super::operation::{MAX_SHIFT, power_of_two};
use crate::domain::Domain;
use crate::linear::{Linear, Var};
use crate::number::{Interval, Number};

/// Bounds on two to the power of `count`. The first also divides it.
fn powers(state: &impl Domain, count: &Linear) -> (Number, Option<Number>) {
    let (least, most) = integer_range(state, count, Number::ZERO);
    let smallest: Number = power_of_two(&least).unwrap_or_else(|| Number::power_of_two(MAX_SHIFT));
    (smallest, most.as_ref().and_then(power_of_two))
}

pub(super) fn shift_left(state: &mut impl Domain, result: Var, value: &Linear, count: &Linear) {
    let (smallest, largest) = powers(state, count);
    let factors: Interval = match &largest {
        Some(largest) => Interval::between(smallest.clone(), largest.clone()),
        None => Interval::at_least(smallest.clone()),
    };
    if let Some(factor) = factors.single_value() {
        return state.assign_within(result, &value.times(factor), &Interval::ZERO);
    }
    state.assign_within(result, &Linear::default(), &(&state.bounds(value) * &factors));
    by_sign(state, value, |state, sign| {
        let result: Linear = sign.times(result);
        let value: Linear = sign.times(value);
        let slope: Number = smallest.clone().min(Number::power_of_two(MAX_SLOPE_BITS));
        state.assume(&result.at_least(value.times(&slope)));
        if let Some(largest) = &largest
            && largest.bits() <= MAX_SLOPE_BITS
        {
            state.assume(&result.at_most(value.times(largest)));
        }
    });
    state.assume(&result.multiple_of(smallest));
}

pub(super) fn shift_right(state: &mut impl Domain, result: Var, value: &Linear, count: &Linear) {
    let (smallest, largest) = powers(state, count);
    by_sign(state, value, |state, sign| {
        quotient_between(state, &sign.flip(result), &sign.flip(value), &smallest, largest.as_ref());
    });
}
