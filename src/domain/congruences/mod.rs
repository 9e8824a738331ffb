//! Linear congruences between integer variables, after Granger. With a modulus of zero they include
//! Karr's linear equalities.

mod grid;

use self::grid::Grid;
use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Interval, Number};

/// A set of states described by linear equalities and congruences between integers: `x` is odd, `x + 2 * y`
/// is a multiple of 3.
///
/// An operation is cubic in the number of variables at worst. One that meets numbers of more than 512 bits
/// loses precision. Nothing is known of a real variable.
#[derive(Clone)]
pub struct Congruences(Option<Grid>);

impl Default for Congruences {
    fn default() -> Self {
        Self(Some(Grid::default()))
    }
}

impl Congruences {
    /// Applies an operation that leaves some point. If it gives up, everything is forgotten.
    fn update(&mut self, change: impl FnOnce(&mut Grid) -> Option<()>) {
        if let Some(grid) = &mut self.0
            && change(grid).and_then(|()| grid.normalise()).is_none()
        {
            *self = Self::default();
        }
    }

    /// Assumes that an integer form is a multiple of `modulus`, unless that gives up.
    fn restrict(&mut self, form: &Linear, modulus: &Number) {
        let Some(mut grid) = self.0.clone() else { return };
        match grid.restrict(form, modulus) {
            Some(false) => self.0 = None,
            Some(true) if grid.normalise().is_some() => self.0 = Some(grid),
            _ => {}
        }
    }

    /// The variables that have columns, which may be more than those of which anything is known.
    pub(super) fn vars(&self) -> &[Var] {
        self.0.as_ref().map_or(&[], |grid| &grid.vars)
    }

    /// The state with all but `vars`, which are sorted, forgotten.
    pub(super) fn projected(&self, vars: &[Var]) -> Self {
        let mut projected: Self = self.clone();
        projected.retain(|var| vars.binary_search(&var).is_ok());
        projected
    }

    fn retain(&mut self, is_kept: impl Fn(Var) -> bool) {
        if self.0.as_ref().is_some_and(|grid| !grid.vars.iter().all(|var| is_kept(*var))) {
            self.update(|grid| {
                grid.retain(is_kept);
                Some(())
            });
        }
    }

    /// A residue and a modulus that all values of an integer form have. Zero means that it is constant.
    pub(super) fn class_of(&self, form: &Linear) -> (Number, Number) {
        match &self.0 {
            Some(grid) if form.is_integer() => grid.class_of(form),
            _ => (Number::ZERO, Number::ONE),
        }
    }

    /// Whether an equality or a congruence is known to hold.
    pub(crate) fn implies(&self, constraint: &Constraint) -> bool {
        let relation: &Relation = constraint.relation();
        if self.is_empty() {
            return true;
        }
        if !constraint.form().is_integer() || !matches!(relation, Relation::Equal | Relation::MultipleOf(_)) {
            return false;
        }
        let (residue, modulus) = self.class_of(constraint.form());
        relation.admits(&residue) && relation.admits(&modulus)
    }
}

impl Domain for Congruences {
    type Iterate = Self;

    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        let (Some(own), Some(grid)) = (&self.0, &other.0) else { return self.is_empty() };
        if own == grid {
            return true;
        }
        let mut own: Grid = own.clone();
        own.mention(grid.vars.iter().copied());
        let mut joined: Grid = grid.clone();
        joined.join(&own).and_then(|()| joined.normalise()).is_some() && joined == *grid
    }

    fn join(&self, other: &Self) -> Self {
        let mut joined: Self = if self.is_empty() { other.clone() } else { self.clone() };
        if let Some(grid) = &other.0
            && joined.0 != other.0
        {
            joined.update(|joined| joined.join(grid));
        }
        joined
    }

    /// A grid can grow only finitely often, so joining is enough.
    fn widen(iterate: &mut Self, next: &Self, _: &Thresholds) -> Option<Self> {
        if next.is_included_in(iterate) {
            return None;
        }
        *iterate = iterate.join(next);
        Some(iterate.clone())
    }

    fn assume(&mut self, constraint: &Constraint) {
        let form: &Linear = constraint.form();
        match constraint.relation() {
            _ if self.implies(constraint) => {}
            Relation::Equal if form.is_integer() => self.restrict(form, &Number::ZERO),
            Relation::MultipleOf(modulus) if form.is_integer() => self.restrict(form, modulus),
            Relation::NotMultipleOf(_) if self.implies(&!constraint) => self.0 = None,
            relation => {
                if self.bounds(form).single_value().is_some_and(|value| !relation.admits(value)) {
                    self.0 = None;
                }
            }
        }
    }

    fn forget(&mut self, var: Var) {
        self.retain(|other| other != var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        match spread.single_value().map(|offset| form + offset.clone()) {
            Some(form) if var.is_integer() && form.is_integer() => {
                self.update(|grid| grid.assign(var, &form))
            }
            _ => self.forget(var),
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        if self.is_empty() {
            return Interval::EMPTY;
        }
        if let Some(constant) = form.as_constant() {
            return Interval::between(constant.clone(), constant.clone());
        }
        let (residue, modulus) = self.class_of(form);
        if modulus.is_zero() { Interval::between(residue.clone(), residue) } else { Interval::ALL }
    }

    /// Each variable in turn, less what the earlier ones' steps explain, is zero or a multiple of its
    /// own step.
    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        let projected: Self = self.projected(vars);
        let Some(Grid { vars, origin, steps }) = &projected.0 else {
            return vec![Constraint::constant(false)];
        };
        // How often each step is taken, in terms of the variables so far.
        let mut counts: Vec<Linear> = Vec::new();
        let mut constraints: Vec<Constraint> = Vec::new();
        for (column, var) in vars.iter().enumerate() {
            let mut rest: Linear = *var - origin[column].clone();
            for (count, step) in counts.iter().zip(steps) {
                rest -= count.times(&step[column]);
            }
            let own: Number = steps.get(counts.len()).map_or(Number::ZERO, |step| step[column].clone());
            if own.is_positive() {
                counts.push(rest.over(&own));
            }
            constraints.push(rest.multiple_of(own));
        }
        constraints.retain(|constraint| constraint.truth().is_none());
        constraints
    }
}
