//! What the survey learns of each symbol, and of each array that is passed.

use std::collections::BTreeSet;

use crate::number::Number;
use crate::program::{FunctionId, StmtId, SymbolId};

#[derive(Debug, Clone, Default)]
pub(in crate::cfg) struct Usage {
    /// The first symbol among those that statements link it with, directly or not.
    pub(in crate::cfg) family: u32,
    /// Whether the name is assigned or declared, here or, for a global, in a callee.
    pub(in crate::cfg) is_rebound: bool,
    /// Whether its elements may change, here, in a callee or through an alias.
    pub(in crate::cfg) is_stored_to: bool,
    /// Whether an unconditional declaration comes before every other mention.
    pub(in crate::cfg) is_declared_first: bool,
    /// The literal indices used on it, or on any array that is passed to or from it.
    pub(in crate::cfg) indices: Vec<Number>,
    /// The indices, each a variable and an offset, at which it is read again before the variable changes.
    pub(in crate::cfg) revisited: Vec<(SymbolId, Number)>,
    /// For a parameter, the indices, each another parameter and an offset, at which some caller follows
    /// the element through the call.
    pub(in crate::cfg) exposed: Vec<(SymbolId, Number)>,
    /// The statement after which no element of it is read or written again.
    pub(in crate::cfg) last_use: Option<StmtId>,
    /// The other parameters that may be the same array.
    pub(in crate::cfg) aliases: BTreeSet<SymbolId>,
}

/// A call that passes arrays.
pub(super) struct ArrayCall {
    pub(super) caller: FunctionId,
    pub(super) callee: FunctionId,
    pub(super) bindings: Vec<Binding>,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    /// The array, as a symbol of the caller.
    pub(super) argument: SymbolId,
    /// The symbol of the callee that names it.
    pub(super) parameter: SymbolId,
}
