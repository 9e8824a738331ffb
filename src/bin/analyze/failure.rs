//! Exit statuses, and what went wrong.

use std::fmt::Display;
use std::io;

use sparse_octagons::{Diagnostic, Error, Printer, Source};

use crate::console;

/// With several files, the highest wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Success = 0,
    NotProved = 1,
    BadInput = 2,
    Limit = 3,
}

pub(crate) struct Failure {
    exit: Exit,
    file: String,
    cause: Cause,
}

enum Cause {
    Line(String),
    Diagnostics(Source, Vec<Diagnostic>),
}

impl Failure {
    pub(crate) fn new(exit: Exit, file: impl Display, message: impl Display) -> Self {
        Self { exit, file: file.to_string(), cause: Cause::Line(message.to_string()) }
    }

    /// `verb` is what could not be done to the file.
    pub(crate) fn io(file: impl Display, verb: &str, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default().to_lowercase();
        Self::new(Exit::BadInput, file, format_args!("cannot {verb} it: {reason}"))
    }

    pub(crate) fn library(source: &Source, error: Error) -> Self {
        let (exit, cause) = match error {
            Error::Invalid(diagnostics) => (Exit::BadInput, Cause::Diagnostics(source.clone(), diagnostics)),
            Error::Limit(diagnostic) => (Exit::Limit, Cause::Diagnostics(source.clone(), vec![diagnostic])),
            Error::TimedOut | Error::Cancelled => (Exit::Limit, Cause::Line(error.to_string())),
            _ => (Exit::BadInput, Cause::Line(error.to_string())),
        };
        Self { exit, file: source.name().to_owned(), cause }
    }

    /// Prints it on standard error.
    pub(crate) fn tell(&self) -> Exit {
        match &self.cause {
            Cause::Line(message) => console::say_error(&format!("{}: {message}", self.file)),
            Cause::Diagnostics(source, diagnostics) => show(source, diagnostics),
        }
        self.exit
    }

    pub(crate) fn record(&self, printer: &mut Printer) {
        match &self.cause {
            Cause::Line(message) => printer.add_failure(&self.file, None, message),
            Cause::Diagnostics(source, diagnostics) => {
                for diagnostic in diagnostics {
                    printer.add_failure(&self.file, diagnostic.position(source), diagnostic.message());
                }
            }
        }
    }
}

/// Prints diagnostics on standard error.
pub(crate) fn show(source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        console::say(diagnostic.render(source, console::stderr_has_color()));
    }
}
