//! Expression trees, and what they are worth in a state.

mod evaluation;
mod tree;

pub(super) use evaluation::Evaluation;
pub use tree::{Expression, Guard};
