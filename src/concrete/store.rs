//! What a run keeps in memory, and how much room that takes.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::number::Number;

pub(super) const MAX_BYTES: u64 = 256 << 20;
/// The room of a slot or a choice, counting the spare half of a growing vector.
pub(super) const SLOT_BYTES: u64 = 32;
const CELL_BYTES: u64 = 80;
const ARRAY_BYTES: u64 = 128;

/// The room a number takes beyond its slot. A shared number is counted for each holder.
#[inline]
pub(super) fn heap_bytes(number: &Number) -> u64 {
    if number.to_i64().is_some() { 0 } else { 128 + number.bits() / 4 }
}

/// The content of a symbol in one call.
#[derive(Debug, Clone)]
pub(super) enum Slot {
    /// A number yet to be chosen, or an array that is empty until declared.
    Unset,
    Number(Number),
    Array(Rc<RefCell<Array>>),
}

impl Slot {
    pub(super) fn array(length: Number) -> Self {
        let bytes = ARRAY_BYTES + heap_bytes(&length);
        Self::Array(Rc::new(RefCell::new(Array { length, cells: FxHashMap::default(), latest: None, bytes })))
    }

    pub(super) fn bytes(&self) -> u64 {
        SLOT_BYTES
            + match self {
                Self::Unset => 0,
                Self::Number(number) => heap_bytes(number),
                Self::Array(array) => array.borrow().bytes / Rc::strong_count(array) as u64,
            }
    }
}

/// Holds only the cells that were read or written, so its length costs nothing.
#[derive(Debug)]
pub(super) struct Array {
    pub(super) length: Number,
    pub(super) cells: FxHashMap<Number, Number>,
    /// The index used last, in bounds or not.
    pub(super) latest: Option<Number>,
    bytes: u64,
}

impl Array {
    /// Returns by how many bytes the array grew.
    pub(super) fn write(&mut self, index: Number, value: Number) -> u64 {
        let (before, cell) = (self.bytes, CELL_BYTES + heap_bytes(&index));
        self.bytes += heap_bytes(&value);
        match self.cells.insert(index, value) {
            Some(old) => self.bytes -= heap_bytes(&old),
            None => self.bytes += cell,
        }
        self.bytes.saturating_sub(before)
    }
}

/// Bounds memory without following each release: it adds up allocations, and when they could have
/// reached the limit, what is still alive gets counted.
#[derive(Debug, Default)]
pub(super) struct Meter {
    /// Choices, and operands that wait for the other side.
    pub(super) outside_slots: u64,
    since_count: u64,
}

impl Meter {
    /// Whether the run is still within the limit.
    #[inline]
    pub(super) fn allocate(&mut self, bytes: u64, slots: &[Slot]) -> bool {
        self.since_count += bytes;
        self.since_count < MAX_BYTES / 8 || self.count(slots)
    }

    #[cold]
    fn count(&mut self, slots: &[Slot]) -> bool {
        self.since_count = 0;
        self.outside_slots + slots.iter().map(Slot::bytes).sum::<u64>() <= MAX_BYTES
    }
}
