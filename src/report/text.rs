//! Pieces of the user's text, made fit for one line of a report.

use std::fmt::{self, Display};
use std::iter;

use crate::syntax::{Source, Span};

/// Longer code is cut, and ends in an ellipsis.
const MAX_SNIPPET_CHARS: usize = 72;

/// The characters of some code, with one space for each comment.
pub(crate) fn code(source: &Source, span: Span) -> impl Iterator<Item = char> {
    let mut rest = &source.text()[span.range()];
    iter::from_fn(move || {
        let (character, length) = match rest.chars().next()? {
            '/' if rest.starts_with("//") => (' ', rest.find(['\r', '\n']).unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => (' ', rest[2..].find("*/").map_or(rest.len(), |end| end + 4)),
            character => (character, character.len_utf8()),
        };
        rest = &rest[length..];
        Some(character)
    })
}

/// An expression, a simple statement or the header of a compound one, on one short line. Comments
/// and layout do not affect it, so it reads the same once the source is annotated.
pub(crate) fn snippet(source: &Source, span: Span) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for character in code(source, span).take_while(|character| *character != '{') {
        let is_blank = character.is_whitespace() || character.is_control();
        if is_blank && text.ends_with(' ') {
            continue;
        }
        if length == MAX_SNIPPET_CHARS && !is_blank && character != ';' {
            return text + "...";
        }
        text.push(if is_blank { ' ' } else { character });
        length = MAX_SNIPPET_CHARS.min(length + 1);
    }
    text.truncate(text.trim_end_matches([' ', ';']).len());
    text
}

/// A file name in which control characters are spelled out.
pub(crate) fn printable(name: &str) -> String {
    let spell = |character: char| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    };
    name.chars().map(spell).collect()
}

/// `1 check`, `2 checks`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of `total` items, between commas, and how many are left out.
pub(crate) fn list(items: impl Iterator<Item = String>, total: usize) -> String {
    const MAX_ITEMS: usize = 12;
    let items: Vec<_> = items.take(MAX_ITEMS).collect();
    match total - items.len() {
        0 => items.join(", "),
        more => format!("{} and {more} more", items.join(", ")),
    }
}

/// The ANSI code of a colour.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Color {
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

/// Text with a colour, or without.
pub(crate) struct Painted<T>(pub(crate) Option<Color>, pub(crate) T);

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(Some(color), text) => write!(f, "\x1b[{}m{text}\x1b[0m", *color as u8),
            Self(None, text) => text.fmt(f),
        }
    }
}
