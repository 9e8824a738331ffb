//! Everything that an analysis found. The `report` module turns it into text.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Duration;

use super::namesakes::Namesakes;
use super::{Dialect, Proof, Reason};
use crate::cfg::{Cfg, Layout};
use crate::concrete::Run;
use crate::engine::{Effort, Outcome};
use crate::program::{CheckId, CheckKind, Diagnostic, Language, PointId, Program, Source, Span, SymbolId};

/// The invariants of a program and the fate of its checks.
pub struct Report {
    pub(crate) source: Source,
    pub(crate) dialect: Dialect,
    /// The function that the user asked to start at.
    pub(crate) entry: Option<String>,
    pub(crate) program: Program,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) cfg: Cfg,
    /// One for each function.
    pub(crate) layouts: Vec<Layout>,
    /// The chosen domain's first, then one for each escalation that proved something more.
    pub(crate) proofs: Vec<Box<dyn Proof>>,
    /// What the prover has shown, where it closed a check.
    pub(crate) theorems: Vec<crate::prover::Theorem>,
    /// What is proved at a point beyond the linear facts of `proofs`.
    pub(crate) extras: BTreeMap<PointId, Vec<Extra>>,
    /// One for each check. A check that is not pursued keeps the verdict of the first analysis.
    pub(crate) verdicts: Vec<Verdict>,
    /// For each check, whether an attempt on it ended at a limit that [`Precision::Max`](super::Precision) raises.
    pub(crate) is_cut_short: Vec<bool>,
    /// For each check that is pursued and unknown.
    pub(crate) reasons: BTreeMap<CheckId, Reason>,
    /// The one among `warnings`, if any, that says why no run gets to the checks.
    pub(crate) vacuity: Option<Diagnostic>,
    /// `None` for all of them.
    pub(super) pursued_kinds: Option<Vec<CheckKind>>,
    /// Whether the proofs kept their states.
    pub(crate) has_invariants: bool,
    /// False if the program defines its own `len`, so that lengths cannot be written.
    pub(super) has_builtin_len: bool,
    pub(super) has_shadowing: bool,
    /// One for each function, made when a name is first looked up there.
    pub(super) namesakes: Vec<OnceLock<Namesakes>>,
    pub(crate) stats: Stats,
}

/// A fact that is not linear, such as a polynomial equation or a `forall`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Extra {
    /// A condition that can stand beside `&&` without further parentheses.
    pub(crate) text: String,
    /// Those that it names. It is shown only where they all are.
    pub(crate) symbols: Vec<SymbolId>,
}

#[derive(Debug)]
pub(crate) enum Verdict {
    Proved,
    Unreachable,
    Violated(Box<Run>),
    /// With a chain of calls under which it is not proved, from the entry inward.
    Unknown(Vec<Span>),
}

/// What is known of a check.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// No run fails it.
    Proved,
    /// No run gets there.
    Unreachable,
    /// A concrete run fails it.
    Violated,
    /// Neither a proof nor a failing run was found.
    Unknown,
}

impl Status {
    /// Whether no run fails the check.
    pub fn holds(self) -> bool {
        matches!(self, Self::Proved | Self::Unreachable)
    }
}

impl From<Outcome> for Verdict {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Unreachable => Self::Unreachable,
            Outcome::Passes => Self::Proved,
            Outcome::MayFail(chain) => Self::Unknown(chain),
        }
    }
}

impl Verdict {
    pub(crate) fn status(&self) -> Status {
        match self {
            Self::Proved => Status::Proved,
            Self::Unreachable => Status::Unreachable,
            Self::Violated(_) => Status::Violated,
            Self::Unknown(_) => Status::Unknown,
        }
    }
}

impl Report {
    /// Whether every check of the chosen kinds is proved or unreachable.
    pub fn is_proved(&self) -> bool {
        self.statuses().all(Status::holds)
    }

    /// The language in which the source was read.
    pub fn language(&self) -> Language {
        self.program.language
    }

    /// Whether `check` is of a kind that the user asked about.
    pub(crate) fn is_pursued(&self, check: CheckId) -> bool {
        self.pursued_kinds.as_ref().is_none_or(|kinds| kinds.contains(&self.program[check].kind))
    }

    /// The checks that are pursued, in no particular order.
    pub(crate) fn pursued(&self) -> impl Iterator<Item = CheckId> {
        (0..self.verdicts.len() as u32).map(CheckId).filter(|check| self.is_pursued(*check))
    }

    /// The status of each check that is pursued.
    pub(crate) fn statuses(&self) -> impl Iterator<Item = Status> {
        self.pursued().map(|check| self.verdicts[check.index()].status())
    }

    /// What looks like a mistake in the program, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Where the time went.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

/// Times and counts for one analysis.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Parsing, and checking names and types.
    pub parsing: Duration,
    /// Building the control-flow graphs.
    pub lowering: Duration,
    /// The chosen domain's fixpoint.
    pub fixpoint: Duration,
    /// The stronger methods, on the checks that it left open.
    pub escalation: Duration,
    /// The search for failing runs.
    pub search: Duration,
    /// Finding the reasons for unknown and unreachable checks.
    pub explanation: Duration,
    /// The program's variables and arrays, over all functions.
    pub variables: usize,
    /// Passes over a loop's body.
    pub iterations: u64,
    /// Widenings at loop heads.
    pub widenings: u64,
    /// Analyses of a function's body, the entry's included.
    pub contexts: u64,
    /// The most bounds on pairs of variables in one state, among the exit's and a sample of others.
    pub stored_cells: usize,
    /// How many such bounds a dense octagon has, for the function with the most variables.
    pub dense_cells: u64,
    /// The stronger methods that proved something, in the order in which they first did, each with how
    /// many checks it proved. The names are for people, and may change.
    pub methods: Vec<(&'static str, usize)>,
}

impl Stats {
    pub(super) fn credit(&mut self, method: &'static str, checks: usize) {
        match self.methods.iter_mut().find(|(name, _)| *name == method) {
            Some((_, count)) => *count += checks,
            None => self.methods.push((method, checks)),
        }
    }

    pub(super) fn count(&mut self, program: &Program, layouts: &[Layout], effort: Effort) {
        let symbols = program.functions.iter().flat_map(|function| &function.symbols);
        self.variables = symbols.filter(|symbol| !symbol.is_hidden && symbol.global.is_none()).count();
        self.iterations = effort.iterations;
        self.widenings = effort.widenings;
        self.contexts = effort.contexts;
        self.stored_cells = effort.stored_cells;
        let most = layouts.iter().map(|layout| layout.vars().count() as u64).max().unwrap_or(0);
        self.dense_cells = 2 * most * most.saturating_sub(1);
    }
}
