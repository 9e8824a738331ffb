//! Guesses that come from what a later check needs.
//!
//! A goal that could not be shown becomes a *wish*. It speaks of the symbols that earlier loops left, so each
//! of those can try it as an invariant: for all elements, or for those on one side of where the loop is.

use rustc_hash::FxHashSet;

use super::iteration::Iteration;
use crate::prover::logic::{Node, Sort, Substitution, Term, Terms};
use crate::prover::paths::{Path, Step};
use crate::prover::reasoner::Reasoner;

/// How many of a loop's indices, and of a wish's, are set against each other.
const MAX_CURSORS: usize = 3;
const MAX_WISHED_INDICES: usize = 2;

/// That `failure` should not come about in `context`. Both are conjunctions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::prover) struct Wish {
    context: Vec<Term>,
    failure: Vec<Term>,
}

impl Wish {
    /// The wishes for `goal` to hold on `path`, one for each conjunct.
    pub(in crate::prover) fn all(
        reasoner: &mut Reasoner,
        path: Path,
        goal: Term,
        counters: &FxHashSet<Term>,
    ) -> Vec<Self> {
        let terms: &mut Terms = &mut reasoner.terms;
        let branches: Vec<Term> = reasoner.paths.branches_since(terms, Path::START, path);
        let steps: Vec<Step> = reasoner.paths.steps_since(Path::START, path);
        let mut wishes: Vec<Self> = Vec::new();
        for part in terms.conjuncts(goal) {
            let mut wish = Self { context: branches.clone(), failure: Vec::new() };
            let mut pending: Vec<Term> = vec![terms.not(part)];
            if part == Term::FALSE {
                pending.extend(wish.context.pop());
            }
            while let Some(condition) = pending.pop() {
                if let Node::All(parts) = terms.node(condition) {
                    pending.extend(parts.iter());
                } else if let Node::Not(inner) = *terms.node(condition)
                    && let Node::ForAll(bound, body) = *terms.node(inner)
                {
                    let exception: Term = terms.witness(bound);
                    let instance: Term = terms.replace(body, bound, exception);
                    pending.push(terms.not(instance));
                } else {
                    wish.failure.push(condition);
                }
            }
            let whole: Term = terms.all(&wish.failure);
            for symbol in terms.symbols_in(whole).iter().filter(|symbol| counters.contains(symbol)) {
                wish.context.push(terms.at_most(Term::ZERO, *symbol));
            }
            wish.context.extend(ranges_of_indices(terms, &steps, whole, counters));
            wishes.push(wish);
        }
        wishes
    }

    pub(super) fn invariants(&self, terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
        let failure: Term = terms.all(&self.failure);
        let Some(indices) = later_indices(terms, iteration, failure) else { return Vec::new() };
        let mut on_indices: Vec<Term> = vec![failure];
        let mut on_variables: Vec<Term> = Vec::new();
        for &condition in &self.context {
            let symbols = terms.symbols_in(condition);
            if symbols.iter().any(|symbol| {
                *symbol == iteration.counter || !iteration.knows(*symbol) && !indices.contains(symbol)
            }) {
                continue;
            } else if symbols.iter().any(|symbol| indices.contains(symbol)) {
                on_indices.push(condition);
            } else if iteration.mentions_unsolved(terms, condition) {
                on_variables.push(condition);
            }
        }
        let mut failures: Vec<Term> =
            vec![terms.all(&on_indices), terms.all(&[on_indices, on_variables].concat())];
        failures.dedup();
        failures.retain(|failure| iteration.mentions_unsolved(terms, *failure));

        let mut renaming = Substitution::new(indices.iter().copied().zip(iteration.bound).collect());
        let mut invariants: Vec<Term> = Vec::new();
        for region in regions(terms, iteration, failure, &indices) {
            for failure in &failures {
                let there: Term = terms.all(&[*failure, region]);
                let there: Term = renaming.apply(terms, there);
                let never: Term = terms.not(there);
                invariants.push(
                    iteration.bound.iter().rev().fold(never, |body, bound| terms.for_all(*bound, body)),
                );
            }
        }
        if indices.is_empty() {
            let partial: Vec<Term> =
                invariants.iter().filter_map(|whole| so_far(terms, iteration, *whole)).collect();
            // The first iteration may be the one that gives a variable its start.
            let is_first: Term = terms.at_most(iteration.counter, Term::ZERO);
            for invariant in partial {
                invariants.extend([invariant, terms.any(&[is_first, invariant])]);
            }
        }
        invariants
    }
}

/// What the path assumes of the inputs that `failure` uses as indices. A counter's range is among the branches.
fn ranges_of_indices(
    terms: &mut Terms,
    steps: &[Step],
    failure: Term,
    counters: &FxHashSet<Term>,
) -> Vec<Term> {
    let mut inputs: Vec<Term> = Vec::new();
    for (_, index) in terms.reads_in(&[failure]) {
        inputs.extend(terms.symbols_in(index).iter().filter(|symbol| !counters.contains(symbol)));
    }
    let mut ranges: Vec<Term> = Vec::new();
    for step in steps.iter().filter(|step| !step.is_branch) {
        let is_comparison: bool = matches!(terms.node(step.condition), Node::AtMostZero(_));
        if is_comparison
            && inputs.iter().any(|input| terms.mentions(step.condition, *input))
            && terms.reads_in(&[step.condition]).is_empty()
        {
            ranges.push(step.condition);
        }
    }
    ranges
}

/// The symbols of `failure` that come from after the loop, if they are all indices into arrays.
fn later_indices(terms: &mut Terms, iteration: &Iteration, failure: Term) -> Option<Vec<Term>> {
    let later: Vec<Term> =
        terms.symbols_in(failure).iter().copied().filter(|symbol| !iteration.knows(*symbol)).collect();
    let reads: Vec<(Term, Term)> = terms.reads_in(&[failure]);
    for symbol in &later {
        if terms.sort(*symbol) != Sort::Int || !reads.iter().any(|(_, index)| terms.mentions(*index, *symbol))
        {
            return None;
        }
    }
    (later.len() <= iteration.bound.len()).then_some(later)
}

/// Everywhere, and on each side of each place that the loop is working at.
fn regions(terms: &mut Terms, iteration: &Iteration, failure: Term, symbols: &[Term]) -> Vec<Term> {
    let mut wished: Vec<Term> = Vec::new();
    for (_, index) in terms.reads_in(&[failure]) {
        if symbols.iter().any(|symbol| terms.mentions(index, *symbol)) && !wished.contains(&index) {
            wished.push(index);
        }
    }
    let mut cursors: Vec<Term> = Vec::new();
    for &index in &iteration.indices {
        // An inner loop's index counts with where it starts.
        let inner: Vec<Term> =
            terms.symbols_in(index).iter().copied().filter(|symbol| !iteration.knows(*symbol)).collect();
        if inner.iter().any(|symbol| terms.sort(*symbol) == Sort::Array) {
            continue;
        }
        let index: Term =
            inner.into_iter().fold(index, |index, symbol| terms.replace(index, symbol, Term::ZERO));
        let moves: bool = !iteration.is_rigid(terms, index);
        if moves && terms.reads_in(&[index]).is_empty() && !cursors.contains(&index) {
            cursors.push(index);
        }
    }
    let mut regions: Vec<Term> = vec![Term::TRUE];
    for cursor in cursors.into_iter().take(MAX_CURSORS) {
        let slope: Option<Term> = terms.as_line(cursor, iteration.counter).map(|(slope, _)| slope);
        let slope = slope.and_then(|slope| terms.as_number(slope)).cloned().unwrap_or_default();
        for &index in wished.iter().take(MAX_WISHED_INDICES) {
            if !slope.is_negative() {
                regions.push(terms.less(index, cursor));
            }
            if !slope.is_positive() {
                regions.push(terms.less(cursor, index));
            }
        }
    }
    regions
}

/// `whole` with the counter in place of the symbol that it counts up to.
fn so_far(terms: &mut Terms, iteration: &Iteration, whole: Term) -> Option<Term> {
    let Node::AtMostZero(difference) = *terms.node(*iteration.branches.first()?) else { return None };
    let end: Term = *terms.symbols_in(difference).iter().find(|symbol| iteration.rigid.contains(symbol))?;
    let (slope, offset): (Term, Term) = terms.as_line(difference, end)?;
    if slope != terms.number(-1) || !terms.mentions(whole, end) {
        return None;
    }
    let position: Term = terms.offset(offset, -1);
    Some(terms.replace(whole, end, position))
}

/// For a comparison, that an iteration does not move its two sides the wrong way. Unlike the comparison
/// itself, that may be free of the loop's variables, and so be something that an earlier loop can grant.
pub(in crate::prover) fn increment(
    terms: &mut Terms,
    comparison: Term,
    after: &mut Substitution,
) -> Option<Term> {
    let (Node::AtMostZero(before) | Node::IsZero(before)) = *terms.node(comparison) else { return None };
    let next: Term = after.apply(terms, before);
    let change: Term = terms.subtract(next, before);
    let is_on_elements: bool = !terms.reads_in(&[change]).is_empty();
    is_on_elements.then(|| terms.with_children(comparison, &[change]))
}
