//! The part of each invariant that is worth a line: what is new, what a loop changes, and what a check needs.

use std::cell::OnceCell;
use std::collections::VecDeque;

use super::usage::{Symbols, Usage};
use crate::analysis::Invariant;
use crate::cfg::Meaning;
use crate::linear::{Constraint, Relation};
use crate::number::Number;
use crate::program::{FunctionId, Language, PointId, PointKind, Program, StmtId, StmtKind, SymbolId};
use crate::report::view::{Shown, View};

/// A check does not repeat a fact that stands in one of this many annotations above it.
const RECENT_LINES: usize = 3;

pub(super) struct Digest<'v, 'a> {
    view: &'v View<'a>,
    /// For each point, the one whose facts a reader has in mind there: that of the statement before, or
    /// of the statement around. After a loop, and inside it, it is the loop's head.
    contexts: Vec<Option<PointId>>,
    /// One for each function.
    usages: Vec<OnceCell<Usage>>,
    /// The facts of the last few annotations, oldest first.
    recent: VecDeque<Vec<Constraint>>,
}

impl<'v, 'a> Digest<'v, 'a> {
    pub(super) fn new(view: &'v View<'a>) -> Self {
        let program: &Program = &view.report.program;
        let usages = program.functions.iter().map(|_| OnceCell::new()).collect();
        Self { view, contexts: contexts(program), usages, recent: VecDeque::new() }
    }

    /// What to say at `point`, whose statement may have a check. Call it in source order.
    pub(super) fn at(&mut self, point: PointId, has_check: bool) -> Option<Shown<'a>> {
        let report = self.view.report;
        let site = &report.program[point];
        let layout = &report.layouts[site.function.index()];
        let is_head: bool = site.kind == PointKind::LoopHead;
        let mentioned: Vec<SymbolId> = self.view.mentioned(point);
        let context: Option<PointId> = self.contexts[point.index()];

        let scope: Option<Vec<SymbolId>> = self.view.small_scope(point);
        let usage: Option<&Usage> = scope
            .as_ref()
            .map(|_| self.usages[site.function.index()].get_or_init(|| Usage::new(report, site.function)));
        let symbols: Vec<SymbolId> = match scope.zip(usage) {
            Some((mut scope, usage)) => {
                let live: Symbols = usage.live_at(report.cfg.point_nodes[point.index()]);
                scope.retain(|symbol| {
                    live.contains(*symbol)
                        || report.program[site.function][*symbol].is_array && mentioned.contains(symbol)
                });
                scope
            }
            None if is_head => mentioned.clone(),
            None => {
                let mut symbols: Vec<SymbolId> =
                    context.map(|context| self.view.mentioned(context)).unwrap_or_default();
                if has_check {
                    symbols.extend(&mentioned);
                }
                symbols.sort();
                symbols.dedup();
                symbols
            }
        };

        let mut invariant: Invariant<'a> = report.brief_invariant(point, Some(&symbols));
        self.tidy(site.function, &mut invariant);
        let earlier: Option<Invariant<'a>> = match context {
            Some(context) => Some(report.brief_invariant(context, Some(&symbols))),
            None if report.program[site.function].name.is_some() => {
                report.summary(site.function).into_iter().next()
            }
            None => None,
        };
        if let Some(earlier) = &earlier {
            let own_vars: Vec<_> = mentioned.iter().map(|symbol| layout[*symbol].var).collect();
            let is_wanted = |fact: &Constraint| match usage {
                Some(usage) if is_head => {
                    Symbols::of(layout, fact.form().vars()).overlaps(usage.changed_by(point))
                }
                None if is_head => true,
                _ => {
                    has_check
                        && fact.truth().is_none()
                        && fact.form().vars().all(|var| own_vars.contains(&var))
                        && !self.recent.iter().any(|facts| facts.contains(fact))
                }
            };
            invariant.facts.retain(|fact| {
                !earlier.facts.contains(fact) || is_wanted(fact) || is_head && fact.truth().is_some()
            });
            if !is_head {
                invariant.disjunctions.retain(|disjunction| !earlier.disjunctions.contains(disjunction));
                invariant.extras.retain(|extra| !earlier.extras.contains(extra));
                invariant.is_abridged &= !earlier.is_abridged;
            }
        }
        if !is_head
            && invariant.facts.is_empty()
            && invariant.disjunctions.is_empty()
            && invariant.extras.is_empty()
        {
            return None;
        }
        self.remember(&invariant);
        Some(self.view.show(point, invariant, None))
    }

    /// Notes that the reader has just seen `invariant`.
    pub(super) fn remember(&mut self, invariant: &Invariant<'_>) {
        self.recent.push_back(invariant.facts.clone());
        if self.recent.len() > RECENT_LINES {
            self.recent.pop_front();
        }
    }

    /// Drops what the declarations of a C function tell as well: the constant length of an array that is
    /// not passed in, and a relation that is only the end of a type's range, shifted a little.
    pub(super) fn tidy(&self, function: FunctionId, invariant: &mut Invariant<'_>) {
        let report = self.view.report;
        if report.language() != Language::C {
            return;
        }
        let layout = &report.layouts[function.index()];
        let function = &report.program[function];
        invariant.facts.retain(|fact| match (fact.form().terms(), fact.relation()) {
            ([(var, _)], Relation::Equal) => match layout.meaning(*var) {
                Some(Meaning::Length(array)) => {
                    array.index() < function.arity && function[*array].global.is_none()
                }
                _ => true,
            },
            ([_, _, ..], Relation::AtMost) => !is_near_a_type_limit(&fact.form().constant().abs()),
            _ => true,
        });
    }
}

/// The limits themselves are what overflow checks ask for, so they do not count.
fn is_near_a_type_limit(value: &Number) -> bool {
    let half_range = Number::from(1i64 << 31);
    let slack = Number::from(1i64 << 16);
    let is_limit: bool = [31, 32, 63, 64]
        .iter()
        .any(|bits| [0, 1].iter().any(|less| *value == Number::from((1i128 << bits) - less)));
    !is_limit && *value > slack && (value + &slack).modulo(&half_range) <= &slack + &slack
}

fn contexts(program: &Program) -> Vec<Option<PointId>> {
    let mut contexts: Vec<Option<PointId>> = vec![None; program.points.len()];
    let mut pending: Vec<(&[StmtId], Option<PointId>)> =
        program.functions.iter().map(|function| (&function.body[..], None)).collect();
    while let Some((block, mut context)) = pending.pop() {
        for statement in block.iter().map(|id| &program[*id]) {
            let head: Option<PointId> =
                if let StmtKind::Loop { head, .. } = statement.kind { Some(head) } else { None };
            for point in
                [statement.point, head].into_iter().flatten().filter(|point| !program[*point].is_hidden)
            {
                contexts[point.index()] = context.replace(point);
            }
            match &statement.kind {
                StmtKind::If { then, otherwise, .. } => {
                    pending.extend([(&then[..], context), (&otherwise[..], context)])
                }
                StmtKind::Loop { body, .. } | StmtKind::Labelled(_, body) => pending.push((body, context)),
                _ => {}
            }
        }
    }
    contexts
}
