//! A program whose names are resolved and whose types are right: all that a front end makes, and all
//! that later stages read. Sources, positions and diagnostics are here too, since every stage uses them.

mod calls;
mod code;
mod comparison;
mod diagnostic;
mod encoding;
mod excerpt;
mod globals;
mod ids;
mod pieces;
mod rejection;
mod sites;
mod source;
mod span;
mod symbol;
mod tables;

pub(crate) use calls::CallGraph;
pub(crate) use code::*;
pub(crate) use comparison::Comparison;
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::{Capped, MAX_DIAGNOSTICS, count, quote};
pub use encoding::{DecodeError, EncodingError};
pub(crate) use excerpt::printable;
pub(crate) use globals::share_globals;
pub(crate) use ids::*;
pub(crate) use pieces::Piece;
pub(crate) use rejection::{Exceeded, Parsed, Rejection};
pub use sites::{CheckKind, PointKind};
pub(crate) use sites::{CheckRole, CheckSite, PointSite};
pub use source::{Position, Source};
pub(crate) use span::Span;
pub(crate) use symbol::{Symbol, Type, Width};
pub use tables::Language;
pub(crate) use tables::{Function, Program};
