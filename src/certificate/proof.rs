//! What one proof claims: a Hoare triple for each calling context, with an invariant at each point.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::invariant::{Definitions, Invariant};
use super::predicate::{Predicate, parameter};
use super::script::{Closed, Script};
use super::step::Walk;
use super::term::Term;
use crate::analysis::{Proof, Report, Status};
use crate::linear::{Formula, Var};
use crate::program::{CheckId, FunctionId, PointId, PointKind};

pub(super) struct Claims<'a> {
    report: &'a Report,
    /// The position in [`Report::proofs`].
    rank: usize,
    /// By function.
    contracts: Vec<Contract>,
}

/// A function as its callers see it.
pub(super) struct Contract {
    /// The entry and the summary of each context.
    contexts: Vec<(Predicate, Predicate)>,
    /// The entry of some context holds.
    pub(super) requires: Predicate,
    /// The summary of each context holds if its entry does.
    pub(super) ensures: Predicate,
}

pub(super) struct Triple {
    pub(super) entry: Predicate,
    pub(super) summary: Predicate,
    pub(super) invariants: FxHashMap<PointId, Invariant>,
    /// The variables of the products that the invariants mention.
    pub(super) factors: BTreeSet<Var>,
}

impl<'a> Claims<'a> {
    /// Defines every function's contract.
    pub(super) fn new(report: &'a Report, rank: usize, script: &mut Script) -> Self {
        let mut claims = Self { report, rank, contracts: Vec::new() };
        let frames = (0..report.program.functions.len() as u32).map(|id| Frame::new(report, FunctionId(id)));
        claims.contracts = frames.map(|frame| claims.define_contract(frame, script)).collect();
        claims
    }

    fn proof(&self) -> &dyn Proof {
        &*self.report.proofs[self.rank]
    }

    /// The first proof alone shows what does not depend on invariants: the range rule of arrays, and
    /// what the layouts say of parameters. The others rely on that.
    pub(super) fn is_first(&self) -> bool {
        self.rank == 0
    }

    pub(super) fn contract(&self, function: FunctionId) -> &Contract {
        &self.contracts[function.index()]
    }

    /// The status of `check`, if it is for this proof to show. What no proof claims falls to the first.
    pub(super) fn duty(&self, check: CheckId) -> Option<Status> {
        let status = self.report.verdicts[check.index()].status();
        let prover = self.report.proofs.iter().position(|proof| proof.proves(check));
        (status.holds() && prover.unwrap_or(0) == self.rank).then_some(status)
    }

    /// `kind`, with the numbers of the proof and of the context where there are several.
    fn label(&self, kind: &str, context: Option<usize>) -> String {
        let proof = if self.report.proofs.len() > 1 { format!(".p{}", self.rank + 1) } else { String::new() };
        let context = context.map(|context| format!(".c{}", context + 1)).unwrap_or_default();
        format!("{kind}{proof}{context}")
    }

    fn define_contract(&self, frame: Frame<'_>, script: &mut Script) -> Contract {
        let both = |holds| (Predicate::truth(holds), Predicate::truth(holds));
        let name = |kind, context| match &frame.function.name {
            Some(function) => format!("{}.${function}", self.label(kind, context)),
            None => self.label(kind, context),
        };
        let mut contexts = Vec::new();
        if !self.proof().covers(frame.id) {
            contexts.push(both(true));
        } else {
            for (context, (entry, summary)) in self.proof().triples(frame.id).into_iter().enumerate() {
                let mut define =
                    |kind, formula| Predicate::of(&name(kind, Some(context)), formula, frame, script);
                contexts.push((define("entry", entry), define("summary", summary)));
            }
        }
        if contexts.is_empty() {
            contexts.push(both(false));
        }
        // With one context a caller has shown its entry, so the summary holds outright.
        if let [(requires, ensures)] = &contexts[..] {
            return Contract { requires: requires.clone(), ensures: ensures.clone(), contexts };
        }
        let holds = |predicate: &Predicate| predicate.apply(|var| parameter(frame, var));
        let inputs: Vec<_> = contexts.iter().flat_map(|(entry, _)| &entry.vars).copied().collect();
        let vars = contexts.iter().flat_map(|(_, summary)| &summary.vars).chain(&inputs).copied().collect();
        let requires = Term::any(contexts.iter().map(|(entry, _)| holds(entry)));
        let ensures =
            Term::all(contexts.iter().map(|(entry, summary)| holds(entry).implies(&holds(summary))));
        Contract {
            requires: Predicate::define(&name("requires", None), inputs, &requires, frame, script),
            ensures: Predicate::define(&name("ensures", None), vars, &ensures, frame, script),
            contexts,
        }
    }

    /// Shows each triple of one function, whose points these are.
    pub(super) fn certify(
        &self,
        frame: Frame<'_>,
        points: &[PointId],
        script: &mut Script,
    ) -> Result<Vec<Triple>, Closed> {
        let contexts = &self.contract(frame.id).contexts;
        let mut triples = Vec::new();
        for (context, (entry, summary)) in contexts.iter().cloned().enumerate() {
            if contexts.len() > 1 || self.report.proofs.len() > 1 {
                let (title, proof) = (frame.title(), self.rank + 1);
                script.heading(format_args!("---- {title}: proof {proof}, context {} ----", context + 1));
            }
            let invariants = self.define_invariants(frame, context, points, script)?;
            let parts = invariants.values().flat_map(|invariant| &invariant.parts);
            let is_used = |product: &Var| parts.clone().any(|part| part.predicate.vars.contains(product));
            let used = frame.layout.products().filter(|(product, _)| !self.is_first() && is_used(product));
            let factors = used.flat_map(|(_, (left, right))| [left, right]).collect();
            let triple = Triple { entry, summary, invariants, factors };
            let walk = Walk { frame, claims: self, triple: &triple };
            if frame.id == self.report.cfg.entry && context == 0 {
                walk.start(script);
            }
            walk.function(script)?;
            triples.push(triple);
        }
        Ok(triples)
    }

    fn define_invariants(
        &self,
        frame: Frame<'_>,
        context: usize,
        points: &[PointId],
        script: &mut Script,
    ) -> Result<FxHashMap<PointId, Invariant>, Closed> {
        let vars: Vec<_> = frame.layout.vars().map(|(var, _)| var).collect();
        let label = self.label("inv", (self.contract(frame.id).contexts.len() > 1).then_some(context));
        let mut invariants = FxHashMap::default();
        let mut definitions = Definitions::default();
        for &point in points {
            let formula = if self.proof().covers(frame.id) {
                self.proof().invariant_in(frame.id, context, point, &vars)
            } else {
                Formula::all(Vec::new())
            };
            let site = &self.report.program[point];
            let place = frame.place(site.offset).replace(':', ".");
            let name = match site.kind {
                PointKind::Statement => format!("{label}.{place}"),
                PointKind::LoopHead => format!("{label}.{place}.loop"),
                PointKind::Exit => format!("{label}.exit"),
            };
            invariants.insert(point, definitions.invariant(&name, formula, frame, script));
            script.send_if_full()?;
        }
        Ok(invariants)
    }
}
