//! Runs programs exactly, and searches for runs that fail a check.
//!
//! Whatever the language leaves arbitrary is a *choice*, made when the value is first needed. The
//! list of a run's choices replays it. Every entry point needs the deep stack.

mod choice;
mod machine;
mod record;
mod search;
#[cfg(test)]
mod soundness;
mod store;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use record::Run;
pub(crate) use record::Value;
pub(crate) use search::{MAX_EFFORT, QUICK_EFFORT, THOROUGH_EFFORT, search};
#[cfg(test)]
pub(crate) use soundness::{Observed, hold_against_runs};

use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, Span};
use choice::{Dice, Given};
use machine::Allowance;

/// Where a run starts, where its arbitrary values come from, and how long it may take.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RunOptions {
    pub(crate) seed: u64,
    pub(crate) choices: Option<Vec<Number>>,
    pub(crate) steps: u64,
    pub(crate) entry: Option<String>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self { seed: 0, choices: None, steps: Self::DEFAULT_STEPS, entry: None }
    }
}

impl RunOptions {
    /// The step limit unless one is set. Every counterexample replays within it.
    pub const DEFAULT_STEPS: u64 = 200_000_000;

    /// Draws arbitrary values at random from this seed, unless choices are given. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Takes arbitrary values from this list, in the order the run needs them. `*` takes 0 or 1.
    #[must_use]
    pub fn choices(self, choices: impl IntoIterator<Item = Number>) -> Self {
        Self { choices: Some(choices.into_iter().collect()), ..self }
    }

    /// Stops after this many steps. A step is a statement, an operand or an operator; arithmetic on
    /// fractions and on numbers beyond 64 bits takes more, by their size.
    #[must_use]
    pub fn steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Starts at this function, with arbitrary arguments, instead of at the top level.
    #[must_use]
    pub fn entry(self, name: impl Into<String>) -> Self {
        Self { entry: Some(name.into()), ..self }
    }
}

/// How a run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    Finished,
    /// By this `assume`, or this `rand` with an empty range.
    Discarded(Span),
    Failed(CheckId),
    Limit(RunLimit),
    BadChoice(BadChoice),
}

/// What a run had too much of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RunLimit {
    #[error("the run reached its step limit")]
    Steps,
    #[error("calls and the code around them nest more than {} levels deep", machine::MAX_DEPTH)]
    Depth,
    #[error("a number grew beyond {} bits", machine::MAX_BITS)]
    NumberSize,
    #[error("the run needs more than {} MiB of memory", store::MAX_BYTES >> 20)]
    Memory,
}

/// The given choices do not fit the run.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("choice {} is {}, but `{label}` needs {wanted}", position + 1,
        given.as_ref().map_or("missing".to_owned(), Number::to_string))]
pub(crate) struct BadChoice {
    /// Counted from 0.
    pub(crate) position: usize,
    /// `None` if the choices ran out.
    pub(crate) given: Option<Number>,
    /// As for [`record::Input`].
    pub(crate) label: String,
    pub(crate) span: Span,
    /// Such as "an integer from 1 to 6".
    pub(crate) wanted: String,
}

/// Runs `entry`, which the caller has resolved from the name in `options`.
pub(crate) fn run(program: &Program, entry: FunctionId, options: &RunOptions) -> Run {
    let allowance = Allowance { steps: options.steps, depth: machine::MAX_DEPTH };
    match &options.choices {
        Some(choices) => Run::record(program, entry, allowance, Given::new(program, choices)),
        None => Run::record(program, entry, allowance, Dice::new(options.seed)),
    }
}
