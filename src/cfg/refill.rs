//! Loops that overwrite a whole array. What was known of its elements is dropped when one starts, so
//! that afterwards only the new values bound them. Dropping facts is always sound, so a wrong guess
//! here costs only precision.

use super::Layout;
use super::survey::bare;
use crate::linear::{Constraint, Linear};
use crate::program::*;

/// For each array that the loop `id` stores to at its counter, and never reads, the conditions on
/// entry under which the counter will run over all of it.
pub(crate) fn refills(program: &Program, layout: &Layout, id: StmtId) -> Vec<(SymbolId, [Constraint; 2])> {
    let StmtKind::Loop { cond, ref body, .. } = program[id].kind else { return Vec::new() };
    let Cond::Compare(comparison, counter, end) = program[cond] else { return Vec::new() };
    let ExprKind::Read(Place::Scalar(counter)) = *bare(program, counter) else { return Vec::new() };
    let refill = |array: SymbolId| {
        let (start, end, length) = (layout[counter].var, linear(program, layout, end)?, layout[array].var);
        let conditions = match comparison {
            Comparison::Lt => [start.at_most(0), end.at_least(length)],
            Comparison::Le => [start.at_most(0), end.at_least(length - 1)],
            Comparison::Gt => [start.at_least(length - 1), end.below(0)],
            Comparison::Ge => [start.at_least(length - 1), end.at_most(0)],
            Comparison::Eq | Comparison::Ne => return None,
        };
        if only_stores(program, body, array) { Some((array, conditions)) } else { None }
    };
    always_stored(program, body, counter).into_iter().filter_map(refill).collect()
}

fn linear(program: &Program, layout: &Layout, id: ExprId) -> Option<Linear> {
    let operand = |id| linear(program, layout, id);
    match *bare(program, id) {
        ExprKind::Literal(ref value) => Some(value.clone().into()),
        ExprKind::Read(Place::Scalar(symbol)) | ExprKind::Len(symbol) => Some(layout[symbol].var.into()),
        ExprKind::Negate(inner) => Some(-operand(inner)?),
        ExprKind::Binary(Operator::Add, a, b) => Some(operand(a)? + operand(b)?),
        ExprKind::Binary(Operator::Subtract, a, b) => Some(operand(a)? - operand(b)?),
        _ => None,
    }
}

/// The arrays that every path through `block` stores to at `counter`.
fn always_stored(program: &Program, block: &[StmtId], counter: SymbolId) -> Vec<SymbolId> {
    let mut arrays = Vec::new();
    for stmt in block {
        match &program[*stmt].kind {
            StmtKind::Assign { place: Place::Element { array, index, .. }, operator: None, .. } => {
                if matches!(*bare(program, *index), ExprKind::Read(Place::Scalar(own)) if own == counter) {
                    arrays.push(*array);
                }
            }
            StmtKind::Labelled(_, body) => arrays.append(&mut always_stored(program, body, counter)),
            StmtKind::If { then, otherwise, .. } => {
                let others = always_stored(program, otherwise, counter);
                arrays.extend(
                    always_stored(program, then, counter).into_iter().filter(|array| others.contains(array)),
                );
            }
            _ => {}
        }
    }
    arrays.sort();
    arrays.dedup();
    arrays
}

/// Whether `block` runs to its end, without inner loops, and mentions `array` only to store to it.
fn only_stores(program: &Program, block: &[StmtId], array: SymbolId) -> bool {
    let ignores = |piece: Piece| piece.symbols(program).all(|symbol| symbol != array);
    block.iter().all(|stmt| match &program[*stmt].kind {
        StmtKind::Assign { place: Place::Element { index, .. }, operator: None, value } => {
            ignores(Piece::Expr(*index)) && ignores(Piece::Expr(*value))
        }
        StmtKind::If { cond, then, otherwise } => {
            ignores(Piece::Cond(*cond))
                && only_stores(program, then, array)
                && only_stores(program, otherwise, array)
        }
        StmtKind::Labelled(_, body) => only_stores(program, body, array),
        StmtKind::Loop { .. } | StmtKind::Leave(_) | StmtKind::Break | StmtKind::Continue => false,
        _ => ignores(Piece::Stmt(*stmt)),
    })
}
