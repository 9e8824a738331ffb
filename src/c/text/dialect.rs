//! Rewrites what GCC reads and `lang-c` does not into a form that means the same.

use std::rc::Rc;

use super::specifier::{Specifier, is_attribute, specifier};
use super::token::{Kind, Token, closing_bracket, spelling_at};

pub(super) fn adapt(tokens: Vec<Token>) -> Vec<Token> {
    let mut output: Vec<Token> = Vec::with_capacity(tokens.len());
    // The attributes that stood after a `struct`, `union` or `enum`, and the depth of their type.
    let mut moved: Vec<(usize, Vec<Token>)> = Vec::new();
    let mut depth: usize = 0;
    let mut rest = tokens.into_iter();
    while let Some(mut token) = rest.next() {
        let before: &str = output.last().map_or("", Token::spelling);
        if output.is_empty() && token.is(";") {
            continue;
        }
        if let Some(length) = attribute_operands(&token, rest.as_slice()) {
            let after: &str = spelling_at(rest.as_slice(), length);
            // After a `}` it may belong to a struct instead.
            let is_fallthrough: bool = spelling_at(rest.as_slice(), 2).contains("fallthrough");
            if after == ";" && (matches!(before, ":" | ";" | "{") || is_fallthrough) {
                // On a label or an empty statement, an attribute only silences a compiler's warning.
                rest.nth(length - 1);
                continue;
            }
            if specifier(before) == Some(Specifier::Tag) {
                let mut attribute: Vec<Token> = vec![token];
                attribute.extend(rest.by_ref().take(length));
                if [0, 1].iter().any(|&index| spelling_at(rest.as_slice(), index) == "{") {
                    moved.push((depth, attribute));
                }
                continue;
            }
        }
        // A label, and an ACSL assertion, each need a statement to stand before.
        let starts_declaration: bool =
            specifier(token.spelling()).is_some_and(|it| it != Specifier::Attribute);
        let lacks_statement: bool = before == ":" && (token.is("}") || starts_declaration);
        if lacks_statement || token.is("}") && token.annotation.is_some() && matches!(before, ";" | "{" | "}")
        {
            let empty: Token = Token::new(Kind::Punctuator, ";", token.origin);
            output.push(Token { annotation: token.annotation.take(), ..empty });
        }
        if let Some(standard) = standard_spelling(token.spelling()) {
            token.text = Rc::from(standard);
        }
        if matches!(token.kind, Kind::String | Kind::Character) && token.text.contains('\\') {
            token.text = with_standard_escapes(&token.text).into();
        }
        depth += usize::from(token.is("{"));
        let closes: bool = token.is("}");
        output.push(token);
        if closes {
            depth = depth.saturating_sub(1);
            while let Some((_, attribute)) = moved.pop_if(|(level, _)| *level == depth) {
                output.extend(attribute);
            }
        }
    }
    output
}

/// How many tokens the `((...))` has, if `keyword` starts an attribute that is not inside another.
fn attribute_operands(keyword: &Token, rest: &[Token]) -> Option<usize> {
    if !is_attribute(keyword.spelling()) || spelling_at(rest, 0) != "(" {
        return None;
    }
    // Stopping at the next attribute keeps the pass linear when brackets are left open.
    let next: usize = rest.iter().position(|token| is_attribute(token.spelling())).unwrap_or(rest.len());
    Some(closing_bracket(&rest[..next], 0)? + 1)
}

fn standard_spelling(word: &str) -> Option<&'static str> {
    match word {
        "__const__" => Some("const"),
        "__thread" => Some("_Thread_local"),
        "__float128" => Some("_Float128"),
        _ => None,
    }
}

/// GCC reads `\e` as the escape character, and drops the backslash of an escape that it does not know.
/// A character given by its Unicode number is written out.
fn with_standard_escapes(literal: &str) -> String {
    let mut text: String = String::new();
    let mut rest: &str = literal;
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let letter: char = escape.chars().next().expect("a literal ends with its quote");
        rest = &escape[letter.len_utf8()..];
        let length: usize = if letter == 'u' { 4 } else { 8 };
        let named: Option<char> =
            rest.get(..length).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        match (letter, named) {
            ('e' | 'E', _) => text.push_str("\\033"),
            ('u' | 'U', Some(named)) if !named.is_ascii() => {
                text.push(named);
                rest = &rest[length..];
            }
            _ if "'\"?\\abfnrtvxuU01234567".contains(letter) => text.extend(['\\', letter]),
            // A digit could join the number of the escape before it.
            _ if letter.is_ascii() => text.push_str(&format!("\\{:03o}", u32::from(letter))),
            _ => text.push(letter),
        }
    }
    text + rest
}
