//! The interpreter. It runs until it needs something from outside, and can then be resumed.

mod state;
mod step;

pub(super) use state::{Allowance, Machine, Pause, Target, Test, Watcher};
