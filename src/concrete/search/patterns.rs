//! Runs whose choices all follow one simple pattern.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::findings::Findings;
use crate::concrete::choice::{Range, Site};
use crate::concrete::driver::{Driver, drive};
use crate::concrete::machine::{Allowance, Machine};
use crate::concrete::outcome::{Outcome, RunLimit};
use crate::number::Number;

/// What starting a run and making a choice cost.
const SETUP_STEPS: u64 = 100;
const CHOICE_STEPS: u64 = 10;
/// The least that a run to the corners is allowed.
const SHORT_RUN: u64 = 2000;
/// A range whose upper end has fewer bits has no corner that other methods would not soon try.
const WIDE_BITS: u64 = 7;
/// A long run may take this many steps for each unit of the largest constant that could be a size.
const STEPS_PER_ELEMENT: u64 = 400;
const LARGEST_SIZE: i64 = 10_000_000;
/// A run with no more choices than this is long by the program's doing, and not by the pattern's.
const FEW_CHOICES: usize = 64;

/// Returns the machine after its run, and what that cost.
fn try_out<'a>(findings: &mut Findings<'a>, driver: &mut dyn Driver, steps: u64) -> (Machine<'a>, u64) {
    let mut machine = Machine::new(findings.code, Allowance::eager(steps));
    drive(&mut machine, driver);
    let mut cost: u64 = SETUP_STEPS + machine.steps() + CHOICE_STEPS * machine.choices.len() as u64;
    cost += machine.store.slots().len() as u64;
    if let Some(check) = findings.failed_by(&machine) {
        cost += findings.keep(check, machine.choices.clone(), machine.steps());
    }
    (machine, cost)
}

/// Gives each site a value next to zero or to an end of its range.
struct Corners<'r> {
    rng: &'r mut Pcg64Mcg,
    /// Without it, each choice is drawn anew.
    by_site: Option<FxHashMap<Site, Number>>,
    has_met_wide_range: bool,
}

impl Driver for Corners<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let request = machine.request();
        let nudge = Number::from(*[0, 0, 0, 1, 1, 2].choose(self.rng).unwrap_or(&0));
        let mut value: Number = match (&request.range, self.rng.random_range(0..8)) {
            (Range::Between(_, high), 0..3) => high - &nudge,
            (Range::Between(low, _), 3 | 4) => low + &nudge,
            (_, 5) => -nudge,
            _ => nudge,
        };
        self.has_met_wide_range |=
            matches!(&request.range, Range::Between(_, high) if high.bits() >= WIDE_BITS);
        if let Some(by_site) = &mut self.by_site {
            value = by_site.entry(request.site).or_insert(value).clone();
        }
        Ok(request.range.nearest(&value))
    }
}

/// Many short runs, which leap where a huge input makes a loop long.
pub(super) fn try_corners(findings: &mut Findings<'_>, mut budget: u64) {
    let mut rng = Pcg64Mcg::seed_from_u64(budget);
    let allowed: u64 = SHORT_RUN + 4 * findings.code.instructions.len() as u64;
    let mut has_met_wide_range: bool = false;
    for round in 0_u64.. {
        if budget == 0 || findings.is_over() || round >= 4 && !has_met_wide_range {
            return;
        }
        let by_site = if round % 3 == 2 { None } else { Some(FxHashMap::default()) };
        let mut corners = Corners { rng: &mut rng, by_site, has_met_wide_range };
        budget = budget.saturating_sub(try_out(findings, &mut corners, allowed).1);
        has_met_wide_range = corners.has_met_wide_range;
    }
}

/// The contents of a large array. Random ones would make a sort take quadratic time, or break a
/// property that every element must have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Pattern {
    Zero,
    /// Each site has a positive value of its own.
    BySite,
    Falling,
    Rising,
    Scattered,
}

struct Filler {
    pattern: Pattern,
    ranks: FxHashMap<Site, i64>,
}

impl Driver for Filler {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let position = machine.choices.len() as i64;
        let next_rank = self.ranks.len() as i64 + 1;
        let value: i64 = match self.pattern {
            Pattern::Zero => 0,
            Pattern::BySite => *self.ranks.entry(machine.request().site).or_insert(next_rank),
            Pattern::Falling => -position,
            Pattern::Rising => position,
            Pattern::Scattered => position * position % 23 - 9,
        };
        Ok(machine.request().range.nearest(&value.into()))
    }
}

/// A few runs that are long enough to get through the program's largest loops.
pub(super) fn try_long_runs(findings: &mut Findings<'_>, mut budget: u64) {
    let sizes = findings
        .code
        .constants
        .iter()
        .filter_map(Number::to_i64)
        .filter(|size| (0..=LARGEST_SIZE).contains(size));
    let allowed: u64 =
        (STEPS_PER_ELEMENT * sizes.max().unwrap_or(0).unsigned_abs()).clamp(budget / 200, budget / 3);
    for pattern in [Pattern::Zero, Pattern::Falling, Pattern::BySite, Pattern::Rising, Pattern::Scattered] {
        if budget == 0 || findings.is_over() {
            return;
        }
        let filler = || Filler { pattern, ranks: FxHashMap::default() };
        let (mut machine, mut cost) = try_out(findings, &mut filler(), allowed.min(budget));
        let is_cut_off: bool = machine.outcome == Outcome::Limit(RunLimit::Steps);
        if pattern == Pattern::Zero && is_cut_off && machine.choices.len() <= FEW_CHOICES {
            budget = budget.saturating_sub(cost);
            let allowed: u64 = if machine.choices.is_empty() { budget } else { budget / 3 };
            (machine, cost) = try_out(findings, &mut filler(), allowed);
        }
        if machine.choices.is_empty() {
            return;
        }
        budget = budget.saturating_sub(cost);
    }
}
