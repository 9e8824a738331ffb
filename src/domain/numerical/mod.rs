//! The operations that a client of a numerical domain expects, each written once for every domain.

#[cfg(test)]
mod tests;

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::expression::{Evaluation, Expression, Guard};
use super::{Domain, Octagon, RenameError};
use crate::linear::{Constraint, Linear, Show, Var, write_conjunction};
use crate::number::{Bound, Interval};

/// A [`Domain`] that can list its variables, and all that follows from that.
///
/// Every domain of this crate implements it, so generic code can change its domain by changing one type.
/// On octagons each operation gives the best octagon, as long as guards are `±x ± y <= c`, assigned values
/// are `±y + c`, and integers are not related to reals.
pub trait Numerical: Domain {
    /// The variables about which anything is known, in order.
    fn variables(&self) -> Vec<Var>;

    /// Whether anything is known about `var`.
    fn constrains(&self, var: Var) -> bool {
        self.variables().contains(&var)
    }

    /// All states.
    fn top() -> Self {
        Self::default()
    }

    /// No state.
    fn bottom() -> Self {
        let mut state: Self = Self::default();
        state.assume(&Constraint::constant(false));
        state
    }

    /// Whether nothing at all is known.
    fn is_top(&self) -> bool {
        Self::default().is_included_in(self)
    }

    /// Constraints that describe the set, in a stable order.
    fn constraints(&self) -> Vec<Constraint> {
        self.constraints_on(&self.variables())
    }

    /// Whether `constraint` is known to hold in every state.
    fn entails(&self, constraint: impl Borrow<Constraint>) -> bool {
        super::entails(self, constraint.borrow())
    }

    /// The states in both.
    #[must_use]
    fn meet(&self, other: &Self) -> Self {
        let mut met: Self = self.clone();
        for constraint in other.constraints() {
            met.assume(&constraint);
        }
        met
    }

    /// Something between `self` and its meet with `other`: it takes only bounds that `self` lacks, so
    /// repeated narrowing ends.
    #[must_use]
    fn narrow(&self, other: &Self) -> Self {
        if other.is_empty() {
            return other.clone();
        }
        let mut narrowed: Self = self.clone();
        for form in other.variables().into_iter().flat_map(Var::both_signs).map(Linear::from) {
            if self.bounds(&form).upper_bound == Bound::Infinite {
                let bound: Bound = other.bounds(&form).upper_bound;
                narrowed.assume(&Constraint::bounded(form, &bound));
            }
        }
        narrowed
    }

    /// The states of all, which is no state if there are none.
    fn join_all(states: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        let mut joined: Self = Self::bottom();
        for state in states {
            joined = joined.join(state.borrow());
        }
        joined
    }

    /// `var = value`. If `var` is an integer, the states in which `value` is not may be dropped;
    /// [`Self::assign_expression`] drops none of those.
    fn assign(&mut self, var: Var, value: impl Into<Linear>) {
        self.assign_within(var, &value.into(), &Interval::ZERO);
    }

    /// `var = value`. If `var` is an integer, the value is truncated toward zero.
    fn assign_expression(&mut self, var: Var, value: impl Into<Expression>) {
        let value: Expression = value.into();
        let mut evaluation = Evaluation::new(self, Self::constrains, [vec![var], value.vars()].concat());
        let form: Linear = evaluation.form_for(var, &value);
        evaluation.state.assign(var, form);
        evaluation.finish();
    }

    /// Evaluates every value, and only then assigns them, so `[(x, y), (y, x)]` swaps two variables. If a
    /// variable comes twice, its last value counts.
    fn assign_all(&mut self, assignments: impl IntoIterator<Item = (Var, impl Into<Expression>)>) {
        let (assignments, mentioned) = collected(assignments);
        let mut evaluation = Evaluation::new(self, Self::constrains, mentioned);
        let mut copies: Vec<(Var, Var)> = Vec::new();
        for (var, value) in assignments {
            let form: Linear = evaluation.form_for(var, &value);
            let copy: Var = evaluation.temporary(var.is_integer());
            evaluation.state.assign(copy, form);
            copies.push((var, copy));
        }
        for (var, copy) in copies {
            evaluation.state.assign(var, copy);
        }
        evaluation.finish();
    }

    /// Goes backward through [`Self::assign_expression`]: gives the states from which it can lead into this
    /// set.
    fn substitute(&mut self, var: Var, value: impl Into<Expression>) {
        self.substitute_all([(var, value)]);
    }

    /// Goes backward through [`Self::assign_all`].
    fn substitute_all(&mut self, assignments: impl IntoIterator<Item = (Var, impl Into<Expression>)>) {
        let (assignments, mentioned) = collected(assignments);
        let mut evaluation = Evaluation::new(self, Self::constrains, mentioned);
        // What is known of a variable's new value moves to a copy, which the old values must then produce.
        let mut copies: Vec<(Var, Expression)> = Vec::new();
        for (var, value) in assignments.into_iter().rev() {
            let copy: Var = evaluation.temporary(var.is_integer());
            evaluation.state.assign(copy, var);
            evaluation.state.forget(var);
            copies.push((copy, value));
        }
        for (copy, value) in copies {
            let form: Linear = evaluation.form_for(copy, &value);
            evaluation.state.assume(&copy.equals(form));
        }
        evaluation.finish();
    }

    /// Keeps the states that can satisfy `guard`.
    fn assume_guard(&mut self, guard: impl Borrow<Guard>) {
        let guard: &Guard = guard.borrow();
        let mut evaluation = Evaluation::new(self, Self::constrains, guard.expression.vars());
        let constraint: Constraint = evaluation.constraint(guard);
        evaluation.state.assume(&constraint);
        evaluation.finish();
    }

    /// Whether `guard` is known to hold wherever it is defined.
    fn entails_guard(&self, guard: impl Borrow<Guard>) -> bool {
        let guard: &Guard = guard.borrow();
        let mut state: Self = self.clone();
        let constraint =
            Evaluation::new(&mut state, Self::constrains, guard.expression.vars()).constraint(guard);
        state.is_empty() || state.entails(constraint)
    }

    /// The values that `expression` can take.
    fn bounds_of(&self, expression: impl Into<Expression>) -> Interval {
        let expression: Expression = expression.into();
        let mut state: Self = self.clone();
        let form: Linear = Evaluation::new(&mut state, Self::constrains, expression.vars()).form(&expression);
        state.bounds(&form).tighten_if(form.is_integer())
    }

    /// Forgets every variable but these.
    fn keep_only(&mut self, vars: impl IntoIterator<Item: Borrow<Var>>) {
        let kept: BTreeSet<Var> = vars.into_iter().map(|var| *var.borrow()).collect();
        for var in self.variables() {
            if !kept.contains(&var) {
                self.forget(var);
            }
        }
    }

    /// Renames variables all at once, as [`Octagon::rename`] does.
    ///
    /// # Errors
    /// If a pair mixes an integer with a real, or a variable is twice an old or twice a new name. The set
    /// is then unchanged.
    fn rename(&mut self, pairs: &[(Var, Var)]) -> Result<(), RenameError> {
        check_renaming(pairs)?;
        self.assign_all(pairs.iter().map(|(old, new)| (*new, *old)));
        let new_names: BTreeSet<Var> = pairs.iter().map(|(_, new)| *new).collect();
        for (old, _) in pairs {
            if !new_names.contains(old) {
                self.forget(*old);
            }
        }
        Ok(())
    }

    /// Makes each of `copies` another of the values that the summary `var` stands for. A copy relates to
    /// the other variables as `var` does, but need not equal it.
    ///
    /// # Errors
    /// If a copy has another type, is `var` or comes twice. The set is then unchanged.
    fn expand(&mut self, var: Var, copies: &[Var]) -> Result<(), RenameError> {
        check_summary(var, copies)?;
        for copy in copies {
            self.forget(*copy);
        }
        let original: Self = self.clone();
        for copy in copies {
            let mut renamed: Self = original.clone();
            renamed.rename(&[(var, *copy)])?;
            *self = self.meet(&renamed);
        }
        Ok(())
    }

    /// Makes `var` a summary of itself and of `others`, which are then forgotten.
    ///
    /// # Errors
    /// As for [`Self::expand`].
    fn fold(&mut self, var: Var, others: &[Var]) -> Result<(), RenameError> {
        check_summary(var, others)?;
        let mut folded: Self = Self::bottom();
        for member in [&[var], others].concat() {
            let mut case: Self = self.clone();
            case.assign(var, member);
            for other in others {
                case.forget(*other);
            }
            folded = folded.join(&case);
        }
        *self = folded;
        Ok(())
    }

    /// The range of each variable that has a bound, or `None` if there is no state.
    fn to_box(&self) -> Option<BTreeMap<Var, Interval>> {
        if self.is_empty() {
            return None;
        }
        let ranges = self.variables().into_iter().map(|var| (var, self.bounds_of(var)));
        Some(ranges.filter(|(_, range)| *range != Interval::ALL).collect())
    }

    /// The states in which each variable lies in its range.
    fn from_box(ranges: impl IntoIterator<Item = (Var, Interval)>) -> Self {
        let mut state: Self = Self::default();
        for (var, range) in ranges {
            let range: Interval = range.tighten_if(var.is_integer());
            if range.is_empty() {
                return Self::bottom();
            }
            if let Some(value) = range.single_value() {
                state.assume(&var.equals(value));
            } else {
                state.assume(&Constraint::bounded(var.into(), &range.upper_bound));
                state.assume(&Constraint::bounded(-var, &range.negated_lower));
            }
        }
        state
    }
}

/// The assignments, and every variable that they mention.
fn collected(
    assignments: impl IntoIterator<Item = (Var, impl Into<Expression>)>,
) -> (Vec<(Var, Expression)>, Vec<Var>) {
    let assignments: Vec<(Var, Expression)> =
        assignments.into_iter().map(|(var, value)| (var, value.into())).collect();
    let mut mentioned: Vec<Var> = Vec::new();
    for (var, value) in &assignments {
        mentioned.push(*var);
        mentioned.append(&mut value.vars());
    }
    (assignments, mentioned)
}

/// The empty octagon has nothing to rename, so all that it does is refuse what is no renaming.
fn check_renaming(pairs: &[(Var, Var)]) -> Result<(), RenameError> {
    Octagon::empty().rename(pairs)
}

fn check_summary(summary: Var, members: &[Var]) -> Result<(), RenameError> {
    let mut seen: BTreeSet<Var> = BTreeSet::from([summary]);
    for member in members {
        check_renaming(&[(summary, *member)])?;
        if !seen.insert(*member) {
            return Err(RenameError::Repeated(*member));
        }
    }
    Ok(())
}

impl<D: Numerical> Show for D {
    fn write_with(&self, f: &mut fmt::Formatter<'_>, name: &dyn Fn(Var) -> String) -> fmt::Result {
        write_conjunction(f, self.constraints().iter().map(|constraint| constraint.display_with(name)))
    }
}

/// The variables that `constraints` mention, in order.
pub(super) fn mentioned_by(constraints: &[Constraint]) -> Vec<Var> {
    let vars: BTreeSet<Var> = constraints.iter().flat_map(|constraint| constraint.form().vars()).collect();
    vars.into_iter().collect()
}
