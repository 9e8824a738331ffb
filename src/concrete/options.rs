//! What a caller can say about one run.

use crate::number::Number;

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
    /// fractions and on numbers beyond 64 bits takes more, by their size. The turns that a long run
    /// leaps over take none.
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
