//! Why there is no report.

use crate::engine::Stop;
use crate::limits::MAX_ANALYSIS_DEPTH;
use crate::program::{Diagnostic, Rejection};

/// Why an analysis gave no report. [`Diagnostic::render`] shows a diagnostic with its source line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program has errors, listed in source order.
    #[error("{}", .0.first().map_or("the program is not valid", Diagnostic::message))]
    Invalid(Vec<Diagnostic>),
    /// The program is past a stated limit.
    #[error("{}", .0.message())]
    Limit(Diagnostic),
    /// The entry function does not exist.
    #[error("the program has no function named `{0}`")]
    UnknownEntry(String),
    /// The time limit passed.
    #[error("the analysis ran past its time limit")]
    TimedOut,
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("the analysis was cancelled")]
    Cancelled,
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Invalid(diagnostics) => Self::Invalid(diagnostics),
            Rejection::Limit(diagnostic) => Self::Limit(diagnostic),
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::TimedOut | Stop::OutOfWork => Self::TimedOut,
            Stop::TooDeep => Self::Limit(Diagnostic::error(format!(
                "calls and loops nest deeper than the limit of {MAX_ANALYSIS_DEPTH} levels"
            ))),
        }
    }
}
