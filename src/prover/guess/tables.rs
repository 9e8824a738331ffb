//! Guesses the contents of an array that a loop writes at evenly spaced indices.
//!
//! Each element then belongs to one iteration, and has the value that this iteration gives it.

use super::iteration::{Iteration, Varying};
use super::recurrences::Samples;
use crate::number::Number;
use crate::prover::logic::{Node, Substitution, Term, Terms};

const MAX_WRITES: usize = 12;

/// Iteration `n` owns the elements from `start + stride * n` up to where its neighbour's begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sweep {
    start: Term,
    stride: Term,
}

/// Where a loop writes an array.
pub(super) struct Footprint {
    pub(super) sweeps: Vec<Sweep>,
    /// The indices that are the same in every iteration.
    pub(super) fixed: Vec<Term>,
}

impl Sweep {
    /// A stride that is not a constant is taken to be positive.
    fn is_descending(self, terms: &Terms) -> bool {
        terms.as_number(self.stride).is_some_and(Number::is_negative)
    }

    fn index(self, terms: &mut Terms, count: Term) -> Term {
        let distance: Term = terms.multiply(self.stride, count);
        terms.add(self.start, distance)
    }

    /// The iteration that owns `index`.
    fn owner(self, terms: &mut Terms, index: Term) -> Term {
        let distance: Term = terms.subtract(index, self.start);
        match terms.as_number(self.stride).cloned() {
            Some(stride) => {
                let blocks: Term = terms.floor_divide(distance, &stride.abs());
                terms.scale(blocks, stride.over(&stride.abs()))
            }
            None => terms.quotient(distance, self.stride),
        }
    }

    /// Settles the tests of whether `index` is among the elements of its own owner.
    fn within_its_block(self, terms: &mut Terms, index: Term) -> Substitution {
        let owner: Term = self.owner(terms, index);
        let start: Term = self.index(terms, owner);
        let width: Term = terms.scale(self.stride, if self.is_descending(terms) { -1 } else { 1 });
        let end: Term = terms.add(start, width);
        Substitution::new(vec![
            (terms.at_most(start, index), Term::TRUE),
            (terms.less(index, end), Term::TRUE),
        ])
    }

    /// That one of the first `count` iterations owns `index`.
    pub(super) fn has_passed(self, terms: &mut Terms, index: Term, count: Term) -> Term {
        let front: Term = self.index(terms, count);
        if self.is_descending(terms) {
            let (lowest, end): (Term, Term) =
                (terms.subtract(front, self.stride), terms.subtract(self.start, self.stride));
            terms.between(lowest, index, end)
        } else {
            terms.between(self.start, index, front)
        }
    }

    /// How far `other` starts beyond this sweep, if they move alike.
    fn gap(self, terms: &mut Terms, other: Self) -> Option<Number> {
        let gap: Term = terms.subtract(other.start, self.start);
        if self.stride == other.stride { terms.as_number(gap).cloned() } else { None }
    }

    /// Whether each iteration writes the element of `other` among those that it owns in this sweep.
    fn covers(self, terms: &mut Terms, other: Self) -> bool {
        let width: Number = terms.as_number(self.stride).map_or(Number::ONE, Number::abs);
        self.gap(terms, other).is_some_and(|gap| !gap.is_negative() && gap < width)
    }
}

impl Footprint {
    /// `None` if some index is not a line in the counter.
    pub(super) fn of(terms: &mut Terms, iteration: &Iteration, array: &Varying) -> Option<Self> {
        let mut footprint = Self { sweeps: Vec::new(), fixed: Vec::new() };
        for index in written_indices(terms, iteration, array)? {
            let (stride, start): (Term, Term) = terms.as_line(index, iteration.counter)?;
            if !iteration.is_closed(terms, index) {
                return None;
            } else if stride == Term::ZERO {
                footprint.fixed.push(index);
            } else {
                footprint.sweeps.push(Sweep { start, stride });
            }
        }
        footprint.sweeps.sort_by_key(|sweep| terms.polynomial(sweep.start).constant);
        Some(footprint)
    }
}

/// The indices of the writes that lead from the array at the head to the next one. An inner loop counts
/// with the lowest index that it writes.
fn written_indices(terms: &mut Terms, iteration: &Iteration, array: &Varying) -> Option<Vec<Term>> {
    let mut indices: Vec<Term> = Vec::new();
    let mut pending: Vec<Term> = vec![array.next];
    let mut seen: Vec<Term> = vec![array.symbol];
    while let Some(version) = pending.pop() {
        if seen.contains(&version) {
            continue;
        }
        seen.push(version);
        match *terms.node(version) {
            _ if seen.len() > 3 * MAX_WRITES => return None,
            Node::Write(before, index, _) => {
                indices.push(index);
                pending.push(before);
            }
            Node::Choice(_, then, otherwise) => pending.extend([then, otherwise]),
            Node::Table(bound, element) => indices.push(lowest_index(terms, iteration, bound, element)?),
            _ => return None,
        }
    }
    indices.sort_unstable();
    indices.dedup();
    Some(indices)
}

fn lowest_index(terms: &mut Terms, iteration: &Iteration, bound: Term, element: Term) -> Option<Term> {
    let minus_one: Term = terms.number(-1);
    for condition in terms.find(&[element], |node| matches!(node, Node::AtMostZero(_))) {
        if let Node::AtMostZero(difference) = *terms.node(condition)
            && let Some((slope, lowest)) = terms.as_line(difference, bound)
            && slope == minus_one
            && terms.mentions(lowest, iteration.counter)
        {
            return Some(lowest);
        }
    }
    None
}

/// Closed forms for `array`, the likeliest first.
pub(super) fn tables(
    terms: &mut Terms,
    iteration: &Iteration,
    array: &Varying,
    samples: &mut Samples,
) -> Vec<Term> {
    let Some(footprint) = Footprint::of(terms, iteration, array) else {
        // Each iteration may go over the whole array, so that every element follows a recurrence of its own.
        let element: Term = terms.read(array.symbol, iteration.bound[0]);
        let is_swept: bool = matches!(terms.node(array.next), Node::Table(..));
        let form: Option<Term> = if is_swept { samples.fit(terms, iteration, element) } else { None };
        return form.into_iter().map(|form| terms.table(iteration.bound[0], form)).collect();
    };
    let mut forms: Vec<Term> = Vec::new();
    if footprint.sweeps.is_empty() {
        forms.push(array.entry);
    } else {
        forms.extend(by_recurrence(terms, iteration, array, &footprint.sweeps, samples));
        forms.push(by_independent_iterations(terms, iteration, array, &footprint.sweeps));
    }
    for index in footprint.fixed {
        let element: Term = terms.read(array.symbol, index);
        match samples.fit(terms, iteration, element) {
            Some(value) => forms = forms.into_iter().map(|form| terms.write(form, index, value)).collect(),
            // A sweep may pass over the index, and give it the same value.
            None if !footprint.sweeps.is_empty() => {}
            None => return Vec::new(),
        }
    }
    forms
}

/// For iterations that read no element that an earlier one wrote.
fn by_independent_iterations(
    terms: &mut Terms,
    iteration: &Iteration,
    array: &Varying,
    sweeps: &[Sweep],
) -> Term {
    let index: Term = iteration.bound[0];
    let mut distinct: Vec<Sweep> = Vec::new();
    for sweep in sweeps {
        if !distinct.iter().any(|earlier| earlier.covers(terms, *sweep)) {
            distinct.push(*sweep);
        }
    }
    // Where sweeps overlap, the one behind has the last word.
    if !distinct[0].is_descending(terms) {
        distinct.reverse();
    }
    let written: Term = terms.read(array.next, index);
    let mut element: Term = terms.read(array.entry, index);
    for sweep in distinct {
        // Other arrays are taken to be as untouched where they are read.
        let mut pairs: Vec<(Term, Term)> = vec![(iteration.counter, sweep.owner(terms, index))];
        for other in iteration.unsolved().filter(|other| terms.sort(other.symbol) == terms.sort(array.symbol))
        {
            pairs.push((other.symbol, other.entry));
        }
        let value: Term = Substitution::new(pairs).apply(terms, written);
        let value: Term = sweep.within_its_block(terms, index).apply(terms, value);
        let is_written: Term = sweep.has_passed(terms, index, iteration.counter);
        element = terms.choice(is_written, value, element);
    }
    terms.table(index, element)
}

/// For elements that are computed from earlier ones, and come out as a polynomial in the index.
fn by_recurrence(
    terms: &mut Terms,
    iteration: &Iteration,
    array: &Varying,
    sweeps: &[Sweep],
    samples: &mut Samples,
) -> Option<Term> {
    let index: Term = iteration.bound[0];
    let mut element: Term = terms.read(array.entry, index);
    for sweep in sweeps {
        let own_index: Term = sweep.index(terms, iteration.counter);
        let written: Term = terms.read(array.next, own_index);
        if !iteration.mentions_unsolved(terms, written) {
            return None;
        }
        let form: Term = samples.fit(terms, iteration, written)?;
        let owner: Term = sweep.owner(terms, index);
        let (value, owners_index): (Term, Term) =
            (terms.replace(form, iteration.counter, owner), sweep.index(terms, owner));
        let conditions: [Term; 2] =
            [sweep.has_passed(terms, index, iteration.counter), terms.equal(index, owners_index)];
        let is_written: Term = terms.all(&conditions);
        element = terms.choice(is_written, value, element);
    }
    Some(terms.table(index, element))
}
