//! Convex polyhedra: any linear equalities and inequalities. Their cost is exponential in the number
//! of variables, so an operation that grows too large loses precision.

mod cone;
mod deferred;
mod lattice;
mod projection;
mod row;
mod shape;
#[cfg(all(test, feature = "analyzer"))]
mod tests;

use std::sync::Arc;

use self::cone::System;
use self::lattice::{aligned, drop_unconfirmed, extrapolate, hull, is_included};
use self::row::{Row, column_of, form_of, row_of};
use self::shape::Shape;
use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Bound, Interval};

/// The first widenings also keep the octagonal bounds that are stable, and the limits of machine integers.
/// Doing so for ever might not end.
const EARLY_ROUNDS: u32 = 4;
/// A shape with more inequalities and rays than this has mostly accidental ones.
const SIMPLE_ROWS: usize = 24;

/// A set of states described by any linear equalities and inequalities: a closed convex polyhedron.
///
/// The cost is exponential in the number of variables, except that the ranges of machine integers are nearly
/// free. An operation that would need more than 256 vertices or faces, or numbers of more than 127 bits,
/// gives a coarser result. A strict bound on reals is kept as a loose one, and the points between integers
/// are not ruled out.
#[derive(Clone)]
pub struct Polyhedron {
    /// `None` when it is empty.
    shape: Option<Arc<Shape>>,
    /// The work that went into this value. An operation's result continues its left operand's count.
    pub(super) odometer: u64,
}

impl Default for Polyhedron {
    fn default() -> Self {
        Self { shape: Some(Arc::default()), odometer: 0 }
    }
}

/// What [`Domain::widen`] remembers for a [`Polyhedron`].
#[derive(Debug, Clone)]
pub struct PolyhedronWidening {
    current: Polyhedron,
    rounds: u32,
}

impl From<Polyhedron> for PolyhedronWidening {
    fn from(current: Polyhedron) -> Self {
        Self { current, rounds: 0 }
    }
}

impl Polyhedron {
    /// Applies an exact operation. Returns false, and changes nothing, if it gave up.
    fn attempt(&mut self, operation: impl FnOnce(&mut Shape, &mut u64) -> Option<()>) -> bool {
        let Some(mut shape) = self.shape.as_deref().cloned() else { return true };
        let rows: usize = shape.constraints.len() + shape.generators.len() + shape.deferred.len();
        self.odometer += (4 * rows * (shape.vars.len() + 2)) as u64;
        if operation(&mut shape, &mut self.odometer).is_none() {
            return false;
        }
        self.shape = if shape.vertices().next().is_some() { Some(Arc::new(shape)) } else { None };
        true
    }

    /// Assumes `form >= 0`, or `form == 0`.
    fn restrict(&mut self, form: &Linear, is_equality: bool) {
        let Some(shape) = &self.shape else { return };
        if let Some((row, _)) = row_of(&shape.vars, form)
            && shape.generators.satisfies(&row, is_equality)
        {
            return;
        }
        self.attempt(|shape, work| {
            shape.mention(form.vars());
            let row: Row = row_of(&shape.vars, form)?.0;
            if is_equality {
                shape.add_constraints(&System::of_lines(vec![row]), work)?;
            } else if shape.should_defer(&row) {
                shape.defer(row);
            } else {
                shape.add_constraints(&System::of_rays(vec![row]), work)?;
            }
            shape.admit_violated(work);
            Some(())
        });
    }

    fn join_with(&self, other: &Self, hull: fn(&Shape, &Shape, &mut u64) -> Shape) -> Self {
        let mut odometer = self.odometer;
        let shape = match (&self.shape, &other.shape) {
            (Some(a), Some(b)) if !other.is_included_in(self) => {
                let [a, b] = aligned(a, b);
                let mut joined: Shape = hull(&a, &b, &mut odometer);
                joined.defer_shared(&a, &b, &mut odometer);
                Some(Arc::new(joined))
            }
            (a, b) => a.as_ref().or(b.as_ref()).cloned(),
        };
        Self { shape, odometer }
    }

    pub(super) fn vars(&self) -> &[Var] {
        self.shape.as_ref().map_or(&[], |shape| &shape.vars)
    }

    pub(super) fn projected(&self, vars: &[Var]) -> Self {
        let mut projected = self.clone();
        for var in self.vars() {
            if vars.binary_search(var).is_err() {
                projected.forget(*var);
            }
        }
        projected
    }

    /// Bounds that ignore the deferred inequalities, and so cost one pass over the generators.
    pub(super) fn quick_bounds(&self, form: &Linear) -> Interval {
        let Some(shape) = &self.shape else { return Interval::EMPTY };
        Interval { upper_bound: shape.upper(form), negated_lower: shape.upper(&-form) }
    }

    /// The forms that are zero, and those that are at least zero and not deferred.
    pub(super) fn forms(&self) -> [Vec<Linear>; 2] {
        let Some(shape) = &self.shape else { return [Vec::new(), vec![(-1).into()]] };
        [&shape.constraints.lines, &shape.constraints.rays]
            .map(|rows| rows.iter().map(|row| form_of(&shape.vars, row)).collect())
    }
}

/// What escalation needs to weigh and to merge its cases.
#[cfg(feature = "analyzer")]
impl Polyhedron {
    /// See [`lattice::rough_hull`].
    pub(super) fn rough_join(&self, other: &Self) -> Self {
        self.join_with(other, lattice::rough_hull)
    }

    /// Whether every vertex has integer coordinates.
    pub(super) fn has_whole_vertices(&self) -> bool {
        self.shape.iter().flat_map(|shape| &shape.generators.rays).all(|ray| ray[0] <= 1)
    }

    pub(super) fn is_same_value(&self, other: &Self) -> bool {
        self.shape.as_ref().map(Arc::as_ptr) == other.shape.as_ref().map(Arc::as_ptr)
    }

    /// See [`Shape::weight`].
    pub(super) fn weight(&self) -> u64 {
        self.shape.as_deref().map_or(0, Shape::weight)
    }

    /// How many constraints the two have in common, equalities counting double.
    pub(super) fn likeness(&self, other: &Self) -> usize {
        let Some([a, b]) = self.shape.as_deref().zip(other.shape.as_deref()).map(|(a, b)| aligned(a, b))
        else {
            return 0;
        };
        let held = |own: &Shape, other: &Shape| {
            own.constraints.half_spaces().filter(|row| other.generators.satisfies(row, false)).count()
        };
        held(&a, &b) + held(&b, &a)
    }
}

impl Domain for Polyhedron {
    type Iterate = PolyhedronWidening;

    fn is_empty(&self) -> bool {
        self.shape.is_none()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        let (Some(a), Some(b)) = (&self.shape, &other.shape) else { return self.is_empty() };
        a == b || is_included(a, b)
    }

    fn join(&self, other: &Self) -> Self {
        self.join_with(other, hull)
    }

    fn widen(iterate: &mut PolyhedronWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if next.is_included_in(&iterate.current) {
            return None;
        }
        let mut joined = iterate.current.join(next);
        if let (Some(old), Some(new)) = (&iterate.current.shape, &joined.shape) {
            // A gain in dimension, which can happen only finitely often, is left as it is while cheap.
            let [old, new] = aligned(old, new);
            let is_simple = new.constraints.rays.len() + new.generators.rays.len() <= SIMPLE_ROWS;
            let has_gained = new.constraints.lines.len() < old.constraints.lines.len();
            if !(has_gained && is_simple) {
                iterate.rounds += u32::from(!has_gained);
                let is_early: bool = iterate.rounds <= EARLY_ROUNDS;
                let mut wider: Shape = extrapolate(&old, &new, thresholds, is_early, &mut joined.odometer);
                if !is_early && let Some(next) = &next.shape {
                    drop_unconfirmed(&mut wider, next, &mut joined.odometer);
                }
                joined.shape = Some(Arc::new(wider));
            }
        }
        iterate.current = joined.clone();
        Some(joined)
    }

    fn assume(&mut self, constraint: &Constraint) {
        let form = constraint.form();
        match constraint.relation() {
            Relation::AtMost => self.restrict(&-form, false),
            Relation::Equal => self.restrict(form, true),
            Relation::Below if self.bounds(form).negated_lower <= Bound::ZERO => self.shape = None,
            Relation::Below => self.restrict(&-form, false),
            Relation::NotEqual => {
                if let Some(strict) = super::trimmed(&self.bounds(form), form) {
                    self.assume(strict);
                }
            }
            Relation::MultipleOf(_) | Relation::NotMultipleOf(_) => {
                if self
                    .quick_bounds(form)
                    .single_value()
                    .is_some_and(|value| !constraint.relation().admits(value))
                {
                    self.shape = None;
                }
            }
        }
    }

    fn forget(&mut self, var: Var) {
        let Some(column) = column_of(self.vars(), var) else { return };
        if !self.attempt(|shape, work| shape.forget(var, work))
            && let Some(shape) = &self.shape
        {
            self.shape = Some(Arc::new(shape.without_mention_of(column, &mut self.odometer)));
        }
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        if form.vars().all(|other| other != var) {
            self.forget(var);
            match spread.single_value() {
                Some(offset) => self.assume(var.equals(form + offset.clone())),
                None => {
                    self.assume(Constraint::bounded(var - form, &spread.upper_bound));
                    self.assume(Constraint::bounded(form - var, &spread.negated_lower));
                }
            }
        } else if *spread != Interval::ZERO {
            let mut offset: Var = Var::real(u32::MAX);
            while self.vars().contains(&offset) || form.vars().any(|other| other == offset) {
                offset = Var::real(offset.index() - 1);
            }
            self.assign_within(offset, 0, spread);
            self.assign_within(var, form + offset, &Interval::ZERO);
            self.forget(offset);
        } else if !self.attempt(|shape, _| shape.transform(var, form)) {
            self.forget(var);
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        let Some(shape) = &self.shape else { return Interval::EMPTY };
        let upper =
            |form: &Linear| shape.upper_by(form, |row| shape.bounded_toward(row, &mut 0).maximum(row));
        Interval::new(upper(form), upper(&-form))
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        let projected: Self = self.projected(vars);
        let [zero, mut not_negative] = projected.forms();
        if let Some(shape) = &projected.shape {
            let binding = shape.deferred.iter().filter(|row| !shape.generators.satisfies(row, false));
            not_negative.extend(binding.map(|row| form_of(&shape.vars, row)));
        }
        let mut constraints: Vec<Constraint> = zero.iter().map(|form| form.equals(0)).collect();
        constraints.extend(not_negative.iter().map(|form| form.at_least(0)));
        constraints.retain(|constraint| constraint.truth() != Some(true));
        constraints.sort_by(Constraint::reading_order);
        constraints
    }
}
