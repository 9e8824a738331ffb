#![doc = include_str!("../docs/library.md")]
#![cfg_attr(feature = "analyzer", doc = include_str!("../docs/library-analyzer.md"))]

mod domain;
mod linear;
mod number;

pub use domain::*;
pub use linear::*;
pub use number::*;

#[cfg(feature = "analyzer")]
mod analysis;
#[cfg(feature = "analyzer")]
mod c;
#[cfg(feature = "analyzer")]
mod certificate;
#[cfg(feature = "analyzer")]
mod cfg;
#[cfg(feature = "analyzer")]
mod concrete;
#[cfg(feature = "analyzer")]
mod engine;
#[cfg(feature = "analyzer")]
mod escalation;
#[cfg(feature = "analyzer")]
pub mod generate;
#[cfg(feature = "analyzer")]
mod limits;
#[cfg(feature = "analyzer")]
mod program;
#[cfg(feature = "analyzer")]
mod prover;
#[cfg(feature = "analyzer")]
mod report;
#[cfg(feature = "analyzer")]
mod syntax;

#[cfg(feature = "analyzer")]
pub use {analysis::*, c::*, concrete::RunOptions, engine::*, limits::*, program::*, report::*};
