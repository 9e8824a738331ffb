//! Proves checks by guessing invariants and confirming them with a small solver of its own.
//!
//! This reaches what no numeric domain holds: facts about all elements of an array, polynomials, quotients
//! by variables, and whatever the user gives as a hint. It reads the program, not its graphs.

mod guess;
mod lemma;
pub(crate) mod logic;
mod outline;
mod paths;
mod plan;
mod reasoner;
mod solver;
mod symbolic;
mod task;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use self::lemma::Fact;
pub(crate) use self::plan::Plan;
pub(crate) use self::reasoner::{Claim, Purpose};
pub(crate) use self::solver::axioms;
pub(crate) use self::task::{Established, Task};

use self::guess::{Equations, Guides, Wish};
use self::lemma::Lemma;
use self::logic::Terms;
use self::plan::Attempt;
use self::reasoner::Reasoner;
use self::symbolic::{Abandoned, Execution, Findings, Names, Obligation};
use crate::program::{CallGraph, CheckId, FunctionId, PointId, SymbolId};

/// Further wishes are dropped, since each brings candidates to every loop.
const MAX_WISHES: usize = 24;
/// What putting the invariants into words may take.
const WORDING_BUDGET: u64 = 2_000_000;

/// What the prover has shown.
pub(crate) struct Theorem {
    /// The checks that it closed, sorted.
    pub(crate) proved: Vec<CheckId>,
    /// The name of each attempt that proved some, and how many.
    pub(crate) credits: Vec<(&'static str, usize)>,
    /// The steps of the proofs, over `terms`.
    pub(crate) claims: Vec<Claim>,
    pub(crate) terms: Terms,
    pub(crate) facts: Vec<Fact>,
    /// Whether a limit on work or size ended an attempt.
    pub(crate) is_cut_short: bool,
}

struct Prover<'a> {
    task: Task<'a>,
    calls: CallGraph,
    reasoner: Reasoner,
    names: Names,
    /// It has an entry for each check.
    is_open: Vec<bool>,
    wishes: Vec<Wish>,
    equations: Option<Equations>,
    /// Those of the latest successful attempt that passed every loop by induction.
    lemmas: Vec<Lemma>,
    is_cut_short: bool,
}

/// Tries to prove the `open` checks, until `is_stopped` says that nobody waits for the answer.
pub(crate) fn prove(task: Task<'_>, open: &[CheckId], plan: &Plan, is_stopped: &dyn Fn() -> bool) -> Theorem {
    let statements: usize = task.program.stmts.len();
    if statements > plan.max_statements {
        return Theorem {
            proved: Vec::new(),
            credits: Vec::new(),
            claims: Vec::new(),
            terms: Terms::new(),
            facts: Vec::new(),
            is_cut_short: true,
        };
    }
    let mut prover = Prover::new(task, open);
    let allowance: u64 = plan.statement_allowance * statements as u64;
    let mut spare: u64 = plan.loss_budget + allowance;
    let mut granted_wishes: Option<usize> = None;
    let mut credits: Vec<(&'static str, usize)> = Vec::new();
    for &attempt in plan.attempts {
        // Without a new wish, induction would only repeat itself.
        let is_repetition: bool =
            attempt == Attempt::Induction && granted_wishes == Some(prover.wishes.len());
        let is_idle: bool = attempt == Attempt::Totals && !prover.has_arrays();
        let unproved: usize = prover.unproved();
        if is_repetition || is_idle || is_stopped() || unproved == 0 {
            continue;
        }
        if attempt.makes_wishes() {
            granted_wishes = Some(prover.wishes.len());
        }
        let start: u64 = prover.reasoner.terms.work;
        prover.reasoner.work_limit = start + spare.min(plan.attempt_budget + allowance);
        if prover.attempt(attempt) {
            credits.push((attempt.name(), unproved - prover.unproved()));
        } else {
            spare = spare.saturating_sub(prover.reasoner.terms.work - start);
        }
    }
    let facts: Vec<Fact> = prover.facts();
    let mut proved: Vec<CheckId> =
        open.iter().copied().filter(|check| !prover.is_open[check.index()]).collect();
    proved.sort_unstable();
    let Reasoner { claims, terms, .. } = prover.reasoner;
    Theorem { proved, credits, claims, terms, facts, is_cut_short: prover.is_cut_short }
}

impl<'a> Prover<'a> {
    fn new(task: Task<'a>, open: &[CheckId]) -> Self {
        let mut is_open: Vec<bool> = vec![false; task.program.checks.len()];
        for check in open {
            is_open[check.index()] = true;
        }
        Self {
            task,
            calls: outline::call_graph(task.program),
            reasoner: Reasoner::new(),
            names: Names::default(),
            is_open,
            wishes: Vec::new(),
            equations: None,
            lemmas: Vec::new(),
            is_cut_short: false,
        }
    }

    fn unproved(&self) -> usize {
        self.is_open.iter().filter(|is_open| **is_open).count()
    }

    fn has_arrays(&self) -> bool {
        self.task
            .program
            .functions
            .iter()
            .any(|function| function.symbols.iter().any(|symbol| symbol.is_array))
    }

    /// Returns whether it closed a check. If not, its claims are of no use and are dropped.
    fn attempt(&mut self, attempt: Attempt) -> bool {
        if attempt == Attempt::Polynomials {
            self.equations = Some(Equations::observe(self.task));
        }
        let claims: usize = self.reasoner.claims.len();
        let execution = Execution {
            task: self.task,
            calls: &self.calls,
            is_open: &self.is_open,
            guides: Guides { wishes: &self.wishes, equations: self.equations.as_ref() },
            attempt,
        };
        let has_closed: bool = match execution.run(&mut self.reasoner, &mut self.names) {
            Ok(findings) => self.discharge(attempt, findings),
            Err(Abandoned) => false,
        };
        self.is_cut_short |= self.reasoner.is_out_of_work();
        if !has_closed {
            self.reasoner.claims.truncate(claims);
        }
        has_closed
    }

    /// Closes each open check whose obligations all hold, and wishes for one that does not.
    fn discharge(&mut self, attempt: Attempt, findings: Findings) -> bool {
        let mut is_still_open: Vec<bool> = vec![false; self.is_open.len()];
        let mut wishes: Vec<Wish> = Vec::new();
        for Obligation { check, path, goal } in findings.obligations {
            if !is_still_open[check.index()] && !self.reasoner.proves(path, goal, Purpose::Check(check)) {
                is_still_open[check.index()] = true;
                if wishes.len() < MAX_WISHES {
                    wishes.extend(Wish::all(&mut self.reasoner, path, goal, &self.names.counters));
                }
            }
        }
        let has_closed: bool = is_still_open != self.is_open;
        self.is_open = is_still_open;
        if attempt.makes_wishes() {
            for wish in wishes.into_iter().chain(findings.wishes) {
                if self.wishes.len() < MAX_WISHES && !self.wishes.contains(&wish) {
                    self.wishes.push(wish);
                }
            }
        }
        if has_closed && attempt != Attempt::Unrolling {
            self.lemmas = findings.lemmas;
        }
        has_closed
    }

    /// A lemma speaks for its loop only if every run that comes there does so by that one way.
    fn facts(&mut self) -> Vec<Fact> {
        let program = self.task.program;
        let mut instances: BTreeMap<PointId, usize> = BTreeMap::new();
        for lemma in &self.lemmas {
            *instances.entry(lemma.head).or_default() += 1;
        }
        let under_recursion: BTreeSet<FunctionId> = self.calls.under_recursion();
        self.reasoner.work_limit = self.reasoner.terms.work + WORDING_BUDGET;
        let claims: usize = self.reasoner.claims.len();
        let mut facts: Vec<Fact> = Vec::new();
        for lemma in &self.lemmas {
            let function: FunctionId = program[lemma.head].function;
            if instances[&lemma.head] == 1
                && !under_recursion.contains(&function)
                && !self.reasoner.is_out_of_work()
            {
                let is_visible = |symbol: SymbolId| self.task.established.is_visible(lemma.head, symbol);
                facts.extend(lemma.facts(&mut self.reasoner, &program[function], &is_visible));
            }
        }
        self.reasoner.claims.truncate(claims);
        facts
    }
}
