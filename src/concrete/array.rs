//! The arrays of a run, which take room only for the cells that were read or written.

use rustc_hash::FxHashMap;

use crate::number::Number;

/// The room of a slot, a choice or a dense cell, counting the spare half of a growing vector.
pub(super) const SLOT_BYTES: u64 = 32;
const SPARSE_CELL_BYTES: u64 = 80;
const ARRAY_BYTES: u64 = 192;
/// The dense part may be this much longer than twice the number of cells that have a value.
const DENSE_SLACK: usize = 64;

/// The room a number takes beyond its slot. A shared number is counted for each holder.
#[inline]
pub(super) fn heap_bytes(number: &Number) -> u64 {
    if number.to_i64().is_some() { 0 } else { 128 + number.bits() / 4 }
}

/// Cells are in a vector as far as they lie close together, and otherwise in a table. None is in both.
#[derive(Debug, Clone)]
pub(super) struct Array {
    pub(super) length: Number,
    /// The value of the cells that were never written; without one they are arbitrary.
    pub(super) fill: Option<Number>,
    /// The index used last, in bounds or not.
    pub(super) latest: Option<Number>,
    dense: Vec<Option<Number>>,
    sparse: FxHashMap<Number, Number>,
    count: usize,
    /// What the indices and values take beyond their cells.
    heap: u64,
}

#[inline]
fn position(index: &Number) -> Option<usize> {
    usize::try_from(index.to_i64()?).ok()
}

impl Array {
    pub(super) fn new(length: Number, fill: Option<Number>) -> Self {
        let heap: u64 = heap_bytes(&length) + fill.as_ref().map_or(0, heap_bytes);
        Self { length, fill, latest: None, dense: Vec::new(), sparse: FxHashMap::default(), count: 0, heap }
    }

    /// `None` for a cell whose value is yet to be chosen.
    #[inline]
    pub(super) fn get(&self, index: &Number) -> Option<&Number> {
        if let Some(Some(value)) = position(index).and_then(|at| self.dense.get(at)) {
            return Some(value);
        }
        self.sparse.get(index).or(self.fill.as_ref())
    }

    /// Returns what the cell itself held.
    #[inline]
    pub(super) fn insert(&mut self, index: &Number, value: Number) -> Option<Number> {
        self.heap += heap_bytes(&value);
        let old: Option<Number> = match position(index) {
            Some(at) if at < self.dense.len().max(2 * self.count + DENSE_SLACK) => {
                if at >= self.dense.len() {
                    self.dense.resize(at + 1, None);
                }
                let old: Option<Number> = self.dense[at].replace(value);
                if old.is_none() && !self.sparse.is_empty() { self.sparse.remove(index) } else { old }
            }
            _ => self.sparse.insert(index.clone(), value),
        };
        match &old {
            Some(old) => self.heap -= heap_bytes(old),
            None => {
                self.count += 1;
                self.heap += heap_bytes(index);
            }
        }
        old
    }

    /// Takes back the first write to a cell.
    pub(super) fn remove(&mut self, index: &Number) {
        let dense: Option<Number> = position(index).and_then(|at| self.dense.get_mut(at)?.take());
        if let Some(old) = dense.or_else(|| self.sparse.remove(index)) {
            self.count -= 1;
            self.heap -= heap_bytes(&old) + heap_bytes(index);
        }
    }

    /// How many cells were read or written.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The first `limit` of those cells, in order.
    pub(super) fn first_cells(&self, limit: usize) -> Vec<(Number, Number)> {
        let dense = (0_i64..).zip(&self.dense).filter_map(|(at, cell)| Some((at.into(), cell.clone()?)));
        let sparse = self.sparse.iter().map(|(index, value)| (index.clone(), value.clone()));
        let mut cells: Vec<(Number, Number)> = dense.take(limit).chain(sparse).collect();
        cells.sort_unstable();
        cells.truncate(limit);
        cells
    }

    /// Whether this very cell was read or written.
    pub(super) fn has_cell(&self, index: &Number) -> bool {
        matches!(position(index).and_then(|at| self.dense.get(at)), Some(Some(_)))
            || self.sparse.contains_key(index)
    }

    #[inline]
    pub(super) fn bytes(&self) -> u64 {
        ARRAY_BYTES
            + self.heap
            + SLOT_BYTES * self.dense.len() as u64
            + SPARSE_CELL_BYTES * self.sparse.len() as u64
    }
}
