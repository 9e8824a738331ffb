//! Variables, linear forms and constraints: the vocabulary shared by all domains.

mod constraint;
mod form;
mod text;
mod var;

pub use constraint::{Constraint, Relation};
pub use form::Linear;
pub(crate) use text::write_conjunction;
pub(crate) use var::Signed;
pub use var::Var;
