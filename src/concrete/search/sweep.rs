//! Confirms the patches of a run in the interpreter, all in one pass.
//!
//! The pass follows the run's own choices. Just before the first choice that a patch changes, it makes a
//! detour with the patch and then undoes it. A patch thus costs only the stretch from there to its check.

use std::sync::Arc;

use super::findings::Findings;
use crate::concrete::choices::Choices;
use crate::concrete::driver::{Driver, drive};
use crate::concrete::machine::{Allowance, Machine};
use crate::concrete::outcome::Outcome;
use crate::concrete::record::{Detail, Input, Recorder};
use crate::number::Number;
use crate::program::CheckId;

/// What a run or a detour may take beyond twice its expected steps.
const SPARE_STEPS: u64 = 500;
const DETOUR_STEPS: u64 = 50;

/// New values for some of a run's choices, by position and in that order.
pub(super) type Changes = Vec<(usize, Number)>;

/// The choice at a position, if the changes or the trunk have one.
pub(super) fn changed_choice<'a>(
    trunk: &'a [Number],
    changes: &'a Changes,
    position: usize,
) -> Option<&'a Number> {
    match changes.binary_search_by_key(&position, |(at, _)| *at) {
        Ok(found) => Some(&changes[found].1),
        Err(_) => trunk.get(position),
    }
}

/// Changes that should make a run fail a check, after about `steps`.
pub(super) struct Patch {
    pub(super) check: CheckId,
    pub(super) changes: Changes,
    pub(super) steps: u64,
}

struct Patched<'a> {
    trunk: &'a [Number],
    changes: &'a Changes,
}

impl Driver for Patched<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let value: Option<&Number> = changed_choice(self.trunk, self.changes, machine.choices.len());
        Ok(machine.request().range.nearest(value.unwrap_or(&Number::ZERO)))
    }
}

struct Sweep<'s, 'a> {
    findings: &'s mut Findings<'a>,
    trunk: &'s Arc<[Number]>,
    /// How many of the choices so far, from the first on, are those of the trunk.
    shared: usize,
    inputs: Vec<Input>,
    /// The one whose first change is earliest comes last.
    patches: Vec<Patch>,
    cost: u64,
    budget: u64,
}

/// `steps` are those of the run that made the `trunk`. Returns the steps taken, which do not go far beyond `budget`.
pub(super) fn confirm(
    findings: &mut Findings<'_>,
    trunk: &Arc<[Number]>,
    mut patches: Vec<Patch>,
    steps: u64,
    budget: u64,
) -> u64 {
    for patch in &mut patches {
        patch.changes.retain(|(position, value)| trunk.get(*position) != Some(value));
    }
    patches.retain(|patch| !patch.changes.is_empty());
    patches.sort_by_key(|patch| patch.changes[0].0);
    patches.reverse();
    // The allowance is that of a replay, so that a recorded detour is just what a replay would give.
    let mut machine = Machine::new(findings.code, Allowance::patient(2 * steps + SPARE_STEPS));
    let budget: u64 = budget.max(4 * steps + SPARE_STEPS);
    let mut sweep = Sweep { findings, trunk, shared: 0, inputs: Vec::new(), patches, cost: 0, budget };
    drive(&mut machine, &mut sweep);
    let mut cost: u64 = sweep.cost + machine.steps();
    if let Some(check) = findings.failed_by(&machine) {
        cost += findings.keep(check, machine.choices.clone(), machine.steps());
    }
    cost
}

impl Driver for Sweep<'_, '_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let position: usize = machine.choices.len();
        while let Some(patch) = self.patches.pop_if(|patch| patch.changes[0].0 <= position) {
            if self.findings.is_open(patch.check) && self.cost < self.budget && !self.findings.is_over() {
                self.detour(machine, &patch);
            }
        }
        let mut own = Patched { trunk: self.trunk, changes: &Changes::new() };
        let value: Number = if self.patches.is_empty() {
            own.choose(machine)?
        } else {
            let mut recorder = Recorder::new(&mut own, Detail::BRIEF, std::mem::take(&mut self.inputs));
            let value: Number = recorder.choose(machine)?;
            self.inputs = recorder.inputs;
            value
        };
        if self.shared == position && self.trunk.get(position) == Some(&value) {
            self.shared += 1;
        }
        Ok(value)
    }
}

impl Sweep<'_, '_> {
    fn detour(&mut self, machine: &mut Machine<'_>, patch: &Patch) {
        let start: u64 = machine.steps();
        let mark = machine.mark();
        let mut patched = Patched { trunk: self.trunk, changes: &patch.changes };
        let mut recorder = Recorder::new(&mut patched, Detail::BRIEF, Vec::new());
        machine.allow(2 * patch.steps.saturating_sub(start) + SPARE_STEPS);
        drive(machine, &mut recorder);
        self.cost += DETOUR_STEPS + machine.steps() - start + machine.control.callers.len() as u64;
        if let Some(check) = self.findings.failed_by(machine) {
            if self.findings.can_shrink(machine.steps()) {
                self.cost += self.findings.keep(check, machine.choices.clone(), machine.steps());
            } else {
                let later = std::mem::take(&mut recorder.inputs).into_iter();
                recorder.inputs =
                    self.inputs.iter().cloned().chain(later).take(Detail::BRIEF.inputs).collect();
                let choices =
                    Choices::branching(self.trunk, self.shared, machine.choices[self.shared..].to_vec());
                self.findings.add(recorder.finish(machine, choices));
            }
        }
        machine.return_to(mark);
    }
}
