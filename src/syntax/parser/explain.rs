//! A syntax error in plain words.

use super::hints;
use super::tokens::Tokens;
use crate::program::Diagnostic;
use crate::program::quote;
use crate::syntax::lexer::{Lexeme, Lexemes, Token};
use crate::syntax::tree::span;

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
    starts_line: bool,
    open_brace: Option<Lexeme>,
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

    pub(super) fn hint(&self) -> Option<&'static str> {
        hints::hint(self)
    }

    pub(super) fn explain(&self) -> Diagnostic {
        let after_previous = self.previous.map_or(0, |previous| previous.span.end);
        let after_previous = span(after_previous, after_previous);
        let expected = self.expectation();
        let diagnostic = match (self.found, self.open_brace) {
            (None, Some(brace)) if self.opening.is_empty() => Diagnostic::error("this `{` is never closed")
                .with_label(brace.span, "")
                .with_secondary(after_previous, "expected `}` before the end of the file"),
            (None, _) => Diagnostic::error(format!("expected {expected}, found the end of the file"))
                .with_label(after_previous, format!("expected {expected}")),
            (Some(found), _) => self.malformed(found).unwrap_or_else(|| {
                let spelling = quote(&self.text[found.span.range()]);
                let error = Diagnostic::error(format!("expected {expected}, found {spelling}"));
                // What is missing at the end of a line is no fault of the next one.
                let is_missing = self.starts_line && !self.opening.is_empty();
                error.with_label(
                    if is_missing { after_previous } else { found.span },
                    format!("expected {expected}"),
                )
            }),
        };
        diagnostic.with_help(self.hint())
    }

    /// The error for something that is no token at all.
    fn malformed(&self, found: Lexeme) -> Option<Diagnostic> {
        let spelling = &self.text[found.span.range()];
        Some(match found.token {
            Token::UnclosedComment => Diagnostic::error("this comment is never closed")
                .with_label(span(found.span.start, found.span.start + 2), "expected `*/` after this"),
            Token::MalformedNumber => Diagnostic::error(format!("{} is not a number", quote(spelling)))
                .with_label(found.span, "numbers look like `42`, `0x2A` or `0.25`"),
            Token::Unknown => {
                let character = spelling.chars().next()?;
                let code = format!("U+{:04X}", u32::from(character));
                let name = match character {
                    _ if character.is_ascii_graphic() => format!("`{character}`"),
                    _ if character.escape_debug().len() > 1 => code,
                    _ => format!("`{character}` ({code})"),
                };
                Diagnostic::error(format!("unexpected character {name}"))
                    .with_label(found.span, format!("expected {}", self.expectation()))
            }
            _ => return None,
        })
    }

    /// Sums up what could have come, which may be thirty tokens, as what most likely was meant.
    fn expectation(&self) -> String {
        if self.expects("while") {
            return "a statement".to_owned();
        }
        if self.expects("NUMBER") {
            return if self.expects("*") { "a condition" } else { "an expression" }.to_owned();
        }
        if self.expects("+=") {
            return "an assignment or a call".to_owned();
        }
        // An operator could follow any operand, so operators are not worth listing.
        let follows_operand = self.expects("&&");
        let mut choices: Vec<_> = ["NAME", "int", "real", "=", "(", "->", "{", "if", ",", ")", "]", ";"]
            .into_iter()
            .filter(|&terminal| self.expects(terminal) && !(follows_operand && terminal == "("))
            .map(|terminal| if terminal == "NAME" { "a name".to_owned() } else { quote(terminal) })
            .collect();
        match choices.pop() {
            None => "something else".to_owned(),
            Some(only) if choices.is_empty() => only,
            Some(last) => format!("{} or {last}", choices.join(", ")),
        }
    }
}
