//! The part of a source that one diagnostic shows: long lines are cut down to what surrounds the
//! labels, and no control character reaches the terminal.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::{Source, Span};

/// A line of up to this many bytes is shown whole.
const SHORT_LINE: usize = 200;
/// How many bytes of a longer line are shown before and after the start of a label.
const BEFORE: usize = 40;
const AFTER: usize = 80;

pub(super) struct Excerpt<'a> {
    source: &'a Source,
    text: String,
    /// For each line shown, counted from 1, where it is in `text`.
    lines: BTreeMap<usize, Range<usize>>,
    /// Pairs of an offset in the source and the same place in `text`. Both increase.
    places: Vec<(usize, usize)>,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(source: &'a Source, labels: impl Iterator<Item = Span>) -> Self {
        let mut anchors = BTreeMap::<usize, Vec<usize>>::new();
        for label in labels {
            let line = source.position(label.start).line;
            anchors.entry(line).or_default().push(label.start as usize);
            // The renderer fills in a gap of one line between two labels.
            anchors.entry(line + 1).or_default();
        }
        let mut excerpt = Self { source, text: String::new(), lines: BTreeMap::new(), places: Vec::new() };
        for (line, anchors) in anchors {
            excerpt.add_line(line, anchors);
        }
        excerpt
    }

    fn add_line(&mut self, line: usize, mut anchors: Vec<usize>) {
        let Range { start, end } = self.source.line_range(line);
        let content = self.source.text()[start..end].trim_end_matches(['\r', '\n']);
        if anchors.is_empty() {
            anchors.push(start);
        }
        anchors.sort_unstable();
        let (before, after) =
            if content.len() <= SHORT_LINE { (SHORT_LINE, SHORT_LINE) } else { (BEFORE, AFTER) };
        let boundary = |offset: usize| {
            (offset..content.len()).find(|&offset| content.is_char_boundary(offset)).unwrap_or(content.len())
        };

        let line_start = self.text.len();
        let mut shown = 0;
        for anchor in anchors.into_iter().map(|anchor| anchor - start) {
            let from = boundary(anchor.saturating_sub(before)).max(shown);
            if from > shown {
                self.text.push('…');
            }
            shown = boundary(anchor + after);
            self.copy(start + from..start + shown);
        }
        if shown < content.len() {
            self.text.push('…');
        }
        self.text.push('\n');
        self.lines.insert(line, line_start..self.text.len());
    }

    fn copy(&mut self, range: Range<usize>) {
        for (offset, character) in self.source.text()[range.clone()].char_indices() {
            self.places.push((range.start + offset, self.text.len()));
            let is_safe = character == '\t' || !character.is_control();
            self.text.push(if is_safe { character } else { char::REPLACEMENT_CHARACTER });
        }
        self.places.push((range.end, self.text.len()));
    }

    /// Where one of the labels is in the excerpt. Only its first line is underlined.
    pub(super) fn locate(&self, label: Span) -> Range<usize> {
        let line = self.source.line_range(self.source.position(label.start).line);
        let last = if line.end as u32 <= label.end && self.ends_line(&line) {
            line.end - 1
        } else {
            label.end as usize
        };
        self.place(label.start as usize)..self.place(last.max(label.start as usize))
    }

    fn ends_line(&self, line: &Range<usize>) -> bool {
        self.source.text()[line.clone()].ends_with(['\r', '\n'])
    }

    fn place(&self, offset: usize) -> usize {
        let after = self.places.partition_point(|&(original, _)| original <= offset);
        self.places[after.saturating_sub(1)].1
    }

    fn original(&self, offset: usize) -> usize {
        let after = self.places.partition_point(|&(_, shown)| shown <= offset);
        self.places[after.saturating_sub(1)].0
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, Error> {
        Ok(printable(self.source.name()))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        self.source.line_index((), self.original(offset))
    }

    fn column_number(&'a self, (): (), line: usize, offset: usize) -> Result<usize, Error> {
        self.source.column_number((), line, self.original(offset))
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        Ok(self.lines.get(&(index + 1)).cloned().unwrap_or_default())
    }
}

/// A file name in which control characters are spelled out.
pub(crate) fn printable(name: &str) -> String {
    let spell = |character: char| {
        if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
    };
    name.chars().map(spell).collect()
}
