//! Exact arithmetic. Nothing here overflows, and nothing rounds unless asked to.

mod bound;
mod convert;
mod interval;
mod rational;
#[cfg(test)]
mod tests;

pub(crate) use bound::Bound;
#[cfg(feature = "analyzer")]
pub(crate) use bound::MAX_BOUND_BITS;
pub use convert::NotFiniteError;
pub use interval::Interval;
pub use rational::{Number, ParseNumberError};
