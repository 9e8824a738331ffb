//! Pieces of the user's text, made fit for one line of a report.

pub(crate) use crate::program::{count, printable};
use std::fmt::{self, Display};
use std::iter;

use crate::program::{Source, Span};

/// Longer code is cut, and ends in an ellipsis.
const MAX_SNIPPET_CHARS: usize = 72;

/// The characters of some code, with one space for each stretch of blanks and comments. So the code
/// reads the same once its source is annotated.
pub(crate) fn code(source: &Source, span: Span) -> impl Iterator<Item = char> {
    let mut rest = &source.text()[span.range()];
    iter::from_fn(move || {
        let before = rest.len();
        loop {
            rest = rest.trim_start_matches(|blank: char| blank.is_whitespace() || blank.is_control());
            rest = match rest.split_at_checked(2) {
                Some(("//", comment)) => comment.split_once(['\r', '\n']),
                Some(("/*", comment)) => comment.split_once("*/"),
                _ => break,
            }
            .map_or("", |(_, after)| after);
        }
        if rest.len() < before {
            return Some(' ');
        }
        let character = rest.chars().next()?;
        rest = &rest[character.len_utf8()..];
        Some(character)
    })
}

/// An expression, a simple statement or the header of a compound one, on one short line.
pub(crate) fn snippet(source: &Source, span: Span) -> String {
    let mut characters = code(source, span).take_while(|character| *character != '{');
    let text: String = characters.by_ref().take(MAX_SNIPPET_CHARS).collect();
    let is_cut = characters.any(|character| !matches!(character, ' ' | ';'));
    if is_cut { text + "..." } else { text.trim_end_matches([' ', ';']).to_owned() }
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
