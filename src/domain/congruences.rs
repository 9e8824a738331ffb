//! Linear congruences between integer variables, after Granger: `x` is odd, `x + 2 * y` is a multiple
//! of 3. With a modulus of zero they include Karr's linear equalities.

use super::row::{Row, column_of, combine, dot, gcd, row_of, unit};
use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Interval, Number};

/// A lattice of integer points; `None` is the empty set. Whatever overflows is forgotten.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Congruences(Option<Lattice>);

/// The origin plus the whole combinations of the steps. Column 0 is one for the origin and zero for
/// a step. The rows are in Hermite normal form, so equal lattices on the same variables are equal.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Lattice {
    /// Sorted. Any other variable is free.
    vars: Vec<Var>,
    origin: Row,
    steps: Vec<Row>,
}

impl Default for Congruences {
    fn default() -> Self {
        Self(Some(Lattice { vars: Vec::new(), origin: unit(1, 0), steps: Vec::new() }))
    }
}

/// Euclid's algorithm on rows: afterwards `column` is zero in all that remain. Returns the one row
/// in which it was not, made positive there.
fn extract_pivot(rows: &mut Vec<Row>, column: usize) -> Option<Option<Row>> {
    let Some(at) = rows.iter().position(|row| row[column] != 0) else { return Some(None) };
    let mut pivot = rows.swap_remove(at);
    for row in rows {
        while row[column] != 0 {
            pivot = combine(&pivot, 1, row, -(pivot[column] / row[column]))?;
            std::mem::swap(&mut pivot, row);
        }
    }
    combine(&pivot, pivot[column].signum(), &pivot, 0).map(Some)
}

impl Lattice {
    fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.steps.iter_mut().chain([&mut self.origin])
    }

    fn normalise(&mut self) -> Option<()> {
        let mut rest = std::mem::take(&mut self.steps);
        for column in 1..self.origin.len() {
            let Some(pivot) = extract_pivot(&mut rest, column)? else { continue };
            for row in self.rows_mut().filter(|row| !(0..pivot[column]).contains(&row[column])) {
                *row = combine(row, 1, &pivot, -row[column].div_euclid(pivot[column]))?;
            }
            self.steps.push(pivot);
        }
        Some(())
    }

    fn mention(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if let Err(at) = self.vars.binary_search(&var) {
                self.vars.insert(at, var);
                self.rows_mut().for_each(|row| row.insert(at + 1, 0));
                self.steps.push(unit(self.vars.len() + 1, at + 1));
            }
        }
    }

    fn retain(&mut self, is_kept: impl Fn(Var) -> bool) {
        for at in (0..self.vars.len()).rev() {
            if !is_kept(self.vars[at]) {
                self.vars.remove(at);
                self.rows_mut().for_each(|row| _ = row.remove(at + 1));
            }
        }
    }

    /// Keeps the points where `form` is a multiple of `modulus`. Returns whether there are any.
    fn restrict(&mut self, form: &Linear, modulus: i128) -> Option<bool> {
        self.mention(form.vars());
        let (form, scale) = row_of(&self.vars, form)?;
        // Column 0 holds each step's effect on the form for now. One more step changes only that.
        let mut steps = std::mem::take(&mut self.steps);
        steps.iter_mut().try_for_each(|step| dot(step, &form).map(|effect| step[0] = effect))?;
        steps.push(combine(&unit(form.len(), 0), dot(&[modulus], &[scale])?, &form, 0)?);
        let value = dot(&self.origin, &form)?;
        match extract_pivot(&mut steps, 0)? {
            Some(pivot) if value % pivot[0] == 0 => {
                self.origin = combine(&self.origin, 1, &pivot, -(value / pivot[0]))?
            }
            None if value == 0 => {}
            _ => return Some(false),
        }
        (self.origin[0], self.steps) = (1, steps);
        Some(true)
    }

    fn join(&mut self, other: &Self) -> Option<()> {
        let mut other = other.clone();
        self.retain(|var| other.vars.contains(&var));
        other.retain(|var| self.vars.contains(&var));
        self.steps.push(combine(&self.origin, 1, &other.origin, -1)?);
        self.steps.append(&mut other.steps);
        Some(())
    }
}

impl Congruences {
    fn update(&mut self, change: impl FnOnce(&mut Lattice) -> Option<bool>) {
        let Some(lattice) = &mut self.0 else { return };
        match change(lattice) {
            Some(false) => self.0 = None,
            Some(true) if lattice.normalise().is_some() => {}
            _ => *self = Self::default(),
        }
    }

    pub(super) fn projected(&self, vars: &[Var]) -> Self {
        let mut projected = self.clone();
        projected.keep_only(|var| vars.binary_search(&var).is_ok());
        projected
    }

    fn keep_only(&mut self, is_kept: impl Fn(Var) -> bool) {
        if self.0.as_ref().is_some_and(|lattice| !lattice.vars.iter().all(|var| is_kept(*var))) {
            self.update(|lattice| {
                lattice.retain(is_kept);
                Some(true)
            });
        }
    }

    /// A residue and a modulus that all values of an integer form have. Zero means that it is constant.
    pub(super) fn class_of(&self, form: &Linear) -> (Number, Number) {
        let class = self.0.as_ref().filter(|_| form.is_integer()).and_then(|lattice| {
            let (known, free): (Vec<_>, Vec<_>) =
                form.terms().iter().cloned().partition(|(var, _)| lattice.vars.contains(var));
            let (row, _) = row_of(&lattice.vars, &Linear::new(known, form.constant().clone()))?;
            let modulus =
                lattice.steps.iter().try_fold(0, |modulus, step| Some(gcd(modulus, dot(step, &row)?)))?;
            let modulus = free.iter().fold(Number::from(modulus), |modulus, (_, factor)| modulus.gcd(factor));
            Some((dot(&lattice.origin, &row)?.into(), modulus))
        });
        class.unwrap_or((Number::ZERO, Number::ONE))
    }

    /// Whether an equality or a congruence is known to hold.
    pub(crate) fn implies(&self, constraint: &Constraint) -> bool {
        let (residue, modulus) = self.class_of(constraint.form());
        let is_met = |value: Number| {
            Constraint::new(value.into(), constraint.relation().clone()).truth() == Some(true)
        };
        let is_periodic = matches!(constraint.relation(), Relation::Equal | Relation::MultipleOf(_));
        self.is_empty() || constraint.form().is_integer() && is_periodic && is_met(residue) && is_met(modulus)
    }
}

impl Domain for Congruences {
    type Iterate = Self;

    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        let (Some(own), Some(lattice)) = (&self.0, &other.0) else { return self.is_empty() };
        own == lattice || {
            let (mut own, mut joined) = (own.clone(), lattice.clone());
            own.mention(lattice.vars.iter().copied());
            joined.join(&own).and_then(|()| joined.normalise()).is_some() && joined == *lattice
        }
    }

    fn join(&self, other: &Self) -> Self {
        let mut joined = if self.is_empty() { other.clone() } else { self.clone() };
        if let Some(lattice) = other.0.as_ref().filter(|_| joined != *other) {
            joined.update(|joined| joined.join(lattice).map(|()| true));
        }
        joined
    }

    /// A lattice can grow only finitely often, so joining is enough.
    fn widen(iterate: &mut Self, next: &Self, _: &Thresholds) -> Option<Self> {
        (!next.is_included_in(iterate)).then(|| {
            *iterate = iterate.join(next);
            iterate.clone()
        })
    }

    fn assume(&mut self, constraint: &Constraint) {
        let form = constraint.form();
        let modulus = match constraint.relation() {
            Relation::Equal => Some(0),
            Relation::MultipleOf(modulus) => modulus.to_i128(),
            _ => None,
        };
        match modulus.filter(|_| form.is_integer()) {
            Some(_) if self.implies(constraint) => {}
            Some(modulus) => self.update(|lattice| lattice.restrict(form, modulus)),
            None => {
                let fails_at = |value: &Number| {
                    Constraint::new(value.clone().into(), constraint.relation().clone()).truth()
                        == Some(false)
                };
                if self.bounds(form).single_value().is_some_and(fails_at) {
                    self.0 = None;
                }
            }
        }
    }

    fn forget(&mut self, var: Var) {
        self.keep_only(|other| other != var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        let exact = spread.single_value().map(|offset| form + offset.clone());
        let is_short =
            |form: &Linear| form.is_integer() && row_of(&Vec::from_iter(form.vars()), form).is_some();
        let Some(form) = exact.filter(|form| var.is_integer() && is_short(form)) else {
            return self.forget(var);
        };
        self.update(|lattice| {
            lattice.mention(form.vars().chain([var]));
            let (column, (form, _)) = (column_of(&lattice.vars, var)?, row_of(&lattice.vars, &form)?);
            lattice.rows_mut().try_for_each(|row| dot(row, &form).map(|value| row[column] = value))?;
            Some(true)
        });
    }

    fn bounds(&self, form: &Linear) -> Interval {
        match self.class_of(form) {
            _ if self.is_empty() => Interval::EMPTY,
            (value, modulus) if modulus.is_zero() => Interval::between(value.clone(), value),
            _ => Interval::ALL,
        }
    }

    /// Each variable in turn, less what the earlier ones' steps explain, is zero or a multiple of its
    /// own step.
    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        let projected = self.projected(vars);
        let Some(Lattice { vars, origin, steps }) = &projected.0 else {
            return vec![Constraint::constant(false)];
        };
        let (mut counts, mut constraints) = (Vec::<Linear>::new(), Vec::new());
        for (column, var) in (1..).zip(vars) {
            let explained = counts.iter().zip(steps).map(|(count, step)| count.times(&step[column].into()));
            let rest = explained.fold(*var - Number::from(origin[column]), |rest, part| rest - part);
            let own = Number::from(steps.get(counts.len()).map_or(0, |step| step[column]));
            constraints.push(rest.multiple_of(own.clone()));
            counts.extend(own.is_positive().then(|| rest.over(&own)));
        }
        constraints.retain(|constraint| constraint.truth().is_none());
        constraints
    }
}
