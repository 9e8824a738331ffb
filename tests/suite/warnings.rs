//! A success that means nothing keeps its exit status, and gets a warning.

use serde_json::Value;
use sparse_octagons::{Format, Language};

use crate::support::{PROVED, pipe};

/// The line and the message of each warning, for a program that exits with 0.
#[track_caller]
fn warnings(flags: &str, text: &str) -> Vec<(u64, String)> {
    let finished = pipe(&format!("-f json {flags} -"), text);
    assert_eq!(finished.status, 0, "{finished:?}");
    let file: Value = serde_json::from_str(&finished.stdout).unwrap();
    let entry = |warning: &Value| {
        (warning["line"].as_u64().unwrap(), warning["message"].as_str().unwrap().to_owned())
    };
    file["warnings"].as_array().unwrap().iter().map(entry).collect()
}

#[test]
fn the_statement_that_ends_every_run_is_named() {
    for (flags, text, line, why) in [
        ("", "int x;\nassume x > 0 && x < 0;\nassert false;", 2, "never true"),
        ("", "x = 1;\nassume x == 2;", 2, "never true"),
        ("", "skip;\nx = rand(10, 1);\nassert false;", 2, "`rand`"),
        ("", "fn positive(int n) {\nassume n > 0;\n}\npositive(-1);\nassert false;", 2, "never true"),
        ("", "if * {\nassume false;\n} else { return; }\nassert false;", 2, "never true"),
        ("", "i = 0;\nwhile i >= 0 { i++; }\nassert false;", 2, "the loop never"),
        ("--checks assert", "d = 0;\nx = 1 / d;\nassert false;", 2, "--checks"),
        ("--entry f", "fn f(int n) {\nassume n != n;\nassert false;\n}", 2, "never true"),
    ] {
        let found = warnings(flags, text);
        assert!(
            matches!(&found[..], [(own, message)] if *own == line && message.contains(why)),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn checks_that_nothing_calls_suggest_an_entry() {
    for (text, entry) in [
        ("fn main() { assert false; }", "main"),
        ("fn inner() { assert false; }\nfn main() { inner(); }", "main"),
        ("fn again(int n) { assert n > 0; again(n); }\nx = 1;", "again"),
    ] {
        let found = warnings("", text);
        assert!(
            matches!(&found[..], [(1, message)] if message.contains(&format!("`--entry {entry}`"))),
            "{found:?}"
        );
        assert_eq!(pipe(&format!("--entry {entry} -"), text).status, 1);
    }
}

#[test]
fn code_that_is_meant_to_be_unreachable_gets_no_warning() {
    for text in [
        PROVED,
        "x = 1; if x < 0 { assert false; }",
        "x = 0; while true { x = 1 - x; assert x <= 1; }",
        "x = 0; while true { if x > 1 { assert false; } x = 1 - x; }",
        "fn fail() { assert false; } if 1 > 2 { fail(); }",
        "fn spare() { assert false; } assert true;",
        "x = rand(0, 5); if x > 2 { assume false; } assert x <= 2;",
        "return; assert false;",
    ] {
        assert_eq!(warnings("", text), [], "{text}");
    }
}

#[test]
fn every_format_has_the_warning() {
    for format in Format::ALL.iter().filter(|format| format.suits(Language::While)) {
        let finished = pipe(&format!("-f {format} -"), "x = rand(10, 1);\nassert false;\n");
        assert!(finished.status == 0 && finished.stderr.contains("no run gets past"), "{finished:?}");
        let is_in_report: bool = !matches!(format, Format::Summary | Format::Smt2);
        assert_eq!(finished.stdout.contains("no run gets past"), is_in_report, "{format}");
    }
}

#[test]
fn in_c_only_an_impossible_assumption_gets_a_warning() {
    let program = |middle: &str| {
        format!(
            "#include <assert.h>\n#include <stdlib.h>\nint main(void) {{ int x = rand() % 4;\n{middle}\nif (x > 9) assert(0);\nexit(x + rand());\n}}"
        )
    };
    assert_eq!(warnings("--language c --checks assert", &program("x++;")), []);
    let found = warnings("--language c --checks assert", &program("__VERIFIER_assume(x > 5);"));
    assert!(matches!(&found[..], [(4, message)] if message.contains("never true")), "{found:?}");
}
