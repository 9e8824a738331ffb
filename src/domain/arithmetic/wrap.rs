//! Wrap-around, after Simon and King: a case for each turn that the value may lie in.

use super::operation::Turn;
use crate::domain::Domain;
use crate::linear::{Linear, Var};
use crate::number::{Interval, Number};

/// A value that spans more turns keeps only its range and its congruence. A sum or a difference of two
/// machine integers spans three at most.
const MAX_TURNS: i64 = 4;

pub(super) fn wrap<D: Domain>(state: &mut D, result: Var, value: &Linear, turn: &Turn) {
    let range: Interval = state.bounds(value).tighten_if(true);
    // Wrapping subtracts a multiple of the length, which grows with the value.
    let excess = |end: Number| -> Number { &end - &turn.wrap(&end) };
    let least_excess: Option<Number> = range.lowest().map(excess);
    let most_excess: Option<Number> = range.highest().map(excess);
    if let (Some(least), Some(most)) = (&least_excess, &most_excess) {
        if least == most {
            return state.assign_within(result, &(value - least.clone()), &Interval::ZERO);
        }
        if least < most && most - least < &turn.length * &MAX_TURNS.into() {
            return join_turns(state, result, value, turn, least, most);
        }
    }
    state.assign_within(result, &Linear::default(), &Interval::between(turn.lowest.clone(), turn.highest()));
    if least_excess.is_some_and(|least| !least.is_negative()) {
        state.assume(&result.at_most(value));
    }
    if most_excess.is_some_and(|most| !most.is_positive()) {
        state.assume(&result.at_least(value));
    }
    state.assume(&(value - result).multiple_of(turn.length.clone()));
}

/// Joins the exact results for each excess from `least` to `most`.
fn join_turns<D: Domain>(
    state: &mut D,
    result: Var,
    value: &Linear,
    turn: &Turn,
    least: &Number,
    most: &Number,
) {
    let before: D = state.clone();
    let mut excess: Number = least.clone();
    while excess <= *most {
        let wrapped: Linear = value - excess.clone();
        let mut case: D = before.clone();
        case.assume(&wrapped.at_least(turn.lowest.clone()));
        case.assume(&wrapped.at_most(turn.highest()));
        case.assign_within(result, &wrapped, &Interval::ZERO);
        // The domain may have been unable to keep the bounds on a longer form.
        case.assume(&result.at_least(turn.lowest.clone()));
        case.assume(&result.at_most(turn.highest()));
        *state = if excess == *least { case } else { state.join(&case) };
        excess = &excess + &turn.length;
    }
}
