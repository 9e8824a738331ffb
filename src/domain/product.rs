//! Polyhedra and congruences side by side, each sharpening the other.

use super::polyhedron::PolyhedronWidening;
use super::{Congruences, Domain, Polyhedron, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Bound, Interval, Number};

/// Rounding one face can call for rounding another, perhaps for ever.
const MAX_REDUCTIONS: usize = 3;
/// What one reduction costs for each entry of the lattice's matrix, in multiplications.
const LATTICE_ENTRY_COST: u64 = 40;

/// The points of a lattice that lie in a polyhedron.
#[derive(Debug, Clone, Default)]
pub(crate) struct Product {
    shape: Polyhedron,
    lattice: Congruences,
}

pub(crate) struct ProductWidening {
    shape: PolyhedronWidening,
    current: Product,
}

impl From<Product> for ProductWidening {
    fn from(current: Product) -> Self {
        Self { shape: current.shape.clone().into(), current }
    }
}

impl Product {
    /// Lowers a bound on `form` to the nearest value that the congruences allow.
    fn rounded(&self, form: &Linear, bound: Bound) -> Bound {
        if !form.is_integer() {
            return bound;
        }
        let (residue, modulus) = self.lattice.class_of(form);
        if modulus.is_zero() {
            return bound.min(Bound::AtMost(residue));
        }
        bound.plus(&-&residue).over(&modulus, true).times(&modulus).plus(&residue)
    }

    /// Hands the polyhedron's equalities to the lattice, and moves its faces in to lattice points.
    fn reduce(&mut self) {
        for _ in 0..MAX_REDUCTIONS {
            let entries: u64 = (self.shape.vars().len() as u64 + 1).pow(2);
            self.shape.odometer += self.shape.weight() + LATTICE_ENTRY_COST * entries;
            let before = self.shape.clone();
            let [zero, not_negative] = before.forms();
            for form in zero {
                self.lattice.assume(form.equals(0));
            }
            if self.lattice.is_empty() {
                return self.shape.assume(Constraint::constant(false));
            }
            let mut faces: Vec<_> = not_negative.into_iter().map(|form| (-form, Bound::ZERO)).collect();
            for var in before.vars().iter().filter(|var| var.is_integer()) {
                if !before.has_whole_vertices() || self.lattice.class_of(&(*var).into()).1 > Number::ONE {
                    let Interval { above, below } = before.quick_bounds(&(*var).into());
                    faces.extend([((*var).into(), above), (-*var, below)]);
                }
            }
            for (form, bound) in faces {
                let rounded = self.rounded(&form, bound.clone());
                if rounded < bound {
                    self.shape.assume(Constraint::bounded(form, &rounded));
                }
            }
            if self.shape.is_empty() || self.shape.is_same_value(&before) {
                return;
            }
        }
    }

    /// The state with all but `vars`, which are sorted, forgotten.
    pub(crate) fn projected(&self, vars: &[Var]) -> Self {
        Self { shape: self.shape.projected(vars), lattice: self.lattice.projected(vars) }
    }

    /// A join that finds new equalities and congruences, but no new inequalities.
    pub(crate) fn rough_join(&self, other: &Self) -> Self {
        Self { shape: self.shape.rough_join(&other.shape), lattice: self.lattice.join(&other.lattice) }
    }

    /// The work that went into this value. An operation's result continues its left operand's count.
    pub(crate) fn odometer(&self) -> u64 {
        self.shape.odometer
    }

    /// See [`Polyhedron::weight`].
    pub(crate) fn weight(&self) -> u64 {
        self.shape.weight()
    }

    /// See [`Polyhedron::likeness`].
    pub(crate) fn likeness(&self, other: &Self) -> usize {
        self.shape.likeness(&other.shape)
    }

    pub(crate) fn implies(&self, constraint: &Constraint) -> bool {
        self.lattice.implies(constraint) || super::entails(self, constraint)
    }

    /// Like assuming each in turn, with one reduction at the end.
    pub(crate) fn assume_all(&mut self, constraints: impl IntoIterator<Item = Constraint>) {
        let shape: Polyhedron = self.shape.clone();
        let mut has_congruence: bool = false;
        for constraint in constraints {
            match constraint.relation() {
                Relation::NotEqual => {
                    if let Some(strict) = super::trimmed(&self.bounds(constraint.form()), constraint.form()) {
                        self.shape.assume(strict);
                    }
                }
                Relation::MultipleOf(_) => {
                    has_congruence = true;
                    self.lattice.assume(constraint);
                }
                _ => self.shape.assume(constraint),
            }
        }
        if !self.shape.is_empty() && (has_congruence || !self.shape.is_same_value(&shape)) {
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
        self.shape.is_empty() || self.lattice.is_empty()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        self.is_empty()
            || self.shape.is_included_in(&other.shape) && self.lattice.is_included_in(&other.lattice)
    }

    fn join(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            let mut rest = if self.is_empty() { other.clone() } else { self.clone() };
            rest.shape.odometer = self.odometer();
            return rest;
        }
        Self { shape: self.shape.join(&other.shape), lattice: self.lattice.join(&other.lattice) }
    }

    /// The result is not reduced, which could undo the widening.
    fn widen(iterate: &mut ProductWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if iterate.current.is_empty() && !next.is_empty() {
            *iterate = next.clone().into();
        } else if next.is_included_in(&iterate.current) {
            return None;
        } else {
            let Product { shape, lattice } = &mut iterate.current;
            *lattice = lattice.join(&next.lattice);
            if let Some(wider) = Polyhedron::widen(&mut iterate.shape, &next.shape, thresholds) {
                *shape = wider;
            }
        }
        Some(iterate.current.clone())
    }

    fn assume(&mut self, constraint: &Constraint) {
        self.assume_all([constraint.clone()]);
    }

    fn forget(&mut self, var: Var) {
        self.shape.forget(var);
        self.lattice.forget(var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        self.shape.assign_within(var, form, spread);
        self.lattice.assign_within(var, form, spread);
        if *spread != Interval::ZERO && !self.is_empty() {
            self.reduce();
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        if self.is_empty() {
            return Interval::EMPTY;
        }
        let Interval { above, below } = self.shape.bounds(form);
        Interval::new(self.rounded(form, above), self.rounded(&-form, below))
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        if self.is_empty() {
            return vec![Constraint::constant(false)];
        }
        let mut constraints = self.shape.constraints_on(vars);
        let mut stated = Congruences::default();
        for constraint in &constraints {
            stated.assume(constraint);
        }
        let mut periodic = self.lattice.constraints_on(vars);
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
