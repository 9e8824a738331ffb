//! Bounded disjunction: a state is a few cases, told apart by how control reached them.
//!
//! Between heads, paths stay separate up to a limit. At a head, cases are joined unless they differ
//! in how they entered the loop, in being among its first iterations, or in the outcome of one of the
//! head's tests. There are finitely many such keys, and each has its own widening sequence.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cfg::Action;
use crate::domain::{Domain, Product, Thresholds};
use crate::engine::{Head, Strategy, transfer};
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::number::{Bound, Interval, Number};

/// Alternatives that together cover every state.
pub(super) type Test = Vec<Constraint>;

/// What each operation costs besides its arithmetic, in multiplications.
const OVERHEAD: u64 = 400;
/// What it costs to pass over a case of another key.
const LOOKUP: u64 = 4;

const SMALL_BOUND_BITS: u64 = 5;

/// How finely states are split.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Splitting {
    /// How many of a loop's first iterations are kept apart from the rest.
    pub(super) peeled: u32,
    /// How many of the ways into a loop are kept apart inside it.
    pub(super) entries: usize,
    /// How many paths from one case of a head are kept apart.
    pub(super) paths: usize,
    /// How many times a case is joined before it is widened.
    pub(super) delay: u32,
    /// Whether paths meet without finding new inequalities, and large bounds on single variables are
    /// dropped. Both fill a hull with accidental faces that a proof seldom needs.
    pub(super) is_rough: bool,
    pub(super) tests: Arc<FxHashMap<Head, Vec<Test>>>,
}

pub(crate) struct Partition {
    splitting: Splitting,
    pub(super) work: u64,
    budget: u64,
}

/// For reading results: it merges nothing and never runs out.
impl Default for Partition {
    fn default() -> Self {
        let splitting = Splitting {
            peeled: 0,
            entries: 1,
            paths: usize::MAX,
            delay: 0,
            is_rough: false,
            tests: Arc::default(),
        };
        Self::new(splitting, u64::MAX)
    }
}

/// Which case of one head a state comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Visit {
    entry: u32,
    iteration: u32,
    outcomes: u64,
}

/// One visit for each loop around the state, outermost first, and then for those that it last left.
type Key = SmallVec<[Visit; 2]>;

#[derive(Debug, Clone)]
pub(crate) struct Case {
    key: Key,
    value: Product,
}

impl Case {
    /// It covers every other case, so it ends an operation that has run out of work, at once and soundly.
    fn unconstrained(self) -> Self {
        Self { value: Product::default(), ..self }
    }
}

pub(crate) struct Sequence {
    case: Case,
    joins: u32,
    widening: Option<<Product as Domain>::Iterate>,
}

/// A weaker action, if this one sets a large bound on one variable.
fn without_large_bounds(action: &Action) -> Option<Action> {
    let is_large = |value: &Number| value.bits() > SMALL_BOUND_BITS;
    match action {
        Action::Assume(guard, role)
            if *guard.relation() == Relation::AtMost && guard.form().terms().len() == 1 =>
        {
            is_large(guard.form().constant()).then(|| Action::Assume(Constraint::constant(true), *role))
        }
        Action::Assign(var, form, Some(spread)) if spread.above.value().is_some_and(is_large) => {
            Some(Action::Assign(
                *var,
                form.clone(),
                Some(Box::new(Interval { above: Bound::Infinite, ..(**spread).clone() })),
            ))
        }
        _ => None,
    }
}

impl Partition {
    pub(super) fn new(splitting: Splitting, budget: u64) -> Self {
        Self { splitting, work: 0, budget }
    }

    /// Pays for the operation that turned a value whose odometer read `before` into `after`.
    fn charge(&mut self, before: u64, after: &Product) {
        self.work += after.odometer().saturating_sub(before) + OVERHEAD;
    }

    fn includes(&mut self, large: &Product, small: &Product) -> bool {
        self.work += (large.weight() + small.weight()) / 8 + OVERHEAD / 4;
        small.is_included_in(large)
    }

    fn hull(&mut self, a: &Product, b: &Product, is_rough: bool) -> Product {
        if self.is_out_of_work() {
            return Product::default();
        }
        let hull = if is_rough { a.rough_join(b) } else { a.join(b) };
        self.charge(a.odometer(), &hull);
        hull
    }

    fn restricted(&mut self, value: &Product, constraints: &[Constraint]) -> Option<Product> {
        let mut value = value.clone();
        let before = value.odometer();
        value.assume_all(constraints.iter().cloned());
        self.charge(before, &value);
        (!value.is_empty()).then_some(value)
    }

    /// Adds a case. Of those with one key there are at most `limit`, and none includes another.
    fn insert(&mut self, cases: &mut Vec<Case>, new: Case, limit: usize, is_rough: bool) {
        if self.is_out_of_work() {
            return *cases = vec![new.unconstrained()];
        }
        self.work += cases.len() as u64 * LOOKUP;
        if cases.iter().any(|old| old.key == new.key && self.includes(&old.value, &new.value)) {
            return;
        }
        let is_full = cases.iter().filter(|old| old.key == new.key).count() >= limit;
        let Some(replaced) =
            cases.iter().position(|old| old.key == new.key && self.includes(&new.value, &old.value))
        else {
            if !is_full {
                return cases.push(new);
            }
            let peers = cases.iter_mut().filter(|old| old.key == new.key);
            let likeness = |old: &&mut Case| if limit == 1 { 0 } else { old.value.likeness(&new.value) };
            if let Some(nearest) = peers.max_by_key(likeness) {
                self.work += 2 * new.value.weight() * (limit as u64 - 1);
                nearest.value = self.hull(&nearest.value, &new.value, is_rough);
            }
            return;
        };
        cases[replaced] = new;
    }

    fn collect(&mut self, cases: impl IntoIterator<Item = Case>, limit: usize) -> Vec<Case> {
        let mut collected = Vec::new();
        cases.into_iter().for_each(|case| self.insert(&mut collected, case, limit, false));
        collected
    }

    /// Replaces each case by those of its restrictions to `alternatives` that are not empty.
    fn split(
        &mut self,
        cases: &[Case],
        alternatives: &[&[Constraint]],
        mark: impl Fn(&mut Key, usize),
    ) -> Vec<Case> {
        let mut parts = Vec::new();
        for case in cases {
            if self.is_out_of_work() {
                return vec![case.clone().unconstrained()];
            }
            for (at, alternative) in alternatives.iter().enumerate() {
                if let Some(value) = self.restricted(&case.value, alternative) {
                    parts.push(Case { key: case.key.clone(), value });
                    parts.last_mut().into_iter().for_each(|part| mark(&mut part.key, at));
                }
            }
        }
        parts
    }

    fn assume_any(&mut self, cases: &mut Vec<Case>, alternatives: &[&[Constraint]]) {
        let parts = self.split(cases, alternatives, |_, _| {});
        *cases = if parts.len() > self.splitting.paths {
            self.collect(parts, self.splitting.paths)
        } else {
            parts
        };
    }

    /// Gives each case a visit to a head that lies within `depth` loops.
    fn enter(&mut self, mut cases: Vec<Case>, depth: usize) -> Vec<Case> {
        cases.iter_mut().for_each(|case| case.key.resize(depth, Visit::default()));
        let mut cases = self.collect(cases, self.splitting.entries);
        for at in (0..cases.len()).rev() {
            let entry = cases[..at].iter().filter(|earlier| earlier.key == cases[at].key).count() as u32;
            cases[at].key.push(Visit { entry, ..Visit::default() });
        }
        cases
    }
}

impl Strategy for Partition {
    const PACES_WIDENING: bool = true;

    type State = Vec<Case>;
    type Iterate = Vec<Sequence>;

    fn top(&self) -> Vec<Case> {
        vec![Case { key: Key::new(), value: Product::default() }]
    }

    fn is_empty(cases: &Vec<Case>) -> bool {
        cases.is_empty()
    }

    fn is_included(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> bool {
        cases.iter().all(|case| {
            others.iter().any(|other| other.key == case.key && self.includes(&other.value, &case.value))
        })
    }

    fn join(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> Vec<Case> {
        let mut joined = cases.clone();
        let (limit, is_rough) = (self.splitting.paths, self.splitting.is_rough);
        others.iter().for_each(|other| self.insert(&mut joined, other.clone(), limit, is_rough));
        joined
    }

    fn join_at_head(&mut self, cases: &Vec<Case>, others: &Vec<Case>) -> Vec<Case> {
        self.collect(cases.iter().chain(others).cloned(), 1)
    }

    fn apply(&mut self, cases: &mut Vec<Case>, action: &Action) {
        let weaker = self.splitting.is_rough.then(|| without_large_bounds(action)).flatten();
        let action = weaker.as_ref().unwrap_or(action);
        if let Action::Assume(constraint, _) = action
            && *constraint.relation() == Relation::NotEqual
        {
            return self.assume_any(cases, &[&[constraint.form().below(0)], &[constraint.form().above(0)]]);
        }
        cases.retain_mut(|case| {
            if self.is_out_of_work() {
                case.value = Product::default();
            }
            let before = case.value.odometer();
            transfer(&mut case.value, action);
            self.charge(before, &case.value);
            !case.value.is_empty()
        });
    }

    fn assume(&mut self, cases: &mut Vec<Case>, formula: &Formula) {
        self.assume_any(cases, &formula.cases.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }

    fn describe(&mut self, cases: &Vec<Case>, vars: &[Var]) -> Formula {
        let mut projected = Vec::new();
        for case in cases {
            let value = case.value.projected(vars);
            self.charge(case.value.odometer(), &value);
            self.work += 16 * OVERHEAD;
            self.insert(
                &mut projected,
                Case { key: Key::new(), value },
                self.splitting.paths.saturating_mul(2),
                false,
            );
        }
        Formula { cases: projected.iter().map(|case| case.value.constraints_on(vars)).collect() }
    }

    fn start_widening(&mut self, cases: &Vec<Case>) -> Vec<Sequence> {
        cases.iter().map(|case| Sequence { case: case.clone(), joins: 0, widening: None }).collect()
    }

    fn widen(
        &mut self,
        sequences: &mut Vec<Sequence>,
        next: &Vec<Case>,
        thresholds: &Thresholds,
    ) -> Option<Vec<Case>> {
        let mut has_grown = false;
        for sequence in sequences.iter_mut() {
            let Some(Case { value, .. }) = next.iter().find(|case| case.key == sequence.case.key) else {
                continue;
            };
            if self.includes(&sequence.case.value, value) {
                continue;
            }
            let current = &mut sequence.case.value;
            if sequence.joins < self.splitting.delay || self.is_out_of_work() {
                sequence.joins += 1;
                *current = self.hull(current, value, false);
            } else {
                let widening = sequence.widening.get_or_insert_with(|| current.clone().into());
                let Some(wider) = Product::widen(widening, value, thresholds) else { continue };
                self.charge(current.odometer(), &wider);
                *current = wider;
            }
            has_grown = true;
        }
        for case in next {
            if sequences.iter().all(|sequence| sequence.case.key != case.key) {
                sequences.push(Sequence { case: case.clone(), joins: 0, widening: None });
                has_grown = true;
            }
        }
        has_grown.then(|| sequences.iter().map(|sequence| sequence.case.clone()).collect())
    }

    fn arrive(&mut self, head: Head, is_again: bool, mut cases: Vec<Case>) -> Vec<Case> {
        let depth = if let Head::Loop { depth, .. } = head { depth as usize } else { 0 };
        if is_again || !matches!(head, Head::Loop { .. }) {
            for Case { key, .. } in &mut cases {
                key.resize(depth + 1, Visit::default());
                let iteration = (key[depth].iteration + u32::from(is_again)).min(self.splitting.peeled);
                key[depth] = Visit { iteration, outcomes: 0, ..key[depth] };
            }
        } else {
            cases = self.enter(cases, depth);
        }
        for test in self.splitting.tests.clone().get(&head).into_iter().flatten() {
            let alternatives: Vec<_> = test.iter().map(std::slice::from_ref).collect();
            let mark = |key: &mut Key, at| {
                key[depth].outcomes =
                    key[depth].outcomes.wrapping_mul(test.len() as u64).wrapping_add(at as u64)
            };
            cases = self.split(&cases, &alternatives, mark);
        }
        self.collect(cases, 1)
    }

    fn is_out_of_work(&self) -> bool {
        self.work > self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::FunctionId;

    #[test]
    fn splitting_stops_with_the_budget() {
        let (head, budget) = (Head::Entry(FunctionId(0)), 1_000_000);
        let signs = |var: Var| vec![var.below(0), var.equals(0), var.above(0)];
        let tests = FxHashMap::from_iter([(head, (0..30).map(Var::int).map(signs).collect())]);
        let splitting = Splitting { tests: Arc::new(tests), ..Partition::default().splitting };
        let mut partition = Partition::new(splitting, budget);
        let cases = partition.arrive(head, false, partition.top());
        assert!(partition.is_out_of_work() && partition.work < 2 * budget);
        assert!(cases.len() == 1 && Product::default().is_included_in(&cases[0].value));
    }
}
