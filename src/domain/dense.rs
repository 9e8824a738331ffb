//! Textbook octagons: a full matrix, kept strongly closed, and on integers tightly closed.
//!
//! They are the oracle for the sparse ones and the baseline for their speed, so they share none of
//! their matrix algorithms.

use std::borrow::Cow;

use super::octagonal::{self, Empty, Octagonal};
use super::thresholds::MEMBERS_WITH_CONSTANTS;
use super::{Domain, Thresholds};
use crate::linear::{Signed, Var};
use crate::number::{Bound, Interval, Number};

/// The same sets as [`Octagon`](crate::Octagon), at a cost quadratic in the number of variables.
#[derive(Debug, Clone)]
pub struct DenseOctagon(Option<Matrix>);

/// The unclosed iterate of [`DenseOctagon`]'s widening.
#[derive(Debug, Clone)]
pub struct DenseWidening {
    unclosed: Matrix,
    closed: DenseOctagon,
}

/// Vertex `2k` is `vars[k]` and `2k + 1` its opposite. Entry `(i, j)` bounds vertex `i` minus `j`.
#[derive(Debug, Clone, Default, PartialEq)]
struct Matrix {
    vars: Vec<Var>,
    entries: Vec<Bound>,
}

impl Matrix {
    fn tabulate(vars: Vec<Var>, mut entry: impl FnMut(usize, usize) -> Bound) -> Self {
        let size = 2 * vars.len();
        Self { vars, entries: (0..size * size).map(|at| entry(at / size, at % size)).collect() }
    }

    fn size(&self) -> usize {
        2 * self.vars.len()
    }

    fn at(&self, i: usize, j: usize) -> &Bound {
        &self.entries[i * self.size() + j]
    }

    fn vertex(&self, u: Signed) -> Option<usize> {
        self.vars.binary_search(&u.var).ok().map(|k| 2 * k + usize::from(u.negated))
    }

    fn signed(&self, i: usize) -> Signed {
        Signed { var: self.vars[i / 2], negated: i % 2 == 1 }
    }

    /// The same constraints on another sorted list of variables.
    fn over(&self, vars: &[Var]) -> Cow<'_, Self> {
        if vars == self.vars {
            return Cow::Borrowed(self);
        }
        let old: Vec<_> = vars.iter().flat_map(|var| var.both_signs()).map(|u| self.vertex(u)).collect();
        Cow::Owned(Self::tabulate(vars.to_vec(), |i, j| match old[i].zip(old[j]) {
            Some((i, j)) => self.at(i, j).clone(),
            None if i == j => Bound::ZERO,
            None => Bound::Infinite,
        }))
    }

    fn vars_with(&self, others: &[Var]) -> Vec<Var> {
        let mut vars = [&self.vars, others].concat();
        vars.sort();
        vars.dedup();
        vars
    }

    fn half(&self, i: usize) -> Bound {
        self.at(i, i ^ 1).over(&Number::from(2), self.signed(i).var.is_integer())
    }

    /// Shortens every path through the edge from `x` to `y`.
    fn relax(&mut self, x: usize, y: usize, length: &Bound) {
        let size = self.size();
        let onward: Vec<_> = (0..size).map(|j| length + self.at(y, j)).collect();
        for i in 0..size {
            let first = self.at(i, x).clone();
            if first.is_finite() {
                for (entry, rest) in self.entries[i * size..].iter_mut().zip(&onward) {
                    let path = &first + rest;
                    if path < *entry {
                        *entry = path;
                    }
                }
            }
        }
    }

    /// Turns a closed matrix into a tightly or strongly closed one. Where integers and reals mix, a
    /// rounded entry can shorten other paths, so then it closes again.
    fn tighten_and_strengthen(&mut self) -> Result<(), Empty> {
        let halves: Vec<_> = (0..self.size()).map(|i| self.half(i)).collect();
        let mut has_rounded = false;
        let entry = |i: usize, j: usize| {
            let is_integer = self.signed(i).var.is_integer() && self.signed(j).var.is_integer();
            let tight = if i == j ^ 1 {
                &halves[i] + &halves[i]
            } else {
                self.at(i, j).clone().tighten_if(is_integer)
            };
            has_rounded |= tight != *self.at(i, j);
            tight.min(&halves[i] + &halves[j ^ 1])
        };
        *self = Self::tabulate(self.vars.clone(), entry);
        if (0..self.size()).any(|i| self.at(i, i).is_negative()) {
            return Err(Empty);
        }
        if has_rounded && !self.vars.iter().all(|var| var.is_integer()) { self.close() } else { Ok(()) }
    }

    fn close(&mut self) -> Result<(), Empty> {
        for k in 0..self.size() {
            self.relax(k, k, &Bound::ZERO);
        }
        self.tighten_and_strengthen()
    }

    /// Whether the entry says more than the bounds on its two variables do.
    fn is_relational(&self, i: usize, j: usize) -> bool {
        i / 2 != j / 2 && *self.at(i, j) < &self.half(i) + &self.half(j ^ 1)
    }

    fn is_included_in(&self, other: &Self) -> bool {
        self.over(&other.vars).entries.iter().zip(&other.entries).all(|(own, other)| own <= other)
    }

    fn join(&self, other: &Self) -> Self {
        let other = other.over(&self.vars);
        Self::tabulate(self.vars.clone(), |i, j| self.at(i, j).max(other.at(i, j)).clone())
    }

    /// For each vertex, the first one of its type that an equality ties it to. A constant is tied to
    /// nothing but itself.
    fn first_equals(&self) -> Vec<usize> {
        let is_tied = |i: usize, j: usize| {
            self.signed(i).var.is_integer() == self.signed(j).var.is_integer()
                && self.is_relational(i, j)
                && self.at(i, j).cancels(self.at(j, i))
        };
        (0..self.size()).map(|i| (0..i).find(|&j| is_tied(i, j)).unwrap_or(i)).collect()
    }

    /// The standard widening. Only bounds and relations go to thresholds; an entry that is merely
    /// the sum of two bounds follows them. Entries that equalities tie together all stop at the first
    /// threshold that one of them meets.
    fn extrapolate(&self, joined: &Self, thresholds: &Thresholds) -> Self {
        let joined = joined.over(&self.vars);
        let (size, first) = (self.size(), joined.first_equals());
        let is_early: Vec<bool> = (0..size)
            .map(|i| (0..i).filter(|&j| first[j] == first[i]).count() < MEMBERS_WITH_CONSTANTS)
            .collect();
        let without_constants = thresholds.restated(Into::into);
        let tried =
            |i: usize, j: usize| if is_early[i] && is_early[j] { thresholds } else { &without_constants };

        let widened_half = |i: usize| match (self.half(i), joined.half(i)) {
            (old, new) if new <= old => old,
            (_, new) => tried(i, i).jump(self.signed(i), None, &new),
        };
        let widened_relation = |i: usize, j: usize| {
            let (old, new) = (self.at(i, j), joined.at(i, j));
            if i == j || new <= old && (self.is_relational(i, j) || joined.is_relational(i, j)) {
                old.clone()
            } else if joined.is_relational(i, j) {
                tried(i, j).jump(self.signed(i), Some(-self.signed(j)), new)
            } else {
                Bound::Infinite
            }
        };

        // Each entry goes to the first vertices of its classes, and the best one comes back from there.
        let mut halves = vec![Bound::Infinite; size];
        let mut relations = vec![Bound::Infinite; size * size];
        for i in 0..size {
            let half = joined.at(first[i], i) + &widened_half(i);
            halves[first[i]] = half.min(halves[first[i]].clone());
            for j in 0..size {
                let relation = &(joined.at(first[i], i) + &widened_relation(i, j)) + joined.at(j, first[j]);
                let at = first[i] * size + first[j];
                relations[at] = relation.min(relations[at].clone());
            }
        }
        let half = |i: usize| joined.at(i, first[i]) + &halves[first[i]];
        Self::tabulate(self.vars.clone(), |i, j| {
            let relation =
                &(joined.at(i, first[i]) + &relations[first[i] * size + first[j]]) + joined.at(first[j], j);
            relation.min(&half(i) + &half(j ^ 1))
        })
    }
}

impl Octagonal for Matrix {
    fn upper(&self, u: Signed) -> Bound {
        self.vertex(u).map_or(Bound::Infinite, |i| self.half(i))
    }

    fn upper_sum(&self, u: Signed, v: Signed) -> Bound {
        self.vertex(u).zip(self.vertex(-v)).map_or(Bound::Infinite, |(i, j)| self.at(i, j).clone())
    }

    fn relations(&self, u: Signed) -> Vec<(Signed, Bound)> {
        let Some(i) = self.vertex(u) else { return Vec::new() };
        let related = (0..self.size()).filter(|&j| self.is_relational(i, j));
        related.map(|j| (-self.signed(j), self.at(i, j).clone())).collect()
    }

    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty> {
        self.assume_sum(u, u, &(bound + bound))
    }

    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty> {
        let (Some(x), Some(y)) = (self.vertex(u), self.vertex(-v)) else {
            *self = self.over(&self.vars_with(&[u.var, v.var])).into_owned();
            return self.assume_sum(u, v, bound);
        };
        self.relax(x, y, bound);
        self.relax(y ^ 1, x ^ 1, bound);
        self.tighten_and_strengthen()
    }

    fn negate(&mut self, var: Var) {
        let flip = |i: usize| if self.vars[i / 2] == var { i ^ 1 } else { i };
        *self = Self::tabulate(self.vars.clone(), |i, j| self.at(flip(i), flip(j)).clone());
    }

    fn shift(&mut self, var: Var, by: &Interval) {
        let Some(x) = self.vertex(var.positive()) else { return };
        let size = self.size();
        for (i, offset) in [(x, &by.upper_bound), (x ^ 1, &by.negated_lower)] {
            for j in (0..size).filter(|&j| j != i) {
                for at in [i * size + j, (j ^ 1) * size + (i ^ 1)] {
                    self.entries[at] = &self.entries[at] + offset;
                }
            }
        }
    }

    fn forget(&mut self, var: Var) {
        if self.vars.contains(&var) {
            let rest: Vec<_> = self.vars.iter().copied().filter(|other| *other != var).collect();
            *self = self.over(&rest).into_owned();
        }
    }
}

impl DenseOctagon {
    /// The variables that have a row, in order. Nothing is known of any other.
    pub(super) fn variables(&self) -> Vec<Var> {
        self.0.as_ref().map_or_else(Vec::new, |matrix| matrix.vars.clone())
    }
}

impl Default for DenseOctagon {
    fn default() -> Self {
        Self(Some(Matrix::default()))
    }
}

impl From<DenseOctagon> for DenseWidening {
    fn from(start: DenseOctagon) -> Self {
        Self { unclosed: start.0.clone().unwrap_or_default(), closed: start }
    }
}

impl Domain for DenseOctagon {
    type Iterate = DenseWidening;

    octagonal::transfer_functions!();

    fn is_included_in(&self, other: &Self) -> bool {
        self.0.as_ref().is_none_or(|a| other.0.as_ref().is_some_and(|b| a.is_included_in(b)))
    }

    fn join(&self, other: &Self) -> Self {
        Self(octagonal::join(&self.0, &other.0, Matrix::join))
    }

    fn widen(iterate: &mut DenseWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        let matrix = next.0.as_ref()?;
        match &iterate.closed.0 {
            None => *iterate = next.clone().into(),
            Some(_) if matrix.is_included_in(&iterate.unclosed) => return None,
            Some(closed) => {
                iterate.unclosed = iterate.unclosed.extrapolate(&closed.join(matrix), thresholds);
                iterate.closed = Self(Some(iterate.unclosed.clone()));
                octagonal::update(&mut iterate.closed.0, Matrix::close);
            }
        }
        Some(iterate.closed.clone())
    }

    fn stored_cells(&self) -> usize {
        self.0.as_ref().map_or(0, |matrix| matrix.size() * matrix.vars.len().saturating_sub(1))
    }
}
