//! Guesses what a variable is after any number of iterations, and how many iterations there are.

use super::iteration::{Iteration, Varying};
use super::recurrences::{Samples, without_wrap};
use super::sums::sum_so_far;
use super::tables::tables;
use crate::prover::logic::{Node, Sort, Term, Terms};

/// How many conditions on the way out of a loop are solved for the counter.
const MAX_COUNTED_CONDITIONS: usize = 2;

/// Proposes closed forms for what has none yet. Returns whether there is any to check.
pub(in crate::prover) fn closed_forms(
    terms: &mut Terms,
    iteration: &mut Iteration,
    has_totals: bool,
) -> bool {
    // The body says more once its counters are known, so those go first and alone.
    if propose(terms, iteration, steady) {
        return true;
    }
    let mut samples = Samples::new(terms, iteration);
    let mut used: Vec<Term> = iteration.passed.clone();
    used.extend(iteration.varying.iter().map(|varying| varying.next));
    propose(terms, iteration, |terms, iteration, varying| {
        if varying.is_temporary && !used.iter().any(|term| terms.mentions(*term, varying.symbol)) {
            Vec::new()
        } else if terms.sort(varying.symbol) == Sort::Array {
            tables(terms, iteration, varying, &mut samples)
        } else if iteration.is_closed(terms, varying.next) {
            vec![latest(terms, iteration, varying)]
        } else {
            let mut form: Option<Term> = samples.fit(terms, iteration, varying.symbol);
            if form.is_none() && has_totals {
                form = summed(terms, iteration, varying);
            }
            form.map_or_else(Vec::new, |form| perhaps_wrapped(terms, varying, form))
        }
    })
}

fn propose(
    terms: &mut Terms,
    iteration: &mut Iteration,
    mut guess: impl FnMut(&mut Terms, &Iteration, &Varying) -> Vec<Term>,
) -> bool {
    let mut has_proposed: bool = false;
    for position in 0..iteration.varying.len() {
        if !iteration.varying[position].is_solved() {
            let mut forms: Vec<Term> = guess(terms, iteration, &iteration.varying[position]);
            iteration.note_rigid_totals(terms);
            // A form is taken for the value in every iteration, so it must mean the same in each.
            forms.retain(|form| iteration.is_closed(terms, *form));
            has_proposed |= iteration.varying[position].propose(forms);
        }
    }
    has_proposed
}

/// For what every iteration changes by the same amount.
fn steady(terms: &mut Terms, iteration: &Iteration, varying: &Varying) -> Vec<Term> {
    if varying.next == varying.symbol {
        return vec![varying.entry];
    }
    if terms.sort(varying.symbol) == Sort::Array {
        return Vec::new();
    }
    let next: Term = without_wrap(terms, varying.symbol, varying.next);
    let stride: Term = terms.subtract(next, varying.symbol);
    if !iteration.is_rigid(terms, stride) {
        return Vec::new();
    }
    let distance: Term = terms.multiply(stride, iteration.counter);
    let form: Term = terms.add(varying.entry, distance);
    perhaps_wrapped(terms, varying, form)
}

fn perhaps_wrapped(terms: &mut Terms, varying: &Varying, form: Term) -> Vec<Term> {
    match terms.limits(varying.symbol).cloned() {
        Some(limits) if without_wrap(terms, varying.symbol, varying.next) != varying.next => {
            vec![form, terms.wrap(form, &limits)]
        }
        _ => vec![form],
    }
}

/// For what adds up the elements of arrays.
fn summed(terms: &mut Terms, iteration: &Iteration, varying: &Varying) -> Option<Term> {
    let next: Term = without_wrap(terms, varying.symbol, varying.next);
    let step: Term = terms.subtract(next, varying.symbol);
    if !iteration.is_closed(terms, step) {
        return None;
    }
    let sum: Term = sum_so_far(terms, iteration, step)?;
    Some(terms.add(varying.entry, sum))
}

/// For what every iteration overwrites.
fn latest(terms: &mut Terms, iteration: &Iteration, varying: &Varying) -> Term {
    let previous: Term = terms.offset(iteration.counter, -1);
    let written: Term = terms.replace(varying.next, iteration.counter, previous);
    if terms.replace(written, iteration.counter, Term::ZERO) == varying.entry {
        return written;
    }
    let is_first: Term = terms.at_most(iteration.counter, Term::ZERO);
    terms.choice(is_first, varying.entry, written)
}

/// What the counter may be when the loop is left through `branches`: the first count that satisfies one.
pub(in crate::prover) fn counts(terms: &mut Terms, iteration: &Iteration, branches: &[Term]) -> Vec<Term> {
    let mut counts: Vec<Term> = Vec::new();
    for &branch in branches.iter().rev() {
        let (Node::AtMostZero(difference) | Node::IsZero(difference)) = *terms.node(branch) else { continue };
        let Some((slope, offset)) = terms.as_line(difference, iteration.counter) else { continue };
        let Some(slope) = terms.as_number(slope).filter(|slope| !slope.is_zero()).cloned() else { continue };
        let can_come_true: bool = slope.is_negative() || matches!(terms.node(branch), Node::IsZero(_));
        if can_come_true && iteration.is_rigid(terms, offset) && counts.len() < 2 * MAX_COUNTED_CONDITIONS {
            let opposite: Term = terms.floor_divide(offset, &slope);
            let count: Term = terms.scale(opposite, -1);
            counts.extend([count, terms.larger(count, Term::ZERO)]);
        }
    }
    counts
}
