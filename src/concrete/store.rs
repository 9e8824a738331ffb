//! What a run keeps in memory, how much room that takes, and how changes to it are undone.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::array::{Array, SLOT_BYTES, heap_bytes};
use super::outcome::MAX_BYTES;
use crate::number::Number;

pub(super) type SharedArray = Rc<RefCell<Array>>;

/// The content of a symbol or a temporary in one call.
#[derive(Debug, Clone)]
pub(super) enum Slot {
    /// A number yet to be chosen, or an array that is empty until declared.
    Unset,
    Number(Number),
    Array(SharedArray),
}

impl Slot {
    fn bytes(&self) -> u64 {
        SLOT_BYTES
            + match self {
                Self::Unset => 0,
                Self::Number(number) => heap_bytes(number),
                Self::Array(array) => array.borrow().bytes() / Rc::strong_count(array) as u64,
            }
    }
}

/// What something held before a change.
enum Undo {
    Slot(usize, Slot),
    Cell(SharedArray, Number, Option<Number>),
    Latest(SharedArray, Option<Number>),
}

/// The frames of all calls under way. Beyond the last one lie leftovers that nothing reads.
#[derive(Default)]
pub(super) struct Store {
    slots: Vec<Slot>,
    /// The changes since [`Self::start_journal`], oldest first.
    journal: Option<Vec<Undo>>,
    /// What the run holds elsewhere, such as its choices.
    pub(super) other_bytes: u64,
    /// Memory is bounded without following each release: allocations add up here, and when they could
    /// have reached the limit, what is still alive gets counted.
    uncounted_bytes: u64,
}

impl Store {
    #[inline]
    pub(super) fn get(&self, at: usize) -> &Slot {
        &self.slots[at]
    }

    pub(super) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, content: Slot) {
        match &mut self.journal {
            None => self.slots[at] = content,
            Some(journal) => journal.push(Undo::Slot(at, std::mem::replace(&mut self.slots[at], content))),
        }
    }

    /// Returns by how many bytes the array grew.
    #[inline]
    pub(super) fn set_cell(&mut self, at: usize, index: &Number, value: Number) -> u64 {
        let Slot::Array(shared) = &self.slots[at] else { return 0 };
        let mut array = shared.borrow_mut();
        let before: u64 = array.bytes();
        let old: Option<Number> = array.insert(index, value);
        if let Some(journal) = &mut self.journal {
            journal.push(Undo::Cell(Rc::clone(shared), index.clone(), old));
        }
        array.bytes().saturating_sub(before)
    }

    #[inline]
    pub(super) fn set_latest(&mut self, at: usize, index: Number) {
        if let Slot::Array(array) = &self.slots[at] {
            let old: Option<Number> = array.borrow_mut().latest.replace(index);
            if let Some(journal) = &mut self.journal {
                journal.push(Undo::Latest(Rc::clone(array), old));
            }
        }
    }

    #[inline]
    pub(super) fn length(&self, at: usize) -> Number {
        match &self.slots[at] {
            Slot::Array(array) => array.borrow().length.clone(),
            _ => Number::ZERO,
        }
    }

    /// `None` for a cell whose value is yet to be chosen.
    #[inline]
    pub(super) fn cell(&self, at: usize, index: &Number) -> Option<Number> {
        match &self.slots[at] {
            Slot::Array(array) => array.borrow().get(index).cloned(),
            _ => None,
        }
    }

    /// Makes room for the slots before `end`, and returns by how many bytes the store grew.
    #[inline]
    pub(super) fn reach(&mut self, end: usize) -> u64 {
        let missing: usize = end.saturating_sub(self.slots.len());
        if missing > 0 {
            self.slots.resize(end, Slot::Unset);
        }
        SLOT_BYTES * missing as u64
    }

    /// Notes an allocation, and tells whether the run is still within the limit.
    #[inline]
    pub(super) fn allocate(&mut self, bytes: u64) -> bool {
        self.uncounted_bytes += bytes;
        self.uncounted_bytes < MAX_BYTES / 8 || self.bytes() <= MAX_BYTES
    }

    #[cold]
    pub(super) fn bytes(&mut self) -> u64 {
        self.uncounted_bytes = 0;
        self.other_bytes + self.slots.iter().map(Slot::bytes).sum::<u64>()
    }

    pub(super) fn start_journal(&mut self) {
        self.journal = Some(Vec::new());
    }

    /// Undoes every change since the journal was started, and ends it.
    pub(super) fn roll_back(&mut self) {
        for undo in self.journal.take().into_iter().flatten().rev() {
            match undo {
                Undo::Slot(at, content) => self.slots[at] = content,
                Undo::Cell(array, index, Some(value)) => _ = array.borrow_mut().insert(&index, value),
                Undo::Cell(array, index, None) => array.borrow_mut().remove(&index),
                Undo::Latest(array, index) => array.borrow_mut().latest = index,
            }
        }
    }

    /// A store that shares nothing with this one, with the slots before `end`.
    pub(super) fn copy(&self, end: usize) -> Self {
        let mut copies: FxHashMap<*const RefCell<Array>, SharedArray> = FxHashMap::default();
        let slots = self.slots[..end].iter().map(|slot| match slot {
            Slot::Array(array) => {
                let copy = copies.entry(Rc::as_ptr(array)).or_insert_with(|| Rc::new((**array).clone()));
                Slot::Array(Rc::clone(copy))
            }
            other => other.clone(),
        });
        Self { slots: slots.collect(), other_bytes: self.other_bytes, ..Self::default() }
    }
}
