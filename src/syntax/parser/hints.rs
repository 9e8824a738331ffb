//! Our spelling for what other languages write differently.
//!
//! Hints are only looked for once there is an error, so none of these words is reserved.

use super::mistake::Mistake;
use crate::syntax::lexer::{Lexeme, Token};

pub(super) const BLOCK_WORDS: &str =
    "blocks are marked by braces alone: `while i < n { ... }`, `if x > 0 { ... } else { ... }`";
const BRACES: &str = "a body needs braces, unless its condition is in parentheses: `if x > 0 { x = 0; }` or `if (x > 0) x = 0;`";
const FUNCTION: &str = "a function is written `fn name(int x, int a[]) -> int { ... }`";
const MAIN: &str = "there is no `main`: the top-level statements are the program, and other \
                    functions are written `fn name(int x) -> int { ... }`";
const DECLARATION: &str =
    "variables are declared as `int x = 0;` or `real y;`, and an `int` needs no declaration";
const ARRAY: &str = "an array is declared as `int a[n];` or `int a[] = {1, 2, 3};`";
const FOR: &str = "a `for` loop is written `for (i = 0; i < n; i++) { ... }`";
const ASSIGNMENT: &str = "an assignment is written `x = e;` or `x := e;`";
const STEP: &str = "`i++;` and `i--;` are statements of their own, with the operator after the name";

pub(super) fn hint(mistake: &Mistake<'_>) -> Option<&'static str> {
    let word = |lexeme: Option<Lexeme>| {
        lexeme.filter(|lexeme| lexeme.token == Token::Name).map(|lexeme| &mistake.text[lexeme.span.range()])
    };
    let (found, previous) = (word(mistake.found), word(mistake.previous));
    // In `done = 1 2;` the first word is a plain variable.
    let may_be_keyword: bool = mistake.opening.get(1).is_none_or(|second| second.token == Token::OpenParen);
    let first = if may_be_keyword { word(mistake.opening.first().copied()) } else { None };

    if first.is_some() && found == Some("main") {
        return Some(MAIN);
    }
    first
        .and_then(for_first_word)
        .or_else(|| found.and_then(for_inner_word))
        .or_else(|| previous.filter(|word| word.eq_ignore_ascii_case("not")).and_then(for_inner_word))
        .or_else(|| {
            previous.filter(|word| ["do", "then"].contains(word) && found.is_some()).and_then(for_inner_word)
        })
        .or_else(|| for_symbol(mistake))
        .or_else(|| for_shape(mistake))
}

fn for_first_word(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "begin" | "end" | "done" | "od" | "fi" | "endif" | "endwhile" | "endfor" => BLOCK_WORDS,
        "elif" | "elsif" | "elseif" => "write `else if`",
        "var" | "let" | "const" | "unsigned" | "signed" | "long" | "short" | "char" | "auto" => DECLARATION,
        "float" | "double" => "the type of fractions is `real`",
        "bool" | "boolean" => "there is no Boolean type: use an `int`, which as a condition means `!= 0`",
        "void" | "def" | "fun" | "func" | "function" | "proc" | "procedure" => FUNCTION,
        "repeat" | "until" | "loop" => {
            "write `do { ... } while c;`, or leave `while true { ... }` with `break;`"
        }
        "switch" | "match" | "case" => "write a chain of `if ... { ... } else if ... { ... }`",
        "goto" => "there is no `goto`: use a loop with `break` or `continue`",
        "if" | "else" | "while" | "for" | "int" | "real" | "assert" | "assume" | "return" | "skip" => {
            "keywords are written in lower case"
        }
        _ => return None,
    })
}

fn for_inner_word(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "do" | "then" | "begin" | "end" | "done" | "od" | "fi" | "endif" | "endwhile" => BLOCK_WORDS,
        "and" => "write `&&` for `and`",
        "or" => "write `||` for `or`",
        "not" => "write `!(...)` for `not`",
        "mod" => "write `%` for `mod`",
        "div" => "write `/` for `div`: on integers it truncates",
        _ => return None,
    })
}

fn for_symbol(mistake: &Mistake<'_>) -> Option<&'static str> {
    let found = mistake.found?;
    let rest = &mistake.text[found.span.start as usize..];
    // An operator that we lack is read as two tokens, and the second is the one refused.
    let pair =
        mistake.previous.and_then(|it| mistake.text.get(it.span.start as usize..found.span.end as usize));
    Some(match (pair.unwrap_or_default(), rest.chars().next()?) {
        ("<>", _) => "write `!=` for `<>`",
        ("===" | "!==", _) => "equality is `==`, and its opposite `!=`",
        ("**", _) => "there are no powers: write `x * x` for a square",
        _ if rest.starts_with("=<") || rest.starts_with("=>") => "the comparisons are spelled `<=` and `>=`",
        _ if rest.starts_with("<-") || rest.starts_with('←') => ASSIGNMENT,
        (_, '#') => "there is no preprocessor, and comments are written `// ...` or `/* ... */`",
        (_, '&') if mistake.expects("NUMBER") => "there are no pointers, and arrays are passed by reference",
        (_, '?') if mistake.expects("NUMBER") => {
            "any integer is `nondet()`, and either branch is `if * { ... }`"
        }
        (_, '"' | '\'' | '“' | '‘') => "there are no strings or characters, only numbers",
        (_, '.') if found.token == Token::Unknown => {
            "there are no fields: the length of an array is `len(a)`"
        }
        (_, '÷') => "write `/` for `÷`",
        (_, '·' | '⋅') => "write `*` for a product",
        (_, '—') => "write `-` for a minus sign",
        (_, ':') if found.token == Token::Colon && mistake.opening.len() == 1 && !mistake.expects("{") => {
            DECLARATION
        }
        _ => return None,
    })
}

fn for_shape(mistake: &Mistake<'_>) -> Option<&'static str> {
    use Token::*;
    let opening: Vec<_> = mistake.opening.iter().map(|lexeme| lexeme.token).collect();
    let previous = mistake.previous.map(|previous| previous.token);
    let found = mistake.found_token()?;
    let follows_operand = mistake.expects("&&");
    Some(match (opening.as_slice(), found) {
        (_, UnclosedComment | MalformedNumber) => return None,
        ([Int | Real, Name], OpenParen) if &mistake.text[mistake.opening[1].span.range()] == "main" => MAIN,
        ([Int | Real, Name], OpenParen) | ([Fn, ..], _) => FUNCTION,
        ([], Fn) => "functions are defined at the top level only; is a `}` missing above?",
        ([], Else) => "an `else` comes right after the body of its `if`",
        ([], CloseBrace) => "this `}` has no `{` to close",
        ([] | [For, ..], PlusPlus | MinusMinus) => STEP,
        _ if matches!(previous, Some(PlusPlus | MinusMinus)) && mistake.expects("NUMBER") => STEP,
        ([If | Else | While | For | Assert | Assume, ..], Assign) if follows_operand => {
            "a comparison is written `==`; a single `=` assigns"
        }
        (_, Eq) if mistake.expects(":=") => ASSIGNMENT,
        (_, Eq | Ne | Lt | Le | Gt | Ge) if follows_operand => {
            "comparisons do not chain: write `a < b && b < c`"
        }
        ([Int | Real], OpenBracket) => ARRAY,
        ([Int | Real, Name, OpenBracket, ..], _) if previous == Some(Assign) && mistake.expects("{") => ARRAY,
        (_, OpenBracket) if mistake.expects("NUMBER") => "a value from a range is `rand(lo, hi)`",
        (_, Star) if matches!(previous, Some(Assign | ColonAssign | And | Or | Not | Assume | Assert)) => {
            "`*` can only be the whole condition of an `if` or a loop; elsewhere write `nondet()`"
        }
        (_, Unknown) => return None,
        ([If | Else | While | For, ..], _) if mistake.expects("{") && found != CloseParen => BRACES,
        ([For, ..], _) => FOR,
        _ => return None,
    })
}
