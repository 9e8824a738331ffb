//! What every method of escalation is given, and how it answers.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::budget::Meter;
use super::invariants::Invariants;
use super::product_names::ProductNames;
use super::slice::{Map, Slice};
use crate::cfg::Layout;
use crate::engine::{Outcome, Stop, Watch};
use crate::linear::{Constraint, Var};
use crate::program::{CheckId, PointId};

/// A way to prove checks on a slice.
pub(super) trait Method: Sync {
    /// What statistics call it.
    fn name(&self) -> &'static str;

    /// Charges its work to the meter, and hands each proof to [`Workbench::close`]. It stops with
    /// [`Stop::OutOfWork`] if more work might have helped.
    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop>;
}

/// What the first analysis knows of some variables, which are sorted, at the head of a loop.
pub(crate) type Known<'a> = &'a dyn Fn(PointId, &[Var]) -> Vec<Constraint>;

pub(super) struct Tools<'a> {
    /// One for each function of the program, not of the slice.
    pub(super) layouts: &'a [Layout],
    pub(super) known: Known<'a>,
    pub(super) products: &'a mut ProductNames,
    /// Whether anybody will ask for the invariants.
    pub(super) keeps_states: bool,
    pub(super) meter: Meter,
    pub(super) watch: &'a mut Watch,
}

/// An attempt that proved something. It is a whole proof by itself, so it can only add to what is known.
pub(crate) struct Success {
    pub(crate) map: Arc<Map>,
    pub(crate) invariants: Box<dyn Invariants>,
    /// The checks of the program that it closed, none of which may fail, sorted.
    pub(crate) closed: Vec<(CheckId, Outcome)>,
}

/// A slice, and what the attempts on it have learnt.
pub(super) struct Workbench {
    pub(super) slice: Slice,
    /// The checks of the slice that are still worth an attempt, sorted.
    pub(super) goals: Vec<CheckId>,
    /// The most times that a random walk went round one loop without leaving it.
    pub(super) most_rounds: u32,
    pub(super) successes: Vec<Success>,
    /// The checks of the program that some run of the slice fails, though it reaches as far as any.
    pub(super) failing: FxHashSet<CheckId>,
    tried: FxHashSet<u64>,
}

impl Workbench {
    pub(super) fn new(slice: Slice) -> Self {
        let goals: Vec<CheckId> = (0..slice.checks.len() as u32).map(CheckId).collect();
        Self {
            slice,
            goals,
            most_rounds: 0,
            successes: Vec::new(),
            failing: FxHashSet::default(),
            tried: FxHashSet::default(),
        }
    }

    /// Whether this is the first time that `trial` is made. Different attempts often come to the same on a
    /// small slice.
    pub(super) fn is_new(&mut self, trial: &impl Hash) -> bool {
        self.tried.insert(FxBuildHasher.hash_one(trial))
    }

    /// Gives up a goal that some run fails. Smaller slices have that run too, so they are not tried either.
    pub(super) fn abandon(&mut self, goal: CheckId) {
        self.goals.retain(|other| *other != goal);
        self.failing.insert(self.slice.checks[goal.index()]);
    }

    /// Closes the goals that cannot fail by `outcomes`, which has one for each check of the slice.
    pub(super) fn close(&mut self, outcomes: &[Outcome], invariants: Box<dyn Invariants>, meter: &mut Meter) {
        let mut closed: Vec<(CheckId, Outcome)> = Vec::new();
        self.goals.retain(|goal| {
            let outcome: &Outcome = &outcomes[goal.index()];
            let may_fail: bool = matches!(outcome, Outcome::MayFail(_));
            if !may_fail {
                closed.push((self.slice.checks[goal.index()], outcome.clone()));
            }
            may_fail
        });
        if !closed.is_empty() {
            meter.note_success();
            self.successes.push(Success { map: self.slice.map.clone(), invariants, closed });
        }
    }
}
