//! The stretches of a source between which a line can be put without changing the program.

use std::ops::Range;

use crate::program::{Language, Source};
use crate::syntax;

/// The lines, with their ends. Those that a block comment spans, or that a backslash joins in C, count as one.
pub(super) fn logical_lines(source: &Source, language: Language) -> Vec<Range<usize>> {
    let comments: Vec<Range<usize>> = match language {
        Language::While => syntax::comments(source).into_iter().map(|span| span.range()).collect(),
        Language::C => block_comments_of_c(source.text()),
    };
    let mut comments = comments.into_iter().peekable();
    let mut lines: Vec<Range<usize>> = Vec::new();
    let mut start: usize = 0;
    for number in 1..=source.line_count() {
        let line: Range<usize> = source.line_range(number);
        while comments.next_if(|comment| comment.end <= line.end).is_some() {}
        let goes_on: bool = comments.peek().is_some_and(|comment| comment.start < line.end)
            || is_continued(&source.text()[line.clone()], language);
        if start < line.end && (!goes_on || number == source.line_count()) {
            lines.push(start..line.end);
            start = line.end;
        }
    }
    lines
}

/// Whether the next line is a part of this one. Like GCC, it allows blanks after the backslash.
pub(super) fn is_continued(line: &str, language: Language) -> bool {
    language == Language::C && without_line_end(line).trim_end_matches([' ', '\t']).ends_with('\\')
}

fn without_line_end(line: &str) -> &str {
    &line[..line.len() - line_end(line).map_or(0, str::len)]
}

pub(super) fn line_end(line: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"].into_iter().find(|end| line.ends_with(end))
}

/// The bytes of C with their offsets, without each backslash that ends a line and that line's end.
fn spliced(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut offset: usize = 0;
    std::iter::from_fn(move || {
        while text.as_bytes().get(offset) == Some(&b'\\') {
            let rest: &str = text[offset + 1..].trim_start_matches([' ', '\t']);
            let Some(end) = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.starts_with(end)) else { break };
            offset = text.len() - rest.len() + end.len();
        }
        let byte: u8 = *text.as_bytes().get(offset)?;
        offset += 1;
        Some((offset - 1, byte))
    })
}

fn block_comments_of_c(text: &str) -> Vec<Range<usize>> {
    let mut comments: Vec<Range<usize>> = Vec::new();
    let mut bytes = spliced(text).peekable();
    while let Some((start, first)) = bytes.next() {
        if first == b'"' || first == b'\'' {
            // An apostrophe in skipped code has no partner, so a line end closes a literal too.
            while let Some((_, byte)) = bytes.next() {
                if byte == first || byte == b'\n' || byte == b'\r' {
                    break;
                }
                if byte == b'\\' {
                    bytes.next();
                }
            }
        } else if first == b'/' && bytes.next_if(|(_, byte)| *byte == b'/').is_some() {
            bytes.find(|(_, byte)| *byte == b'\n' || *byte == b'\r');
        } else if first == b'/' && bytes.next_if(|(_, byte)| *byte == b'*').is_some() {
            let mut end: usize = text.len();
            while let Some((_, byte)) = bytes.next() {
                if let Some((slash, _)) = bytes.next_if(|(_, next)| byte == b'*' && *next == b'/') {
                    end = slash + 1;
                    break;
                }
            }
            comments.push(start..end);
        }
    }
    comments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_comes_between_the_parts_of_a_line_of_c() {
        let lines: [&str; 7] = [
            "#define TWICE(x) \\\r\n  ((x) + (x))\n",
            "s = \"/* \\\" /*\";\n",
            "c = '\"'; /* one\n two */\n",
            "// /* and \\ \n more\n",
            "#error don't\n",
            "/\\\n* odd\n*\\\n/\n",
            "last \\\n",
        ];
        let source = Source::new("lines.c", lines.concat());
        let found = logical_lines(&source, Language::C).into_iter().map(|range| &source.text()[range]);
        assert_eq!(found.collect::<Vec<_>>(), lines);
    }
}
