//! Arbitrary linear guards and assignments, through the octagonal facts that they imply.

use smallvec::SmallVec;

use super::{Empty, Octagonal};
use crate::domain::trimmed;
use crate::linear::{Constraint, Linear, Relation, Signed, Var};
use crate::number::{Bound, Interval, Number};

/// Every way of pairing this many terms is tried; longer sums are cut into pieces of this length.
const MAX_PAIRED_TERMS: usize = 4;
/// A longer guard yields no bounds on pairs, of which it has quadratically many.
const MAX_RELATED_TERMS: usize = 8;
/// A longer form is only evaluated, since each fact derived from it costs an evaluation.
const MAX_REFINED_TERMS: usize = 64;

/// A sum of signed variables with coefficients that are not negative.
type Sum = SmallVec<[(Signed, Number); MAX_PAIRED_TERMS]>;

fn sum_of(form: &Linear, negated: bool) -> Sum {
    let signed = |var, factor: &Number| Signed { var, negated: factor.is_negative() != negated };
    form.terms().iter().map(|(var, factor)| (signed(*var, factor), factor.abs())).collect()
}

/// `sum` without `amount` times each of the terms at `positions`.
fn reduced(sum: &[(Signed, Number)], positions: &[usize], amount: &Number) -> Sum {
    let terms = sum.iter().enumerate().map(|(at, (u, factor))| {
        let rest = if positions.contains(&at) { factor - amount } else { factor.clone() };
        (if rest.is_negative() { -*u } else { *u }, rest.abs())
    });
    terms.filter(|(_, factor)| !factor.is_zero()).collect()
}

/// Bounds `sum`, as well as possible when it has at most two terms.
fn upper(state: &impl Octagonal, sum: &[(Signed, Number)]) -> Bound {
    match sum {
        [] => Bound::ZERO,
        [(u, factor)] => state.upper(*u).times(factor),
        [(u, a), (v, b)] if a == b => state.upper_sum(*u, *v).times(a),
        _ if sum.len() > MAX_PAIRED_TERMS => {
            sum.chunks(MAX_PAIRED_TERMS).fold(Bound::ZERO, |total, piece| &total + &upper(state, piece))
        }
        [(u, a), rest @ ..] => {
            let alone = state.upper(*u);
            let mut best = &alone.times(a) + &upper(state, rest);
            for (at, (v, b)) in (1..).zip(rest) {
                let together = state.upper_sum(*u, *v);
                if together < &alone + &state.upper(*v) {
                    let shared = a.min(b);
                    best = best.min(&together.times(shared) + &upper(state, &reduced(sum, &[0, at], shared)));
                }
            }
            best
        }
    }
}

pub(in crate::domain) fn bounds(state: &impl Octagonal, form: &Linear) -> Interval {
    let above = upper(state, &sum_of(form, false)).plus(form.constant());
    let below = upper(state, &sum_of(form, true)).plus(&-form.constant());
    Interval { above, below }.tighten_if(form.is_integer())
}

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
        Relation::MultipleOf(modulus) => {
            let Interval { above, below } = bounds(state, form);
            assume_form(state, form, false, &above.over(modulus, true).times(modulus))?;
            assume_form(state, form, true, &below.over(modulus, true).times(modulus))
        }
    }
}

/// Assumes that `form`, or its opposite, respects `bound`.
fn assume_form(state: &mut impl Octagonal, form: &Linear, negated: bool, bound: &Bound) -> Result<(), Empty> {
    let sum = sum_of(form, negated);
    let bound = if negated { bound.plus(form.constant()) } else { bound.plus(&-form.constant()) };
    match &sum[..] {
        [(u, factor)] => return assume_multiple(state, *u, None, factor, &bound),
        [(u, a), (v, b)] if a == b => return assume_multiple(state, *u, Some(*v), a, &bound),
        _ => {}
    }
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
    for (first, (u, a)) in sum.iter().enumerate() {
        assume_multiple(state, *u, None, a, &on_part(state, &[first], a))?;
        for (second, (v, b)) in sum[..first].iter().enumerate().filter(|_| sum.len() <= MAX_RELATED_TERMS) {
            for amount in [Some(a), (a != b).then_some(b)].into_iter().flatten() {
                assume_multiple(state, *u, Some(*v), amount, &on_part(state, &[first, second], amount))?;
            }
        }
    }
    Ok(())
}

/// Assumes that `factor * u`, or `factor * (u + v)`, respects `bound`. The paper's emptiness tests
/// are here: the bound must leave room for the best one known on the opposite quantity.
fn assume_multiple(
    state: &mut impl Octagonal,
    u: Signed,
    v: Option<Signed>,
    factor: &Number,
    bound: &Bound,
) -> Result<(), Empty> {
    let known = |u: Signed, v: Option<Signed>| v.map_or_else(|| state.upper(u), |v| state.upper_sum(u, v));
    let bound = bound.over(factor, u.var.is_integer() && v.is_none_or(|v| v.var.is_integer()));
    let Some(best) = bound.is_finite().then(|| known(u, v)).filter(|best| *best > bound) else {
        return Ok(());
    };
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

/// Forgets `var`, then assumes the octagonal facts that `var == form + spread` implies. The facts are
/// read first, so no temporary is needed: the one between the new value and the old is a shift.
pub(in crate::domain) fn assign_within(
    state: &mut impl Octagonal,
    var: Var,
    form: &Linear,
    spread: &Interval,
) -> Result<(), Empty> {
    if spread.is_empty() {
        return Err(Empty);
    }
    let (sum, opposite) = (sum_of(form, false), sum_of(form, true));
    let range_without = |positions: &[usize]| {
        let end = |sum| upper(state, &reduced(sum, positions, &Number::ONE));
        Interval {
            above: &end(&sum).plus(form.constant()) + &spread.above,
            below: &end(&opposite).plus(&-form.constant()) + &spread.below,
        }
    };
    let related = sum.iter().enumerate().filter(|_| sum.len() <= MAX_REFINED_TERMS);
    let distances: SmallVec<[_; 2]> = related.map(|(at, (u, _))| (*u, range_without(&[at]))).collect();
    let tight = |range: Interval| {
        let range = range.tighten_if(var.is_integer()).round_outward();
        if range.is_empty() { Err(Empty) } else { Ok(range) }
    };

    let mut range = Interval::ALL;
    if let Some((old, distance)) = distances.iter().find(|(u, _)| u.var == var) {
        // A plain step moves the bounds along with the relations.
        if !matches!(&sum[..], [(_, factor)] if *factor == Number::ONE) {
            range = range_without(&[]);
        }
        let distance = tight(distance.clone())?;
        if old.negated {
            state.negate(var);
        }
        state.shift(var, &distance);
    } else {
        let range = tight(range_without(&[]))?;
        state.reset(var, &range)?;
    }
    let others = distances.iter().filter(|(u, _)| u.var != var).map(|(u, distance)| (Some(*u), distance));
    for (u, distance) in [(None, &range)].into_iter().chain(others) {
        assume_multiple(state, var.positive(), u.map(|u| -u), &Number::ONE, &distance.above)?;
        assume_multiple(state, -var.positive(), u, &Number::ONE, &distance.below)?;
    }
    Ok(())
}
