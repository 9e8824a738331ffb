//! The text of a program, and positions in it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use codespan_reporting::files::{Error, Files};

use super::encoding::{self, DecodeError, EncodingError};

/// The text of a program and the name it is reported under. Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    name: String,
    text: String,
    guessed_encoding: Option<&'static str>,
    index: OnceLock<LineIndex>,
}

/// A place in a [`Source`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// Counted from 1. LF, CRLF and a lone CR each end a line.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl Source {
    /// Takes text that is already decoded. A leading byte-order mark is dropped.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::with_guess(name.into(), text.into(), None)
    }

    fn with_guess(name: String, mut text: String, guessed_encoding: Option<&'static str>) -> Self {
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        Self(Arc::new(Contents { name, text, guessed_encoding, index: OnceLock::new() }))
    }

    /// Takes the bytes of a file in UTF-8 or UTF-16, with or without a byte-order mark, or in an older
    /// encoding, which is detected.
    ///
    /// # Errors
    /// When the bytes are not text, or are too many.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        let (text, guessed_encoding) = encoding::decode(bytes)?;
        Ok(Self::with_guess(name.into(), text, guessed_encoding))
    }

    /// Takes bytes in the encoding that the web knows as `label`, unless they have a byte-order mark.
    ///
    /// # Errors
    /// When there is no such encoding, or the bytes are not text in it, or are too many.
    pub fn decode_as(name: impl Into<String>, bytes: Vec<u8>, label: &str) -> Result<Self, EncodingError> {
        Ok(Self::new(name, encoding::decode_as(bytes, label)?))
    }

    /// The encoding that [`Self::decode`] took, if it had too little to go by to be sure.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.0.guessed_encoding
    }

    /// The name that diagnostics and reports show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, with its line ends as they were.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Takes logarithmic time, however long the line. An offset past the end means the end.
    pub(crate) fn position(&self, offset: u32) -> Position {
        let index = self.index();
        let text = self.text().as_bytes();
        let offset = text.len().min(offset as usize);
        let line = index.line_starts.partition_point(|&start| start as usize <= offset);
        let start = index.line_starts[line - 1] as usize;
        Position { line, column: 1 + index.chars_before(text, offset) - index.chars_before(text, start) }
    }

    /// The bytes of a line, counted from 1, with its line end.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let starts = &self.index().line_starts;
        let start_of = |index| starts.get(index).map_or(self.text().len(), |&start: &u32| start as usize);
        start_of(line - 1)..start_of(line)
    }

    /// One more than the number of line ends: a final newline is followed by an empty line.
    pub fn line_count(&self) -> usize {
        self.index().line_starts.len()
    }

    fn index(&self) -> &LineIndex {
        self.0.index.get_or_init(|| LineIndex::new(self.text().as_bytes()))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

struct LineIndex {
    line_starts: Vec<u32>,
    /// How many characters precede each multiple of `STRIDE` bytes. Empty when the text is ASCII.
    checkpoints: Vec<u32>,
}

const STRIDE: usize = 128;

impl LineIndex {
    fn new(text: &[u8]) -> Self {
        let mut line_starts = vec![0];
        for (offset, &byte) in text.iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && text.get(offset + 1) != Some(&b'\n') {
                line_starts.push(offset as u32 + 1);
            }
        }
        let mut checkpoints = Vec::new();
        if !text.is_ascii() {
            let mut chars = 0;
            checkpoints.push(chars);
            for chunk in text.chunks(STRIDE) {
                chars += count_chars(chunk) as u32;
                checkpoints.push(chars);
            }
        }
        Self { line_starts, checkpoints }
    }

    fn chars_before(&self, text: &[u8], offset: usize) -> usize {
        match self.checkpoints.get(offset / STRIDE) {
            Some(&chars) => chars as usize + count_chars(&text[offset - offset % STRIDE..offset]),
            None => offset,
        }
    }
}

/// Counts first bytes, so the slice may start or end inside a character.
fn count_chars(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl<'a> Files<'a> for Source {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.name())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.text())
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.position(offset as u32).line - 1)
    }

    fn column_number(&'a self, (): (), _: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.position(offset as u32).column)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        if index >= self.line_count() {
            return Err(Error::LineTooLarge { given: index, max: self.line_count() - 1 });
        }
        Ok(self.line_range(index + 1))
    }
}
