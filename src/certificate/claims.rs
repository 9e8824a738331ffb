//! What one proof claims: a Hoare triple for each calling context, with an invariant at each point.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::frame::{Frame, Subject};
use super::invariant::Invariant;
use super::predicate::{Predicate, parameter};
use super::script::Script;
use super::term::Term;
use crate::analysis::{Proof, Report, Status};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId, PointId};

pub(super) struct Claims<'a> {
    report: &'a Report,
    /// The position in [`Report::proofs`].
    pub(super) rank: usize,
    /// One for each function.
    contracts: Vec<Contract>,
}

/// A function as its callers see it.
pub(super) struct Contract {
    /// The entry and the summary of each context.
    pub(super) contexts: Vec<(Predicate, Predicate)>,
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
    pub(super) fn new(subject: &'a Subject<'a>, rank: usize, script: &mut Script) -> Self {
        let mut claims = Self { report: subject.report, rank, contracts: Vec::new() };
        claims.contracts = subject.frames().map(|frame| claims.define_contract(frame, script)).collect();
        claims
    }

    pub(super) fn proof(&self) -> &dyn Proof {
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
        let is_theorem: bool =
            self.report.theorems.iter().any(|theorem| theorem.proved.binary_search(&check).is_ok());
        let is_claimed: bool = status.holds() && self.report.is_pursued(check) && !is_theorem;
        if is_claimed && prover.unwrap_or(0) == self.rank { Some(status) } else { None }
    }

    /// `kind`, with the numbers of the proof and of the context where there are several.
    pub(super) fn label(&self, kind: &str, context: Option<usize>) -> String {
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
}
