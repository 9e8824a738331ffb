//! Textbook octagons: a full matrix, kept strongly closed, and on integers tightly closed.
//!
//! They are the oracle for the sparse ones and the baseline for their speed, so they share none of
//! their matrix algorithms.

use std::borrow::Cow;

use super::octagonal::{self, Empty, Octagonal};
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

    /// Turns a closed matrix into a tightly or strongly closed one.
    fn tighten_and_strengthen(&mut self) -> Result<(), Empty> {
        let halves: Vec<_> = (0..self.size()).map(|i| self.half(i)).collect();
        let entry = |i: usize, j: usize| {
            let is_integer = self.signed(i).var.is_integer() && self.signed(j).var.is_integer();
            self.at(i, j).clone().tighten_if(is_integer).min(&halves[i] + &halves[j ^ 1])
        };
        *self = Self::tabulate(self.vars.clone(), entry);
        if (0..self.size()).any(|i| self.at(i, i).is_negative()) { Err(Empty) } else { Ok(()) }
    }

    fn close(&mut self) -> Result<(), Empty> {
        (0..self.size()).for_each(|k| self.relax(k, k, &Bound::ZERO));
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

    /// The standard widening. Only bounds and relations go to thresholds; an entry that is merely
    /// the sum of two bounds follows them.
    fn extrapolate(&self, joined: &Self, thresholds: &Thresholds) -> Self {
        let joined = joined.over(&self.vars);
        let widened_half = |i: usize| match (self.half(i), joined.half(i)) {
            (old, new) if new <= old => old,
            (_, new) => thresholds.jump(self.signed(i), None, &new),
        };
        let halves: Vec<_> = (0..self.size()).map(widened_half).collect();
        Self::tabulate(self.vars.clone(), |i, j| {
            let (old, new) = (self.at(i, j), joined.at(i, j));
            let relation = if i == j || new <= old && (self.is_relational(i, j) || joined.is_relational(i, j))
            {
                old.clone()
            } else if joined.is_relational(i, j) {
                thresholds.jump(self.signed(i), Some(-self.signed(j)), new)
            } else {
                Bound::Infinite
            };
            relation.min(&halves[i] + &halves[j ^ 1])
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
        for (i, offset) in [(x, &by.above), (x ^ 1, &by.below)] {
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
