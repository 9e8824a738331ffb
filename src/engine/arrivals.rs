//! The states that have reached a node, waiting to be joined.

use smallvec::SmallVec;

use super::Strategy;

/// A join costs all that differs between its operands. Were each new state joined to one that sums up
/// all before it, a node with `n` predecessors would cost `n²`. So states are joined as a binary counter
/// carries: only with neighbours in time, which share most of their structure.
pub(super) struct Arrivals<T> {
    /// Each state, after the logarithm of how many arrivals it joins. Those fall from first to last.
    stack: SmallVec<[(u8, T); 1]>,
}

impl<T> Default for Arrivals<T> {
    fn default() -> Self {
        Self { stack: SmallVec::new() }
    }
}

impl<T> Arrivals<T> {
    pub(super) fn add(&mut self, strategy: &mut impl Strategy<State = T>, mut state: T) {
        let mut rank: u8 = 0;
        while let Some((last_rank, earlier)) = self.stack.last()
            && *last_rank == rank
        {
            state = strategy.join(earlier, &state);
            rank += 1;
            self.stack.pop();
        }
        self.stack.push((rank, state));
    }

    /// `None` if nothing has arrived.
    pub(super) fn joined(self, strategy: &mut impl Strategy<State = T>) -> Option<T> {
        let latest_first = self.stack.into_iter().rev().map(|(_, state)| state);
        latest_first.reduce(|later, earlier| strategy.join(&earlier, &later))
    }
}
