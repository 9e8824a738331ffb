//! Sparse octagons.

#[cfg(feature = "analyzer")]
mod concrete;
#[cfg(feature = "analyzer")]
pub mod generate;
#[cfg(feature = "analyzer")]
mod limits;
mod number;
#[cfg(feature = "analyzer")]
mod syntax;

#[cfg(feature = "analyzer")]
pub use concrete::{Run, RunOptions};
#[cfg(feature = "analyzer")]
pub use limits::MAX_FILE_BYTES;
pub use number::{Number, ParseNumberError};
#[cfg(feature = "analyzer")]
pub use syntax::{DecodeError, Diagnostic, Position, Source};
