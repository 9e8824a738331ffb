//! Follows one run instruction by instruction, and decides what to do about each of its conditions.
//!
//! A repair does not restart the run. It changes the unknowns, and each value is brought up to date from
//! its form when it is next read. The result is only a guess at a run, which is why it gets confirmed.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::agenda::{Agenda, Seed};
use super::condition::Condition;
use super::path::{Path, Respect, Solution};
use super::shadow::Shadow;
use crate::concrete::choice::Range;
use crate::concrete::code::{Op, Operand};
use crate::concrete::dice::Dice;
use crate::concrete::machine::{Allowance, Machine, Pause};
use crate::concrete::search::findings::Findings;
use crate::concrete::search::sweep::{Changes, Patch, changed_choice};
use crate::concrete::store::Slot;
use crate::linear::{Linear, Var};
use crate::number::Number;
use crate::program::{CheckId, Comparison, Type};

/// The least that a traced run is allowed, and what each instruction of the program adds.
const SHORT_RUN: u64 = 3000;
const RUN_STEPS_PER_INSTRUCTION: u64 = 10;
/// What following an instruction costs, and what it adds if a form is involved.
const INSTRUCTION_STEPS: u64 = 4;
const FORM_STEPS: u64 = 12;
const SETUP_STEPS: u64 = 150;
/// A run tries to turn a condition this often, and from then on only at each power of two.
const EAGER_VISITS: u32 = 4;

/// The choices of a traced run after its repairs, and the patches that it suggests.
pub(super) struct Trace {
    pub(super) choices: Arc<[Number]>,
    pub(super) patches: Vec<Patch>,
    pub(super) steps: u64,
}

/// Where one outcome of a condition leads at once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    GoesOn,
    /// The run is discarded, halts, or fails a check that is not open.
    Ends,
    Fails(CheckId),
}

struct Tracer<'t, 'a> {
    findings: &'t Findings<'a>,
    agenda: &'t mut Agenda,
    machine: Machine<'a>,
    seed: Option<&'t Seed>,
    /// For the choices beyond the seed. Without it they are zero.
    dice: Option<Dice>,
    shadow: Shadow,
    path: Path,
    is_repaired: bool,
    /// A hash of the outcomes so far.
    route: u64,
    /// How often the condition of each instruction has come up.
    visits: FxHashMap<usize, u32>,
    patches: Vec<Patch>,
    /// Seeds whose trunk is yet to come: a length, the changes, and whether they aim at something new.
    sprouts: Vec<(usize, Changes, bool)>,
}

/// Without a seed the run is a fresh one, and is repaired to go wherever no run has been.
pub(super) fn trace(
    findings: &Findings<'_>,
    agenda: &mut Agenda,
    seed: Option<&Seed>,
    fresh_runs: u64,
) -> Trace {
    let steps: u64 = SHORT_RUN + RUN_STEPS_PER_INSTRUCTION * findings.code.instructions.len() as u64;
    let mut tracer = Tracer {
        findings,
        agenda,
        machine: Machine::new(findings.code, Allowance { steps, turns_before_leap: u64::MAX }),
        seed,
        dice: (seed.is_none() && fresh_runs % 3 == 2).then(|| Dice::new(fresh_runs)),
        shadow: Shadow::default(),
        path: Path::default(),
        is_repaired: false,
        route: 0,
        visits: FxHashMap::default(),
        patches: Vec::new(),
        sprouts: Vec::new(),
    };
    tracer.agenda.charge(SETUP_STEPS + tracer.machine.store.slots().len() as u64);
    while tracer.agenda.budget > 0 && tracer.advance() {
        tracer.agenda.charge(INSTRUCTION_STEPS + std::mem::take(&mut tracer.path.work));
    }
    let unknowns = tracer.path.unknowns.into_iter().filter(|unknown| unknown.choice.is_some());
    let choices: Arc<[Number]> = unknowns.map(|unknown| unknown.value).collect();
    for (length, changes, is_novel) in tracer.sprouts {
        tracer.agenda.add_seed(Seed { trunk: Arc::clone(&choices), length, changes }, is_novel);
    }
    Trace { choices, patches: tracer.patches, steps: tracer.machine.steps() }
}

impl Tracer<'_, '_> {
    /// Runs one instruction or makes one choice. Tells whether the run goes on.
    fn advance(&mut self) -> bool {
        let op: Op = self.machine.next_op();
        let base: usize = self.machine.control.base;
        let is_ready: bool = self.refresh(op);
        if is_ready {
            self.meet_conditions(op);
            self.shadow.follow(&self.machine, &mut self.path, op);
            for condition in std::mem::take(&mut self.shadow.side_conditions) {
                self.meet(condition, Fate::GoesOn, Fate::GoesOn, None);
            }
        }
        match (self.machine.step(None), op) {
            (Err(Pause::Ended), _) => return false,
            (Err(Pause::Choice), Op::Rand { low, high, .. }) if is_ready => {
                return self
                    .choose(Some([low, high].map(|end| self.shadow.form_or_constant(&self.machine, end))));
            }
            (Err(Pause::Choice), _) => return self.choose(None),
            (_, Op::Declare { to, length, .. }) => {
                let length: Option<Linear> = self.shadow.form(&self.machine, length).cloned();
                self.shadow.set_length(&self.machine, base + to as usize, length);
            }
            _ => {}
        }
        true
    }

    /// Brings the operands up to date. Tells whether they all have values.
    fn refresh(&mut self, op: Op) -> bool {
        for operand in op.operands().into_iter().flatten() {
            if self.machine.peek(operand).is_none() {
                return false;
            }
            if let Some(form) = self.shadow.form(&self.machine, operand) {
                self.path.work += FORM_STEPS;
                if self.is_repaired {
                    let value: Number = self.path.evaluate(form);
                    self.machine.store.set(self.machine.control.base + operand.index(), Slot::Number(value));
                }
            }
        }
        true
    }

    /// `ends` are the forms of the ends of the range, if it may depend on earlier choices.
    fn choose(&mut self, ends: Option<[Linear; 2]>) -> bool {
        let Some((request, target)) = self.machine.control.pending.clone() else { return false };
        let position: usize = self.machine.choices.len();
        let seeded: Option<&Number> =
            self.seed.and_then(|seed| changed_choice(&seed.trunk[..seed.length], &seed.changes, position));
        let value: Number = match (seeded, &mut self.dice) {
            (None, Some(dice)) => dice.draw(&request),
            _ => request.range.nearest(seeded.unwrap_or(&Number::ZERO)),
        };
        let [low, high]: [Option<Linear>; 2] = match (ends, &request.range) {
            (Some(ends), _) => ends.map(Some),
            (None, Range::Between(low, high)) => [Some(low.clone().into()), Some(high.clone().into())],
            (None, Range::Flag) => [Some(Number::ZERO.into()), Some(Number::ONE.into())],
            (None, Range::Natural) => [Some(Number::ZERO.into()), None],
            (None, Range::Any(_)) => [None, None],
        };
        let range = |var: Var| {
            let ends = [(low, Comparison::Ge), (high, Comparison::Le)].into_iter();
            ends.filter_map(|(end, comparison)| Some(Condition::new(var - end?, comparison))).collect()
        };
        let is_integer: bool = request.range != Range::Any(Type::Real);
        let var: Var =
            self.path.add_unknown(value.clone(), is_integer, Some((position, request.site)), range);
        self.shadow.set(&self.machine, target, Some(var.into()));
        self.machine.answer(value).is_ok()
    }

    fn meet_conditions(&mut self, op: Op) {
        let at: usize = self.machine.control.at;
        match op {
            Op::Require { value, comparison, check } => {
                self.compare(value, comparison, Operand::ZERO, [self.failure(check), Fate::GoesOn])
            }
            Op::Confine { value, low, comparison, high, check } => {
                self.compare(value, Comparison::Ge, low, [self.failure(check), Fate::GoesOn]);
                self.compare(value, comparison, high, [self.failure(check), Fate::GoesOn]);
            }
            Op::Rand { low, high, .. } => self.compare(low, Comparison::Le, high, [Fate::Ends, Fate::GoesOn]),
            Op::Branch { left, comparison, right, when, target, .. } => {
                let mut fates: [Fate; 2] = [self.fate(at + 1); 2];
                fates[usize::from(when)] = self.fate(target as usize);
                self.compare(left, comparison, right, fates);
                self.agenda.cover(at, self.outcome(left, comparison, right));
            }
            _ => {}
        }
    }

    fn failure(&self, check: Option<CheckId>) -> Fate {
        check.filter(|&check| self.findings.is_open(check)).map_or(Fate::Ends, Fate::Fails)
    }

    fn fate(&self, mut at: usize) -> Fate {
        // Jumps go forward, so this ends.
        loop {
            match self.machine.code.instructions[at].op {
                Op::Pass => at += 1,
                Op::Jump { target } => at = target as usize,
                Op::Fail { check, .. } => return self.failure(Some(check)),
                Op::Discard | Op::Halt => return Fate::Ends,
                _ => return Fate::GoesOn,
            }
        }
    }

    fn outcome(&self, left: Operand, comparison: Comparison, right: Operand) -> bool {
        comparison.holds(self.machine.peek(left).cmp(&self.machine.peek(right)))
    }

    /// `fates` are those of the outcomes false and true.
    fn compare(&mut self, left: Operand, comparison: Comparison, right: Operand, fates: [Fate; 2]) {
        let machine = &self.machine;
        if self.shadow.form(machine, left).or(self.shadow.form(machine, right)).is_none() {
            return;
        }
        let difference: Linear =
            self.shadow.form_or_constant(machine, left) - self.shadow.form_or_constant(machine, right);
        let outcome: bool = self.outcome(left, comparison, right);
        let condition = Condition::new(difference, comparison);
        let condition: Condition = if outcome { condition } else { condition.negation() };
        let branch: Option<bool> = matches!(machine.next_op(), Op::Branch { .. }).then_some(outcome);
        if self.meet(condition, fates[usize::from(outcome)], fates[usize::from(!outcome)], branch) {
            self.refresh(self.machine.next_op());
        }
    }

    /// Deals with a condition that holds now. `branch` is the outcome of the branch that it stands for,
    /// if it does. Tells whether the run was repaired, so that the condition is now false.
    fn meet(&mut self, condition: Condition, fate: Fate, other_fate: Fate, branch: Option<bool>) -> bool {
        if condition.form.as_constant().is_some() || self.path.implies(&condition) {
            return false;
        }
        let at: usize = self.machine.control.at;
        let is_other_new: bool = branch.is_some_and(|outcome| !self.agenda.is_covered(at, !outcome));
        let is_stale: bool = self.seed.is_none()
            && is_other_new
            && branch.is_some_and(|outcome| self.agenda.is_covered(at, outcome));
        let other: Condition = condition.negation();
        let wants_repair: bool =
            other_fate == Fate::GoesOn && (fate != Fate::GoesOn || is_stale && self.is_due());
        if wants_repair && self.repair(&other, fate) {
            self.take(other, fate != Fate::GoesOn);
            return true;
        }
        match other_fate {
            Fate::Fails(check) if self.is_due() => self.suggest_patch(&other, check),
            Fate::GoesOn if !wants_repair => self.suggest_seed(&other, is_other_new),
            _ => {}
        }
        self.take(condition, other_fate != Fate::GoesOn);
        false
    }

    /// Counts a visit to the current instruction, and tells whether it is worth solving for.
    fn is_due(&mut self) -> bool {
        let visits: &mut u32 = self.visits.entry(self.machine.control.at).or_default();
        *visits += 1;
        // A check of two bounds visits twice.
        *visits <= 2 * EAGER_VISITS || visits.div_ceil(2).is_power_of_two()
    }

    fn route_through(&self, condition: &Condition) -> u64 {
        let direction: Option<bool> = condition.form.terms().last().map(|(_, factor)| factor.is_positive());
        FxBuildHasher.hash_one((self.route, self.machine.control.at, condition.sign, direction))
    }

    /// Adds a condition to the path. One that every surviving run meets does not tell routes apart.
    fn take(&mut self, condition: Condition, is_forced: bool) {
        if !is_forced {
            self.route = self.route_through(&condition);
            self.agenda.note_path(self.route);
        }
        self.path.add(condition);
    }

    fn repair(&mut self, goal: &Condition, fate: Fate) -> bool {
        let Some(solution) = self.solve(goal, Respect::WholePath) else { return false };
        let before: Solution = self.path.adopt(solution);
        self.is_repaired = true;
        if let Fate::Fails(check) = fate {
            self.patches.push(Patch { check, changes: self.changes(before), steps: self.machine.steps() });
        }
        true
    }

    fn suggest_patch(&mut self, goal: &Condition, check: CheckId) {
        if let Some(solution) =
            self.solve(goal, Respect::WholePath).or_else(|| self.solve(goal, Respect::RangesOnly))
        {
            self.patches.push(Patch { check, changes: self.changes(solution), steps: self.machine.steps() });
        }
    }

    fn suggest_seed(&mut self, goal: &Condition, is_novel: bool) {
        if !self.agenda.has_room(is_novel)
            || !self.agenda.note_path(self.route_through(goal))
            || !self.is_due()
        {
            return;
        }
        if let Some(solution) = self.solve(goal, Respect::WholePath) {
            self.sprouts.push((self.machine.choices.len(), self.changes(solution), is_novel));
        }
    }

    fn solve(&mut self, goal: &Condition, respect: Respect) -> Option<Solution> {
        let solution: Solution = self.path.solve(goal, respect)?;
        for (var, value) in &solution {
            let unknown = &self.path.unknowns[var.index() as usize];
            if let Some((_, site)) = unknown.choice
                && unknown.value != *value
            {
                self.agenda.note_telling_value(site, value);
            }
        }
        Some(solution)
    }

    fn changes(&self, solution: Solution) -> Changes {
        let position =
            |var: Var| self.path.unknowns[var.index() as usize].choice.map(|(position, _)| position);
        solution.into_iter().filter_map(|(var, value)| Some((position(var)?, value))).collect()
    }
}
