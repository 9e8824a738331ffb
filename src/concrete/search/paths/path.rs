//! The unknowns of a traced run, their current values, and the conditions that keep the run on its path.

use rustc_hash::FxHashMap;

use super::condition::{Condition, Sign};
use super::solver::System;
use crate::concrete::choice::Site;
use crate::linear::{Linear, Var};
use crate::number::Number;

/// The size of the system around a goal. Unknowns beyond it keep their values.
const MAX_UNKNOWNS: usize = 12;
const MAX_CONDITIONS: usize = 80;
/// Of the conditions on one unknown, the first few and the last few are taken.
const CONDITIONS_PER_END: usize = 10;
/// What setting up a condition costs.
const STEPS_PER_CONDITION: u64 = 12;

/// A choice, or a quotient that a linear form needs a name for.
pub(super) struct Unknown {
    pub(super) value: Number,
    /// The position and the site of a choice.
    pub(super) choice: Option<(usize, Site)>,
    /// Those that mention it, oldest first.
    conditions: Vec<usize>,
    /// How many of the first conditions define its range, rather than the path.
    range_conditions: usize,
}

/// A value for each unknown that the solver was free to change.
pub(super) type Solution = Vec<(Var, Number)>;

/// How much of the path a solution must keep to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Respect {
    WholePath,
    /// The conditions of a loop pin its bound, though another bound may well lead to the same place.
    RangesOnly,
}

#[derive(Default)]
pub(super) struct Path {
    pub(super) unknowns: Vec<Unknown>,
    conditions: Vec<Condition>,
    /// Finds a condition by [`key`], so that a loop's bounds on one form take one place.
    places: FxHashMap<Condition, usize>,
    pub(super) work: u64,
}

/// Inequalities that differ only in their constants have the same key.
fn key(condition: &Condition) -> Condition {
    match condition.sign {
        Sign::NotPositive | Sign::Negative => {
            Condition { form: condition.form.with_constant(Number::ZERO), sign: condition.sign }
        }
        Sign::Zero | Sign::NotZero => condition.clone(),
    }
}

impl Path {
    /// `range` gives the conditions that always hold of the new unknown.
    pub(super) fn add_unknown(
        &mut self,
        value: Number,
        is_integer: bool,
        choice: Option<(usize, Site)>,
        range: impl FnOnce(Var) -> Vec<Condition>,
    ) -> Var {
        let index = self.unknowns.len() as u32;
        let var: Var = if is_integer { Var::int(index) } else { Var::real(index) };
        self.unknowns.push(Unknown { value, choice, conditions: Vec::new(), range_conditions: 0 });
        for condition in range(var) {
            self.push(condition);
        }
        let unknown: &mut Unknown = &mut self.unknowns[index as usize];
        unknown.range_conditions = unknown.conditions.len();
        var
    }

    pub(super) fn value(&self, var: Var) -> Number {
        self.unknowns[var.index() as usize].value.clone()
    }

    pub(super) fn evaluate(&self, form: &Linear) -> Number {
        form.evaluate(|var| self.value(var))
    }

    /// Whether the path already has this condition or a stronger one of its kind.
    pub(super) fn implies(&self, condition: &Condition) -> bool {
        let place: Option<&usize> = self.places.get(&key(condition));
        place.is_some_and(|&place| self.conditions[place].form.constant() >= condition.form.constant())
    }

    /// Adds a condition that the path does not imply.
    pub(super) fn add(&mut self, condition: Condition) {
        let place: usize = *self.places.entry(key(&condition)).or_insert(self.conditions.len());
        match self.conditions.get_mut(place) {
            Some(weaker) => *weaker = condition,
            None => self.push(condition),
        }
    }

    fn push(&mut self, condition: Condition) {
        self.work += STEPS_PER_CONDITION;
        for var in condition.form.vars() {
            self.unknowns[var.index() as usize].conditions.push(self.conditions.len());
        }
        self.conditions.push(condition);
    }

    /// Takes on the values of a solution, and returns those that they replace.
    pub(super) fn adopt(&mut self, mut solution: Solution) -> Solution {
        for (var, value) in &mut solution {
            std::mem::swap(value, &mut self.unknowns[var.index() as usize].value);
        }
        solution
    }

    pub(super) fn solve(&mut self, goal: &Condition, respect: Respect) -> Option<Solution> {
        let (free, places) = self.surroundings(goal, respect);
        let localise = |var: Var| match free.iter().position(|&own| own == var) {
            Some(at) if var.is_integer() => Var::int(at as u32).into(),
            Some(at) => Var::real(at as u32).into(),
            None => Linear::from(self.value(var)),
        };
        let conditions = std::iter::once(goal).chain(places.iter().map(|&place| &self.conditions[place]));
        let mut system = System {
            conditions: conditions
                .map(|condition| Condition {
                    form: condition.form.substitute(localise),
                    sign: condition.sign,
                })
                .collect(),
            values: free.iter().map(|&var| self.value(var)).collect(),
            work: STEPS_PER_CONDITION * (places.len() as u64 + 4),
        };
        let is_solved: bool = system.solve();
        self.work += system.work;
        is_solved.then(|| free.into_iter().zip(system.values).collect())
    }

    /// The unknowns that are nearest to the goal, oldest first, and the conditions on them.
    fn surroundings(&self, goal: &Condition, respect: Respect) -> (Vec<Var>, Vec<usize>) {
        let mut free: Vec<Var> =
            goal.form.terms().iter().rev().take(MAX_UNKNOWNS).map(|(var, _)| *var).collect();
        let mut places: Vec<usize> = Vec::new();
        let mut visited: usize = 0;
        while visited < free.len() && places.len() < MAX_CONDITIONS {
            let unknown: &Unknown = &self.unknowns[free[visited].index() as usize];
            visited += 1;
            let own: &[usize] = match respect {
                Respect::WholePath => &unknown.conditions,
                Respect::RangesOnly => &unknown.conditions[..unknown.range_conditions],
            };
            let (first, rest) = own.split_at(own.len().min(CONDITIONS_PER_END));
            for &place in first.iter().chain(rest.iter().rev().take(CONDITIONS_PER_END)) {
                if !places.contains(&place) {
                    places.push(place);
                }
                for var in self.conditions[place].form.vars() {
                    if free.len() < MAX_UNKNOWNS && !free.contains(&var) {
                        free.push(var);
                    }
                }
            }
        }
        free.truncate(visited);
        free.sort_by_key(|var| var.index());
        (free, places)
    }
}
