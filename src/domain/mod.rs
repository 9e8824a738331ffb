//! Abstract domains. They know variables and linear forms, and nothing of syntax.

mod arithmetic;
mod coarse;
mod congruences;
mod definition;
mod dense;
mod element;
mod expression;
mod interface;
mod intervals;
mod numerical;
mod octagon;
mod octagonal;
mod polyhedron;
#[cfg(feature = "analyzer")]
mod product;
#[cfg(test)]
pub(crate) mod tests;
mod thresholds;
mod trie;
mod zone;

#[cfg(feature = "analyzer")]
pub(crate) use arithmetic::{Operation, compute};
pub use coarse::{Constants, Signs};
pub use congruences::Congruences;
pub use definition::Domain;
pub(crate) use definition::entails;
use definition::trimmed;
pub use dense::{DenseOctagon, DenseWidening};
pub use element::{Element, ElementWidening};
pub use expression::{Expression, Guard};
pub use intervals::Intervals;
pub use numerical::Numerical;
#[cfg(feature = "analyzer")]
pub(crate) use octagon::Spacing;
pub use octagon::{Octagon, RenameError, Widening};
pub use polyhedron::{Polyhedron, PolyhedronWidening};
#[cfg(feature = "analyzer")]
pub(crate) use product::Product;
pub use thresholds::Thresholds;
pub use zone::{Zone, ZoneWidening};
