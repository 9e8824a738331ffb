//! Sparse octagons.

mod domain;
#[cfg(feature = "analyzer")]
mod concrete;
#[cfg(feature = "analyzer")]
pub mod generate;
#[cfg(feature = "analyzer")]
mod limits;
mod linear;
mod number;
#[cfg(feature = "analyzer")]
mod syntax;

pub use domain::{
    DenseOctagon, DenseWidening, Domain, Intervals, Octagon, RenameError, Thresholds, Widening,
};
#[cfg(feature = "analyzer")]
pub use concrete::{Run, RunOptions};
#[cfg(feature = "analyzer")]
pub use limits::MAX_FILE_BYTES;
pub use linear::{Constraint, Linear, Relation, Var};
pub use number::{Interval, Number, ParseNumberError};
#[cfg(feature = "analyzer")]
pub use syntax::{DecodeError, Diagnostic, Position, Source};
