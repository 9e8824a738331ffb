//! Quotients and remainders. Each is reduced, by cases on signs, to a dividend that is not negative and a
//! divisor that is positive.

use super::facts::{Sign, by_sign, by_sign_of_divisor, integer_range};
use super::operation::Turn;
use super::wrap::wrap;
use crate::domain::Domain;
use crate::linear::{Linear, Var};
use crate::number::{Bound, Interval, Number};

pub(super) fn ratio(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    by_sign_of_divisor(state, divisor, |state, sign| {
        let dividend: Linear = sign.times(dividend);
        let divisors: Interval = state.bounds(&sign.times(divisor));
        match divisors.single_value() {
            Some(divisor) if divisor.is_positive() => {
                state.assign_within(result, &dividend.over(divisor), &Interval::ZERO);
            }
            _ => {
                let ratios: Interval = &state.bounds(&dividend) * &divisors.inverses_of_positives();
                state.assign_within(result, &Linear::default(), &ratios);
            }
        }
    });
}

pub(super) fn quotient(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    by_sign_of_divisor(state, divisor, |state, divisor_sign| {
        by_sign(state, dividend, |state, sign| {
            let result: Linear = sign.times(divisor_sign.times(result));
            natural_quotient(state, &result, &sign.times(dividend), &divisor_sign.times(divisor));
        });
    });
}

pub(super) fn remainder(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    if is_exact(state, dividend, divisor) {
        return state.assign_within(result, &Linear::default(), &Interval::ZERO);
    }
    by_sign_of_divisor(state, divisor, |state, divisor_sign| {
        by_sign(state, dividend, |state, sign| {
            natural_remainder(
                state,
                &sign.times(result),
                &sign.times(dividend),
                &divisor_sign.times(divisor),
            );
        });
    });
}

pub(super) fn floor_quotient(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    by_sign_of_divisor(state, divisor, |state, divisor_sign| {
        let dividend: Linear = divisor_sign.times(dividend);
        by_sign(state, &dividend, |state, sign| {
            natural_quotient(state, &sign.flip(result), &sign.flip(&dividend), &divisor_sign.times(divisor));
        });
    });
}

pub(super) fn modulo(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    if is_exact(state, dividend, divisor) {
        return state.assign_within(result, &Linear::default(), &Interval::ZERO);
    }
    if let Some(divisor) = state.bounds(divisor).single_value()
        && divisor.is_integer()
        && !divisor.is_zero()
    {
        return wrap(state, result, dividend, &Turn::of_divisor(divisor));
    }
    by_sign_of_divisor(state, divisor, |state, divisor_sign| {
        let dividend: Linear = divisor_sign.times(dividend);
        let divisor: Linear = divisor_sign.times(divisor);
        let result: Linear = divisor_sign.times(result);
        by_sign(state, &dividend, |state, sign| {
            // Flipping the dividend's bits counts the remainder from the other end.
            let rest: Linear = if sign == Sign::Minus { &divisor - &result - 1 } else { result.clone() };
            natural_remainder(state, &rest, &sign.flip(&dividend), &divisor);
            state.assume(&result.at_least(0));
            state.assume(&result.below(&divisor));
        });
    });
}

/// Whether a constant divisor is known to leave nothing over. Congruences alone can tell that, though they
/// cannot bound a remainder.
fn is_exact<D: Domain>(state: &D, dividend: &Linear, divisor: &Linear) -> bool {
    let Some(divisor) = divisor.as_constant().filter(|divisor| !divisor.is_zero()) else { return false };
    let mut inexact: D = state.clone();
    inexact.assume(&!dividend.multiple_of(divisor));
    inexact.is_empty()
}

/// The dividend is not negative and the divisor is positive.
fn natural_quotient(state: &mut impl Domain, result: &Linear, dividend: &Linear, divisor: &Linear) {
    let (smallest, largest) = integer_range(state, divisor, Number::ONE);
    let excess: Interval = state.bounds(&(dividend - divisor));
    quotient_between(state, result, dividend, &smallest, largest.as_ref());
    if excess.upper_bound.is_negative() {
        state.assume(&result.at_most(0));
    }
    if excess.negated_lower <= Bound::ZERO {
        state.assume(&result.at_least(1));
    }
    if excess.upper_bound <= Bound::ZERO {
        state.assume(&result.at_most(1));
    }
}

/// The dividend is not negative, and the divisor lies between two positive numbers.
pub(super) fn quotient_between(
    state: &mut impl Domain,
    result: &Linear,
    dividend: &Linear,
    smallest: &Number,
    largest: Option<&Number>,
) {
    state.assume(&result.at_least(0));
    state.assume(&result.times(smallest).at_most(dividend));
    if let Some(largest) = largest {
        state.assume(&dividend.below((result + 1).times(largest)));
    }
}

/// The dividend is not negative and the divisor is positive.
fn natural_remainder(state: &mut impl Domain, result: &Linear, dividend: &Linear, divisor: &Linear) {
    let (smallest, largest) = integer_range(state, divisor, Number::ONE);
    let (least, most) = integer_range(state, dividend, Number::ZERO);
    let excess: Interval = state.bounds(&(dividend - divisor));
    state.assume(&result.at_least(0));
    state.assume(&result.below(divisor));
    state.assume(&result.at_most(dividend));
    if excess.upper_bound.is_negative() {
        state.assume(&result.equals(dividend));
    }
    if excess.negated_lower <= Bound::ZERO {
        state.assume(&result.at_most(dividend - divisor));
    }
    if largest.as_ref() == Some(&smallest) {
        let whole: Number = least.quotient(&smallest);
        if most.is_some_and(|most| most.quotient(&smallest) == whole) {
            state.assume(&result.equals(dividend - &whole * &smallest));
        }
        state.assume(&(dividend - result).multiple_of(smallest));
    }
}
