//! Where the fact that a check needs was most likely lost. The search follows values backward from the
//! check, nearest first, through assignments, arguments and results.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::outline::{Definition, Outline};
use crate::analysis::{Cause, Report, Verdict, layout_form};
use crate::engine::IterateKind;
use crate::program::{
    Argument, CheckId, ExprId, ExprKind, FunctionId, Operator, Piece, Place, Span, StmtId, StmtKind, SymbolId,
};

/// The search ends after this many symbols, operators and operands.
const MAX_PIECES: usize = 400;
/// Of a symbol's definitions it follows this many, the last ones.
const MAX_DEFINITIONS: usize = 16;
/// It looks at the iterates of this many loops, on this many symbols.
const MAX_LOOPS: usize = 4;
const MAX_SYMBOLS: usize = 8;

pub(super) struct Loss {
    pub(super) cause: Cause,
    /// The nearest loop that changes the values and can be given an invariant.
    pub(super) nearest_loop: Option<StmtId>,
}

pub(super) fn trace(report: &Report, outline: &Outline, check: CheckId, pieces: Vec<Piece>) -> Loss {
    let site = &report.program[check];
    let outermost_loop: Option<StmtId> = outline.setting(check).and_then(|setting| setting.outermost_loop);
    let mut search = Search {
        report,
        outline,
        home: site.function,
        horizon: outermost_loop.map_or(site.span.start, |statement| report.program[statement].span.end),
        calls: if let Verdict::Unknown(calls) = &report.verdicts[check.index()] { calls } else { &[] },
        pending: pieces.into_iter().map(|piece| (site.function, piece)).collect(),
        symbols: Vec::new(),
        loops: Vec::new(),
        approximated: None,
        recursive: None,
        branch: None,
    };
    search.run();
    let widened = search.loops.iter().take(MAX_LOOPS).find(|statement| search.was_widened(**statement));
    let causes: [Option<Cause>; 4] = [
        search.approximated,
        widened.copied().map(Cause::Widening),
        search.recursive.map(Cause::Recursion),
        search.loops.first().copied().or(search.branch).map(Cause::Join),
    ];
    let is_written = |statement: &StmtId| matches!(report.program[*statement].kind, StmtKind::Loop { head, .. } if !report.program[head].is_hidden);
    Loss {
        cause: causes.into_iter().flatten().next().unwrap_or(Cause::Domain),
        nearest_loop: widened.into_iter().chain(&search.loops).copied().find(is_written),
    }
}

struct Search<'a> {
    report: &'a Report,
    outline: &'a Outline,
    /// The function that the check is in. Nothing past `horizon` there can run before the check.
    home: FunctionId,
    horizon: u32,
    /// The calls under which the check is open.
    calls: &'a [Span],
    pending: VecDeque<(FunctionId, Piece)>,
    /// This and the rest are what was met on the way, nearest first.
    symbols: Vec<(FunctionId, SymbolId)>,
    loops: Vec<StmtId>,
    approximated: Option<Cause>,
    recursive: Option<FunctionId>,
    branch: Option<StmtId>,
}

impl Search<'_> {
    fn run(&mut self) {
        let mut seen: FxHashSet<(FunctionId, Piece)> = FxHashSet::default();
        while let Some((function, piece)) = self.pending.pop_front()
            && seen.len() < MAX_PIECES
        {
            if !seen.insert((function, piece)) {
                continue;
            }
            match piece {
                Piece::Symbol(symbol) => self.symbol(function, symbol),
                Piece::Expr(expression) => self.expression(function, expression),
                Piece::Stmt(_) | Piece::Cond(_) => {}
            }
            let mut parts: Vec<Piece> = Vec::new();
            piece.parts(&self.report.program, &mut parts);
            self.pending.extend(parts.into_iter().take(MAX_PIECES).map(|part| (function, part)));
        }
    }

    fn symbol(&mut self, function: FunctionId, symbol: SymbolId) {
        self.symbols.push((function, symbol));
        let all: &[Definition] = self.outline.definitions.get(&(function, symbol)).map_or(&[], Vec::as_slice);
        let horizon: u32 = if function == self.home { self.horizon } else { u32::MAX };
        let earlier = all.iter().rev().filter(|definition| definition.span.start < horizon);
        for definition in earlier.take(MAX_DEFINITIONS) {
            self.pending.extend(definition.value.map(|value| (function, Piece::Expr(value))));
            self.branch = self.branch.or(definition.setting.branch);
            if let Some(statement) = definition.setting.innermost_loop
                && !self.loops.contains(&statement)
            {
                self.loops.push(statement);
            }
        }
        for call in self.calls.iter().rev() {
            if let Some(&(caller, call)) = self.outline.calls.get(&(call.start, call.end))
                && let ExprKind::Call(callee, arguments) = &self.report.program[call].kind
                && *callee == function
            {
                self.pending
                    .extend(arguments.get(symbol.index()).map(|argument| (caller, (*argument).into())));
            }
        }
    }

    fn expression(&mut self, function: FunctionId, id: ExprId) {
        let program = &self.report.program;
        let layout = &self.report.layouts[function.index()];
        let varies = |operand: ExprId| {
            layout_form(program, layout, operand).is_none_or(|form| form.as_constant().is_none())
        };
        match program[id].kind {
            ExprKind::Read(Place::Element { .. }) => {
                self.approximated.get_or_insert(Cause::Contents(function, id));
            }
            ExprKind::Binary(operator, left, right) => {
                let is_nonlinear: bool = match operator {
                    Operator::Add | Operator::Subtract => false,
                    Operator::Multiply => varies(left) && varies(right),
                    Operator::And | Operator::Or | Operator::Xor => varies(left) || varies(right),
                    _ => varies(right),
                };
                if is_nonlinear {
                    self.approximated.get_or_insert(Cause::Nonlinear(function, id));
                }
            }
            ExprKind::Call(callee, ref arguments) => {
                if callee == function {
                    self.recursive.get_or_insert(callee);
                }
                let results = self.outline.results.get(&callee).into_iter().flatten().take(MAX_DEFINITIONS);
                self.pending.extend(results.map(|result| (callee, Piece::Expr(*result))));
                for (parameter, argument) in (0..).map(SymbolId).zip(arguments).take(MAX_PIECES) {
                    if matches!(argument, Argument::Shared(symbol) if self.symbols.contains(&(function, *symbol)))
                    {
                        self.pending.push_back((callee, Piece::Symbol(parameter)));
                    }
                }
            }
            _ => {}
        }
    }

    /// Whether a widening of the loop changed what was known of the nearest symbols.
    fn was_widened(&self, statement: StmtId) -> bool {
        let StmtKind::Loop { head, .. } = self.report.program[statement].kind else { return false };
        if !self.report.has_invariants {
            return false;
        }
        let own = self.symbols.iter().filter(|(function, _)| *function == self.report.program[head].function);
        let symbols: Vec<SymbolId> = own.map(|(_, symbol)| *symbol).take(MAX_SYMBOLS).collect();
        let iterates = self.report.iterates(head, Some(&symbols));
        iterates
            .windows(2)
            .any(|pair| pair[1].0 == IterateKind::Widening && pair[0].1.facts != pair[1].1.facts)
    }
}
