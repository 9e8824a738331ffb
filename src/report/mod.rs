//! From a [`Report`] to text: one module a format, over a few that they share.

mod acsl;
mod annotated;
mod dot;
mod execution;
mod expression;
mod format;
mod harness;
mod html;
mod items;
mod json;
mod lines;
mod message;
mod reason;
mod sarif;
mod spelling;
mod subject;
mod summary;
mod text;
mod view;

use std::io::{self, Write};

pub use execution::{Ending, Execution, run, run_as};
pub use format::{Format, ParseFormatError, Presentation};
pub use items::{Check, Point};

use self::view::View;
use crate::analysis::Report;
use crate::program::{Diagnostic, Position};

impl Report {
    /// Writes the report in many small pieces, so `out` should be buffered.
    ///
    /// ```
    /// use sparse_octagons::{Format, Options, Presentation, Source, analyze};
    ///
    /// let report = analyze(&Source::new("abs.while", "assert abs(nondet()) >= 0;"), &Options::new())?;
    /// let mut text = Vec::new();
    /// report.write(&mut text, &Presentation::new(Format::Summary))?;
    /// assert_eq!(text, b"abs.while: 1 check: 1 proved\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, mut out: impl Write, presentation: &Presentation) -> io::Result<()> {
        let mut printer = Printer::new(presentation.clone());
        printer.add(self, &mut out)?;
        printer.finish(out)
    }
}

impl Presentation {
    /// What limits the use of `report` in this format, beyond the report's own [warnings](Report::warnings).
    pub fn warnings(&self, report: &Report) -> Vec<Diagnostic> {
        match self.format {
            _ if !self.format.suits(report.language()) => Vec::new(),
            Format::Acsl => acsl::warnings(report),
            Format::Harness => harness::warnings(&View::new(report, self)),
            _ => Vec::new(),
        }
    }
}

/// Writes the reports of several files as one document. Give each call the same `out`.
#[derive(Debug)]
pub struct Printer {
    presentation: Presentation,
    log: sarif::Log,
    has_written: bool,
}

impl Printer {
    /// A printer that has written nothing.
    pub fn new(presentation: Presentation) -> Self {
        Self { presentation, log: sarif::Log::default(), has_written: false }
    }

    /// Writes one more report.
    ///
    /// # Errors
    /// Those of `out`, and [`io::ErrorKind::InvalidInput`] for a second report in [`Format::Html`] or for
    /// a format that does not [suit](Format::suits) the program's language.
    pub fn add(&mut self, report: &Report, mut out: impl Write) -> io::Result<()> {
        if std::mem::replace(&mut self.has_written, true) && self.presentation.format == Format::Html {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "an HTML page shows one file"));
        }
        if !self.presentation.format.suits(report.language()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the format is for C programs only"));
        }
        let view: &View<'_> = &View::new(report, &self.presentation);
        let out: &mut dyn Write = &mut out;
        match self.presentation.format {
            Format::Annotated => annotated::write(view, out),
            Format::Summary => summary::write(view, out),
            Format::Json => json::write(view, out),
            Format::Html => html::write(view, out),
            Format::Dot => dot::write(view, out),
            Format::Sarif => self.log.add(view, out),
            Format::Smt2 => crate::certificate::write(report, out),
            Format::Acsl => acsl::write(view, out),
            Format::Harness => harness::write(view, out),
        }
    }

    /// Records why a file has no report, in the formats that have a place for it.
    pub fn add_failure(&mut self, file: &str, position: Option<Position>, message: &str) {
        self.log.add_failure(file, position, message);
    }

    /// Ends the document.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn finish(self, mut out: impl Write) -> io::Result<()> {
        if self.presentation.format == Format::Sarif {
            self.log.finish(&mut out)?;
        }
        out.flush()
    }
}
