//! Bounded disjunction as a strategy of the engine: a state is a few cases, told apart by how control
//! reached them.
//!
//! Between heads, paths stay separate up to a limit. At a head, cases are joined unless they differ
//! in how they entered the loop, in being among its first iterations, or in the outcome of one of the
//! head's tests. There are finitely many such keys, and each has its own widening sequence.

use super::cases::{Case, Key, Visit, collect, insert, split};
use super::metered::Metered;
use super::sequence::Sequence;
use super::splitting::Splitting;
use crate::cfg::{Action, Role};
use crate::domain::{Domain, Thresholds};
use crate::engine::{Head, Strategy};
use crate::escalation::budget::Meter;
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::number::{Bound, Interval, Number};

/// A rough attempt drops a bound on one variable whose length is in this range. Longer ones are the ends
/// of types, which polyhedra hold aside at no cost.
const ACCIDENTAL_BOUND_BITS: std::ops::Range<u64> = 6..31;

pub(crate) struct Partition {
    splitting: Splitting,
    work: Metered,
}

/// For reading results: it merges nothing and never runs out.
impl Default for Partition {
    fn default() -> Self {
        Self::new(Splitting::default(), Meter::new(u64::MAX))
    }
}

/// A weaker action for a rough attempt, if this one sets a large bound on one variable.
fn without_large_bounds(action: &Action) -> Option<Action> {
    let is_large = |value: &Number| ACCIDENTAL_BOUND_BITS.contains(&value.bits());
    match action {
        Action::Assume(_, Role::Range | Role::Wraps) => None,
        Action::Assume(guard, role) => {
            let is_bound: bool = *guard.relation() == Relation::AtMost && guard.form().terms().len() == 1;
            let is_dropped: bool = *role == Role::SpareRange || is_bound && is_large(guard.form().constant());
            if is_dropped { Some(Action::Assume(Constraint::constant(true), *role)) } else { None }
        }
        Action::Assign(var, form, Some(spread)) if spread.upper_bound.value().is_some_and(is_large) => {
            let open = Interval { upper_bound: Bound::Infinite, negated_lower: spread.negated_lower.clone() };
            Some(Action::Assign(*var, form.clone(), Some(Box::new(open))))
        }
        _ => None,
    }
}

impl Partition {
    pub(super) fn new(splitting: Splitting, meter: Meter) -> Self {
        Self { splitting, work: Metered(meter) }
    }

    pub(super) fn meter(&self) -> Meter {
        self.work.0
    }

    fn assume_any(&mut self, cases: &mut Vec<Case>, alternatives: &[&[Constraint]]) {
        *cases = split(&mut self.work, cases, alternatives, |_, _| {});
        if cases.len() > self.splitting.paths {
            *cases = collect(&mut self.work, std::mem::take(cases), self.splitting.paths);
        }
    }

    /// Rounds the forms that are tied to a variable of `guard`.
    fn round_ties(&mut self, cases: &mut Vec<Case>, guard: &Constraint) {
        for (tested, form) in &self.splitting.ties {
            if guard.form().vars().any(|var| var == *tested) {
                cases.retain_mut(|case| {
                    let Interval { upper_bound, negated_lower } = self.work.bounds(&case.value, form);
                    let faces = [
                        Constraint::bounded(form.clone(), &upper_bound),
                        Constraint::bounded(-form, &negated_lower),
                    ];
                    let Some(rounded) = self.work.restricted(&case.value, &faces) else { return false };
                    case.value = rounded;
                    true
                });
            }
        }
    }

    /// Gives each case that comes from outside a visit to a head that lies within `depth` loops.
    fn enter(&mut self, mut cases: Vec<Case>, depth: usize) -> Vec<Case> {
        for case in &mut cases {
            case.key.resize(depth, Visit::default());
        }
        let mut cases: Vec<Case> = collect(&mut self.work, cases, self.splitting.entries);
        for at in (0..cases.len()).rev() {
            let entry = cases[..at].iter().filter(|earlier| earlier.key == cases[at].key).count() as u32;
            cases[at].key.push(Visit { entry, ..Visit::default() });
        }
        cases
    }

    /// Notes in each key the outcomes of the head's tests, and the values of its modes.
    fn sort_at(&mut self, head: Head, depth: usize, mut cases: Vec<Case>) -> Vec<Case> {
        for test in self.splitting.tests.get(&head).into_iter().flatten() {
            let alternatives: Vec<&[Constraint]> = test.iter().map(std::slice::from_ref).collect();
            let mark = |key: &mut Key, outcome: usize| key[depth].note_outcome(outcome, test.len());
            cases = split(&mut self.work, &cases, &alternatives, mark);
        }
        for (var, values) in self.splitting.modes.get(&head).into_iter().flatten() {
            for case in &mut cases {
                let range: Interval = self.work.bounds(&case.value, &(*var).into());
                let position: Option<usize> =
                    range.single_value().and_then(|value| values.binary_search(value).ok());
                case.key[depth].note_outcome(position.unwrap_or(values.len()), values.len() + 1);
            }
        }
        cases
    }
}

impl Strategy for Partition {
    const PACES_WIDENING: bool = true;

    type State = Vec<Case>;
    type Iterate = Vec<Sequence>;

    fn top(&self) -> Vec<Case> {
        vec![Case::default()]
    }

    fn is_empty(cases: &Vec<Case>) -> bool {
        cases.is_empty()
    }

    fn is_included(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> bool {
        cases.iter().all(|case| {
            others.iter().any(|other| other.key == case.key && self.work.includes(&other.value, &case.value))
        })
    }

    fn join(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> Vec<Case> {
        let mut joined: Vec<Case> = cases.clone();
        for other in others {
            insert(&mut self.work, &mut joined, other.clone(), self.splitting.paths, self.splitting.is_rough);
        }
        joined
    }

    fn join_at_head(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> Vec<Case> {
        collect(&mut self.work, cases.iter().chain(others).cloned(), 1)
    }

    fn apply(&mut self, cases: &mut Vec<Case>, action: &Action) {
        let weaker: Option<Action> =
            if self.splitting.is_rough { without_large_bounds(action) } else { None };
        match weaker.as_ref().unwrap_or(action) {
            Action::Assume(guard, _) if *guard.relation() == Relation::NotEqual => {
                self.assume_any(cases, &[&[guard.form().below(0)], &[guard.form().above(0)]]);
            }
            action => cases.retain_mut(|case| {
                self.work.apply(&mut case.value, action);
                !case.value.is_empty()
            }),
        }
        if let Action::Assume(guard, _) = action {
            self.round_ties(cases, guard);
        }
    }

    fn assume(&mut self, cases: &mut Vec<Case>, formula: &Formula) {
        self.assume_any(cases, &formula.cases.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }

    fn describe(&mut self, cases: &Vec<Case>, vars: &[Var]) -> Formula {
        let limit: usize = self.splitting.paths.saturating_mul(2);
        let mut projected: Vec<Case> = Vec::new();
        for case in cases {
            let case = Case { key: Key::new(), value: self.work.projected(&case.value, vars) };
            insert(&mut self.work, &mut projected, case, limit, false);
        }
        Formula { cases: projected.iter().map(|case| case.value.constraints_on(vars)).collect() }
    }

    fn start_widening(&mut self, cases: &Vec<Case>) -> Vec<Sequence> {
        cases.iter().cloned().map(Sequence::new).collect()
    }

    fn widen(
        &mut self,
        sequences: &mut Vec<Sequence>,
        next: &Vec<Case>,
        thresholds: &Thresholds,
    ) -> Option<Vec<Case>> {
        let mut has_grown: bool = false;
        for case in next {
            match sequences.iter_mut().find(|sequence| sequence.case.key == case.key) {
                Some(sequence) => {
                    has_grown |= sequence.grow(&mut self.work, &self.splitting, &case.value, thresholds)
                }
                None => {
                    sequences.push(Sequence::new(case.clone()));
                    has_grown = true;
                }
            }
        }
        if has_grown { Some(sequences.iter().map(|sequence| sequence.case.clone()).collect()) } else { None }
    }

    fn arrive(&mut self, head: Head, is_again: bool, mut cases: Vec<Case>) -> Vec<Case> {
        let depth: usize = if let Head::Loop { depth, .. } = head { depth as usize } else { 0 };
        if is_again || !matches!(head, Head::Loop { .. }) {
            for Case { key, .. } in &mut cases {
                key.resize(depth + 1, Visit::default());
                let iteration: u32 = (key[depth].iteration + u32::from(is_again)).min(self.splitting.peeled);
                key[depth] = Visit { iteration, outcomes: 0, ..key[depth] };
            }
        } else {
            cases = self.enter(cases, depth);
        }
        let cases: Vec<Case> = self.sort_at(head, depth, cases);
        collect(&mut self.work, cases, 1)
    }

    fn is_out_of_work(&self) -> bool {
        self.work.is_exhausted()
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::domain::Product;
    use crate::program::FunctionId;

    #[test]
    fn splitting_stops_with_the_budget() {
        let (head, budget) = (Head::Entry(FunctionId(0)), 1_000_000);
        let signs = |var: Var| vec![var.below(0), var.equals(0), var.above(0)];
        let tests = FxHashMap::from_iter([(head, (0..30).map(Var::int).map(signs).collect())]);
        let mut partition = Partition::new(Splitting { tests, ..Splitting::default() }, Meter::new(budget));
        let cases = partition.arrive(head, false, partition.top());
        assert!(partition.is_out_of_work() && partition.meter().loss() < 2 * budget);
        assert!(cases.len() == 1 && Product::default().is_included_in(&cases[0].value));
    }
}
