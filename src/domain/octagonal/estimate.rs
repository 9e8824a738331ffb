//! The values that an arbitrary linear form can take, from the bounds on its terms and their pairs.

use smallvec::SmallVec;

use super::primitives::Octagonal;
use crate::linear::{Linear, Signed};
use crate::number::{Bound, Interval, Number};

/// Every way of pairing this many terms is tried; longer sums are cut into pieces of this length.
const MAX_PAIRED_TERMS: usize = 4;
/// A longer form is only evaluated, since each fact derived from it costs an evaluation.
pub(super) const MAX_REFINED_TERMS: usize = 64;

/// A sum of signed variables with coefficients that are not negative.
pub(super) type Sum = SmallVec<[(Signed, Number); MAX_PAIRED_TERMS]>;

pub(super) fn sum_of(form: &Linear, negated: bool) -> Sum {
    let signed = |var, factor: &Number| Signed { var, negated: factor.is_negative() != negated };
    form.terms().iter().map(|(var, factor)| (signed(*var, factor), factor.abs())).collect()
}

/// `sum` without `amount` times each of the terms at `positions`.
pub(super) fn reduced(sum: &[(Signed, Number)], positions: &[usize], amount: &Number) -> Sum {
    let terms = sum.iter().enumerate().map(|(at, (u, factor))| {
        let rest = if positions.contains(&at) { factor - amount } else { factor.clone() };
        (if rest.is_negative() { -*u } else { *u }, rest.abs())
    });
    terms.filter(|(_, factor)| !factor.is_zero()).collect()
}

/// Bounds `sum`, as well as possible when it has at most two terms.
pub(super) fn upper(state: &impl Octagonal, sum: &[(Signed, Number)]) -> Bound {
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
    let upper_bound = upper(state, &sum_of(form, false)).plus(form.constant());
    let negated_lower = upper(state, &sum_of(form, true)).plus(&-form.constant());
    Interval { upper_bound, negated_lower }.tighten_if(form.is_integer())
}
