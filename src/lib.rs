//! Sparse octagons.

mod number;
#[cfg(feature = "analyzer")]
mod syntax;

pub use number::{Number, ParseNumberError};
