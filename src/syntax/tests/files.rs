//! Files as people save them.

use super::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn decoded(bytes: &[u8]) -> Result<String, DecodeError> {
    Source::decode("test.while", bytes.to_vec()).map(|source| source.text().to_owned())
}

fn positions(text: &str) -> Vec<Position> {
    let (source, program) = (source(text), accepted(text));
    let statements = program.stmts.iter().map(|stmt| stmt.span);
    let spans = statements.chain(program.checks.iter().map(|check| check.span));
    spans.map(|span| source.position(span.start)).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    for text in [TOUR, "", ";", "x = 1; // 这是一个很长的注释，其中几乎没有别的字符 😀"]
    {
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            for bytes in
                [marked.as_bytes(), &utf16(&marked, u16::to_le_bytes), &utf16(&marked, u16::to_be_bytes)]
            {
                assert_eq!(decoded(bytes).as_deref(), Ok(text));
            }
        }
    }
}

#[test]
fn other_bytes_are_windows_1252() {
    assert_eq!(decoded(b"/* \x93caf\xE9\x94 */\xA0x = 1;").unwrap(), "/* “café” */\u{A0}x = 1;");
    assert_eq!(decoded(b"\xEF\xBB\xBFassume x \xE2\x89\xA4 1; // \x80").unwrap(), "assume x ≤ 1; // €");
}

#[test]
fn what_is_not_text_is_refused() {
    let every_byte: Vec<u8> = (1..=255).collect();
    let binaries: [&[u8]; 5] = [
        b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0",
        b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR",
        &[0; 64],
        b"\0",
        &every_byte,
    ];
    for bytes in binaries {
        assert_eq!(decoded(bytes), Err(DecodeError::Binary), "{bytes:?}");
    }
    assert_eq!(decoded(b"\xFF\xFEx\0;"), Err(DecodeError::MalformedUtf16));
}

#[test]
fn layout_does_not_move_positions() {
    for text in [
        TOUR.replace('\n', "\r\n"),
        TOUR.replace('\n', "\r"),
        TOUR.replace(' ', "\t"),
        TOUR.replace(' ', "\u{A0}"),
        TOUR.replace("n - 1", "n − 1"),
        TOUR.trim_end().to_owned(),
        format!("\u{FEFF}{TOUR}"),
    ] {
        assert_eq!(positions(&text), positions(TOUR));
    }
}

#[test]
fn positions_agree_with_counting() {
    let text = format!("a\r\n\n{}\rb\n{}\n", "é≤😀x".repeat(100), "y".repeat(300));
    let source = source(&text);
    let mut expected = Position { line: 1, column: 1 };
    for (offset, character) in text.char_indices() {
        assert_eq!(source.position(offset as u32), expected);
        assert!(source.line_range(expected.line).contains(&offset));
        expected = match character {
            '\r' if text[offset..].starts_with("\r\n") => {
                Position { column: expected.column + 1, ..expected }
            }
            '\r' | '\n' => Position { line: expected.line + 1, column: 1 },
            _ => Position { column: expected.column + 1, ..expected },
        };
    }
    assert_eq!(source.position(text.len() as u32), expected);
    assert_eq!(source.line_count(), expected.line);
}

#[test]
fn an_empty_file_is_an_empty_program() {
    for text in ["", "\u{FEFF}", " \n// nothing", "{;}"] {
        let program = accepted(text);
        assert_eq!((program.stmts.len(), program.points.len()), (0, 1));
    }
}
