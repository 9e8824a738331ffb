//! Arbitrary linear assignments: forget the variable, then assume the octagonal facts that the
//! assignment implies. The facts are read first, so no temporary is needed: the one between the new
//! value and the old is a shift.

use smallvec::SmallVec;

use super::estimate::{MAX_REFINED_TERMS, Sum, reduced, sum_of, upper};
use super::guard::assume_multiple;
use super::primitives::{Empty, Octagonal};
use crate::linear::{Linear, Signed, Var};
use crate::number::{Bound, Interval, Number};

/// The right side of an assignment: a linear form plus any member of a spread.
struct Value<'a> {
    sum: Sum,
    opposite: Sum,
    constant: &'a Number,
    spread: &'a Interval,
    /// Whether a coefficient is a fraction, so that the bounds get more digits each time round.
    is_scaled: bool,
}

impl Value<'_> {
    /// The range of the value minus the signed variables of the terms at `positions`.
    fn range_without(&self, state: &impl Octagonal, positions: &[usize]) -> Interval {
        let end = |sum: &Sum| upper(state, &reduced(sum, positions, &Number::ONE));
        let range = Interval {
            upper_bound: &end(&self.sum).plus(self.constant) + &self.spread.upper_bound,
            negated_lower: &end(&self.opposite).plus(&-self.constant) + &self.spread.negated_lower,
        };
        if self.is_scaled { range.shorten_fractions().round_outward() } else { range.round_outward() }
    }
}

/// `var = form + s`, for any `s` in `spread`.
pub(in crate::domain) fn assign_within(
    state: &mut impl Octagonal,
    var: Var,
    form: &Linear,
    spread: &Interval,
) -> Result<(), Empty> {
    if spread.is_empty() {
        return Err(Empty);
    }
    // Most assignments are of these two kinds, which need to read nothing first.
    let offset = || Interval {
        upper_bound: spread.upper_bound.plus(form.constant()),
        negated_lower: spread.negated_lower.plus(&-form.constant()),
    };
    match form.terms() {
        [] => return state.reset(var, &tightened(offset().round_outward(), var)?),
        [(own, factor)] if *own == var && *factor == Number::ONE => {
            state.shift(var, &tightened(offset().round_outward(), var)?);
            return Ok(());
        }
        _ => {}
    }
    let value = Value {
        sum: sum_of(form, false),
        opposite: sum_of(form, true),
        constant: form.constant(),
        spread,
        is_scaled: form.terms().iter().any(|(_, factor)| !factor.is_integer()),
    };
    // How far the value is from each of its signed variables.
    let mut distances = SmallVec::<[(Signed, Interval); 2]>::new();
    if value.sum.len() <= MAX_REFINED_TERMS {
        for (at, (u, _)) in value.sum.iter().enumerate() {
            distances.push((*u, value.range_without(state, &[at])));
        }
    }
    for (u, distance) in &distances {
        if let Some(offset) = exact_offset(var, *u, distance) {
            if u.var != var {
                return state.copy(var, *u, offset);
            }
            step(state, *u, distance);
            return Ok(());
        }
    }

    let range = value.range_without(state, &[]);
    if let Some((old, distance)) = distances.iter().find(|(u, _)| u.var == var) {
        step(state, *old, &tightened(distance.clone(), var)?);
        assume_distance(state, var, None, &range)?;
    } else {
        state.reset(var, &tightened(range, var)?)?;
    }
    for (u, distance) in distances.iter().filter(|(u, _)| u.var != var) {
        assume_distance(state, var, Some(*u), distance)?;
    }
    Ok(())
}

/// The offset, if `var` simply becomes `u + offset`. Every other fact on it then follows from `u`'s.
fn exact_offset(var: Var, u: Signed, distance: &Interval) -> Option<&Number> {
    let offset = distance.single_value()?;
    let has_the_type = var.is_integer() == u.var.is_integer() && (offset.is_integer() || !var.is_integer());
    has_the_type.then_some(offset)
}

/// The variable of `old` becomes `old` plus any member of `distance`.
fn step(state: &mut impl Octagonal, old: Signed, distance: &Interval) {
    if old.negated {
        state.negate(old.var);
    }
    state.shift(old.var, distance);
}

/// `range`, tight for the type of `var`.
fn tightened(range: Interval, var: Var) -> Result<Interval, Empty> {
    let range = range.tighten_if(var.is_integer());
    if range.is_empty() { Err(Empty) } else { Ok(range) }
}

/// Assumes that `var - u`, or `var` alone, lies in `distance`.
fn assume_distance(
    state: &mut impl Octagonal,
    var: Var,
    u: Option<Signed>,
    distance: &Interval,
) -> Result<(), Empty> {
    let ends: [(Signed, Option<Signed>, &Bound); 2] = [
        (var.positive(), u.map(|u| -u), &distance.upper_bound),
        (-var.positive(), u, &distance.negated_lower),
    ];
    for (own, other, bound) in ends {
        assume_multiple(state, own, other, &Number::ONE, bound)?;
    }
    Ok(())
}
