//! Turns the place where the parser stopped into a message.

use lang_c::driver::SyntaxError;

use super::layout::Layout;
use super::literal;
use super::specifier::{Specifier, nests_statement, specifier};
use super::token::{Files, Kind, Token};
use crate::program::{Diagnostic, quote};

pub(super) fn explain(error: &SyntaxError, tokens: &[Token], layout: &Layout, files: &Files) -> Diagnostic {
    let mut index: usize = layout.token_at(error.offset);
    // The parser reads a word or an open literal to its end before it sees that it is of the wrong kind.
    let is_word: bool = matches!(tokens[index].kind, Kind::Name | Kind::Number);
    let is_wrong_word: bool = tokens[index].kind == Kind::Stray || is_word && index + 1 < tokens.len();
    if !is_wrong_word && error.offset >= layout.offset(index) + tokens[index].spelling().len() {
        index += 1;
    }
    let report = |message: String, token: &Token| files.locate(Diagnostic::error(message), token.origin, "");
    let Some(token) = tokens.get(index) else {
        return match unclosed_bracket(tokens) {
            Some(open) => report(format!("this {} is never closed", quote(open.spelling())), open),
            None if error.expected.contains(";") => {
                report("expected `;` after this".into(), &tokens[index - 1])
            }
            None => report("the file ends in the middle of a declaration".into(), &tokens[index - 1]),
        };
    };
    if let Some(message) = fault_of_token(token, error.offset > layout.offset(index)) {
        return report(message, token);
    }
    if let Some(name) = unknown_type(tokens, index) {
        return report(format!("{} is not a type", quote(&name.text)), name)
            .with_help(header_of_type(&name.text).map(|header| format!("it is declared in `<{header}>`")));
    }
    if ends_statement(error, tokens, index) {
        return report("expected the `while` of the `do` after this".into(), token);
    }
    let found: String = quote(token.spelling());
    let previous: Option<&Token> = tokens[..index].last();
    match (expectation(error), previous) {
        // A missing `;` belongs to the line before the one on which it is noticed.
        (Some("`;`"), Some(previous)) if previous.origin.line != token.origin.line => {
            report(format!("expected `;` after this, found {found}"), previous)
        }
        (Some(wanted), _) => report(format!("expected {wanted}, found {found}"), token),
        (None, _) => report(format!("{found} cannot stand here"), token),
    }
}

fn unclosed_bracket(tokens: &[Token]) -> Option<&Token> {
    let mut open: Vec<&Token> = Vec::new();
    for token in tokens {
        match token.spelling() {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

/// What is wrong with the token wherever it stands. The parser `stopped_inside` one that it cannot read.
fn fault_of_token(token: &Token, stopped_inside: bool) -> Option<String> {
    let text: String = quote(&token.text.escape_debug().to_string());
    match token.kind {
        Kind::Stray if token.text.contains('"') => Some("this string has no closing `\"`".into()),
        Kind::Stray if token.text.contains('\'') => Some("this character constant has no closing `'`".into()),
        Kind::Stray => {
            Some(format!("{} is not a character of C", quote(&token.text.replace(char::is_control, "?"))))
        }
        Kind::Number if stopped_inside && literal::integer(&token.text).is_none() => {
            Some(format!("{text} is not a valid number"))
        }
        Kind::Character if &*token.text == "''" => Some("this character constant is empty".into()),
        Kind::String | Kind::Character if stopped_inside => {
            Some("this literal has an unknown escape sequence".into())
        }
        Kind::Name if token.text.contains('$') => Some("a `$` in a name is not supported".into()),
        Kind::Name
            if matches!(&*token.text, "__int128" | "__label__" | "__auto_type" | "__real__" | "__imag__") =>
        {
            Some(format!("{text} is not supported"))
        }
        _ => None,
    }
}

/// The name at or just before `index`, if it starts a declaration and a declarator follows it.
fn unknown_type(tokens: &[Token], index: usize) -> Option<&Token> {
    let is_plain_name = |token: &Token| {
        let word: &str = token.spelling();
        let is_keyword: bool = nests_statement(word)
            || matches!(
                word,
                "else" | "return" | "break" | "continue" | "goto" | "case" | "default" | "sizeof"
            );
        token.kind == Kind::Name && specifier(word).is_none() && !is_keyword
    };
    for start in index.saturating_sub(1)..=index {
        let (name, next) = (&tokens[start], tokens.get(start + 1)?);
        let before: &str = tokens[..start].last().map_or(";", Token::spelling);
        let starts_declaration: bool =
            matches!(before, ";" | "{" | "}" | "(" | ",") || specifier(before) == Some(Specifier::Modifier);
        let precedes_declarator: bool =
            (is_plain_name(next) || next.is("*")) && next.origin.line == name.origin.line;
        if is_plain_name(name) && starts_declaration && precedes_declarator {
            return Some(name);
        }
    }
    None
}

fn header_of_type(name: &str) -> Option<&'static str> {
    match name {
        "bool" => Some("stdbool.h"),
        "size_t" | "ptrdiff_t" | "wchar_t" => Some("stddef.h"),
        "FILE" => Some("stdio.h"),
        _ if name.trim_start_matches('u').starts_with("int") && name.ends_with("_t") => Some("stdint.h"),
        _ => None,
    }
}

/// The parser lists the symbols that could come next, but no keywords. This is what a person most likely
/// left out.
fn expectation(error: &SyntaxError) -> Option<&'static str> {
    let expects = |token: &str| error.expected.contains(token);
    if expects("~") {
        return Some(if expects("{") && expects(";") { "a statement" } else { "an expression" });
    }
    if expects("<typedef_name>") {
        return Some("a declaration");
    }
    if expects("[_a-zA-Z]") {
        return Some("a name");
    }
    let symbols =
        [(";", "`;`"), (")", "`)`"), ("]", "`]`"), ("}", "`}`"), (":", "`:`"), ("(", "`(`"), ("{", "`{`")];
    symbols.into_iter().find(|(symbol, _)| expects(symbol)).map(|(_, quoted)| quoted)
}

/// Whether the token at `index` rightly ends a statement. The parser stops at such a token when only a
/// keyword could follow it, which is so after the body of a `do` alone.
fn ends_statement(error: &SyntaxError, tokens: &[Token], index: usize) -> bool {
    let before: &str = tokens[..index].last().map_or("", Token::spelling);
    let expects = |symbol: &str| error.expected.contains(symbol);
    match tokens[index].spelling() {
        "}" => matches!(before, ";" | "{" | "}") && expects("~"),
        ";" => {
            before == "do" || expects("++") && expects("?") && ![")", "]", "}", ":"].into_iter().any(expects)
        }
        _ => false,
    }
}
