//! What is done about the checks that the first analysis leaves open: looking for a failing run, and
//! for a stronger proof.

use std::time::Instant;

use super::{Precision, Report, Verdict};
use crate::cfg::{Layout, Meaning};
use crate::concrete::{self, MAX_EFFORT, QUICK_EFFORT, THOROUGH_EFFORT};
use crate::domain::Domain;
use crate::engine::{Solution, Stop, Watch};
use crate::escalation::{Escalated, Plan, Subject, escalate};
use crate::linear::{Constraint, Var};
use crate::number::Number;
use crate::program::{CheckId, FunctionId, PointId, Program, SymbolId};

/// Hints are taken from this many failing states, and this many variables of each.
const MAX_HINTED: usize = 32;

/// A value that a variable can have where a check may fail.
pub(super) type Hint = (FunctionId, SymbolId, Number);

/// The ends of the variables' ranges in the states where checks may fail.
pub(super) fn hints<D: Domain>(program: &Program, layouts: &[Layout], solution: &Solution<D>) -> Vec<Hint> {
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
    /// all that the one below does before its own work, so it loses nothing. Without `hints` there is no search.
    pub(super) fn settle(
        &mut self,
        precision: Precision,
        hints: Option<&[Hint]>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        self.search(hints, QUICK_EFFORT, watch)?;
        if precision >= Precision::Default {
            self.escalate(&Plan::DEFAULT, watch)?;
            self.prove(&self.open_checks(), &crate::prover::Plan::DEFAULT, watch)?;
        }
        self.search(hints, THOROUGH_EFFORT, watch)?;
        if precision >= Precision::Max {
            self.escalate(&Plan::MAX, watch)?;
            self.prove(&self.open_checks(), &crate::prover::Plan::MAX, watch)?;
            self.search(hints, MAX_EFFORT, watch)?;
        }
        Ok(())
    }

    /// The pursued checks that have no verdict yet, in source order.
    fn open_checks(&self) -> Vec<CheckId> {
        let mut open: Vec<CheckId> = self.pursued().collect();
        open.retain(|check| matches!(self.verdicts[check.index()], Verdict::Unknown(_)));
        open.sort_by_key(|check| self.program[*check].span.start);
        open
    }

    fn search(&mut self, hints: Option<&[Hint]>, effort: u64, watch: &Watch) -> Result<(), Stop> {
        let (start, open) = (Instant::now(), self.open_checks());
        let Some(hints) = hints.filter(|_| !open.is_empty()) else { return Ok(()) };
        for (check, run) in
            concrete::search(&self.program, self.cfg.entry, &open, hints, effort, &|| watch.look().is_err())
        {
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

    fn escalate(&mut self, plan: &Plan, watch: &mut Watch) -> Result<(), Stop> {
        let (start, open) = (Instant::now(), self.open_checks());
        if open.is_empty() {
            return Ok(());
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
        let Escalated { successes, products, cut_short } = escalate(plan, subject, &open, watch)?;
        for (function, var, factors) in products {
            self.layouts[function.index()].add_product(var, factors);
        }
        for success in successes {
            for (check, outcome) in &success.closed {
                self.verdicts[check.index()] = outcome.clone().into();
            }
            self.proofs.push(Box::new(success));
        }
        for check in cut_short {
            self.is_cut_short[check.index()] = true;
        }
        self.stats.escalation += start.elapsed();
        Ok(())
    }
}
