//! The C front end: from text to a checked [`Program`](crate::program::Program).

mod settings;
mod text;

pub use settings::DataModel;
pub(crate) use settings::Settings;

use crate::program::{Parsed, Rejection, Source};

/// The program's top level sets up the globals and calls `entry`, or `main`, with arbitrary arguments.
/// It recurses as deep as the program nests: call it inside [`crate::limits::with_deep_stack`].
pub(crate) fn parse(
    _source: &Source,
    _settings: &Settings,
    _entry: Option<&str>,
) -> Result<Parsed, Rejection> {
    todo!()
}
