//! Shares the search's steps between many short runs and a few long ones.

/// The least that any run is allowed, beyond what the program's size earns it.
const SHORT_RUN: u64 = 1500;
/// Of this many runs that are cut off, one gets this many times longer, and so on upward. Each
/// length thus takes an equal share, whether the loops are endless or only long.
const PATIENCE: u64 = 8;

pub(super) struct Budget {
    left: u64,
    short_run: u64,
    /// What is left for runs that are known beforehand to be long.
    for_long_runs: u64,
    cut_off: u64,
}

impl Budget {
    pub(super) fn new(effort: u64, program_size: u64) -> Self {
        let left = effort.saturating_add(4 * program_size);
        Self { left, short_run: SHORT_RUN + 3 * program_size, for_long_runs: left / 3 * 2, cut_off: 0 }
    }

    pub(super) fn left(&self) -> u64 {
        self.left
    }

    pub(super) fn charge(&mut self, steps: u64) {
        self.left = self.left.saturating_sub(steps);
    }

    pub(super) fn is_short(&self, steps: u64) -> bool {
        steps < self.short_run
    }

    pub(super) fn affords(&self, expected: u64) -> bool {
        self.is_short(expected) || expected <= self.for_long_runs.min(self.left)
    }

    /// The step limit for a run that should need about `expected`.
    pub(super) fn allow(&self, expected: u64) -> u64 {
        let (mut limit, mut count) = (self.short_run, self.cut_off + 1);
        while count % PATIENCE == 0 {
            limit = limit.saturating_mul(PATIENCE);
            count /= PATIENCE;
        }
        limit.saturating_add(expected.saturating_mul(2).min(self.for_long_runs)).min(self.left)
    }

    pub(super) fn settle(&mut self, cost: u64, expected: u64, was_cut_off: bool) {
        self.charge(cost);
        if !self.is_short(expected) {
            self.for_long_runs = self.for_long_runs.saturating_sub(cost);
        }
        self.cut_off += u64::from(was_cut_off);
    }
}
