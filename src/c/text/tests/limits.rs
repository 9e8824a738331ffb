//! Inputs that would take too much time, memory or stack.

use std::fmt::Write;
use std::fs;

use super::{outcome, outcome_with};
use crate::c::Settings;
use crate::program::Source;

fn nested(before: &str, inside: &str, after: &str, depth: usize) -> String {
    format!("{}{inside}{}", before.repeat(depth), after.repeat(depth))
}

fn assert_limit(outcome: &str, words: &str) {
    assert!(outcome.starts_with("limit ") && outcome.contains(words), "{outcome}");
}

#[test]
fn every_way_to_nest_is_read_when_deep_and_refused_when_too_deep() {
    for (before, inside, after) in [
        ("{", "", "}"),
        ("if (x) ", ";", ""),
        ("if (x) { x = 1; } else ", ";", ""),
        ("if (x) do ; while (x); else ", ";", ""),
        ("for (;;) ", ";", ""),
        ("do ", ";", " while (x);"),
        ("case 1: ", ";", ""),
        ("(", "x", ")"),
        ("a[", "x", "]"),
        ("f(1, ", "x", ")"),
        ("({", "x", ";})"),
        ("x = ", "x", ""),
        ("x + ", "x", ""),
        ("x ? x, x : ", "x", ""),
        ("x ? x, ", "x", " : x"),
        ("- ", "x", ""),
        ("sizeof ", "x", ""),
        ("(int)", "x", ""),
        ("", "x", "[1]"),
        ("struct { ", "int", " a; }"),
    ] {
        let program = |depth: usize| format!("void f() {{ {}; }}", nested(before, inside, after, depth));
        assert_eq!(outcome(&program(150)), "ok", "{before}");
        assert_limit(&outcome(&program(10_001)), "limit of");
        // The parser tries every other reading before it gives up.
        let broken: String = outcome(&format!("void f() {{ {}; }}", nested(before, "@", after, 150)));
        assert!(broken.ends_with("not a character of C"), "{before}: {broken}");
    }
}

#[test]
fn a_long_flat_program_is_not_deep() {
    assert_eq!(
        outcome(&format!("void f() {{ {} }}", "if (x) {} while (x) x = -x; { }".repeat(11_000))),
        "ok"
    );
    assert_eq!(outcome(&format!("int a[] = {{ {} }};", "-1, x ? 1 : 2, {1},".repeat(11_000))), "ok");
}

#[test]
fn nested_types_have_a_limit_of_their_own() {
    let program = |depth: usize| format!("int x = {};", nested("sizeof(int[", "1", "])", depth));
    assert_eq!(outcome(&program(6)), "ok");
    assert_limit(&outcome(&program(40)), "types nest deeper");
    assert_limit(
        &outcome(&format!("typedef int T; int x = {};", nested("sizeof(T[", "1", "])", 40))),
        "types nest",
    );
}

#[test]
fn a_macro_that_explodes_meets_a_limit() {
    let mut doubling: String = "#define M0\n".to_owned();
    for level in 1..60 {
        writeln!(doubling, "#define M{level} M{0} M{0}", level - 1).unwrap();
    }
    assert_limit(&outcome(&format!("{doubling}M59")), "61:1: macros expand to more");
    let pasting: &str = "#define j(x) x ## x\n#define d(x) j(x)\n";
    assert_limit(&outcome(&format!("{pasting}{}", nested("d(", "a", ")", 60))), "macros expand to more");
    assert_limit(
        &outcome(&format!("#define f(x) x\n{}", nested("f(", "a", ")", 1_001))),
        "macros nest deeper",
    );
    assert_limit(&outcome(&format!("#if {}\n#endif", nested("(", "1", ")", 10_001))), "nesting is deeper");
}

#[test]
fn an_include_cycle_meets_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.h"), "#include \"a.h\"\n").unwrap();
    for level in 0..40 {
        fs::write(
            folder.path().join(format!("{level}.h")),
            format!("#include \"{}.h\"\n", level + 1).repeat(2),
        )
        .unwrap();
    }
    fs::write(folder.path().join("40.h"), "").unwrap();
    let name: String = folder.path().join("main.c").display().to_string();
    let outcome = |text: &str| outcome_with(&Source::new(&name, text), &Settings::default());
    assert_limit(&outcome("\n#include \"a.h\""), "2:1: headers nest deeper");
    assert_limit(&outcome("#include \"0.h\""), "headers are included");
}
