//! Convex polyhedra: any linear equalities and inequalities. Their cost is exponential in the number
//! of variables, so they run only on slices, and an operation that grows too large loses precision.

mod cone;
mod shape;

use std::borrow::Cow;
use std::sync::Arc;

use self::cone::System;
use self::shape::Shape;
use super::row::{Row, column_of, combine, form_of, row_of, unit};
use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Bound, Interval};

/// The first widenings also keep the octagonal bounds that are stable. Doing so for ever might not end.
const OCTAGONAL_ROUNDS: u32 = 4;
/// Holds a value for a moment during an assignment.
const SCRATCH: Var = Var::real(u32::MAX);

/// A closed convex polyhedron; `None` is the empty one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Polyhedron(Option<Arc<Shape>>);

impl Default for Polyhedron {
    fn default() -> Self {
        Self(Some(Arc::default()))
    }
}

pub(crate) struct PolyhedronWidening {
    current: Polyhedron,
    rounds: u32,
}

impl From<Polyhedron> for PolyhedronWidening {
    fn from(current: Polyhedron) -> Self {
        Self { current, rounds: 0 }
    }
}

/// Both shapes on the same variables.
fn aligned<'a>(a: &'a Shape, b: &'a Shape) -> [Cow<'a, Shape>; 2] {
    [(a, b), (b, a)].map(|(own, other)| {
        let mut own = Cow::Borrowed(own);
        if other.vars.iter().any(|var| column_of(&own.vars, *var).is_none()) {
            own.to_mut().mention(other.vars.iter().copied());
        }
        own
    })
}

/// Each constraint as one or two inequalities.
fn half_spaces(constraints: &System) -> impl Iterator<Item = Row> {
    let opposites = constraints.lines.iter().filter_map(|line| combine(line, -1, line, 0));
    constraints.lines.iter().chain(&constraints.rays).cloned().chain(opposites)
}

/// The directions `±x`, and with `has_pairs` also `±x ± y`.
fn directions(len: usize, has_pairs: bool) -> Vec<Row> {
    let mut rows = Vec::new();
    for (column, sign) in (1..len).flat_map(|column| [(column, 1), (column, -1)]) {
        let mut row = unit(len, column);
        row[column] = sign;
        rows.push(row.clone());
        for (other, sign) in (1..column).filter(|_| has_pairs).flat_map(|other| [(other, 1), (other, -1)]) {
            rows.push(row.clone());
            rows.last_mut().into_iter().for_each(|pair| pair[other] = sign);
        }
    }
    rows
}

fn hull(a: &Shape, b: &Shape) -> Shape {
    let [a, b] = aligned(a, b);
    let (large, small) = if a.generators.len() < b.generators.len() { (&b, &a) } else { (&a, &b) };
    let mut hull = Shape::clone(large);
    if hull.add_generators(&small.generators).is_some() {
        return hull;
    }
    // Too large: keep the operands' own directions, each moved out until it holds for both.
    let candidates = half_spaces(&a.constraints)
        .chain(half_spaces(&b.constraints))
        .chain(directions(a.vars.len() + 1, false));
    let shared = |direction: Row| {
        let (for_a, for_b) = (a.support(&direction)?, b.support(&direction)?);
        if b.generators.satisfies(&for_a, false) {
            Some(for_a)
        } else {
            a.generators.satisfies(&for_b, false).then_some(for_b)
        }
    };
    let mut rays: Vec<_> = candidates.filter_map(shared).collect();
    rays.sort_by_key(|ray| ray[1..].iter().map(|entry| entry.unsigned_abs()).max());
    Shape::within(&a.vars, &System { lines: Vec::new(), rays })
}

/// Halbwachs's widening, for shapes with the same equalities, limited by thresholds.
fn extrapolate(old: &Shape, new: &Shape, thresholds: &Thresholds, keeps_octagon: bool) -> Shape {
    let mut rays = old.constraints.rays.clone();
    rays.extend(
        directions(old.vars.len() + 1, true)
            .iter()
            .filter(|_| keeps_octagon)
            .filter_map(|row| old.support(row)),
    );
    let forms = thresholds.forms().cloned().chain(new.vars.iter().map(|var| Linear::from(*var)));
    for form in forms.flat_map(|form| [-&form, form]) {
        let limit = new.upper(&form).value().and_then(|value| thresholds.next_above(&form, value));
        rays.extend(
            limit.and_then(|limit| row_of(&new.vars, &(Linear::from(limit) - form))).map(|(row, _)| row),
        );
    }
    rays.retain(|ray| new.generators.satisfies(ray, false));
    Shape::within(&new.vars, &System { lines: new.constraints.lines.clone(), rays })
}

impl Polyhedron {
    /// Applies an exact operation. Returns false, and changes nothing, if it gave up.
    fn attempt(&mut self, operation: impl FnOnce(&mut Shape) -> Option<()>) -> bool {
        let Some(mut shape) = self.0.as_deref().cloned() else { return true };
        operation(&mut shape).map(|()| self.0 = shape.has_vertex().then(|| Arc::new(shape))).is_some()
    }

    /// Assumes `form >= 0`, or `form == 0`.
    fn restrict(&mut self, form: &Linear, is_equality: bool) {
        let Some(shape) = &self.0 else { return };
        if row_of(&shape.vars, form).is_some_and(|(row, _)| shape.generators.satisfies(&row, is_equality)) {
            return;
        }
        self.attempt(|shape| {
            shape.mention(form.vars());
            let rows = vec![row_of(&shape.vars, form)?.0];
            let (lines, rays) = if is_equality { (rows, Vec::new()) } else { (Vec::new(), rows) };
            shape.add_constraints(&System { lines, rays })
        });
    }

    pub(super) fn vars(&self) -> &[Var] {
        self.0.as_ref().map_or(&[], |shape| &shape.vars)
    }

    pub(super) fn projected(&self, vars: &[Var]) -> Self {
        let mut projected = self.clone();
        self.vars()
            .iter()
            .filter(|var| vars.binary_search(var).is_err())
            .for_each(|var| projected.forget(*var));
        projected
    }

    /// The forms that are zero, and those that are at least zero.
    pub(super) fn forms(&self) -> [Vec<Linear>; 2] {
        let Some(shape) = &self.0 else { return [Vec::new(), vec![(-1).into()]] };
        [&shape.constraints.lines, &shape.constraints.rays]
            .map(|rows| rows.iter().map(|row| form_of(&shape.vars, row)).collect())
    }

    /// Whether every vertex has integer coordinates.
    pub(super) fn has_whole_vertices(&self) -> bool {
        self.0.iter().flat_map(|shape| &shape.generators.rays).all(|ray| ray[0] <= 1)
    }

    pub(super) fn is_same_value(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// About how many multiplications one pass over the two descriptions takes.
    pub(super) fn weight(&self) -> u64 {
        let weight = |shape: &Shape| {
            (shape.constraints.len() + 2) * (shape.generators.len() + 2) * (shape.vars.len() + 2)
        };
        self.0.as_deref().map_or(0, weight) as u64
    }

    /// How many constraints the two have in common, equalities counting double.
    pub(super) fn likeness(&self, other: &Self) -> usize {
        let Some([a, b]) = self.0.as_deref().zip(other.0.as_deref()).map(|(a, b)| aligned(a, b)) else {
            return 0;
        };
        let held = |own: &Shape, other: &Shape| {
            half_spaces(&own.constraints).filter(|row| other.generators.satisfies(row, false)).count()
        };
        held(&a, &b) + held(&b, &a)
    }
}

impl Domain for Polyhedron {
    type Iterate = PolyhedronWidening;

    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        let (Some(a), Some(b)) = (&self.0, &other.0) else { return self.is_empty() };
        a == b || {
            let [a, b] = aligned(a, b);
            a.generators.satisfies_all(&b.constraints)
        }
    }

    fn join(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) if !other.is_included_in(self) => Self(Some(Arc::new(hull(a, b)))),
            (None, _) => other.clone(),
            _ => self.clone(),
        }
    }

    fn widen(iterate: &mut PolyhedronWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if next.is_included_in(&iterate.current) {
            return None;
        }
        let mut joined = iterate.current.join(next);
        if let (Some(old), Some(new)) = (&iterate.current.0, &joined.0) {
            // A gain in dimension is left as it is, which can happen only finitely often.
            let [old, new] = aligned(old, new);
            if old.constraints.lines.len() <= new.constraints.lines.len() {
                iterate.rounds += 1;
                joined = Self(Some(Arc::new(extrapolate(
                    &old,
                    &new,
                    thresholds,
                    iterate.rounds <= OCTAGONAL_ROUNDS,
                ))));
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
            Relation::Below if self.bounds(form).below <= Bound::ZERO => self.0 = None,
            Relation::Below => self.restrict(&-form, false),
            Relation::NotEqual => {
                super::trimmed(&self.bounds(form), form).iter().for_each(|strict| self.assume(strict))
            }
            Relation::MultipleOf(_) => {}
        }
    }

    fn forget(&mut self, var: Var) {
        let Some(column) = column_of(self.vars(), var) else { return };
        if !self.attempt(|shape| shape.forget(var)) {
            let [lines, rays] = self
                .forms()
                .map(|forms| forms.into_iter().filter(|form| form.vars().all(|other| other != var)));
            let vars = [&self.vars()[..column - 1], &self.vars()[column..]].concat();
            let rows = |form: Linear| row_of(&vars, &form).map(|(row, _)| row);
            let kept =
                System { lines: lines.filter_map(rows).collect(), rays: rays.filter_map(rows).collect() };
            self.0 = Some(Arc::new(Shape::within(&vars, &kept)));
        }
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        if form.vars().all(|other| other != var) {
            self.forget(var);
            match spread.single_value() {
                Some(offset) => self.assume(&var.equals(form + offset.clone())),
                None => {
                    self.assume(&Constraint::bounded(var - form, &spread.above));
                    self.assume(&Constraint::bounded(form - var, &spread.below));
                }
            }
        } else if *spread != Interval::ZERO {
            self.assign_within(SCRATCH, &Linear::default(), spread);
            self.assign_within(var, &(form + SCRATCH), &Interval::ZERO);
            self.forget(SCRATCH);
        } else if !self.attempt(|shape| shape.transform(var, form)) {
            self.forget(var);
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        self.0.as_ref().map_or(Interval::EMPTY, |shape| Interval {
            above: shape.upper(form),
            below: shape.upper(&-form),
        })
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        let [zero, not_negative] = self.projected(vars).forms();
        let constraints =
            zero.iter().map(|form| form.equals(0)).chain(not_negative.iter().map(|form| form.at_least(0)));
        let mut constraints: Vec<_> =
            constraints.filter(|constraint| constraint.truth() != Some(true)).collect();
        constraints.sort_by(Constraint::reading_order);
        constraints
    }
}
