//! Up to a limit a program is accepted, and past it refused by name.

use super::*;
use crate::limits::with_deep_stack;

/// The message, if a limit refuses the text.
fn limit(text: &str) -> Option<String> {
    let source = source(text);
    match with_deep_stack(|| parse(&source)) {
        Ok(_) => None,
        Err(Rejection::Limit(limit)) => {
            assert!(limit.render(&source, false).len() < 1_000);
            Some(limit.message().to_owned())
        }
        Err(Rejection::Invalid(errors)) => panic!("{}", errors[0].message()),
    }
}

#[test]
fn nesting() {
    // Before, opening, innermost, closing, after.
    for [before, open, inner, close, after] in [
        ["x = ", "(", "1", ")", ";"],
        ["x = ", "- ", "1", "", ";"],
        ["x = ", "", "1", " + 1", ";"],
        ["x = ", "abs(", "1", ")", ";"],
        ["int a[1]; x = ", "a[", "0", "]", ";"],
        ["assume ", "!", "x", "", ";"],
        ["for (;", "(", "x", ")", ";) {}"],
        ["", "{", "skip;", "}", ""],
        ["", "while * {", "skip;", "}", ""],
        ["x = ", "~", "1", "", ";"],
        ["x = ", "x ? 1 : ", "1", "", ";"],
        ["assume ", "forall k in 0..1: ", "x", "", ";"],
        ["", "if (*) ", "skip;", "", ""],
        ["", "do ", "skip;", " while *;", ""],
        ["", "if * {} else ", "{ skip; }", "", ""],
    ] {
        let nest = |depth| format!("{before}{}{inner}{}{after}", open.repeat(depth), close.repeat(depth));
        assert_eq!(limit(&nest(MAX_NESTING)), None, "{open}{close}");
        for depth in [MAX_NESTING + 1, 100_000] {
            assert_eq!(limit(&nest(depth)).unwrap(), "nesting is deeper than the limit of 10000 levels");
        }
    }
    assert!(limit(&format!("x = {}", "(".repeat(1_000_000))).is_some());
}

#[test]
fn logical_chains_are_flat() {
    assert_eq!(limit(&format!("assume {}x;", "(x < 0 || x > 1) && ".repeat(3 * MAX_NESTING))), None);
    assert_eq!(limit(&format!("assume {}x;", "x && x || ".repeat(3 * MAX_NESTING))), None);
}

#[test]
fn errors_deep_in_a_program_are_still_found() {
    let text = format!("{}{}", "while * {".repeat(MAX_NESTING), "x = ) ) ); else;".repeat(MAX_NESTING));
    assert_eq!(diagnostics(&source(&text))[0].message(), "expected an expression, found `)`");
}

#[test]
fn literals() {
    for (prefix, digits_in_prefix) in [("", 0), ("0x", 0), ("0.", 1)] {
        let literal = |digits: usize| format!("real x = {prefix}{};", "7".repeat(digits - digits_in_prefix));
        assert_eq!(limit(&literal(MAX_LITERAL_DIGITS)), None);
        for digits in [MAX_LITERAL_DIGITS + 1, 10_000_000] {
            assert_eq!(
                limit(&literal(digits)).unwrap(),
                "a literal is longer than the limit of 10000 digits"
            );
        }
    }
}

#[test]
fn an_exponent_counts_as_its_zeros() {
    assert_eq!(limit(&format!("real x = 1e-{};", MAX_LITERAL_DIGITS - 1)), None);
    for exponent in [MAX_LITERAL_DIGITS.to_string(), "9".repeat(30)] {
        assert!(limit(&format!("real x = 1e{exponent};")).is_some());
    }
}

#[test]
fn a_sum_has_one_term_more_than_it_has_levels() {
    let sum = |terms: usize| format!("x = {};", vec!["1"; terms].join(" + "));
    assert_eq!(limit(&sum(10_001)), None);
    assert!(limit(&sum(10_002)).is_some());
}

#[test]
fn long_names_and_comments_need_no_stack() {
    let long = "aé变".repeat(300_000);
    let program = accepted(&format!("/* {long} */ {long} = 1; {} // {long}", " \u{A0}".repeat(300_000)));
    assert_eq!(program[FunctionId::TOP_LEVEL].symbols[0].name, long);
}

#[test]
fn file_size() {
    let largest = format!("/*{}*/", " ".repeat(MAX_FILE_BYTES - 4));
    assert_eq!(limit(&largest), None);
    let larger = largest + " ";
    assert_eq!(limit(&larger).unwrap(), "the file is larger than the limit of 128 MiB");
    assert_eq!(Source::decode("test.while", larger.into_bytes()).unwrap_err(), DecodeError::TooLarge);
}

#[test]
fn token_count() {
    // After an error the rest of its statement is only counted, which is quick.
    let message = limit(&",".repeat(MAX_TOKENS + 1)).unwrap();
    assert_eq!(message, "the program is longer than the limit of 40000000 tokens");
}

#[test]
fn name_count() {
    let names: String = (0..MAX_NAMES).map(|index| format!("v{index},")).collect();
    let source = source(&format!("int {names}\nv0, extra;"));
    let Err(Rejection::Limit(limit)) = parse(&source) else { panic!("no limit was hit") };
    assert_eq!(limit.message(), "the program has more than the limit of 2000000 different names");
    assert_eq!(limit.position(&source), Some(Position { line: 2, column: 5 }));
}

#[test]
#[should_panic = "from the job"]
fn a_panic_on_the_deep_stack_reaches_the_caller() {
    with_deep_stack(|| panic!("from the job"));
}
