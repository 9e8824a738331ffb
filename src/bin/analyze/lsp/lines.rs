//! Between the analyzer's positions, which count characters from 1, and the protocol's, which count UTF-16
//! units from 0.

use sparse_octagons::Position;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// A text as the editor has it. LF, CRLF and a lone CR each end a line, on both sides.
pub(super) struct Lines<'a> {
    pub(super) text: &'a str,
    /// The offset of each line.
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut starts: Vec<usize> = vec![0];
        for (offset, byte) in text.bytes().enumerate() {
            if byte == b'\n' || byte == b'\r' && text.as_bytes().get(offset + 1) != Some(&b'\n') {
                starts.push(offset + 1);
            }
        }
        Self { text, starts }
    }

    /// Where a line starts, counted from 0, and its text without the line end. One past the last is empty.
    fn line(&self, index: usize) -> (usize, &'a str) {
        let start_of = |index: usize| self.starts.get(index).copied().unwrap_or(self.text.len());
        (start_of(index), self.text[start_of(index)..start_of(index + 1)].trim_end_matches(['\r', '\n']))
    }

    /// The analyzer does not count a byte-order mark as a column.
    fn hidden_characters(&self, line_index: usize) -> usize {
        usize::from(line_index == 0 && self.text.starts_with(BYTE_ORDER_MARK))
    }

    pub(super) fn offset(&self, position: Position) -> usize {
        let (start, line) = self.line(position.line - 1);
        let before: usize = position.column - 1 + self.hidden_characters(position.line - 1);
        start + line.char_indices().nth(before).map_or(line.len(), |(offset, _)| offset)
    }

    /// The offset of the end of the line that `position` is on.
    pub(super) fn end_of_line(&self, position: Position) -> usize {
        let (start, line) = self.line(position.line - 1);
        start + line.len()
    }

    pub(super) fn to_editor(&self, offset: usize) -> lsp_types::Position {
        let line: usize = self.starts.partition_point(|start| *start <= offset) - 1;
        let units: usize = self.text[self.starts[line]..offset].encode_utf16().count();
        lsp_types::Position::new(line as u32, units as u32)
    }

    pub(super) fn range(&self, start: Position, end: Position) -> lsp_types::Range {
        lsp_types::Range::new(self.to_editor(self.offset(start)), self.to_editor(self.offset(end)))
    }

    /// A place past the end of its line means the end.
    pub(super) fn to_analyzer(&self, place: lsp_types::Position) -> Position {
        let index: usize = place.line as usize;
        let mut units: usize = 0;
        let mut characters: usize = 0;
        for character in self.line(index).1.chars() {
            units += character.len_utf16();
            if units > place.character as usize {
                break;
            }
            characters += 1;
        }
        Position { line: index + 1, column: 1 + characters.saturating_sub(self.hidden_characters(index)) }
    }
}
