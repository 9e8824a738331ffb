//! Puts clauses into the text as comments.

use std::collections::BTreeMap;
use std::ops::Range;

use super::clauses::Clauses;

/// `text` with a comment before each offset that has clauses.
pub(super) fn inserted(text: &str, comments: &BTreeMap<u32, Clauses>) -> String {
    let line_end: &str = match text.find(['\r', '\n']).map(|index| &text[index..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    let mut output: String = String::new();
    let mut copied: usize = 0;
    for (&offset, clauses) in comments {
        let before: &str = &text[copied..offset as usize];
        match existing_comment(before, clauses.is_for_loop) {
            Some(inside) => merge(&mut output, before, inside, clauses),
            None => {
                output.push_str(before);
                add_comment(&mut output, clauses, line_end);
            }
        }
        copied = offset as usize;
    }
    output + &text[copied..]
}

fn add_comment(output: &mut String, clauses: &Clauses, line_end: &str) {
    let all: Vec<&str> =
        clauses.leading.iter().chain(&clauses.assigns).chain(&clauses.trailing).map(String::as_str).collect();
    if all.is_empty() {
        return;
    }
    let code: &str = output.trim_end_matches([' ', '\t']);
    let comment: String = if code.is_empty() || code.ends_with(['\r', '\n']) {
        let new_line: String = format!("{line_end}{}", &output[code.len()..]);
        format!("/*@ {}; */{new_line}", all.join(&format!(";{new_line}    ")))
    } else {
        format!("/*@ {}; */ ", all.join("; "))
    };
    output.push_str(&comment);
}

/// The inside of the ACSL comment that ends `before`, if it is of the same kind as ours. Frama-C takes only
/// one such comment for a loop or a function.
fn existing_comment(before: &str, is_for_loop: bool) -> Option<Range<usize>> {
    let before: &str = before.trim_end();
    let inside: Range<usize> = match before.strip_suffix("*/") {
        Some(open) => open.rfind("/*").filter(|&start| open[start..].starts_with("/*@"))? + 3..open.len(),
        None => {
            let line: usize = before.rfind(['\r', '\n']).map_or(0, |end| end + 1);
            line + before[line..].find("//@")? + 3..before.len()
        }
    };
    let words: &str = before[inside.clone()].trim_start_matches(|it: char| it.is_whitespace() || it == '@');
    let keywords: &[&str] = match is_for_loop {
        true => &["loop "],
        false => &["requires", "ensures", "assigns", "terminates", "decreases", "behavior"],
    };
    keywords.iter().any(|keyword| words.starts_with(keyword)).then_some(inside)
}

/// Copies `before`, and adds to the comment in it the clauses that it lacks. It keeps its own `assigns`.
fn merge(output: &mut String, before: &str, inside: Range<usize>, clauses: &Clauses) {
    let existing: &str = before[inside.clone()].trim_end_matches(|it: char| it.is_whitespace() || it == '@');
    let new = |clauses: &[String]| -> String {
        let missing = clauses.iter().map(|clause| format!(" {clause};"));
        missing.filter(|clause| !existing.contains(clause.as_str())).collect()
    };
    output.push_str(&before[..inside.start]);
    output.push_str(&new(&clauses.leading));
    output.push_str(existing);
    // After a behaviour or a variant, a clause would belong to it or be out of order.
    if existing.ends_with(';') && !["behavior", "loop variant"].iter().any(|word| existing.contains(word)) {
        if !existing.contains("assigns") {
            output.push_str(&new(clauses.assigns.as_slice()));
        }
        output.push_str(&new(&clauses.trailing));
    }
    output.push_str(&before[inside.start + existing.len()..]);
}
