//! A concolic search: it follows a run with each value as a linear form over the run's choices, and solves
//! for choices that turn one of its conditions the other way.
//!
//! One traced run yields three things. A *patch* changes some choices so that a check fails, and a *seed*
//! so that a branch goes another way. A *repair* changes them on the spot, so that the run gets past an
//! assumption or a check that is already known to fail, or into code that no run has reached.

mod agenda;
mod condition;
mod path;
mod shadow;
mod solver;
mod tracer;

pub(super) use agenda::TellingValues;

use super::findings::Findings;
use super::sweep;
use agenda::{Agenda, Seed};
use tracer::{Trace, trace};

/// The steps that each instruction and each open check add to the budget, so that unrelated checks do not
/// compete for it.
const STEPS_PER_INSTRUCTION: u64 = 40;
const STEPS_PER_CHECK: u64 = 1500;
/// The search ends after this many fresh runs in a row that reach nothing new and leave no seed.
const FRUITLESS_RUNS: u32 = 3;

/// Returns the values that made a difference to some condition.
pub(super) fn solve_paths(findings: &mut Findings<'_>, effort: u64) -> TellingValues {
    let size = findings.code.instructions.len() as u64;
    let budget: u64 =
        effort.saturating_add(STEPS_PER_INSTRUCTION * size + STEPS_PER_CHECK * findings.unfound as u64);
    let mut agenda = Agenda::new(findings.code, budget);
    let mut fresh_runs: u64 = 0;
    let mut fruitless: u32 = 0;
    let mut wants_fresh_run: bool = true;
    while agenda.budget > 0 && fruitless < FRUITLESS_RUNS && !findings.is_over() {
        let seed: Option<Seed> = if wants_fresh_run { None } else { agenda.next_seed() };
        let covered: usize = agenda.covered_count;
        let Trace { choices, patches, steps } = trace(findings, &mut agenda, seed.as_ref(), fresh_runs);
        agenda.charge(sweep::confirm(findings, &choices, patches, steps, agenda.budget));
        let has_progressed: bool = agenda.covered_count > covered;
        wants_fresh_run = seed.is_none() && has_progressed;
        if seed.is_none() {
            fresh_runs += 1;
            fruitless = if has_progressed { 0 } else { fruitless + 1 };
        }
    }
    agenda.telling_values
}
