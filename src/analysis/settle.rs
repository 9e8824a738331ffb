//! What is done about the checks that the first analysis leaves open: looking for a failing run, and
//! for a stronger proof.

use std::time::Instant;

use super::proof::Solved;
use super::{Precision, Report, Verdict};
use crate::cfg::{Layout, Meaning};
use crate::concrete::{self, MAX_EFFORT, QUICK_EFFORT, THOROUGH_EFFORT};
use crate::domain::Domain;
use crate::engine::{Solution, Stop, Watch};
use crate::escalation::{Escalation, Partition, Plan};
use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, SymbolId};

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
        }
        self.search(hints, THOROUGH_EFFORT, watch)?;
        if precision >= Precision::Max {
            self.escalate(&Plan::MAX, watch)?;
            self.search(hints, MAX_EFFORT, watch)?;
        }
        Ok(())
    }

    /// In source order.
    fn open_checks(&self) -> Vec<CheckId> {
        let checks = (0..).map(CheckId).zip(&self.verdicts);
        let mut open: Vec<_> = checks
            .filter(|(_, verdict)| matches!(verdict, Verdict::Unknown(_)))
            .map(|(check, _)| check)
            .collect();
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

    fn escalate(&mut self, plan: &Plan, watch: &mut Watch) -> Result<(), Stop> {
        let (start, open) = (Instant::now(), self.open_checks());
        if open.is_empty() {
            return Ok(());
        }
        let mut escalation = Escalation::new(&self.program, &self.cfg, &self.layouts, self.has_invariants);
        escalation.run(plan, &open, watch)?;
        let (successes, products) = escalation.finish();
        for (function, var, factors) in products {
            self.layouts[function.index()].add_product(var, factors);
        }
        for success in successes {
            let mut is_proved = vec![false; self.verdicts.len()];
            for (check, outcome) in success.closed {
                (self.verdicts[check.index()], is_proved[check.index()]) = (outcome.into(), true);
            }
            let (solution, point_nodes, is_covered) =
                (success.solution, success.point_nodes, success.is_covered);
            self.proofs.push(Box::new(Solved::<Partition> { solution, point_nodes, is_covered, is_proved }));
        }
        self.stats.escalation += start.elapsed();
        Ok(())
    }
}
