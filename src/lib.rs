#![doc = include_str!("../docs/library.md")]
#![cfg_attr(feature = "analyzer", doc = include_str!("../docs/library-analyzer.md"))]

mod domain;
mod linear;
mod number;

pub use domain::{
    Congruences, Constants, DenseOctagon, DenseWidening, Domain, Element, ElementWidening, Expression, Guard,
    Intervals, Numerical, Octagon, Polyhedron, PolyhedronWidening, RenameError, Signs, Thresholds, Widening,
    Zone, ZoneWidening,
};
pub use linear::{Constraint, Linear, Names, Relation, Show, TypeClashError, Var};
pub use number::{Interval, NotFiniteError, Number, ParseNumberError};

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
#[cfg(all(test, feature = "analyzer"))]
#[path = "../tests/suite/tools.rs"]
mod tools;

#[cfg(feature = "analyzer")]
pub use {
    analysis::{
        Dialect, DomainKind, Error, Options, Precision, Report, Stats, Status, analyze, analyze_with,
    },
    c::DataModel,
    concrete::RunOptions,
    engine::Monitor,
    limits::MAX_FILE_BYTES,
    program::{CheckKind, DecodeError, Diagnostic, EncodingError, Language, PointKind, Position, Source},
    report::{Check, Ending, Execution, Format, ParseFormatError, Point, Presentation, Printer, run, run_as},
};
