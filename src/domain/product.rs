//! Polyhedra and congruences side by side, each sharpening the other.

use super::polyhedron::PolyhedronWidening;
use super::{Congruences, Domain, Polyhedron, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Bound, Interval, Number};

/// Rounding one face can call for rounding another, perhaps for ever.
const MAX_REDUCTIONS: usize = 3;
/// What one reduction costs for each entry of the grid's matrix, in multiplications.
const GRID_ENTRY_COST: u64 = 40;

/// The points of a grid that lie in a polyhedron.
#[derive(Debug, Clone, Default)]
pub(crate) struct Product {
    polyhedron: Polyhedron,
    grid: Congruences,
}

pub(crate) struct ProductWidening {
    polyhedron: PolyhedronWidening,
    current: Product,
}

impl From<Product> for ProductWidening {
    fn from(current: Product) -> Self {
        Self { polyhedron: current.polyhedron.clone().into(), current }
    }
}

impl Product {
    /// Lowers a bound on `form` to the nearest value that the congruences allow.
    fn rounded(&self, form: &Linear, bound: Bound) -> Bound {
        if !form.is_integer() {
            return bound;
        }
        let (residue, modulus) = self.grid.class_of(form);
        if modulus.is_zero() {
            return bound.min(Bound::AtMost(residue));
        }
        bound.plus(&-&residue).over(&modulus, true).times(&modulus).plus(&residue)
    }

    /// Hands the polyhedron's equalities to the grid, and moves its faces in to grid points.
    fn reduce(&mut self) {
        for _ in 0..MAX_REDUCTIONS {
            let entries: u64 = (self.polyhedron.vars().len() as u64 + 1).pow(2);
            self.polyhedron.odometer += self.polyhedron.weight() + GRID_ENTRY_COST * entries;
            let before = self.polyhedron.clone();
            let [zero, not_negative] = before.forms();
            for form in zero {
                self.grid.assume(form.equals(0));
            }
            if self.grid.is_empty() {
                return self.polyhedron.assume(Constraint::constant(false));
            }
            let mut faces: Vec<_> = not_negative.into_iter().map(|form| (-form, Bound::ZERO)).collect();
            for var in before.vars().iter().filter(|var| var.is_integer()) {
                if !before.has_whole_vertices() || self.grid.class_of(&(*var).into()).1 > Number::ONE {
                    let range: Interval = before.quick_bounds(&(*var).into());
                    faces.extend([((*var).into(), range.upper_bound), (-*var, range.negated_lower)]);
                }
            }
            for (form, bound) in faces {
                let rounded = self.rounded(&form, bound.clone());
                if rounded < bound {
                    self.polyhedron.assume(Constraint::bounded(form, &rounded));
                }
            }
            if self.polyhedron.is_empty() || self.polyhedron.is_same_value(&before) {
                return;
            }
        }
    }

    /// The state with all but `vars`, which are sorted, forgotten.
    pub(crate) fn projected(&self, vars: &[Var]) -> Self {
        Self { polyhedron: self.polyhedron.projected(vars), grid: self.grid.projected(vars) }
    }

    /// A join that finds new equalities and congruences, but no new inequalities.
    pub(crate) fn rough_join(&self, other: &Self) -> Self {
        Self { polyhedron: self.polyhedron.rough_join(&other.polyhedron), grid: self.grid.join(&other.grid) }
    }

    /// The work that went into this value. An operation's result continues its left operand's count.
    pub(crate) fn odometer(&self) -> u64 {
        self.polyhedron.odometer
    }

    /// See [`Polyhedron::weight`].
    pub(crate) fn weight(&self) -> u64 {
        self.polyhedron.weight()
    }

    /// See [`Polyhedron::likeness`].
    pub(crate) fn likeness(&self, other: &Self) -> usize {
        self.polyhedron.likeness(&other.polyhedron)
    }

    pub(crate) fn implies(&self, constraint: &Constraint) -> bool {
        self.grid.implies(constraint) || super::entails(self, constraint)
    }

    /// Like assuming each in turn, with one reduction at the end.
    pub(crate) fn assume_all(&mut self, constraints: impl IntoIterator<Item = Constraint>) {
        let polyhedron: Polyhedron = self.polyhedron.clone();
        let mut has_congruence: bool = false;
        for constraint in constraints {
            match constraint.relation() {
                Relation::NotEqual => {
                    if let Some(strict) = super::trimmed(&self.bounds(constraint.form()), constraint.form()) {
                        self.polyhedron.assume(strict);
                    }
                }
                Relation::MultipleOf(_) => {
                    has_congruence = true;
                    self.grid.assume(constraint);
                }
                _ => self.polyhedron.assume(constraint),
            }
        }
        if !self.polyhedron.is_empty() && (has_congruence || !self.polyhedron.is_same_value(&polyhedron)) {
            self.reduce();
        }
    }
}

impl FromIterator<Constraint> for Product {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Self {
        let mut product = Self::default();
        product.assume_all(constraints);
        product
    }
}

impl Domain for Product {
    type Iterate = ProductWidening;

    fn is_empty(&self) -> bool {
        self.polyhedron.is_empty() || self.grid.is_empty()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        self.is_empty()
            || self.polyhedron.is_included_in(&other.polyhedron) && self.grid.is_included_in(&other.grid)
    }

    fn join(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            let mut rest = if self.is_empty() { other.clone() } else { self.clone() };
            rest.polyhedron.odometer = self.odometer();
            return rest;
        }
        Self { polyhedron: self.polyhedron.join(&other.polyhedron), grid: self.grid.join(&other.grid) }
    }

    /// The result is not reduced, which could undo the widening.
    fn widen(iterate: &mut ProductWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if iterate.current.is_empty() && !next.is_empty() {
            *iterate = next.clone().into();
        } else if next.is_included_in(&iterate.current) {
            return None;
        } else {
            let Product { polyhedron, grid } = &mut iterate.current;
            *grid = grid.join(&next.grid);
            if let Some(wider) = Polyhedron::widen(&mut iterate.polyhedron, &next.polyhedron, thresholds) {
                *polyhedron = wider;
            }
        }
        Some(iterate.current.clone())
    }

    fn assume(&mut self, constraint: &Constraint) {
        self.assume_all([constraint.clone()]);
    }

    fn forget(&mut self, var: Var) {
        self.polyhedron.forget(var);
        self.grid.forget(var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        self.polyhedron.assign_within(var, form, spread);
        self.grid.assign_within(var, form, spread);
        if *spread != Interval::ZERO && !self.is_empty() {
            self.reduce();
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        if self.is_empty() {
            return Interval::EMPTY;
        }
        let range: Interval = self.polyhedron.bounds(form);
        Interval::new(self.rounded(form, range.upper_bound), self.rounded(&-form, range.negated_lower))
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        if self.is_empty() {
            return vec![Constraint::constant(false)];
        }
        let mut constraints = self.polyhedron.constraints_on(vars);
        let mut stated = Congruences::default();
        for constraint in &constraints {
            stated.assume(constraint);
        }
        let mut periodic = self.grid.constraints_on(vars);
        periodic.sort_by_key(|constraint| *constraint.relation() != Relation::Equal);
        for constraint in periodic {
            if !stated.implies(&constraint) {
                stated.assume(&constraint);
                constraints.push(constraint);
            }
        }
        constraints.sort_by(Constraint::reading_order);
        constraints
    }
}
