//! Hands the open checks to the prover, and takes its results into the report.

use std::time::Instant;

use super::invariant::Extra;
use super::{Report, Verdict};
use crate::engine::{Stop, Watch};
use crate::linear::{Formula, Var};
use crate::program::{CheckId, FunctionId, PointId, SymbolId};
use crate::prover::{self, Established, Plan, Task, Theorem};

impl Established for Report {
    fn invariants(&self, point: PointId, vars: &[Var]) -> Vec<Formula> {
        // Other states are kept for some formats only, and a verdict must not depend on the format.
        if !self.cfg.keeps_heads() {
            return Vec::new();
        }
        let function: FunctionId = self.program[point].function;
        let proofs = self.proofs.iter().filter(|proof| proof.covers(function));
        proofs.map(|proof| proof.invariant(function, point, vars)).collect()
    }

    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        self.proofs[0].triples(function)
    }

    fn is_visible(&self, point: PointId, symbol: SymbolId) -> bool {
        Report::is_visible(self, point, symbol)
    }
}

impl Report {
    pub(super) fn prove(&mut self, open: &[CheckId], plan: &Plan, watch: &Watch) -> Result<(), Stop> {
        if open.is_empty() {
            return Ok(());
        }
        let start = Instant::now();
        let task =
            Task { program: &self.program, entry: self.cfg.entry, layouts: &self.layouts, established: self };
        let theorem: Theorem = prover::prove(task, open, plan, &|| watch.look().is_err());
        for check in open {
            self.is_cut_short[check.index()] |= theorem.is_cut_short;
        }
        for check in &theorem.proved {
            self.verdicts[check.index()] = Verdict::Proved;
        }
        for &(method, checks) in &theorem.credits {
            self.stats.credit(method, checks);
        }
        for fact in theorem.facts.iter().filter(|fact| !fact.is_linear) {
            let extra = Extra { text: fact.text.clone(), symbols: fact.symbols.clone() };
            let extras: &mut Vec<Extra> = self.extras.entry(fact.head).or_default();
            if !extras.contains(&extra) {
                extras.push(extra);
            }
        }
        if !theorem.proved.is_empty() {
            self.theorems.push(theorem);
        }
        self.stats.escalation += start.elapsed();
        watch.look()
    }
}
