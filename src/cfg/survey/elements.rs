//! Which elements of an array deserve variables of their own.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::usage::{ArrayCall, Usage};
use super::walk::Use;
use crate::number::Number;
use crate::program::{ExprId, ExprKind, FunctionId, Operator, Place, Program, SymbolId};

/// How many elements of one array, at literal indices, get a variable.
const MAX_TRACKED_ELEMENTS: usize = 16;
/// Likewise for elements at a variable index. Each adds a fork to every store.
const MAX_REVISITED_ELEMENTS: usize = 4;
/// How many accesses through one index variable are remembered.
const MAX_RECENT_ACCESSES: usize = 16;

/// The expression under its checks and conversions, which seldom change its value.
pub(in crate::cfg) fn bare(program: &Program, mut id: ExprId) -> &ExprKind {
    loop {
        match program[id].kind {
            ExprKind::Within(inner, ..) | ExprKind::Wrap(inner, _) | ExprKind::Index { index: inner, .. } => {
                id = inner;
            }
            ref kind => return kind,
        }
    }
}

/// A variable and an offset, if the index is no more than that.
pub(super) fn variable_and_offset(program: &Program, index: ExprId) -> Option<(SymbolId, Number)> {
    match *bare(program, index) {
        ExprKind::Read(Place::Scalar(symbol)) => Some((symbol, Number::ZERO)),
        ExprKind::Binary(operator, left, right) => {
            match (bare(program, left), operator, bare(program, right)) {
                (ExprKind::Read(Place::Scalar(symbol)), Operator::Add, ExprKind::Literal(by)) => {
                    Some((*symbol, by.clone()))
                }
                (ExprKind::Read(Place::Scalar(symbol)), Operator::Subtract, ExprKind::Literal(by)) => {
                    Some((*symbol, -by))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct Accesses {
    /// For each scalar, the arrays and offsets that it has been the index of since it last changed.
    recent: FxHashMap<SymbolId, Vec<(SymbolId, Number)>>,
}

impl Accesses {
    pub(super) fn note(&mut self, program: &Program, found: Use<'_>, usages: &mut [Usage]) {
        match found {
            Use::Rebinding { symbol, .. } => _ = self.recent.remove(&symbol),
            Use::Access { array, index, is_read, .. } => {
                let usage: &mut Usage = &mut usages[array.index()];
                if let ExprKind::Literal(literal) = bare(program, index) {
                    usage.indices.push(literal.clone());
                }
                if let Some(index) = variable_and_offset(program, index) {
                    self.access(array, index, is_read, usage);
                }
            }
            _ => {}
        }
    }

    /// `usage` is that of `array`.
    pub(super) fn access(
        &mut self,
        array: SymbolId,
        index: (SymbolId, Number),
        is_read: bool,
        usage: &mut Usage,
    ) {
        let is_repeated: bool = self.repeats(index.0, (array, index.1.clone()));
        let has_room: bool = usage.revisited.len() < MAX_REVISITED_ELEMENTS;
        if is_repeated && is_read && has_room && !usage.revisited.contains(&index) {
            usage.revisited.push(index);
        }
    }

    /// Remembers an access through `symbol`, and tells whether it was made before.
    fn repeats(&mut self, symbol: SymbolId, access: (SymbolId, Number)) -> bool {
        let recent: &mut Vec<(SymbolId, Number)> = self.recent.entry(symbol).or_default();
        if recent.contains(&access) {
            return true;
        }
        if recent.len() < MAX_RECENT_ACCESSES {
            recent.push(access);
        }
        false
    }
}

/// Makes arrays that meet in a call track the same elements, so that their variables pair up.
pub(super) fn share_indices(program: &Program, calls: &[ArrayCall], usages: &mut [Vec<Usage>]) {
    let mut arrays: Vec<(FunctionId, SymbolId)> = Vec::new();
    for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
        for (array, symbol) in (0..).map(SymbolId).zip(&function.symbols) {
            if symbol.is_array {
                arrays.push((id, array));
            }
        }
    }
    let position = |array: (FunctionId, SymbolId)| arrays.partition_point(|other| *other < array);
    let mut classes: UnionFind<usize> = UnionFind::new(arrays.len());
    for call in calls {
        for binding in &call.bindings {
            classes
                .union(position((call.caller, binding.argument)), position((call.callee, binding.parameter)));
        }
    }
    let mut shared: Vec<BTreeSet<Number>> = vec![BTreeSet::new(); arrays.len()];
    for (at, (function, array)) in arrays.iter().enumerate() {
        shared[classes.find_mut(at)].extend(usages[function.index()][array.index()].indices.drain(..));
    }
    for (at, (function, array)) in arrays.iter().enumerate() {
        usages[function.index()][array.index()].indices =
            shared[classes.find_mut(at)].iter().take(MAX_TRACKED_ELEMENTS).cloned().collect();
    }
}
