//! The variables of a frame, in the form in which they are shown.

use super::array::Array;
use super::machine::Machine;
use super::store::Slot;
use crate::number::Number;
use crate::program::{Piece, StmtId, Symbol, SymbolId};

const MAX_CELLS: usize = 32;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) value: Value,
    /// Whether the statement that halted the run reads it.
    pub(crate) relevant: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Value {
    Number(Number),
    Array {
        length: Number,
        /// Indices and values in order: the first [`MAX_CELLS`] that were used, and the latest.
        cells: Vec<(Number, Number)>,
        /// How many more cells were used.
        omitted: usize,
        /// The index used last. When a bounds check fails, it is the one outside the array.
        latest: Option<Number>,
    },
}

impl From<&Array> for Value {
    fn from(array: &Array) -> Self {
        let mut cells: Vec<(Number, Number)> = array.first_cells(MAX_CELLS);
        if let Some(latest) = &array.latest
            && array.has_cell(latest)
            && cells.iter().all(|(index, _)| index != latest)
        {
            cells.extend(array.get(latest).map(|value| (latest.clone(), value.clone())));
        }
        let omitted: usize = array.count() - cells.len();
        Self::Array { length: array.length.clone(), cells, omitted, latest: array.latest.clone() }
    }
}

/// The variables of the current frame that have a value and that the user can name at `statement`: first
/// those that it reads, then up to `limit` others. Also returns how many that leaves out.
pub(super) fn variables(
    machine: &Machine<'_>,
    statement: Option<StmtId>,
    limit: usize,
) -> (Vec<Variable>, usize) {
    let program = machine.code.program;
    let symbols: &[Symbol] = &program[machine.control.function].symbols;
    let frame: &[Slot] = machine.frame();
    let offset: Option<u32> = statement.map(|statement| program[statement].span.start);
    let is_shown = |at: usize| {
        let symbol: &Symbol = &symbols[at];
        let is_in_scope =
            |offset: u32| symbol.scope.is_none_or(|scope| (scope.start..=scope.end).contains(&offset));
        (symbol.is_array || !matches!(frame[at], Slot::Unset))
            && !symbol.is_hidden
            && offset.is_none_or(is_in_scope)
    };
    let variable = |at: usize, relevant: bool| {
        let value: Value = match &frame[at] {
            Slot::Number(value) => Value::Number(value.clone()),
            Slot::Array(array) => Value::from(&*array.borrow()),
            Slot::Unset => Value::from(&Array::new(Number::ZERO, None)),
        };
        Variable { name: symbols[at].name.clone(), value, relevant }
    };

    let read = statement.into_iter().flat_map(|statement| Piece::Stmt(statement).symbols(program));
    let mut relevant: Vec<usize> = read.map(SymbolId::index).filter(|&at| is_shown(at)).collect();
    relevant.sort_unstable();
    relevant.dedup();
    let mut shown: Vec<Variable> = relevant.iter().map(|&at| variable(at, true)).collect();
    let others = (0..frame.len()).filter(|&at| is_shown(at) && relevant.binary_search(&at).is_err());
    shown.extend(others.take(limit).map(|at| variable(at, false)));
    let is_cut: bool = shown.len() - relevant.len() == limit;
    let unlisted: usize =
        if is_cut { (0..frame.len()).filter(|&at| is_shown(at)).count() - shown.len() } else { 0 };
    (shown, unlisted)
}
