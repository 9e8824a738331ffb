//! Polyhedra and congruences on a slice, in a few cases, and the methods that add something to them.

mod cases;
mod conditions;
mod contraction;
mod metered;
mod modes;
mod partition;
mod periods;
mod plain;
mod products;
mod seeded;
mod sequence;
mod splitting;
mod unrolling;

pub(super) use self::contraction::Contraction;
pub(super) use self::modes::Modes;
pub(super) use self::periods::Periods;
pub(super) use self::plain::Polyhedra;
pub(super) use self::products::{Breadth, Products};
pub(super) use self::seeded::Seeded;
pub(super) use self::unrolling::Unrolling;
