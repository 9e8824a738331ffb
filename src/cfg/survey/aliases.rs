//! Which parameters may be one array, and which arrays a function may store to.
//!
//! Aliases flow from callers to callees, and stores flow back. In each phase a function is revisited
//! only when something about it has changed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::usage::{ArrayCall, Usage};
use crate::program::{FunctionId, Program, Symbol, SymbolId};

/// Whoever calls the entry may pass one array for any two parameters of a type.
pub(super) fn alias_entry_parameters(program: &Program, entry: FunctionId, usages: &mut [Usage]) {
    let parameters: &[Symbol] = &program[entry].symbols[..program[entry].arity];
    let arrays: Vec<(SymbolId, &Symbol)> =
        (0..).map(SymbolId).zip(parameters).filter(|(_, symbol)| symbol.is_array).collect();
    for (id, symbol) in &arrays {
        for (other_id, other) in &arrays {
            if other_id != id && other.ty == symbol.ty {
                usages[id.index()].aliases.insert(*other_id);
            }
        }
    }
}

pub(super) fn spread_aliases(calls: &[ArrayCall], usages: &mut [Vec<Usage>]) {
    let calls_from: Vec<Vec<&ArrayCall>> = grouped(calls, usages.len(), |call| call.caller);
    let mut pending: BTreeSet<FunctionId> = calls.iter().map(|call| call.caller).collect();
    while let Some(caller) = pending.pop_first() {
        for call in &calls_from[caller.index()] {
            for (parameter, alias) in aliased_parameters(call, &usages[caller.index()]) {
                if usages[call.callee.index()][parameter.index()].aliases.insert(alias) {
                    pending.insert(call.callee);
                }
            }
        }
    }
}

/// The pairs of parameters that `call` may bind to one array, each in both orders.
fn aliased_parameters(call: &ArrayCall, caller: &[Usage]) -> Vec<(SymbolId, SymbolId)> {
    let mut parameters_of: FxHashMap<SymbolId, Vec<SymbolId>> = FxHashMap::default();
    for binding in &call.bindings {
        parameters_of.entry(binding.argument).or_default().push(binding.parameter);
    }
    let mut pairs: Vec<(SymbolId, SymbolId)> = Vec::new();
    for binding in &call.bindings {
        for name in caller[binding.argument.index()].aliases.iter().chain([&binding.argument]) {
            for other in parameters_of.get(name).into_iter().flatten() {
                if *other != binding.parameter {
                    pairs.push((binding.parameter, *other));
                }
            }
        }
    }
    pairs
}

/// The aliases must be known.
pub(super) fn spread_stores(calls: &[ArrayCall], usages: &mut [Vec<Usage>]) {
    let calls_to: Vec<Vec<&ArrayCall>> = grouped(calls, usages.len(), |call| call.callee);
    let mut pending: BTreeSet<FunctionId> = (0..usages.len() as u32).map(FunctionId).collect();
    while let Some(function) = pending.pop_first() {
        store_through_aliases(&mut usages[function.index()]);
        for call in &calls_to[function.index()] {
            for binding in &call.bindings {
                let is_stored_to: bool = usages[function.index()][binding.parameter.index()].is_stored_to;
                let argument: &mut Usage = &mut usages[call.caller.index()][binding.argument.index()];
                if is_stored_to && !argument.is_stored_to {
                    argument.is_stored_to = true;
                    pending.insert(call.caller);
                }
            }
        }
    }
}

fn store_through_aliases(usages: &mut [Usage]) {
    let mut pending: Vec<usize> = (0..usages.len()).filter(|at| usages[*at].is_stored_to).collect();
    while let Some(stored) = pending.pop() {
        for alias in usages[stored].aliases.clone() {
            if !usages[alias.index()].is_stored_to {
                usages[alias.index()].is_stored_to = true;
                pending.push(alias.index());
            }
        }
    }
}

fn grouped(calls: &[ArrayCall], functions: usize, key: fn(&ArrayCall) -> FunctionId) -> Vec<Vec<&ArrayCall>> {
    let mut groups: Vec<Vec<&ArrayCall>> = vec![Vec::new(); functions];
    for call in calls {
        groups[key(call).index()].push(call);
    }
    groups
}
