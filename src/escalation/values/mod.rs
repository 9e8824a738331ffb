//! Explicit values, for state machines, flags and locks: a case for each combination of values that the
//! tracked variables can have, with nothing joined.
//!
//! A failed proof ends in a path. If no run takes that path, the variables that contradict it are tracked
//! in the next round. This is the refinement of Beyer and Löwe, *Explicit-State Software Model Checking
//! Based on CEGAR and Interpolation*, on ranges and offsets in place of bare values.

mod blame;
mod explore;
mod machine;
mod path;
mod precision;
mod range;
mod reached;
mod refine;
mod run;
mod state;
mod step;
mod sum;
mod survey;
#[cfg(test)]
mod tests;

pub(super) use self::refine::{Counters, Tracking, Values};
