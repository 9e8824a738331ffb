//! Runs scripts, and notes how near each comparison came to going the other way.

use rustc_hash::FxHashMap;

use super::script::Script;
use crate::concrete::choice::{Request, Site};
use crate::concrete::code::{Code, Probe};
use crate::concrete::driver::{Driver, drive};
use crate::concrete::machine::{self, Allowance, Machine, Test};
use crate::concrete::outcome::Outcome;
use crate::number::Number;
use crate::program::{Program, StmtKind};

/// What a choice and a newly met comparison cost beyond their steps in the program.
const CHOICE_STEPS: u64 = 12;
const SIGHTING_STEPS: u64 = 8;
const SETUP_STEPS: u64 = 100;

/// A finished run of a script.
pub(super) struct Trial {
    pub(super) script: Script,
    pub(super) outcome: Outcome,
    pub(super) choices: Vec<Number>,
    /// For each choice, its site and how often that site had asked before.
    pub(super) origins: Vec<(Site, u32)>,
    pub(super) steps: u64,
    /// The last comparison, which is often what ended the run.
    pub(super) last: Option<Sighting>,
}

/// One evaluation of a comparison.
#[derive(Debug, Clone)]
pub(super) struct Sighting {
    pub(super) test: Test,
    pub(super) holds: bool,
    /// The left side less the right.
    pub(super) gap: Number,
    /// How many choices came before.
    pub(super) choices: usize,
}

/// All that one run did with a comparison.
pub(super) struct Encounter {
    /// The evaluation with the smallest gap, until both outcomes have occurred.
    pub(super) nearest: Sighting,
    pub(super) both_ways: bool,
}

#[derive(Default)]
struct SiteState {
    rank: u32,
    /// The run that the other fields describe.
    run: u32,
    turn: u32,
    rules: Vec<usize>,
}

/// Tables that outlive a run, so that a short run of a long program is cheap.
pub(super) struct Bench<'a> {
    program: &'a Program,
    code: &'a Code<'a>,
    /// For each check, whether it is still open. The comparisons of other checks are not followed.
    pub(super) open: Vec<bool>,
    /// For each statement, whether its comparisons are followed.
    pub(super) followed: Vec<bool>,
    /// Those of the latest run.
    pub(super) encounters: Vec<Encounter>,
    /// For each probe, its place in `encounters`. An entry that points at another probe is stale.
    places: Vec<u32>,
    sites: FxHashMap<Site, SiteState>,
    run: u32,
}

pub(super) fn probe_count(program: &Program) -> usize {
    program.conds.len() + 2 * program.checks.len()
}

#[inline]
pub(super) fn probe_index(program: &Program, probe: Probe) -> usize {
    match probe {
        Probe::Cond(cond) => cond.index(),
        Probe::Lower(check) => program.conds.len() + 2 * check.index(),
        Probe::Upper(check) => program.conds.len() + 2 * check.index() + 1,
    }
}

impl<'a> Bench<'a> {
    pub(super) fn new(code: &'a Code<'a>, open: Vec<bool>, followed: Vec<bool>) -> Self {
        let program = code.program;
        let places = vec![0; probe_count(program)];
        Self {
            program,
            code,
            open,
            followed,
            encounters: Vec::new(),
            places,
            sites: FxHashMap::default(),
            run: 0,
        }
    }

    /// Returns the trial and its whole cost in steps.
    pub(super) fn try_out(&mut self, script: Script, allowance: Allowance) -> (Trial, u64) {
        self.run += 1;
        self.encounters.clear();
        for (index, rule) in script.rules.iter().enumerate() {
            self.site(rule.site).rules.push(index);
        }
        let (program, entry) = (self.program, self.code.entry);
        let mut machine = Machine::new(self.code, allowance);
        let mut watcher =
            Watcher { bench: self, script: &script, origins: Vec::new(), last: None, overhead: 0 };
        drive(&mut machine, &mut watcher);
        let Watcher { origins, last, overhead, .. } = watcher;
        let steps = machine.steps();
        let Machine { outcome, choices, .. } = machine;
        let setup =
            SETUP_STEPS + CHOICE_STEPS * script.rules.len() as u64 + program[entry].symbols.len() as u64;
        (Trial { script, outcome, choices, origins, steps, last }, steps + overhead + setup)
    }

    /// What the latest run did with a comparison.
    pub(super) fn encounter(&mut self, probe: Probe) -> Option<&mut Encounter> {
        let place = self.places[probe_index(self.program, probe)] as usize;
        self.encounters.get_mut(place).filter(|encounter| encounter.nearest.test.probe == probe)
    }

    /// Whether turning this comparison could lead to anything but a check that is no longer open.
    #[inline]
    pub(super) fn matters(&self, test: Test) -> bool {
        match (test.probe, &self.program[test.statement].kind) {
            (Probe::Lower(check) | Probe::Upper(check), _)
            | (Probe::Cond(_), &StmtKind::Assert(_, check)) => self.open[check.index()],
            (Probe::Cond(_), _) => true,
        }
    }

    /// Whether any run so far has made a choice at this site.
    pub(super) fn has_asked(&self, site: Site) -> bool {
        self.sites.contains_key(&site)
    }

    fn site(&mut self, site: Site) -> &mut SiteState {
        let rank = self.sites.len() as u32;
        let state = self.sites.entry(site).or_insert_with(|| SiteState { rank, ..SiteState::default() });
        if state.run != self.run {
            state.run = self.run;
            state.turn = 0;
            state.rules.clear();
        }
        state
    }
}

struct Watcher<'b, 'a> {
    bench: &'b mut Bench<'a>,
    script: &'b Script,
    origins: Vec<(Site, u32)>,
    last: Option<Sighting>,
    overhead: u64,
}

impl Driver for Watcher<'_, '_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let request: &Request = machine.request();
        let state = self.bench.site(request.site);
        let turn = state.turn;
        state.turn += 1;
        self.origins.push((request.site, turn));
        self.overhead += CHOICE_STEPS + state.rules.len() as u64 / 2;
        let mut rules = state.rules.iter().rev().map(|&index| &self.script.rules[index]);
        Ok(match rules.find(|rule| rule.turns.contains(&turn)) {
            Some(rule) => request.range.nearest(&rule.value),
            None => self.script.background.answer(request, state.rank, turn),
        })
    }

    fn watcher(&mut self) -> Option<&mut dyn machine::Watcher> {
        Some(self)
    }
}

impl machine::Watcher for Watcher<'_, '_> {
    fn tested(&mut self, test: Test, left: &Number, right: &Number, holds: bool) {
        let sighting =
            self.last.insert(Sighting { test, holds, gap: left - right, choices: self.origins.len() });
        let bench = &mut *self.bench;
        if !bench.followed[test.statement.index()] || !bench.matters(test) {
            return;
        }
        match bench.encounter(test.probe) {
            Some(encounter) if encounter.both_ways => {}
            Some(encounter) if encounter.nearest.holds != holds => encounter.both_ways = true,
            Some(encounter) if sighting.gap.abs() < encounter.nearest.gap.abs() => {
                encounter.nearest = sighting.clone();
            }
            Some(_) => {}
            None => {
                self.overhead += SIGHTING_STEPS;
                bench.places[probe_index(bench.program, test.probe)] = bench.encounters.len() as u32;
                bench.encounters.push(Encounter { nearest: sighting.clone(), both_ways: false });
            }
        }
    }
}
