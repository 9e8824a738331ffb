//! What the user is told.

use insta::assert_snapshot;

use super::*;
use crate::program::MAX_DIAGNOSTICS;

/// Each program, then the position, message and help of each of its diagnostics.
fn digest(programs: &[&str]) -> String {
    let mut digest = String::new();
    for text in programs {
        digest += &format!("{}\n", text.replace('\n', "⏎").replace('\u{1b}', "␛"));
        let source = source(text);
        for diagnostic in diagnostics(&source) {
            let Position { line, column } = diagnostic.position(&source).unwrap();
            digest += &format!("    {line}:{column} {}\n", diagnostic.message());
            if let Some((_, help)) = diagnostic.render(&source, false).split_once("= help: ") {
                digest += &format!("        {}\n", help.trim_end());
            }
        }
    }
    digest
}

#[test]
fn syntax_errors() {
    let programs = [
        "x = 1\ny = 2;",
        "x = 1",
        "x = y\nassert x;",
        "x = ;",
        "x = (1 + 2;",
        "x = f(1 2);",
        "x;",
        "int x y;",
        "int if = 1;",
        "while { }",
        "while x {\n  x = 1;\n",
        "x = 1; }",
        "x = 1; /* y = 2;",
        "x = 1e; y = .5; z = 0x; w = 1.;",
        "x = $; y = €; z = \u{1b};",
        "if x { fn f() {} }",
        "if x {} skip; else {}",
        "do { } x = 1;",
        "assume forall k in 0, 1: k; assume forall k in 0..1 k; x = a ? 1;",
        "for (i = 0; i < ; i++) { x = ; }",
        "for (i = 0, j = 0; i < 1; i++) {}",
        "if x + { y = ; } else { z = ; }",
        "x = ;; y = ;",
    ];
    assert_snapshot!(digest(&programs));
}

#[test]
fn other_dialects() {
    let programs = [
        "while i < 10 do\n  i := i + 1;\ndone;\nassert i == 10;",
        "while i < n do i = i + 1 od",
        "if x > 0 then\n  y = 1;\nelse\n  y = 2;\nfi",
        "begin\n  x = 1;\nend",
        "if a > 0 and b > 0 { }\nif a or b { }\nif not a { }\nx = a mod 2;",
        "if not (a) { }",
        "if x > 0 y = 1;",
        "while (x > 0) do\n  x--;\ndone;",
        "if (x > 0) then y = 1;",
        "if x > 0:\n  y = 1;",
        "if x = 0 { }\nwhile (x = 0) { }\nassert x = 0;",
        "int main() {\n  int x = 0;\n}",
        "void main() { }",
        "int twice(int x) { return 2 * x; }",
        "def f(x) { }",
        "fn f(x) { }",
        "fn f(x: int) { }",
        "if x { } elif (y) { } elif y { }",
        "repeat { x++; }",
        "for i in 0..n { }",
        "for (i = 0; i < n; ++i) { }",
        "y = x++;",
        "assert 0 <= i < n;",
        "x == 1; x <- 1;",
        "assume x <> 1; assume x =< 1; assume x === 1;",
        "var x = 1; float y; bool b; x : int;",
        "While x { }",
        "#include <stdio.h>\nint x;",
        "x = a ** 2; f(&x);",
        "x = *; x = [0, 10]; x = ?; assume *;",
        "int[] a; int c[2] = 1; x = c.length;",
        "done = 1 2;",
    ];
    assert_snapshot!(digest(&programs));
}

#[test]
fn name_and_type_errors() {
    let programs = [
        "int x; real x; int x[2];",
        "x = 0.5; x += 0.5; x %= 0.5; int y = 1.0;",
        "real r; x = r % 2; r %= 2; x = rand(0, r);",
        "x = 1 < 2; x = true; assume !x == 1;",
        "int a[1.5]; x = a[0.5];",
        "int a[2]; a = 1; x = a + 1; havoc a;",
        "int x; x[0] = 1; y = z[0]; y = len(x); y = len(1);",
        "break; fn f() { continue; }",
        "return 0; fn f() { return 1; } fn g() -> int { return 0.5; }",
        "fn f() {} fn f(int a, int a) {}",
        "fn f() {} x = f(); if f() {} f();",
        "fn count(int n) {} count(); cuont(1); count(0.5);",
        "fn f(real a[], int n) {} int b[1]; f(b, b); f(1, 1);",
        "x = nondet(1); x = min(1); x = random(); printf(x); __VERIFIER_assert(x > 0);",
        "int a[3]; fn f() { a[0] = 1; }",
        "real r; x = r & 1; x = ~r; x <<= r; x = 1e3; x = print(1); halt();",
        "int a[]; int b[n] = {1}; int c[1] = {1, 2}; int d[] = {{1}}; int e[][2] = {{1, 2, 3}};",
        "int m[2][2]; x = m[0][0][0]; int m[4]; int a[1]; a[0][0] = 1;",
        "global int g[2]; fn f() { global int h; g = 1; }",
        "fn f() -> int {} assume forall k in 0..0.5: f() > nondet();",
        "fn f(int a[]) ensures len(a) > 0 { int a[1]; }",
    ];
    assert_snapshot!(digest(&programs));
}

#[test]
fn warnings() {
    let programs = [
        "count = 0; assert cuont == cuont;",
        "n = 1; fn f() { assume n > 0; }",
        "while True { }",
        "int x; y = ++x; y = x++ + 1;",
    ];
    assert_snapshot!(digest(&programs));
    assert_eq!(rendered("int a; havoc b; c++; x = a + b + c + d + a--b + --1; d = 1;"), "");
    assert_eq!(rendered(TOUR), "");
}

#[test]
fn rendering() {
    let programs = [
        "x = 1\n\ty = größe + ;\nif x {",
        "int x;\r\nskip;\r\nreal x;\r\ny = (1.5 +\r\n  2);",
        "int x;\rskip;\rskip;\rreal x; // \u{1b}[2J",
        "total = 0;\nassert totl > 0;",
    ];
    assert_snapshot!(programs.map(rendered).concat());
}

#[test]
fn a_huge_line_is_cut_around_its_labels() {
    let filler = "é = 1; ".repeat(100_000);
    let name = "n".repeat(100_000);
    assert_snapshot!(rendered(&format!("{filler}int x; {filler}real x; {filler}{name}();")));
}

#[test]
fn color_is_optional() {
    let source = source("x = ;");
    let error = &diagnostics(&source)[0];
    assert!(error.is_error());
    assert!(error.render(&source, true).contains('\u{1b}'));
    assert!(!error.render(&source, false).contains('\u{1b}'));
}

#[test]
fn only_the_first_few_are_listed() {
    let reads: String = (0..500).map(|index| format!("assume v{index};\n")).collect();
    for (text, last) in [
        ("x = ;\n".repeat(500), "too many errors; the rest of the file was not checked"),
        ("x = 0.5;\n".repeat(500), "480 more errors not shown"),
        (reads, "480 more warnings not shown"),
    ] {
        let diagnostics = diagnostics(&source(&text));
        assert_eq!(diagnostics.len(), MAX_DIAGNOSTICS + 1);
        assert_eq!(diagnostics[MAX_DIAGNOSTICS].message(), last);
    }
}
