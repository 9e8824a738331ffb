//! What a user is told beyond the verdicts: why a check is still open, and why checks are never reached.
//!
//! Both need states that a report may not have kept. So the first domain is solved once more, the same
//! way for every format, and only when there is something to explain. No verdict depends on this.

mod loss;
mod outline;
mod vacuity;

use std::time::Instant;

pub(crate) use outline::Outline;

use self::loss::Loss;
use super::first::{Failing, First};
use super::{Advice, Cause, Goal, Precision, Proof, Reason, Report, Verdict};
use crate::domain::Octagon;
use crate::engine::Stop;
use crate::linear::Var;
use crate::program::{CheckId, CheckRole, Diagnostic, Piece, SymbolId};

/// A program with more statements is not solved again, so its reasons lack what needs states.
const MAX_STATEMENTS: usize = 20_000;
/// What is known is told of this many of a check's variables.
const MAX_SYMBOLS: usize = 8;

impl Report {
    /// `solve_again` gives the first domain's solution with its states and iterates.
    pub(super) fn explain(
        &mut self,
        precision: Precision,
        solve_again: impl FnOnce(&Self) -> Result<First, Stop>,
    ) -> Result<(), Stop> {
        let start = Instant::now();
        let open: Vec<CheckId> = self
            .pursued()
            .filter(|check| matches!(self.verdicts[check.index()], Verdict::Unknown(_)))
            .collect();
        self.vacuity = vacuity::of_uncalled_checks(self);
        let seeks_dead_end: bool = self.vacuity.is_none() && vacuity::may_have_dead_end(self);
        if !open.is_empty() || seeks_dead_end {
            // While it explains, the report reads as if it had only the detailed proof, or no states at all.
            let had_invariants: bool = self.has_invariants;
            let mut proofs: Vec<Box<dyn Proof>> = Vec::new();
            let mut failures = Vec::new();
            self.has_invariants = self.program.stmts.len() <= MAX_STATEMENTS;
            if self.has_invariants {
                let detail: First = solve_again(self)?;
                proofs = std::mem::replace(&mut self.proofs, vec![detail.proof]);
                failures = detail.failures;
            }
            if seeks_dead_end {
                self.vacuity = vacuity::of_dead_end(self);
            }
            let outline: Outline =
                if open.is_empty() { Outline::default() } else { Outline::new(&self.program) };
            for check in open {
                let own = &failures[failures.partition_point(|(other, _)| *other < check)..];
                let own: Vec<_> =
                    own.iter().take_while(|(other, _)| *other == check).map(|(_, state)| &**state).collect();
                self.reasons.insert(check, self.reason(&outline, check, precision, &own));
            }
            if self.has_invariants {
                self.proofs = proofs;
            }
            self.has_invariants = had_invariants;
        }
        if let Some(warning) = &self.vacuity {
            let start_of = |warning: &Diagnostic| warning.span().map_or(u32::MAX, |span| span.start);
            let position: usize =
                self.warnings.iter().take_while(|other| start_of(other) <= start_of(warning)).count();
            self.warnings.insert(position, warning.clone());
        }
        self.stats.explanation = start.elapsed();
        Ok(())
    }

    fn reason(
        &self,
        outline: &Outline,
        check: CheckId,
        precision: Precision,
        failures: &[&Failing],
    ) -> Reason {
        let layout = &self.layouts[self.program[check].function.index()];
        let goals: Vec<Goal> = outline.goals(check).to_vec();
        // A part that holds even in the states that fail the check is not the one that fails it.
        let is_shown = |goal: &Goal| {
            let Some(constraint) = goal.constraint(&self.program, layout) else { return false };
            let vars: Vec<Var> = constraint.form().vars().collect();
            !failures.is_empty()
                && failures.iter().all(|state| Octagon::from(state(&vars)).entails(&constraint))
        };
        let mut missing: Vec<Goal> = goals.iter().filter(|goal| !is_shown(goal)).cloned().collect();
        if missing.is_empty() {
            missing = goals;
        }

        let pieces: Vec<Piece> = outline.deciding(&self.program, check, &missing);
        let mut symbols: Vec<SymbolId> = Vec::new();
        for symbol in pieces.iter().flat_map(|piece| piece.symbols(&self.program)).take(64 * MAX_SYMBOLS) {
            if symbols.len() < MAX_SYMBOLS && !symbols.contains(&symbol) {
                symbols.push(symbol);
            }
        }
        symbols.sort();
        let known: Option<String> = match outline.point_of(check) {
            Some(point) if self.has_invariants => Some(self.invariant(point, Some(&symbols)).to_string()),
            _ => None,
        };

        let Loss { cause, nearest_loop } = loss::trace(self, outline, check, pieces);
        let advice: Advice = match (cause, nearest_loop) {
            _ if precision == Precision::Fast => Advice::Raise(Precision::Default),
            _ if precision < Precision::Max && self.is_cut_short[check.index()] => {
                Advice::Raise(Precision::Max)
            }
            _ if self.program[check].role == CheckRole::Invariant => Advice::Strengthen,
            (Cause::Recursion(function), _) => Advice::Contract(function),
            (_, Some(statement)) => Advice::Invariant(statement),
            (_, None) => Advice::Assume,
        };
        Reason { known, missing, cause, advice }
    }
}
