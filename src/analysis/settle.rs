//! What is done about the checks that the first analysis leaves open: looking for a failing run, and
//! for a stronger proof.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{Precision, Report, Verdict};
use crate::cfg::{Layout, Meaning};
use crate::concrete::{self, Effort};
use crate::domain::Domain;
use crate::engine::{Solution, Stop, Watch};
use crate::escalation::{Escalated, Plan, Subject, escalate};
use crate::linear::{Constraint, Var};
use crate::number::Number;
use crate::program::{CheckId, FunctionId, PointId, Program, SymbolId};

/// Hints are taken from this many failing states, and this many variables of each.
const MAX_HINTED: usize = 32;

/// A value that a variable can have where a check may fail.
type Hint = (FunctionId, SymbolId, Number);

/// What the first analysis can tell the search for failing runs.
pub(super) struct Leads {
    hints: Vec<Hint>,
    /// The checks that every run fails if it gets there.
    doomed: Vec<CheckId>,
}

impl Leads {
    pub(super) fn new<D: Domain>(program: &Program, layouts: &[Layout], solution: &Solution<D>) -> Self {
        Self { hints: hints(program, layouts, solution), doomed: solution.doomed() }
    }
}

/// The ends of the variables' ranges in the states where checks may fail.
fn hints<D: Domain>(program: &Program, layouts: &[Layout], solution: &Solution<D>) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (check, state) in solution.failures().take(MAX_HINTED) {
        let function = program[*check].function;
        for (var, meaning) in layouts[function.index()].vars().take(MAX_HINTED) {
            if let Meaning::Scalar(symbol) = meaning {
                hints.extend(state.bounds(&var.into()).ends().map(|end| (function, *symbol, end)));
            }
        }
    }
    hints.sort();
    hints.dedup();
    hints
}

impl Report {
    /// A quick search comes first, since no proof attempt can close a check that fails. Each level does
    /// all that the one below does before its own work, so it loses nothing. Without `leads` there is no search.
    pub(super) fn settle(
        &mut self,
        precision: Precision,
        leads: Option<&Leads>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        self.search(&self.open_checks(), leads, Effort::QUICK, watch)?;
        let mut suspects: BTreeSet<CheckId> = BTreeSet::new();
        if precision >= Precision::Default {
            suspects.extend(leads.iter().flat_map(|leads| &leads.doomed));
            suspects.extend(self.escalate(&Plan::DEFAULT, watch)?);
            self.prove(&self.open_checks(), &crate::prover::Plan::DEFAULT, watch)?;
        }
        self.search(&self.open_checks(), leads, Effort::THOROUGH, watch)?;
        let mut open_suspects: Vec<CheckId> = self.open_checks();
        open_suspects.retain(|check| suspects.contains(check));
        self.search(&open_suspects, leads, Effort::INSISTENT, watch)?;
        if precision >= Precision::Max {
            self.escalate(&Plan::MAX, watch)?;
            self.prove(&self.open_checks(), &crate::prover::Plan::MAX, watch)?;
            self.search(&self.open_checks(), leads, Effort::MAX, watch)?;
        }
        Ok(())
    }

    /// The pursued checks that have no verdict yet, in source order.
    pub(super) fn open_checks(&self) -> Vec<CheckId> {
        let mut open: Vec<CheckId> = self.pursued().collect();
        open.retain(|check| matches!(self.verdicts[check.index()], Verdict::Unknown(_)));
        open.sort_by_key(|check| self.program[*check].span.start);
        open
    }

    fn search(
        &mut self,
        checks: &[CheckId],
        leads: Option<&Leads>,
        effort: Effort,
        watch: &Watch,
    ) -> Result<(), Stop> {
        let Some(Leads { hints, .. }) = leads else { return Ok(()) };
        let start = Instant::now();
        let stop = || watch.look().is_err();
        for (check, run) in concrete::search(&self.program, self.cfg.entry, checks, hints, effort, &stop) {
            self.verdicts[check.index()] = Verdict::Violated(Box::new(run));
        }
        self.stats.search += start.elapsed();
        watch.look()
    }

    /// What the first analysis found at `point`, if it kept its states there.
    fn first_facts(&self, point: PointId, vars: &[Var]) -> Vec<Constraint> {
        let mut cases = self.proofs[0].invariant(self.program[point].function, point, vars).cases;
        if cases.len() == 1 { cases.remove(0) } else { Vec::new() }
    }

    /// Returns the checks that some run of their slice fails.
    pub(super) fn escalate(&mut self, plan: &Plan, watch: &mut Watch) -> Result<Vec<CheckId>, Stop> {
        let (start, open) = (Instant::now(), self.open_checks());
        if open.is_empty() {
            return Ok(Vec::new());
        }
        let keeps_heads: bool = self.cfg.keeps_heads();
        let known =
            |head: PointId, vars: &[Var]| if keeps_heads { self.first_facts(head, vars) } else { Vec::new() };
        let subject = Subject {
            program: &self.program,
            cfg: &self.cfg,
            layouts: &self.layouts,
            known: &known,
            // The prover reads the states at loop heads, and would take a missing one for unreachable.
            keeps_states: self.has_invariants || keeps_heads,
        };
        let Escalated { successes, products, cut_short, failing } = escalate(plan, subject, &open, watch)?;
        for (function, var, factors) in products {
            self.layouts[function.index()].add_product(var, factors);
        }
        for (method, success) in successes {
            self.stats.credit(method, success.closed.len());
            for (check, outcome) in &success.closed {
                self.verdicts[check.index()] = outcome.clone().into();
            }
            self.proofs.push(Box::new(success));
        }
        for check in cut_short {
            self.is_cut_short[check.index()] = true;
        }
        self.stats.escalation += start.elapsed();
        Ok(failing)
    }
}
