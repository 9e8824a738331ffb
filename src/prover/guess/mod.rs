//! Guesses at a loop's invariants. Each is checked afterwards, so a wrong one costs only time.

mod closed_forms;
mod facts;
mod iteration;
mod polynomials;
mod recurrences;
mod sums;
mod tables;
mod wishes;

pub(super) use closed_forms::{closed_forms, counts};
pub(super) use facts::{Candidate, Guides, facts};
pub(super) use iteration::{Iteration, Varying};
pub(super) use polynomials::Equations;
pub(super) use wishes::{Wish, increment};
