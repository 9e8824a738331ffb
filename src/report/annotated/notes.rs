//! The form of an annotation: how one is written, and how one is recognised.

use std::fmt::Display;
use std::io::{self, Write};

use crate::report::spelling::first_line;
use crate::report::text::Color;
use crate::report::view::View;

const MARKER: &str = "//| ";
/// It opens the further lines of a long annotation, and a space follows it.
const CONTINUATION: &str = "//|    ";
/// A comment is an annotation only if the marker, one of these, and a colon or a quotation open it.
const LABELS: [&str; 26] = [
    "before",
    "loop",
    "exit",
    "print",
    "entry",
    "join",
    "widening",
    "narrowing",
    "proved",
    "unreachable",
    "unknown",
    "violated",
    "call",
    "inputs",
    "values",
    "known",
    "missing",
    "lost",
    "try",
    "requires",
    "ensures",
    "uncalled",
    "warning",
    "result",
    "cut",
    "file",
];
/// Each annotation repeats its line's indentation, up to this many bytes.
const MAX_INDENT: usize = 256;
/// Annotations wrap at this column, unless that leaves fewer characters than [`MIN_ROOM`].
const WIDTH: usize = 100;
const MIN_ROOM: usize = 48;

/// Whether `line` is one that [`Notes`] wrote. It may go on from the line before, if that was one too.
pub(super) fn is_annotation(line: &str, follows_annotation: bool) -> bool {
    let line: &str = line.trim_start_matches([' ', '\t']);
    // A backslash has joined the user's own line to it.
    if line.trim_end_matches(['\r', '\n']).contains(['\r', '\n']) {
        return false;
    }
    if follows_annotation && line.strip_prefix(CONTINUATION).is_some_and(|rest| rest.starts_with(' ')) {
        return true;
    }
    let Some(comment) = line.strip_prefix(MARKER) else { return false };
    let mut rests = LABELS.iter().filter_map(|label| comment.strip_prefix(label));
    rests.any(|rest| rest.starts_with(": ") || rest.starts_with(" `") && rest.contains("`:"))
}

/// Writes the user's lines, and annotations above them.
pub(super) struct Notes<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) out: &'a mut dyn Write,
    pub(super) line_end: &'a str,
    pub(super) indent: &'a str,
}

impl<'a> Notes<'a> {
    pub(super) fn indent_like(&mut self, line: &'a str) {
        let length: usize = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        self.indent = &line[..length.min(MAX_INDENT)];
    }

    /// `about` quotes the code that is meant, where that is not what the line starts with.
    pub(super) fn write(
        &mut self,
        color: Color,
        label: &str,
        about: Option<&str>,
        text: impl Display,
    ) -> io::Result<()> {
        debug_assert!(LABELS.contains(&label), "`{label}` would not be recognised");
        let about: String = about.map(|code| format!(" `{code}`")).unwrap_or_default();
        let heading: String = format!("{MARKER}{label}{about}:");
        let Self { view, out, indent, line_end } = self;
        if view.presentation.is_full {
            return write!(out, "{indent}{}{line_end}", view.paint(color, format_args!("{heading} {text}")));
        }
        let text: String = format!(" {text}");
        let mut opening: &str = &heading;
        let mut rest: &str = &text;
        while !rest.is_empty() {
            let room: usize =
                WIDTH.saturating_sub(indent.len()).max(MIN_ROOM).saturating_sub(opening.chars().count());
            let (line, after) = first_line(rest, room);
            write!(out, "{indent}{}{line_end}", view.paint(color, format_args!("{opening}{line}")))?;
            opening = CONTINUATION;
            rest = after;
        }
        Ok(())
    }
}
