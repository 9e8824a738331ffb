//! Arbitrary linear guards, through the octagonal facts that they imply.

use super::estimate::{MAX_REFINED_TERMS, bounds, reduced, sum_of, upper};
use super::primitives::{Empty, Octagonal};
use crate::domain::trimmed;
use crate::linear::{Constraint, Linear, Relation, Signed, Var};
use crate::number::{Bound, Interval, Number};

/// A longer guard yields no bounds on pairs, of which it has quadratically many.
const MAX_RELATED_TERMS: usize = 8;

pub(in crate::domain) fn assume(state: &mut impl Octagonal, constraint: &Constraint) -> Result<(), Empty> {
    let form = constraint.form();
    let mut limit = |negated: bool, bound: Bound| assume_form(state, form, negated, &bound);
    match constraint.relation() {
        Relation::AtMost => limit(false, Bound::ZERO),
        Relation::Below => limit(false, Bound::Below(Number::ZERO)),
        Relation::Equal => limit(false, Bound::ZERO).and_then(|()| limit(true, Bound::ZERO)),
        Relation::NotEqual => {
            trimmed(&bounds(state, form), form).map_or(Ok(()), |strict| assume(state, &strict))
        }
        Relation::NotMultipleOf(_) => match bounds(state, form).single_value() {
            Some(value) if !constraint.relation().admits(value) => Err(Empty),
            _ => Ok(()),
        },
        Relation::MultipleOf(modulus) => {
            let Interval { upper_bound, negated_lower } = bounds(state, form);
            assume_form(state, form, false, &upper_bound.over(modulus, true).times(modulus))?;
            assume_form(state, form, true, &negated_lower.over(modulus, true).times(modulus))
        }
    }
}

/// Assumes that `form`, or its opposite, respects `bound`.
fn assume_form(state: &mut impl Octagonal, form: &Linear, negated: bool, bound: &Bound) -> Result<(), Empty> {
    let bound = if negated { bound.plus(form.constant()) } else { bound.plus(&-form.constant()) };
    let signed = |var: &Var, factor: &Number| Signed { var: *var, negated: factor.is_negative() != negated };
    match form.terms() {
        [(x, a)] => return assume_multiple(state, signed(x, a), None, &a.abs(), &bound),
        [(x, a), (y, b)] if a.abs() == b.abs() => {
            return assume_multiple(state, signed(x, a), Some(signed(y, b)), &a.abs(), &bound);
        }
        _ => {}
    }
    let sum = sum_of(form, negated);
    let opposite = sum_of(form, !negated);
    if (&bound + &upper(state, &opposite)).is_negative() {
        return Err(Empty);
    }
    if sum.len() > MAX_REFINED_TERMS || upper(state, &sum) <= bound {
        return Ok(());
    }
    // A part of the sum is at most the bound minus the least that the rest can be.
    let on_part = |state: &_, positions: &[usize], amount| {
        &bound + &upper(state, &reduced(&opposite, positions, amount))
    };
    let assume_part = |state: &mut _, u: Signed, v: Option<Signed>, amount: &Number, bound: Bound| {
        assume_multiple(state, u, v, &Number::ONE, &bound.over(amount, false).shorten_fraction())
    };
    for (first, (u, a)) in sum.iter().enumerate() {
        let bound = on_part(state, &[first], a);
        assume_part(state, *u, None, a, bound)?;
        if sum.len() > MAX_RELATED_TERMS {
            continue;
        }
        for (second, (v, b)) in sum[..first].iter().enumerate() {
            let amounts: &[&Number] = if a == b { &[a] } else { &[a, b] };
            for amount in amounts {
                let bound = on_part(state, &[first, second], amount);
                assume_part(state, *u, Some(*v), amount, bound)?;
            }
        }
    }
    Ok(())
}

/// Assumes that `factor * u`, or `factor * (u + v)`, respects `bound`. The paper's emptiness tests
/// are here: the bound must leave room for the best one known on the opposite quantity.
pub(super) fn assume_multiple(
    state: &mut impl Octagonal,
    u: Signed,
    v: Option<Signed>,
    factor: &Number,
    bound: &Bound,
) -> Result<(), Empty> {
    let known = |u: Signed, v: Option<Signed>| v.map_or_else(|| state.upper(u), |v| state.upper_sum(u, v));
    let bound = bound.over(factor, u.var.is_integer() && v.is_none_or(|v| v.var.is_integer()));
    if !bound.is_finite() {
        return Ok(());
    }
    let best = known(u, v);
    if best <= bound {
        return Ok(());
    }
    if (&bound + &known(-u, v.map(|v| -v))).is_negative() {
        return Err(Empty);
    }
    let bound = bound.round_outward();
    match v {
        _ if best <= bound => Ok(()),
        Some(v) => state.assume_sum(u, v, &bound),
        None => state.assume_upper(u, &bound),
    }
}
