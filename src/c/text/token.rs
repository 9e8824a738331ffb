//! Preprocessing tokens, and where they come from.

use std::rc::Rc;

use crate::program::{Diagnostic, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An identifier or a keyword.
    Name,
    /// Anything that starts as a number does, be it a valid one or not.
    Number,
    Character,
    String,
    Punctuator,
    /// A comment that starts with `@`, which holds ACSL.
    Annotation,
    /// A `/*` without its end.
    OpenComment,
    /// A character that starts no token. It is an error only if it reaches the parser.
    Stray,
}

/// An index into [`Files`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct FileId(pub(super) u32);

impl FileId {
    /// The user's own file.
    pub(super) const MAIN: Self = Self(0);
}

/// Where a token is reported. A token from a macro's body has the origin of the macro's use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    /// In the user's file. For a token of a header, this is the `#include` that led to it.
    pub(super) span: Span,
    pub(super) file: FileId,
    /// The line in `file`, whatever `#line` says.
    pub(super) line: u32,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) text: Rc<str>,
    pub(super) origin: Origin,
    pub(super) starts_line: bool,
    pub(super) follows_space: bool,
    /// Whether it named a macro inside that macro's own expansion, after which it is never replaced.
    pub(super) is_painted: bool,
    /// Whether a `typedef` declares it. This is known once [`supply_int`](super::old_c::supply_int) has run.
    pub(super) names_type: bool,
    /// Which annotation, by its index, stands just before it.
    pub(super) annotation: Option<u32>,
}

impl Token {
    pub(super) fn new(kind: Kind, text: impl Into<Rc<str>>, origin: Origin) -> Self {
        Self {
            kind,
            text: text.into(),
            origin,
            starts_line: false,
            follows_space: true,
            is_painted: false,
            names_type: false,
            annotation: None,
        }
    }

    /// The text, with a digraph replaced by what it stands for.
    pub(super) fn spelling(&self) -> &str {
        match &*self.text {
            "<:" => "[",
            ":>" => "]",
            "<%" => "{",
            "%>" => "}",
            "%:" => "#",
            "%:%:" => "##",
            text => text,
        }
    }

    pub(super) fn is(&self, spelling: &str) -> bool {
        self.spelling() == spelling
    }

    pub(super) fn span(&self) -> Span {
        self.origin.span
    }
}

/// The spelling of a token, or nothing past the end.
pub(super) fn spelling_at(tokens: &[Token], index: usize) -> &str {
    tokens.get(index).map_or("", Token::spelling)
}

/// The index of the bracket that closes the one at `open`. The kinds of brackets are not told apart.
pub(super) fn closing_bracket(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth: usize = 0;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        match token.spelling() {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth <= 1 => return Some(index),
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The least span that holds both.
pub(super) fn cover(one: Span, other: Span) -> Span {
    Span { start: one.start.min(other.start), end: one.end.max(other.end) }
}

/// The names of the user's file and of everything read for it.
#[derive(Debug, Default)]
pub(super) struct Files {
    names: Vec<String>,
}

impl Files {
    pub(super) fn add(&mut self, name: &str) -> FileId {
        self.names.push(name.to_owned());
        FileId(self.names.len() as u32 - 1)
    }

    /// Points a diagnostic at `origin`. Only the user's file can be shown, so a header is named in a note.
    pub(super) fn locate(&self, diagnostic: Diagnostic, origin: Origin, label: &str) -> Diagnostic {
        if origin.file == FileId::MAIN {
            return diagnostic.with_label(origin.span, label);
        }
        let place: String = format!("on line {} of {}", origin.line, self.names[origin.file.0 as usize]);
        if origin.span == Span::default() {
            return diagnostic.with_note(place);
        }
        diagnostic.with_label(origin.span, "in what is included here").with_note(place)
    }
}
