//! Terms of first-order arithmetic with arrays.
//!
//! Each term is stored once, and is built only by constructors that bring it into a normal form. So equal
//! polynomials are one [`Term`], and many claims are settled before the solver sees them.

mod arithmetic;
mod arrays;
mod combiners;
mod conditions;
mod polynomial;
mod rewrite;
mod store;

pub(crate) use polynomial::Polynomial;
pub(crate) use rewrite::Substitution;
pub(crate) use store::{Combiner, Limits, Node, Sort, Symbol, Term, Terms};
