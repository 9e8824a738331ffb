//! From a [`Report`] to text, one module a format.

mod format;
mod items;
mod json;
mod summary;

use std::io::{self, Write};

pub use format::{Format, Presentation};
pub use items::{Check, Point};

use crate::analysis::Report;

impl Report {
    /// Writes the report in many small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, mut out: impl Write, presentation: &Presentation) -> io::Result<()> {
        let out: &mut dyn Write = &mut out;
        match presentation.format {
            Format::Summary => summary::write(self, out),
            Format::Json => json::write(self, out),
            Format::Smt2 => crate::certificate::write(self, out),
        }
    }
}
