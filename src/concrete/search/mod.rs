//! A deterministic search for runs that fail given checks.
//!
//! Several methods take turns. Each may guess as it likes, since only a run of the interpreter counts.

mod findings;
mod paths;
mod patterns;
mod shrink;
mod states;
mod steering;
mod sweep;
#[cfg(test)]
mod tests;
mod windows;

use super::code::{Code, Stops, compile};
use super::record::Run;
use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, SymbolId};
use findings::Findings;

/// How many steps the methods of a search may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    /// For each of the methods that solve for short runs.
    short_runs: u64,
    /// For exploring states. Each instruction earns more, since a step of a large state machine is long.
    states: u64,
    states_per_instruction: u64,
    long_runs: u64,
    /// For windows, for each open check.
    windows: u64,
}

const MILLION: u64 = 1_000_000;
/// The most that the size of a program adds to [`Effort::states`].
const MAX_EARNED: u64 = 500 * MILLION;

impl Effort {
    /// A first look, before any costly attempt at a proof. The other methods are dear where they fail, so
    /// they wait until proofs have had their turn.
    pub(crate) const QUICK: Self =
        Self { short_runs: 64_000, states: 0, states_per_instruction: 0, long_runs: 0, windows: 0 };
    /// For the checks that no proof has settled.
    pub(crate) const THOROUGH: Self = Self {
        short_runs: 1_800_000,
        states: 10_800_000,
        long_runs: 86_400_000,
        windows: 40_000,
        ..Self::QUICK
    };
    /// For those of them that probably fail, so that what is hard is getting there.
    pub(crate) const INSISTENT: Self = Self {
        short_runs: 2 * MILLION,
        states: 20 * MILLION,
        states_per_instruction: 30_000,
        long_runs: 300 * MILLION,
        windows: 0,
    };
    /// At the highest precision.
    pub(crate) const MAX: Self = Self {
        short_runs: 36 * MILLION,
        states: 216 * MILLION,
        states_per_instruction: 100_000,
        long_runs: 1728 * MILLION,
        windows: 400_000,
    };
}

/// Runs from `entry` that fail checks of `open`, at most one for each, in the order of their ids.
///
/// `hints` are values worth trying for variables. Each method takes the steps that `effort` allows, and
/// some in proportion to the program. The search ends early, with what it has, once `stop` says so.
pub(crate) fn search(
    program: &Program,
    entry: FunctionId,
    open: &[CheckId],
    hints: &[(FunctionId, SymbolId, Number)],
    effort: Effort,
    stop: &dyn Fn() -> bool,
) -> Vec<(CheckId, Run)> {
    if open.is_empty() {
        return Vec::new();
    }
    let code: Code<'_> = compile(program, entry, Stops::Nowhere);
    let mut findings = Findings::new(&code, open, effort.short_runs, stop);
    // Steering starts from the smallest run, and is the only method that adjusts how often a loop turns.
    steering::steer(&mut findings, hints, effort.short_runs);
    // Most overflows need no more than some input at an end of its type.
    patterns::try_corners(&mut findings, effort.short_runs / 2);
    let telling_values = paths::solve_paths(&mut findings, 2 * effort.short_runs);
    // It is the only one of the rest whose budget grows with the number of faults.
    windows::try_windows(&mut findings, effort.windows);
    if effort.states > 0 {
        let earned: u64 = effort.states_per_instruction * code.instructions.len() as u64;
        states::explore_states(&mut findings, &telling_values, effort.states + earned.min(MAX_EARNED));
    }
    patterns::try_long_runs(&mut findings, effort.long_runs);
    findings.finish()
}
