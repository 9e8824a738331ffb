//! Pieces of the user's text, made fit for one line of a report.

use std::fmt::{self, Display};
use std::iter;

use crate::program::{Program, Source, Span, StmtId, StmtKind};
pub(crate) use crate::program::{count, printable};

/// Longer code is cut, and ends in an ellipsis.
const MAX_SNIPPET_CHARS: usize = 72;

/// The characters of some code, with one space for each stretch of blanks and comments. So the code
/// reads the same once its source is annotated.
pub(crate) fn code(source: &Source, span: Span) -> impl Iterator<Item = char> {
    let mut rest = &source.text()[span.range()];
    // How much is left after the string or character literal that is being copied.
    let mut after_literal: usize = rest.len();
    iter::from_fn(move || {
        if rest.len() > after_literal {
            let character: char = rest.chars().next()?;
            rest = &rest[character.len_utf8()..];
            return Some(if character.is_control() { ' ' } else { character });
        }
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
        let character: char = rest.chars().next()?;
        rest = &rest[character.len_utf8()..];
        if character == '"' || character == '\'' {
            after_literal = rest.len() - literal_length(rest, character);
        }
        Some(character)
    })
}

/// The bytes up to and including the `quote` that closes a literal, or none if it is not closed on its line.
fn literal_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\r' | '\n' => break,
            _ if character == quote => return offset + 1,
            _ => {}
        }
    }
    0
}

/// A statement up to the first one inside it.
pub(crate) fn header_span(program: &Program, statement: StmtId) -> Span {
    let span: Span = program[statement].span;
    if !matches!(
        program[statement].kind,
        StmtKind::If { .. } | StmtKind::Loop { .. } | StmtKind::Labelled(..)
    ) {
        return span;
    }
    let later = &program.points[program.points.partition_point(|point| point.offset <= span.start)..];
    let inner = later.iter().take_while(|point| point.offset < span.end).find(|point| !point.is_hidden);
    Span { start: span.start, end: inner.map_or(span.end, |point| point.offset.max(span.start)) }
}

/// A simple statement, or the header of a compound one, on one short line.
pub(crate) fn header(source: &Source, program: &Program, statement: StmtId) -> String {
    snippet(source, header_span(program, statement))
}

/// Code on one short line, up to the brace that opens a block.
pub(crate) fn snippet(source: &Source, span: Span) -> String {
    let mut previous: char = ' ';
    let mut characters = code(source, span).take_while(|&character| {
        let opens_block: bool = character == '{' && !matches!(previous, '=' | ',' | '{' | '\'' | '"');
        if character != ' ' {
            previous = character;
        }
        !opens_block
    });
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
        more if items.is_empty() => count(more, "unnamed value"),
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
