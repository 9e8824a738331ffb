//! Variables, linear forms and constraints: the vocabulary shared by all domains.

mod constraint;
mod form;
#[cfg(feature = "analyzer")]
mod formula;
mod names;
mod text;
mod var;

pub use constraint::{Constraint, Relation};
pub use form::Linear;
#[cfg(feature = "analyzer")]
pub(crate) use formula::Formula;
pub use names::{Names, Show, TypeClashError};
pub(crate) use text::write_conjunction;
pub(crate) use var::Signed;
pub use var::Var;
