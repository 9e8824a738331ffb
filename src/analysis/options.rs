//! What to analyse with, and how hard to try.

use std::time::Duration;

use super::Dialect;
use crate::engine::{Monitor, Settings};
use crate::number::Number;
use crate::program::CheckKind;

/// The built-in domains.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum DomainKind {
    /// [`Octagon`](crate::Octagon)
    #[default]
    Octagon,
    /// [`DenseOctagon`](crate::DenseOctagon), which gives the same results more slowly.
    DenseOctagon,
    /// [`Intervals`](crate::Intervals)
    Interval,
    /// [`Signs`](crate::Signs)
    Sign,
    /// [`Constants`](crate::Constants)
    Constant,
    /// [`Congruences`](crate::Congruences)
    Congruence,
    /// [`Zone`](crate::Zone)
    Zone,
    /// [`Polyhedron`](crate::Polyhedron)
    Polyhedra,
}

/// How much is spent on the checks that the domain leaves open. A higher level proves everything
/// that a lower one does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Precision {
    /// The domain alone.
    Fast,
    /// Stronger methods too, on the code that open checks depend on.
    Default,
    /// More of them, with a larger budget.
    Max,
}

/// Options for [`analyze`](crate::analyze), set one method at a time.
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(super) domain: DomainKind,
    pub(super) precision: Option<Precision>,
    pub(super) seeks_failures: bool,
    pub(super) explains: bool,
    /// `None` for all of them.
    pub(super) pursued_kinds: Option<Vec<CheckKind>>,
    pub(super) dialect: Dialect,
    pub(super) entry: Option<String>,
    pub(super) timeout: Option<Duration>,
    pub(super) monitor: Monitor,
    pub(super) settings: Settings,
}

impl Default for Options {
    fn default() -> Self {
        let settings = Settings {
            widening_delay: Self::DEFAULT_WIDENING_DELAY,
            narrowing_steps: Self::DEFAULT_NARROWING_STEPS,
            ..Settings::default()
        };
        Self {
            domain: DomainKind::default(),
            precision: None,
            seeks_failures: true,
            explains: true,
            pursued_kinds: None,
            dialect: Dialect::new(),
            entry: None,
            timeout: None,
            monitor: Monitor::new(),
            settings,
        }
    }
}

impl Options {
    /// See [`Self::widening_delay`].
    pub const DEFAULT_WIDENING_DELAY: u32 = 1;
    /// See [`Self::narrowing_steps`].
    pub const DEFAULT_NARROWING_STEPS: u32 = 2;

    /// What the `analyze` command does without flags.
    pub fn new() -> Self {
        Self::default()
    }

    /// The domain that runs first, on the whole program.
    pub fn domain(self, domain: DomainKind) -> Self {
        Self { domain, ..self }
    }

    /// Unless set, this is [`Precision::Default`] for the two octagon domains and
    /// [`Precision::Fast`] for any other.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// Whether to look for runs that fail the open checks, as is done unless told. Without one, no
    /// check is called violated.
    pub fn seek_failures(self, seeks_failures: bool) -> Self {
        Self { seeks_failures, ..self }
    }

    /// Whether to find a reason for each unknown check, and to warn when no run gets to the checks, as is
    /// done unless told. Either costs one more fixpoint of the first domain.
    pub fn explain(self, explains: bool) -> Self {
        Self { explains, ..self }
    }

    /// Pursues, reports and counts only these kinds of check. A run that fails a check of another kind
    /// still stops there.
    pub fn checks(self, kinds: impl IntoIterator<Item = CheckKind>) -> Self {
        Self { pursued_kinds: Some(kinds.into_iter().collect()), ..self }
    }

    pub(super) fn pursues(&self, kind: CheckKind) -> bool {
        self.pursued_kinds.as_ref().is_none_or(|kinds| kinds.contains(&kind))
    }

    /// How the source is read.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Starts at this function, with arbitrary arguments, and not at the top level or at C's `main`.
    pub fn entry(self, function: impl Into<String>) -> Self {
        Self { entry: Some(function.into()), ..self }
    }

    /// Gives up after this long. The clock is read between operations.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Reports progress to `monitor`, and lets it cancel.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// How many iterations of each loop are analysed one by one, before a fixpoint sums up the rest.
    pub fn unroll(mut self, iterations: u32) -> Self {
        self.settings.unrolled_rounds = iterations;
        self
    }

    /// How many times a loop head is joined before it is widened.
    pub fn widening_delay(mut self, joins: u32) -> Self {
        self.settings.widening_delay = joins;
        self
    }

    /// How many times, at most, a stable loop head is narrowed.
    pub fn narrowing_steps(mut self, steps: u32) -> Self {
        self.settings.narrowing_steps = steps;
        self
    }

    /// Whether widening stops at zero and at the constants of the loop's own guards, as it does unless told.
    pub fn loop_thresholds(mut self, are_used: bool) -> Self {
        self.settings.uses_thresholds = are_used;
        self
    }

    /// Constants at which, and at whose opposites, every widening stops.
    pub fn thresholds(mut self, constants: impl IntoIterator<Item = Number>) -> Self {
        self.settings.extra_thresholds = constants.into_iter().collect();
        self
    }

    /// Whether the report holds invariants, as it does unless told. The analysis and its verdicts are
    /// the same without them, in less time and memory, and every invariant then reads `true`.
    pub fn keep_invariants(mut self, are_kept: bool) -> Self {
        self.settings.keeps_states = are_kept;
        self
    }

    /// Whether the report holds the states that each loop head went through.
    pub fn keep_iterates(mut self, are_kept: bool) -> Self {
        self.settings.keeps_iterates = are_kept;
        self
    }
}
