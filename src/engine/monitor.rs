//! Watching and stopping an analysis while it runs.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

/// The clock is read once in this many steps.
const STEPS_PER_LOOK: u64 = 64;

/// Lets another thread follow an analysis and cancel it. Clones are handles to the same monitor.
#[derive(Debug, Clone, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    steps: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Monitor {
    /// A monitor that has seen no step.
    pub fn new() -> Self {
        Self::default()
    }

    /// About how many nodes of the control-flow graph have been visited.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }

    /// Makes the analysis stop with an error, once the operation under way is done.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }
}

/// Why the engine gave up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Cancelled,
    TimedOut,
    /// Calls and loops nest deeper than the stack allows.
    TooDeep,
    /// The strategy's own budget is spent.
    OutOfWork,
}

#[derive(Debug)]
pub(crate) struct Watch {
    monitor: Monitor,
    deadline: Option<Instant>,
    steps: u64,
}

impl Watch {
    pub(crate) fn new(monitor: Monitor, deadline: Option<Instant>) -> Self {
        Self { monitor, deadline, steps: 0 }
    }

    /// Counts a step, and returns how many there have been.
    #[inline]
    pub(crate) fn step(&mut self) -> Result<u64, Stop> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_LOOK) || self.monitor.0.is_cancelled.load(Relaxed) {
            self.monitor.0.steps.store(self.steps, Relaxed);
            self.look()?;
        }
        Ok(self.steps)
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn look(&self) -> Result<(), Stop> {
        if self.monitor.0.is_cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::TimedOut)
        } else {
            Ok(())
        }
    }
}
