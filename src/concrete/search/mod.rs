//! A deterministic search for runs that fail given checks.
//!
//! Several methods take turns. Each may guess as it likes, since only a run of the interpreter counts.

mod findings;
mod paths;
mod patterns;
mod shrink;
mod states;
mod steering;
#[cfg(test)]
mod tests;

use super::code::{Code, Stops, compile};
use super::record::Run;
use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, SymbolId};
use findings::Findings;

/// Steps for a first look, before any costly attempt at a proof.
pub(crate) const QUICK_EFFORT: u64 = 64_000;
/// Steps for the checks that no proof has settled.
pub(crate) const THOROUGH_EFFORT: u64 = 1_800_000;
/// Steps at the highest precision.
pub(crate) const MAX_EFFORT: u64 = 20 * THOROUGH_EFFORT;

/// Runs from `entry` that fail checks of `open`, at most one for each, in the order of their ids.
///
/// `hints` are values worth trying for variables. Each method takes steps in proportion to `effort`, and
/// some in proportion to the program. The search ends early, with what it has, once `stop` says so.
pub(crate) fn search(
    program: &Program,
    entry: FunctionId,
    open: &[CheckId],
    hints: &[(FunctionId, SymbolId, Number)],
    effort: u64,
    stop: &dyn Fn() -> bool,
) -> Vec<(CheckId, Run)> {
    if open.is_empty() {
        return Vec::new();
    }
    let code: Code<'_> = compile(program, entry, Stops::Nowhere);
    let mut findings = Findings::new(&code, open, effort, stop);
    let times = |share: u64| effort.saturating_mul(share);
    // Steering starts from the smallest run, and is the only method that adjusts how often a loop turns.
    steering::steer(&mut findings, hints, effort);
    // Most overflows need no more than some input at an end of its type.
    patterns::try_corners(&mut findings, effort / 2);
    let telling_values = paths::solve_paths(&mut findings, times(2));
    if effort >= THOROUGH_EFFORT {
        // These two are dear where they fail, so they wait until proofs have had their turn.
        states::explore_states(&mut findings, &telling_values, times(6));
        patterns::try_long_runs(&mut findings, times(48));
    }
    findings.finish()
}
