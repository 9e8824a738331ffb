//! Why a C program gets no analysis.

use crate::program::{Diagnostic, Rejection, Span};

/// The first fault ends the reading, since what follows it would be misunderstood.
pub(super) type Outcome<T> = Result<T, Rejection>;

/// The program is not valid C.
pub(super) fn invalid(span: Span, message: impl Into<String>) -> Rejection {
    Rejection::Invalid(vec![Diagnostic::error(message).with_label(span, "")])
}

/// The program may be valid, but it uses `construct`, to which the analyzer gives no meaning.
pub(super) fn refused(span: Span, construct: &str) -> Rejection {
    invalid(span, format!("{construct} is not supported"))
}

pub(super) const FLOATING_POINT: &str = "floating point";
pub(super) const FUNCTION_POINTER: &str = "a function pointer";
pub(super) const UNRELATED_CAST: &str = "a cast between unrelated pointer types";
