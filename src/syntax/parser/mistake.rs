//! What is known about a syntax error.

use super::tokens::Tokens;
use crate::syntax::lexer::{Lexeme, Lexemes, Token};

/// A token that the grammar has no place for, and what surrounds it.
pub(super) struct Mistake<'text> {
    pub(super) text: &'text str,
    /// `None` is the end of the text.
    pub(super) found: Option<Lexeme>,
    pub(super) previous: Option<Lexeme>,
    /// The first few tokens of the statement, up to `found`.
    pub(super) opening: Vec<Lexeme>,
    /// Terminals, as the grammar spells them.
    expected: Vec<String>,
    /// Whether `found` is the first token of its line.
    pub(super) starts_line: bool,
    /// The innermost `{` that is not yet closed.
    pub(super) open_brace: Option<Lexeme>,
}

impl<'text> Mistake<'text> {
    pub(super) fn new(
        text: &'text str,
        tokens: &Tokens<'_>,
        found: Option<Lexeme>,
        expected: Vec<String>,
    ) -> Self {
        let end = found.map_or(text.len() as u32, |found| found.span.start);
        let start = tokens.statement().map_or(end, |first| first.span.start);
        Self {
            text,
            found,
            previous: tokens.previous(),
            opening: Lexemes::new(&text[..end as usize], start).without_comments().take(4).collect(),
            expected: expected.iter().map(|terminal| terminal.trim_matches('"').to_owned()).collect(),
            starts_line: tokens.latest_starts_line(),
            open_brace: tokens.open_braces().last().copied(),
        }
    }

    pub(super) fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected == terminal)
    }

    pub(super) fn found_token(&self) -> Option<Token> {
        self.found.map(|found| found.token)
    }

    pub(super) fn is_stray_else(&self) -> bool {
        self.found_token() == Some(Token::Else) && self.opening.is_empty()
    }
}
