//! What can be read off a program's text: what its statements change, and which functions call which.

use std::collections::BTreeMap;

use super::task::Task;
use crate::program::{
    Argument, CallGraph, Declarator, ExprKind, FunctionId, Piece, Place, Program, StmtId, StmtKind, SymbolId,
};

/// These statements and all within them, then the conditions and expressions that they evaluate.
pub(super) fn pieces(program: &Program, block: &[StmtId]) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = block.iter().copied().map(Piece::Stmt).collect();
    let mut next: usize = 0;
    while let Some(&piece) = pieces.get(next) {
        next += 1;
        piece.parts(program, &mut pieces);
        let Piece::Stmt(id) = piece else { continue };
        let inner: [&[StmtId]; 4] = match &program[id].kind {
            StmtKind::If { then, otherwise, .. } => [then, otherwise, &[], &[]],
            StmtKind::Loop { init, invariants, step, body, .. } => {
                [init.as_slice(), invariants, body, step.as_slice()]
            }
            StmtKind::Labelled(_, body) => [body, &[], &[], &[]],
            _ => continue,
        };
        pieces.extend(inner.into_iter().flatten().copied().map(Piece::Stmt));
    }
    pieces
}

/// The symbols that `pieces` may change, and for each whether it may come to name another array.
pub(super) fn changes(task: Task<'_>, pieces: &[Piece]) -> BTreeMap<SymbolId, bool> {
    let mut changes: BTreeMap<SymbolId, bool> = BTreeMap::new();
    let mut note = |symbol: SymbolId, is_declared: bool| *changes.entry(symbol).or_default() |= is_declared;
    for piece in pieces {
        match *piece {
            Piece::Stmt(id) => match &task.program[id].kind {
                StmtKind::Assign {
                    place: Place::Scalar(symbol) | Place::Element { array: symbol, .. },
                    ..
                } => note(*symbol, false),
                StmtKind::Declare(declarators) => {
                    for declarator in declarators {
                        let (Declarator::Scalar { symbol, .. } | Declarator::Array { symbol, .. }) =
                            declarator;
                        note(*symbol, matches!(declarator, Declarator::Array { .. }));
                    }
                }
                _ => {}
            },
            Piece::Expr(id) => {
                let ExprKind::Call(callee, arguments) = &task.program[id].kind else { continue };
                for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
                    match *argument {
                        Argument::Shared(symbol) => note(symbol, task.program[*callee][parameter].is_array),
                        Argument::Array(array)
                            if task.layouts[callee.index()].contents(parameter).is_stored_to =>
                        {
                            note(array, false)
                        }
                        Argument::Array(_) | Argument::Value(_) => {}
                    }
                }
            }
            Piece::Cond(_) | Piece::Symbol(_) => {}
        }
    }
    changes
}

pub(super) fn call_graph(program: &Program) -> CallGraph {
    let mut calls: Vec<(FunctionId, FunctionId)> = Vec::new();
    for (function, caller) in program.functions.iter().zip((0..).map(FunctionId)) {
        for piece in pieces(program, &function.body) {
            if let Piece::Expr(id) = piece
                && let ExprKind::Call(callee, _) = program[id].kind
            {
                calls.push((caller, callee));
            }
        }
    }
    CallGraph::new(program.functions.len(), calls)
}
