//! The checks that are still open, and the runs that were found for the others.

use super::shrink::Shrinker;
use crate::concrete::code::Code;
use crate::concrete::driver::Given;
use crate::concrete::machine::{Allowance, Machine};
use crate::concrete::options::RunOptions;
use crate::concrete::outcome::Outcome;
use crate::concrete::record::{Detail, Run};
use crate::number::Number;
use crate::program::CheckId;

/// What recording a variable costs.
const STEPS_PER_VARIABLE: u64 = 8;

pub(super) struct Findings<'a> {
    pub(super) code: &'a Code<'a>,
    /// It has an entry for each check.
    pub(super) open: Vec<bool>,
    pub(super) unfound: usize,
    found: Vec<(CheckId, Run)>,
    /// The steps left for shrinking.
    shrinking: u64,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Findings<'a> {
    pub(super) fn new(
        code: &'a Code<'a>,
        checks: &[CheckId],
        effort: u64,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let mut open: Vec<bool> = vec![false; code.program.checks.len()];
        for check in checks {
            open[check.index()] = true;
        }
        let unfound: usize = open.iter().filter(|&&is_open| is_open).count();
        Self { code, open, unfound, found: Vec::new(), shrinking: effort / 4, stop }
    }

    pub(super) fn is_open(&self, check: CheckId) -> bool {
        self.open[check.index()]
    }

    pub(super) fn is_over(&self) -> bool {
        self.unfound == 0 || (self.stop)()
    }

    /// The open check that a run has ended by failing.
    pub(super) fn failed_by(&self, machine: &Machine<'_>) -> Option<CheckId> {
        match machine.outcome {
            Outcome::Failed(check) if self.is_open(check) => Some(check),
            _ => None,
        }
    }

    /// Whether enough is left to shrink a run of this many steps.
    pub(super) fn can_shrink(&self, steps: u64) -> bool {
        self.shrinking / 8 > steps
    }

    /// Shrinks the choices of a run that failed `check` after `steps`, and keeps them if they do so again
    /// when replayed as a user would. Returns the steps of that replay.
    pub(super) fn keep(&mut self, check: CheckId, choices: Vec<Number>, steps: u64) -> u64 {
        // Half, so that later finds get their share.
        let share: u64 = if self.unfound > 1 { self.shrinking / 2 } else { self.shrinking };
        let allowance = Allowance::eager(steps + steps / 2);
        let mut shrinker = Shrinker { code: self.code, check, choices, allowance, steps_left: share };
        shrinker.shrink();
        self.shrinking -= share - shrinker.steps_left;
        let allowance = Allowance::patient(RunOptions::DEFAULT_STEPS);
        let replay = Run::record(self.code, allowance, Detail::BRIEF, &mut Given(&shrinker.choices));
        let cost: u64 = replay.steps + STEPS_PER_VARIABLE * replay.variables.len() as u64;
        self.add(replay);
        cost
    }

    /// Keeps a run if it fails an open check.
    pub(super) fn add(&mut self, run: Run) {
        if let Outcome::Failed(check) = run.outcome
            && self.is_open(check)
        {
            self.open[check.index()] = false;
            self.unfound -= 1;
            self.found.push((check, run));
        }
    }

    pub(super) fn finish(mut self) -> Vec<(CheckId, Run)> {
        self.found.sort_by_key(|&(check, _)| check);
        self.found
    }
}
