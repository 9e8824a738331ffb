//! A syntax error in plain words.

use super::hints::hint;
use super::mistake::Mistake;
use crate::program::{Diagnostic, quote};
use crate::syntax::lexer::{Lexeme, Token};
use crate::syntax::tree::span;

impl Mistake<'_> {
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
        diagnostic.with_help(hint(self))
    }

    /// The error for something that is no token at all.
    fn malformed(&self, found: Lexeme) -> Option<Diagnostic> {
        let spelling = &self.text[found.span.range()];
        Some(match found.token {
            Token::UnclosedComment => Diagnostic::error("this comment is never closed")
                .with_label(span(found.span.start, found.span.start + 2), "expected `*/` after this"),
            Token::MalformedNumber => Diagnostic::error(format!("{} is not a number", quote(spelling)))
                .with_label(found.span, "numbers look like `42`, `0x2A`, `0.25` or `1e-3`"),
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
        if self.expects("skip") {
            return "a statement".to_owned();
        }
        if self.expects("NUMBER") {
            return if self.expects("*") { "a condition" } else { "an expression" }.to_owned();
        }
        if self.expects("+=") {
            return "an assignment or a call".to_owned();
        }
        // An operator could follow any operand, so operators are not worth listing.
        let follows_operand = self.expects("%");
        let mut choices: Vec<_> =
            ["NAME", "int", "real", "=", "(", "->", "{", "while", "..", ":", ",", ")", "]", ";"]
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
