//! A growing sequence of states at a head: joins first, then widenings.

use super::{IterateKind, Strategy};
use crate::domain::Thresholds;

/// After this many widenings thresholds are ignored, so that a loop with thousands of constants does
/// not take thousands of rounds.
const MAX_THRESHOLD_ROUNDS: u32 = 16;

pub(super) struct Ascent<S: Strategy> {
    pub(super) state: S::State,
    joins_left: u32,
    widenings: u32,
    iterate: Option<S::Iterate>,
}

impl<S: Strategy> Ascent<S> {
    pub(super) fn new(state: S::State, delay: u32) -> Self {
        Self { state, joins_left: if S::PACES_WIDENING { 0 } else { delay }, widenings: 0, iterate: None }
    }

    /// Grows the state to cover `next`. Returns how, or `None` if it covered `next` already.
    pub(super) fn grow(
        &mut self,
        strategy: &mut S,
        next: &S::State,
        thresholds: &Thresholds,
    ) -> Option<IterateKind> {
        if strategy.is_included(next, &self.state) {
            return None;
        }
        if self.joins_left > 0 {
            self.joins_left -= 1;
            self.state = strategy.join_at_head(&self.state, next);
            return Some(IterateKind::Join);
        }
        self.widenings += 1;
        let none = Thresholds::new();
        let thresholds =
            if S::PACES_WIDENING || self.widenings <= MAX_THRESHOLD_ROUNDS { thresholds } else { &none };
        let iterate = self.iterate.get_or_insert_with(|| strategy.start_widening(&self.state));
        self.state = strategy.widen(iterate, next, thresholds)?;
        Some(IterateKind::Widening)
    }
}
