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
mod report;
#[cfg(feature = "analyzer")]
mod syntax;

#[cfg(feature = "analyzer")]
pub use {
    analysis::{DomainKind, Error, Options, Precision, Report, Stats, Status, analyze, analyze_with},
    concrete::RunOptions,
    engine::Monitor,
    limits::MAX_FILE_BYTES,
    report::{Check, Ending, Execution, Format, ParseFormatError, Point, Presentation, Printer, run},
    syntax::{CheckKind, DecodeError, Diagnostic, PointKind, Position, Source},
};
