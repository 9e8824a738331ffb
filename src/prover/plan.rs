//! The attempts that the prover makes, in order, and what they may spend.
//!
//! Work is counted in steps of the solver, never in time, so results are the same on every machine.

const MILLION: u64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Attempt {
    /// Passes loops by induction, with what the attempts before it have wished for.
    Induction,
    /// The same, with equations from concrete runs as well.
    Polynomials,
    /// The same, with sums of elements as closed forms.
    Totals,
    /// Follows loops to their end where it can.
    Unrolling,
}

impl Attempt {
    /// What statistics call it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Induction => "induction",
            Self::Polynomials => "equations from runs",
            Self::Totals => "running totals",
            Self::Unrolling => "symbolic unrolling",
        }
    }

    /// The others describe loops in symbols of their own, which mean nothing to a later attempt.
    pub(super) fn makes_wishes(self) -> bool {
        matches!(self, Self::Induction | Self::Polynomials)
    }
}

const ATTEMPTS: &[Attempt] = &[
    // Closed forms and the checks themselves settle most of what can be settled.
    Attempt::Induction,
    // The open checks are now known in terms of each loop's symbols.
    Attempt::Induction,
    // Sampling and elimination have a fixed price, which easy programs should not pay.
    Attempt::Polynomials,
    // A sum that has a closed form gets no guesses at its bounds, so this cannot be part of the others.
    Attempt::Totals,
    // It is exact but proves nothing of long loops, and leaves no invariant to show.
    Attempt::Unrolling,
    // Each further round carries a wish past one more loop.
    Attempt::Induction,
    Attempt::Induction,
];

pub(crate) struct Plan {
    pub(super) attempts: &'static [Attempt],
    /// The most work for one attempt, and for all that fail.
    pub(super) attempt_budget: u64,
    pub(super) loss_budget: u64,
    /// Both grow by this for each statement, since executing the program at all takes work.
    pub(super) statement_allowance: u64,
    /// A program with more statements is left alone.
    pub(super) max_statements: usize,
}

impl Plan {
    pub(crate) const DEFAULT: Self = Self {
        attempts: ATTEMPTS,
        attempt_budget: 10 * MILLION,
        loss_budget: 24 * MILLION,
        statement_allowance: 1000,
        max_statements: 20_000,
    };

    pub(crate) const MAX: Self = Self {
        attempts: ATTEMPTS,
        attempt_budget: 120 * MILLION,
        loss_budget: 400 * MILLION,
        statement_allowance: 4000,
        max_statements: 200_000,
    };
}
