//! Where a loop's invariant can be written in the source, and how.

use sparse_octagons::Language;

const LOOP_KEYWORDS: [&str; 3] = ["while", "for", "do"];

pub(super) struct Insertion {
    pub(super) offset: usize,
    pub(super) text: String,
}

/// The ways to write `invariant` for the loop at offset `head`, best first. There are none if it is there
/// already, or if the loop is made by a macro or a `goto`.
pub(super) fn choices(language: Language, text: &str, head: usize, invariant: &str) -> Vec<Insertion> {
    let keyword: &str = word_at(&text[head..]);
    if !LOOP_KEYWORDS.contains(&keyword) {
        return Vec::new();
    }
    let comment: &str = comment_before(&text[..head]);
    if comment.contains(invariant) {
        return Vec::new();
    }
    let mut choices: Vec<Insertion> = Vec::new();
    if language == Language::C {
        // ACSL allows a loop only one annotation, so an existing one grows.
        if let Some(opening) = comment.find('@').filter(|at| *at == 2 && comment.contains("loop ")) {
            let offset: usize = text[..head].trim_end().len() - comment.len() + opening + 1;
            choices.push(Insertion { offset, text: format!(" loop invariant {invariant};") });
        } else {
            choices.push(before_loop(text, head, &format!("/*@ loop invariant {invariant}; */")));
        }
    } else if keyword != "do"
        && let Some(end) = end_of_header(text, head + keyword.len())
    {
        if text[head..end].contains(&format!("invariant {invariant}")) {
            return Vec::new();
        }
        let space: &str = if text[end..].starts_with('{') { " " } else { "" };
        choices.push(Insertion { offset: end, text: format!(" invariant {invariant}{space}") });
    }
    // Where the language has no place for it, a reader is still served by a plain comment.
    choices.push(before_loop(text, head, &format!("/* invariant {invariant} */")));
    choices
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word_at(text: &str) -> &str {
    &text[..text.find(|character| !is_word_character(character)).unwrap_or(text.len())]
}

fn last_line(text: &str) -> &str {
    text.rsplit(['\n', '\r']).next().unwrap_or(text)
}

/// The comment that `text` ends with, blanks aside. It is empty if there is none.
fn comment_before(text: &str) -> &str {
    let text: &str = text.trim_end();
    let start: Option<usize> = if text.ends_with("*/") {
        text.rfind("/*")
    } else {
        last_line(text).find("//").map(|at| text.len() - last_line(text).len() + at)
    };
    &text[start.unwrap_or(text.len())..]
}

/// The comment gets a line of its own if the loop starts one.
fn before_loop(text: &str, head: usize, comment: &str) -> Insertion {
    let indentation: &str = last_line(&text[..head]);
    if !indentation.trim().is_empty() {
        return Insertion { offset: head, text: format!("{comment} ") };
    }
    let line_end: &str = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Insertion { offset: head, text: format!("{comment}{line_end}{indentation}") }
}

/// The end of the last token before the body of a While loop whose header goes on at `offset`. `None` if the
/// body has no braces.
fn end_of_header(text: &str, mut offset: usize) -> Option<usize> {
    let mut depth: i32 = 0;
    let mut end: usize = offset;
    loop {
        let rest: &str = &text[offset..];
        let character: char = rest.chars().next()?;
        let word: &str = word_at(rest);
        if rest.starts_with("//") {
            offset += rest.find(['\n', '\r'])?;
        } else if let Some(inside) = rest.strip_prefix("/*") {
            offset += inside.find("*/")? + "/**/".len();
        } else if character.is_whitespace() {
            offset += character.len_utf8();
        } else {
            match character {
                '(' => depth += 1,
                ')' => depth -= 1,
                '{' if depth == 0 => return Some(end),
                ';' if depth == 0 => return None,
                _ if word == "while" || word == "for" => return None,
                _ => {}
            }
            offset += word.len().max(character.len_utf8());
            end = offset;
        }
    }
}
