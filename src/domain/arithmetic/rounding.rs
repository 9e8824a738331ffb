//! From a real to an integer, of which nothing is known yet.

use super::facts::by_sign;
use crate::domain::Domain;
use crate::linear::{Linear, Var};

pub(in crate::domain) fn floor<D: Domain>(state: &mut D, result: Var, value: &Linear) {
    assume_floor(state, &result.into(), value);
}

pub(in crate::domain) fn truncate<D: Domain>(state: &mut D, result: Var, value: &Linear) {
    by_sign(state, value, |state, sign| {
        assume_floor(state, &sign.times(result), &sign.times(value));
        state.assume(&sign.times(result).at_least(0));
    });
}

fn assume_floor(state: &mut impl Domain, result: &Linear, value: &Linear) {
    if let Some(value) = state.bounds(value).single_value() {
        return state.assume(&result.equals(value.floor()));
    }
    state.assume(&result.at_most(value));
    state.assume(&value.below(result + 1));
}
