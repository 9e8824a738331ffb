//! The limits that only C needs.

use crate::program::{Diagnostic, Rejection, Span};

/// Tokens in the file, in its headers together, and after preprocessing. Each takes a few hundred bytes in
/// the parser's tree, far more than one of While.
pub(super) const MAX_TOKENS: usize = 8_000_000;

/// Headers that are open at once, each included by the one before. GCC has the same limit.
pub(super) const MAX_INCLUDE_DEPTH: usize = 200;

/// Files that are included in all, counting each time anew.
pub(super) const MAX_INCLUDES: usize = 20_000;

/// Tokens that macros copy, in all. A token that `#` or `##` makes counts once for each of its bytes.
pub(super) const MAX_MACRO_TOKENS: usize = 8_000_000;

/// Uses of macros that are each inside an argument of the one before.
pub(super) const MAX_MACRO_DEPTH: usize = 1_000;

/// The sum, over the tokens, of the round and square brackets around each. `lang-c` keeps a copy of every
/// bracketed expression, so its memory follows this sum.
pub(super) const MAX_BRACKET_LOAD: usize = 40_000_000;

/// Type names and parameter lists that are each inside the one before. `lang-c` reads such a part again for
/// each way in which it might go on, so its time is exponential in their depth.
pub(super) const MAX_TYPE_NESTING: usize = 10;

/// Tokens in one ACSL clause. It bounds the depth of the clause's tree too.
pub(super) const MAX_CLAUSE_TOKENS: usize = 10_000;

pub(super) fn exceeded(message: String, span: Span) -> Rejection {
    Rejection::Limit(Diagnostic::error(message).with_label(span, "the limit is passed here"))
}

pub(super) fn too_many_tokens(span: Span) -> Rejection {
    exceeded(format!("the program is longer than the limit of {MAX_TOKENS} tokens"), span)
}
