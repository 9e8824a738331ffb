//! Random detours from each choice of one long run, for programs with many faults that lie near their inputs.
//!
//! A detour ends a few choices further on, so it costs that *window* and not a pass over the program. The
//! run then goes on in the way of a detour that came through.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::findings::Findings;
use super::sweep::{Patch, confirm};
use crate::concrete::choice::{Range, Request, Site};
use crate::concrete::code::Probe;
use crate::concrete::dice::Dice;
use crate::concrete::driver::{Driver, drive, run_to_choice};
use crate::concrete::machine::{Allowance, Machine, Test, Watcher};
use crate::concrete::outcome::{Outcome, RunLimit};
use crate::number::Number;
use crate::program::{CheckId, StmtKind};

/// A window has this many different places that choose, and at most this many steps.
const WINDOW_SITES: usize = 3;
const WINDOW_STEPS: u64 = 4000;
/// What starting a detour and making a choice cost.
const DETOUR_STEPS: u64 = 30;
const CHOICE_STEPS: u64 = 10;
/// The detours take the values of their first choice in turn if it has no more than this many.
const SMALL_RANGE: i64 = 256;
/// The first detours from a choice note the open checks that they meet. More follow only for those checks.
const SCOUTS: u64 = 4;
/// This many detours are made, whatever they cost, before the run is given up as blocked.
const MAX_BLOCKED_DETOURS: u64 = 64;

/// Chooses at random until it leaves its window.
struct Window<'w, 'a> {
    findings: &'w Findings<'a>,
    dice: Dice,
    /// The value of the next choice, if that is not left to the dice.
    next: Option<Number>,
    sites: SmallVec<[Site; WINDOW_SITES]>,
    /// How many choices it made before it came to a second site.
    first_choices: usize,
    /// The open checks that it has met, if it is a scout.
    met: Option<&'w mut Vec<CheckId>>,
}

impl Watcher for Window<'_, '_> {
    fn tested(&mut self, test: Test, _: &Number, _: &Number, _: bool) {
        let check: CheckId = match (test.probe, &self.findings.code.program[test.statement].kind) {
            (Probe::Lower(check) | Probe::Upper(check), _) | (_, &StmtKind::Assert(_, check)) => check,
            _ => return,
        };
        if let Some(met) = &mut self.met
            && self.findings.is_open(check)
            && !met.contains(&check)
        {
            met.push(check);
        }
    }
}

impl Driver for Window<'_, '_> {
    fn watcher(&mut self) -> Option<&mut dyn Watcher> {
        if self.met.is_some() { Some(self) } else { None }
    }

    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let request: &Request = machine.request();
        if !self.sites.contains(&request.site) {
            if self.sites.len() == WINDOW_SITES {
                return Err(Box::new(Outcome::Limit(RunLimit::Steps)));
            }
            self.sites.push(request.site);
        }
        if self.sites.len() == 1 {
            self.first_choices += 1;
        }
        Ok(self.next.take().unwrap_or_else(|| self.dice.draw(request)))
    }
}

struct Walk<'w, 'a> {
    findings: &'w Findings<'a>,
    machine: Machine<'a>,
    patches: Vec<Patch>,
    patched: FxHashSet<CheckId>,
    /// How many detours have been made. It seeds the next one.
    detours: u64,
    budget: u64,
}

/// Takes about `steps_per_check` for each open check.
pub(super) fn try_windows(findings: &mut Findings<'_>, steps_per_check: u64) {
    let budget: u64 = steps_per_check * findings.unfound as u64;
    if budget == 0 {
        return;
    }
    let machine = Machine::new(findings.code, Allowance::patient(0));
    let mut walk =
        Walk { findings, machine, patches: Vec::new(), patched: FxHashSet::default(), detours: 0, budget };
    while walk.budget > 0 && walk.patched.len() < findings.unfound && !findings.is_over() {
        if !walk.advance() {
            break;
        }
        let Some(way_on) = walk.explore(2 * steps_per_check) else { break };
        if !walk.follow(way_on) {
            break;
        }
    }
    let Walk { machine, patches, .. } = walk;
    let steps: u64 = machine.steps();
    confirm(findings, &Arc::from(machine.choices), patches, steps, budget);
}

impl Walk<'_, '_> {
    /// Tells whether the run now waits for a choice.
    fn advance(&mut self) -> bool {
        let start: u64 = self.machine.steps();
        self.machine.allow(self.budget);
        let is_waiting: bool = run_to_choice(&mut self.machine);
        self.budget = self.budget.saturating_sub(self.machine.steps() - start);
        is_waiting
    }

    /// Makes these choices, and tells whether the run goes on.
    fn follow(&mut self, choices: Vec<Number>) -> bool {
        for (position, value) in choices.into_iter().enumerate() {
            if position > 0 && !self.advance() || self.machine.answer(value).is_err() {
                return false;
            }
        }
        true
    }

    /// Makes detours for up to `share` steps. Returns the first choices of the shortest one that came through.
    fn explore(&mut self, share: u64) -> Option<Vec<Number>> {
        let floor: u64 = self.budget.saturating_sub(share);
        let mut shortest: Option<(u64, Vec<Number>)> = None;
        let mut met: Vec<CheckId> = Vec::new();
        for round in 0.. {
            let is_scout: bool = round < SCOUTS;
            let is_blocked: bool = shortest.is_none() && round < MAX_BLOCKED_DETOURS;
            let is_promising: bool =
                self.budget > floor && met.iter().any(|check| !self.patched.contains(check));
            if !is_scout && !is_blocked && !is_promising {
                break;
            }
            let first: Option<Number> = value_in_turn(&self.machine.request().range, round);
            if let Some((steps, choices)) = self.detour(first, is_scout.then_some(&mut met))
                && shortest.as_ref().is_none_or(|(fewest, _)| steps < *fewest)
            {
                shortest = Some((steps, choices));
            }
        }
        shortest.map(|(_, choices)| choices)
    }

    /// Its steps and its first choices, unless it failed a check or was discarded.
    fn detour(
        &mut self,
        first: Option<Number>,
        met: Option<&mut Vec<CheckId>>,
    ) -> Option<(u64, Vec<Number>)> {
        self.detours += 1;
        let mut window = Window {
            findings: self.findings,
            dice: Dice::new(self.detours),
            next: first,
            sites: SmallVec::new(),
            first_choices: 0,
            met,
        };
        let machine: &mut Machine<'_> = &mut self.machine;
        let (earlier_steps, earlier_choices): (u64, usize) = (machine.steps(), machine.choices.len());
        let mark = machine.mark();
        machine.allow(WINDOW_STEPS);
        drive(machine, &mut window);

        let (steps, choices): (u64, &[Number]) =
            (machine.steps() - earlier_steps, &machine.choices[earlier_choices..]);
        self.budget = self.budget.saturating_sub(DETOUR_STEPS + steps + CHOICE_STEPS * choices.len() as u64);
        if let Some(check) = self.findings.failed_by(machine)
            && self.patched.insert(check)
        {
            let changes = (earlier_choices..).zip(choices.iter().cloned()).collect();
            self.patches.push(Patch { check, changes, steps: machine.steps() });
        }
        let mut survivor: Option<(u64, Vec<Number>)> = None;
        if matches!(machine.outcome, Outcome::Limit(RunLimit::Steps) | Outcome::Finished) {
            // A run that ends is the last resort, since the rest of the program may lie behind the others.
            let rank: u64 = if machine.outcome == Outcome::Finished { u64::MAX } else { steps };
            survivor = Some((rank, choices[..window.first_choices].to_vec()));
        }
        machine.return_to(mark);
        survivor
    }
}

/// The first rounds go through a small range one value at a time.
fn value_in_turn(range: &Range, round: u64) -> Option<Number> {
    let Range::Between(low, high) = range else { return None };
    let last: i64 = (high - low).to_i64().filter(|last| *last < SMALL_RANGE)?;
    let offset = i64::try_from(round).ok().filter(|offset| *offset <= last)?;
    Some(low + &offset.into())
}
