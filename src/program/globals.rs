//! Turns global variables into parameters, so that a function pays only for those that it touches.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::code::{Argument, Cond, Declarator, Expr, ExprKind, Place, StmtKind};
use super::ids::{ExprId, FunctionId, StmtId, SymbolId};
use super::pieces::Piece;
use super::span::Span;
use super::symbol::Symbol;
use super::tables::Program;

/// How a function and its callees use a global. Each use includes the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// A scalar is only read; an array keeps its identity, though its elements may change.
    Keeps,
    /// A scalar is assigned, or an array is declared anew.
    Rebinds,
}

/// The globals of one function, by their symbols in the top level.
type Uses = BTreeMap<SymbolId, Use>;

/// Gives each function a parameter for every global that it or a callee touches, and extends the calls.
///
/// Beforehand, `arity` counts the written parameters, calls pass only those, and a function has a symbol
/// with `global` set for each global that it names itself.
pub(crate) fn share_globals(program: &mut Program) {
    let mut symbols = program.functions.iter().skip(1).flat_map(|function| &function.symbols);
    if symbols.all(|symbol| symbol.global.is_none()) {
        return;
    }
    let functions: Vec<FunctionId> = (0..program.functions.len() as u32).map(FunctionId).collect();
    let code: Vec<Vec<Piece>> = functions.iter().map(|&function| code_of(program, function)).collect();
    let mut uses: Vec<Uses> =
        functions.iter().map(|&function| own_uses(program, function, &code[function.index()])).collect();
    inherit_from_callees(program, &code, &mut uses);
    for &function in &functions {
        let code: &[Piece] = &code[function.index()];
        let mut parameters: BTreeMap<SymbolId, SymbolId> = BTreeMap::new();
        if function != FunctionId::TOP_LEVEL {
            let new_ids: Vec<SymbolId>;
            (parameters, new_ids) = add_parameters(program, function, &uses[function.index()]);
            for &piece in code {
                renumber(program, piece, &new_ids);
            }
        }
        for (call, callee) in calls_among(program, code) {
            for (global, &usage) in &uses[callee.index()] {
                let symbol: SymbolId = parameters.get(global).copied().unwrap_or(*global);
                pass(program, function, call, symbol, usage);
            }
        }
    }
}

/// Every statement, condition and expression of a function, each once.
fn code_of(program: &Program, function: FunctionId) -> Vec<Piece> {
    let mut pending: Vec<Piece> = program[function].body.iter().copied().map(Piece::Stmt).collect();
    let mut seen: FxHashSet<Piece> = FxHashSet::default();
    let mut code: Vec<Piece> = Vec::new();
    while let Some(piece) = pending.pop() {
        if matches!(piece, Piece::Symbol(_)) || !seen.insert(piece) {
            continue;
        }
        code.push(piece);
        piece.parts(program, &mut pending);
        if let Piece::Stmt(statement) = piece {
            pending.extend(inner_statements(&program[statement].kind).into_iter().map(Piece::Stmt));
        }
    }
    code
}

fn inner_statements(kind: &StmtKind) -> Vec<StmtId> {
    match kind {
        StmtKind::If { then, otherwise, .. } => [then.as_slice(), otherwise].concat(),
        StmtKind::Loop { init, invariants, step, body, .. } => {
            [init.as_slice(), invariants, step.as_slice(), body].concat()
        }
        StmtKind::Labelled(_, block) => block.clone(),
        _ => Vec::new(),
    }
}

fn calls_among(program: &Program, code: &[Piece]) -> Vec<(ExprId, FunctionId)> {
    let mut calls: Vec<(ExprId, FunctionId)> = Vec::new();
    for &piece in code {
        if let Piece::Expr(id) = piece
            && let ExprKind::Call(callee, _) = program[id].kind
        {
            calls.push((id, callee));
        }
    }
    calls
}

/// The globals that the function names itself. The top level owns them all, and so uses none.
fn own_uses(program: &Program, function: FunctionId, code: &[Piece]) -> Uses {
    if function == FunctionId::TOP_LEVEL {
        return Uses::new();
    }
    let globals = program[function].symbols.iter().filter_map(|symbol| symbol.global);
    let mut uses: Uses = globals.map(|global| (global, Use::Keeps)).collect();
    for &piece in code {
        for symbol in rebound_by(program, piece) {
            if let Some(global) = program[function][symbol].global {
                uses.insert(global, Use::Rebinds);
            }
        }
    }
    uses
}

fn rebound_by(program: &Program, piece: Piece) -> Vec<SymbolId> {
    let mut rebound: Vec<SymbolId> = Vec::new();
    match piece {
        Piece::Stmt(id) => match &program[id].kind {
            StmtKind::Assign { place: Place::Scalar(symbol), .. } => rebound.push(*symbol),
            StmtKind::Declare(declarators) => {
                for Declarator::Scalar { symbol, .. } | Declarator::Array { symbol, .. } in declarators {
                    rebound.push(*symbol);
                }
            }
            _ => {}
        },
        Piece::Expr(id) => {
            if let ExprKind::Call(_, arguments) = &program[id].kind {
                for argument in arguments {
                    if let Argument::Shared(symbol) = argument {
                        rebound.push(*symbol);
                    }
                }
            }
        }
        Piece::Cond(_) | Piece::Symbol(_) => {}
    }
    rebound
}

/// Spreads each use to the callers. A use grows at most twice, so this costs about as much as the
/// arguments that it leads to.
fn inherit_from_callees(program: &Program, code: &[Vec<Piece>], uses: &mut [Uses]) {
    let mut callers: Vec<Vec<usize>> = vec![Vec::new(); code.len()];
    let mut pending: Vec<(usize, SymbolId, Use)> = Vec::new();
    for (function, code) in code.iter().enumerate().skip(1) {
        for (_, callee) in calls_among(program, code) {
            callers[callee.index()].push(function);
        }
        pending.extend(uses[function].iter().map(|(&global, &usage)| (function, global, usage)));
    }
    while let Some((callee, global, usage)) = pending.pop() {
        for &caller in &callers[callee] {
            if uses[caller].get(&global) < Some(&usage) {
                uses[caller].insert(global, usage);
                pending.push((caller, global, usage));
            }
        }
    }
}

/// Orders the symbols as written parameters, globals, locals. Returns the parameter of each global, and
/// the new id of each old symbol.
fn add_parameters(
    program: &mut Program,
    function: FunctionId,
    uses: &Uses,
) -> (BTreeMap<SymbolId, SymbolId>, Vec<SymbolId>) {
    let old: Vec<Symbol> = std::mem::take(&mut program.functions[function.index()].symbols);
    let written: usize = program[function].arity;
    let own_names: FxHashSet<&str> = (old.iter())
        .filter(|symbol| symbol.global.is_none() && symbol.scope.is_none())
        .map(|symbol| symbol.name.as_str())
        .collect();
    let mut symbols: Vec<Symbol> = old[..written].to_vec();
    let mut parameters: BTreeMap<SymbolId, SymbolId> = BTreeMap::new();
    for &global in uses.keys() {
        let mut view = Symbol { global: Some(global), ..program[FunctionId::TOP_LEVEL][global].clone() };
        // A global that only passes through may have lost its name to a local.
        view.is_hidden |= own_names.contains(view.name.as_str());
        parameters.insert(global, SymbolId(symbols.len() as u32));
        symbols.push(view);
    }
    let arity: usize = symbols.len();
    let mut new_ids: Vec<SymbolId> = (0..written as u32).map(SymbolId).collect();
    for symbol in &old[written..] {
        if let Some(global) = symbol.global {
            new_ids.push(parameters[&global]);
            symbols[parameters[&global].index()] = symbol.clone();
        } else {
            new_ids.push(SymbolId(symbols.len() as u32));
            symbols.push(symbol.clone());
        }
    }
    for (global, parameter) in &parameters {
        symbols[parameter.index()].is_shared = uses[global] == Use::Rebinds;
    }
    program.functions[function.index()].symbols = symbols;
    program.functions[function.index()].arity = arity;
    (parameters, new_ids)
}

/// Replaces the symbols that a piece names directly.
fn renumber(program: &mut Program, piece: Piece, new_ids: &[SymbolId]) {
    let replace = |symbol: &mut SymbolId| *symbol = new_ids[symbol.index()];
    match piece {
        Piece::Stmt(id) => match &mut program.stmts[id.index()].kind {
            StmtKind::Assign {
                place: Place::Scalar(symbol) | Place::Element { array: symbol, .. }, ..
            } => {
                replace(symbol);
            }
            StmtKind::Declare(declarators) => {
                for Declarator::Scalar { symbol, .. } | Declarator::Array { symbol, .. } in declarators {
                    replace(symbol);
                }
            }
            _ => {}
        },
        Piece::Cond(id) => {
            if let Cond::ForAll { index, .. } = &mut program.conds[id.index()] {
                replace(index);
            }
        }
        Piece::Expr(id) => match &mut program.exprs[id.index()].kind {
            ExprKind::Read(Place::Scalar(symbol) | Place::Element { array: symbol, .. })
            | ExprKind::Len(symbol) => replace(symbol),
            ExprKind::Call(_, arguments) => {
                for argument in arguments {
                    if let Argument::Array(symbol) | Argument::Shared(symbol) = argument {
                        replace(symbol);
                    }
                }
            }
            _ => {}
        },
        Piece::Symbol(_) => {}
    }
}

/// Appends a symbol of `caller` to the arguments of `call`.
fn pass(program: &mut Program, caller: FunctionId, call: ExprId, symbol: SymbolId, usage: Use) {
    let argument: Argument = match usage {
        Use::Rebinds => Argument::Shared(symbol),
        Use::Keeps if program[caller][symbol].is_array => Argument::Array(symbol),
        Use::Keeps => {
            let span: Span = program[call].span;
            let kind = ExprKind::Read(Place::Scalar(symbol));
            program.exprs.push(Expr { span, ty: program[caller][symbol].ty, kind });
            Argument::Value(ExprId(program.exprs.len() as u32 - 1))
        }
    };
    if let ExprKind::Call(_, arguments) = &mut program.exprs[call.index()].kind {
        arguments.push(argument);
    }
}
