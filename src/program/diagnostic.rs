//! Messages about a place in the source.

use codespan_reporting::diagnostic::{self as codespan, LabelStyle, Severity};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::excerpt::{Excerpt, printable};
use super::{Position, Source, Span};

/// How many errors, or warnings, the front end lists for one file.
pub(crate) const MAX_DIAGNOSTICS: usize = 20;

/// An error, a warning or a note about a [`Source`].
#[derive(Debug, Clone)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
}

#[derive(Debug, Clone)]
struct Label {
    style: LabelStyle,
    span: Span,
    message: String,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    fn new(severity: Severity, message: String) -> Self {
        Self { severity, message, labels: Vec::new(), notes: Vec::new() }
    }

    /// Underlines what the diagnostic is about. The message may be empty.
    pub(crate) fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { style: LabelStyle::Primary, span, message: message.into() });
        self
    }

    /// Underlines a related place.
    pub(crate) fn with_secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { style: LabelStyle::Secondary, span, message: message.into() });
        self
    }

    /// Adds a line below the excerpt.
    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn into_notes(self) -> Vec<String> {
        self.notes
    }

    /// Adds advice on what to write instead, if there is any.
    pub(crate) fn with_help<T: AsRef<str>>(self, help: Option<T>) -> Self {
        match help {
            Some(help) => self.with_note(format!("help: {}", help.as_ref())),
            None => self,
        }
    }

    /// Whether this is an error, rather than a warning or a note.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
    }

    /// The headline, without the position or the excerpt.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it points in the source it came from; `None` when it is about the whole file.
    pub fn position(&self, source: &Source) -> Option<Position> {
        self.span().map(|span| source.position(span.start))
    }

    /// Where the text that it points at ends.
    pub fn end(&self, source: &Source) -> Option<Position> {
        self.span().map(|span| source.position(span.end))
    }

    /// The lines that go below the excerpt.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.labels.iter().find(|label| label.style == LabelStyle::Primary).map(|label| label.span)
    }

    /// The message with the lines it is about, as a compiler prints it, ending in a newline.
    /// `color` adds ANSI escape codes.
    pub fn render(&self, source: &Source, color: bool) -> String {
        // A caller can pass some other source, in which the spans mean nothing.
        let labels = || self.labels.iter().filter(|label| source.text().get(label.span.range()).is_some());
        let excerpt = Excerpt::new(source, labels().map(|label| label.span));
        let message = match labels().next() {
            Some(_) => self.message.clone(),
            None => format!("{}: {}", printable(source.name()), self.message),
        };
        let diagnostic = codespan::Diagnostic::new(self.severity)
            .with_message(message)
            .with_notes(self.notes.clone())
            .with_labels_iter(labels().map(|label| {
                codespan::Label::new(label.style, (), excerpt.locate(label.span)).with_message(&label.message)
            }));
        let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &diagnostic)
            .expect("an excerpt answers every query, and a buffer takes every write");
        String::from_utf8_lossy(buffer.as_slice()).into_owned()
    }
}

/// Errors or warnings, of which only the first few are kept.
#[derive(Default)]
pub(crate) struct Capped {
    kept: Vec<Diagnostic>,
    omitted: usize,
}

impl Capped {
    /// Builds the diagnostic only if it will be kept, since a suggestion can be costly to find.
    pub(crate) fn add(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.kept.len() < MAX_DIAGNOSTICS {
            self.kept.push(diagnostic());
        } else {
            self.omitted += 1;
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// Those kept in source order, then a count of the rest.
    pub(crate) fn finish(mut self, noun: &str) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        if self.omitted > 0 {
            self.kept.push(Diagnostic::note(format!("{} not shown", count(self.omitted, noun))));
        }
        self.kept
    }
}

/// `1 check`, `2 checks`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Source text for a message: in backquotes, and short however long the token is.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
