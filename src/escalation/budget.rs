//! What attempts may spend.
//!
//! Work is counted, never timed, so results are the same on every machine. Its unit is about one
//! multiplication of polyhedra, and each method states its own prices in that unit.

use rustc_hash::FxHashMap;

use super::slice::Local;
use crate::engine::Stop;

/// What one step of the search for a slice costs.
pub(super) const SELECTION_STEP: u64 = 10;
/// What one node or action of a slice costs to cut.
pub(super) const SLICING_STEP: u64 = 200;

/// Work that proves something counts this many times less. It must count at all, or thousands of checks on
/// one large tangle of variables could each pay for all of it.
const SUCCESS_DISCOUNT: u64 = 32;

/// The work of one attempt.
#[derive(Debug, Clone, Copy)]
pub(super) struct Meter {
    spent: u64,
    /// What had been spent when the attempt last proved something.
    fruitful: u64,
    allowance: u64,
}

impl Meter {
    /// The attempt may work this long without proving anything.
    pub(super) fn new(allowance: u64) -> Self {
        Self { spent: 0, fruitful: 0, allowance }
    }

    #[inline]
    pub(super) fn charge(&mut self, work: u64) {
        self.spent += work;
    }

    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        self.spent - self.fruitful > self.allowance
    }

    #[inline]
    pub(super) fn check(&self) -> Result<(), Stop> {
        if self.is_exhausted() { Err(Stop::OutOfWork) } else { Ok(()) }
    }

    pub(super) fn note_success(&mut self) {
        self.fruitful = self.spent;
    }

    /// What the attempt takes from the accounts of its variables.
    pub(super) fn loss(&self) -> u64 {
        self.spent - self.fruitful + self.fruitful / SUCCESS_DISCOUNT
    }
}

/// An allowance that some attempts share. Each has its own, so that one method cannot starve another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Purse {
    pub(super) name: &'static str,
    /// The most for one attempt on one slice, and more for each of its nodes and actions.
    pub(super) per_attempt: u64,
    pub(super) per_element: u64,
    /// The most that may be lost on slices that have any one variable.
    pub(super) per_variable: u64,
}

/// The losses so far. They are booked on variables, so checks share a budget only if they share those.
#[derive(Default)]
pub(super) struct Ledger(FxHashMap<(&'static str, Local), u64>);

impl Ledger {
    pub(super) fn is_spent(&self, purse: Purse, var: Local) -> bool {
        self.allowance(purse, &[var], 0) == 0
    }

    /// What an attempt on a slice with these variables and of this size may spend.
    pub(super) fn allowance(&self, purse: Purse, vars: &[Local], size: u64) -> u64 {
        let lost: u64 =
            vars.iter().filter_map(|var| self.0.get(&(purse.name, *var))).copied().max().unwrap_or(0);
        match purse.per_variable.saturating_sub(lost) {
            0 => 0,
            left => left.min(purse.per_attempt) + purse.per_element * size,
        }
    }

    pub(super) fn book(&mut self, purse: Purse, vars: &[Local], loss: u64) {
        for var in vars {
            *self.0.entry((purse.name, *var)).or_default() += loss;
        }
    }
}
