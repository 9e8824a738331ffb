//! Exact arithmetic. Nothing here overflows, and nothing rounds unless asked to.

mod rational;

pub use rational::{Number, ParseNumberError};
