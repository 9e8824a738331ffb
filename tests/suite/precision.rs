//! What each level adds. The programs are those of `docs/precision.md`, and some more.

use sparse_octagons::{Options, Precision, Source, analyze};

const LEVELS: [Precision; 3] = [Precision::Fast, Precision::Default, Precision::Max];

const NEEDS_ESCALATION: &[&str] = &[
    "a = 0; b = 0; i = 0; while * { i++; if * { a += 3; } else { b += 3; } } assert a + b == 3 * i;",
    "x = 1; while * { x += 2; } assert x != 10;",
    "int n; i = 0; while i < n { i++; } assert n < 0 || i == n;",
    "x = 0; y = 50; while x < 100 { x++; if x > 50 { y++; } } assert y == 100;",
    "x = 1; for (i = 0; i < 10; i++) { x *= 2; } assert x == 1024;",
    "n = rand(0, 99); h = 0; for (i = 0; i < 2 * n; i++) { if i % 2 == 0 { h++; } } assert h == n;",
    "int x, y, z; assume (x > 0 || y > 0) && z > 0; while * { x += z; } assert x > 0 || y > 0;",
    "int n; assume n >= 0; s = 0; for (i = 1; i <= n; i++) { s += i; } assert 2 * s == n * (n + 1);",
    "int x, y; assume y > 0; q = 0; r = x; while r >= y { r -= y; q++; } assert x == q * y + r;",
    "int n; assume n >= 0; r = 0; while (r + 1) * (r + 1) <= n { r++; } assert r * r <= n;",
    "int w, h; assume w > 0 && h > 0; int a[w * h]; for (y = 0; y < h; y++) { for (x = 0; x < w; x++) { a[y * w + x] = 0; } }",
    "int n; assume n > 0; int a[n * n]; for (i = 0; i < n; i++) { for (j = 0; j < n; j++) { a[i * n + j] = a[j * n + i]; } }",
    "int w, h; assume w > 0 && h > 0; int a[w * h]; for (y = 0; y <= h; y++) { if y != 0 { a[(y - 1) * w] = 0; } }",
    "int n; assume n >= 0; c = 0; for (i = 0; i < n; i++) { for (j = 0; j < n; j++) { c++; } } assert c == n * n;",
    "s = 0; for (i = 0; i < 100; i++) { s += i; } assert s == 4950;",
    "i = 0; w = 0; while * { i++; if i % 7 == 0 { w++; } } assert w == i / 7;",
    "i = 0; w = 0; while * { if i % 86400 == 3 { w++; } i++; } assert 86400 * w <= i + 86396 && i <= 86400 * w + 3;",
    "real a = 0, b = 0, u, y; while * { havoc u; assume -1 <= u && u <= 1; y = 1.1 * a - 0.3 * b + u; b = a; a = y; assert y <= 9; }",
    "real a = 0, u; int t[64]; while * { havoc u; assume 0 <= u && u <= 10; a = 0.875 * a + 0.125 * u; t[floor(4 * a)] = 0; }",
    "int p, q; while * { a = 0; b = 0; if p != 0 { a = 1; } if q != 0 { b = 1; } if p != 0 { assert a == 1; } if q == 0 { assert b == 0; } }",
    "s = 0; for (i = 0; i < 100; i++) { s += i * i; } assert s == 328350;",
    "int p[2]; p[0] = rand(0, 255); end = p[0] / 16 * 4; k = 0; for (at = 20; at + 2 <= end; at += rand(2, 9)) { assert k < 20; k++; }",
    "fn add(int a, int b) -> int { if b == 0 { return a; } return add(a + 1, b - 1); } int a, b; assert add(a, b) == a + b;",
];

fn lowest_level_that_proves(text: &str) -> Option<Precision> {
    let source = Source::new("test.while", text);
    let proves = LEVELS.map(|level| analyze(&source, &Options::new().precision(level)).unwrap().is_proved());
    assert!(proves.is_sorted(), "a higher level loses {text}");
    LEVELS.into_iter().zip(proves).find_map(|(level, proves)| proves.then_some(level))
}

#[test]
fn each_level_proves_more() {
    assert_eq!(
        lowest_level_that_proves("i = 0; j = 9; while i < 9 { i++; j--; } assert j == 0;"),
        Some(Precision::Fast)
    );
    for text in NEEDS_ESCALATION {
        assert_eq!(lowest_level_that_proves(text), Some(Precision::Default), "{text}");
    }
    let long_loop = "x = 1; for (i = 0; i < 5000; i++) { x = (x * x + 1) % 1009; } assert x == 5;";
    assert_eq!(lowest_level_that_proves(long_loop), Some(Precision::Max));
}

/// A method that no program needs any more should be deleted.
#[test]
fn each_method_is_the_first_to_prove_some_check() {
    for (method, text) in [
        (
            "explicit values",
            "s = 0; d = 0; while * { if s == 0 { s = 7; d = 3; } else if s == 7 { s = 2; d = 1; } else { assert d == 1; s = 0; d = 0; } }",
        ),
        ("polyhedra", "x = 1; while * { x += 2; } assert x != 10;"),
        ("polyhedra in cases", "int n; i = 0; while i < n { i++; } assert n < 0 || i == n;"),
        (
            "products",
            "int n; assume n >= 0; s = 0; for (i = 1; i <= n; i++) { s += i; } assert 2 * s == n * (n + 1);",
        ),
        ("periods", "i = 0; w = 0; while * { i++; if i % 7 == 0 { w++; } } assert w == i / 7;"),
        (
            "contraction",
            "real a = 0, b = 0, u, y; while * { havoc u; assume -1 <= u && u <= 1; y = 1.1 * a - 0.3 * b + u; b = a; a = y; assert y <= 9; }",
        ),
        ("split loop heads", "x = 0; y = 50; while x < 100 { x++; if x > 50 { y++; } } assert y == 100;"),
        (
            "explicit values with counters",
            "s = 0; for (i = 0; i < 100; i++) { s += i * i; } assert s == 328350;",
        ),
        (
            "polyhedra on unrolled loops",
            "int a, b; x = a; y = b; for (i = 0; i < 6; i++) { t = x + y; x = y; y = t; } assert x == 5 * a + 8 * b;",
        ),
        (
            "modes",
            "int n; m = 0; x = 0; y = 0; while * { if m == 0 { x += n; m = 1; } else if m == 1 { y += 3; x -= n; x += 1; m = 2; } else if m == 2 { x += 2 * n; m = 3; } else if m == 3 { x -= n; m = 4; } else if m == 4 { x += 4 * n; m = 5; } else if m == 5 { x -= 3 * n; m = 6; } else if m == 6 { x += 5 * n; m = 7; } else { x -= 7 * n; assert y == 3 * x; m = 0; } }",
        ),
        (
            "induction",
            "n = rand(0, 9999); c = 0; for (i = 0; i < n; i++) { c += 3 * i * i + 3 * i + 1; } assert c == n * n * n;",
        ),
        (
            "equations from runs",
            "int x, y; assume y >= 0; a = x; b = y; z = 0; while b > 0 { if b % 2 == 1 { z += a; b--; } a *= 2; b /= 2; } assert z == x * y;",
        ),
        (
            "running totals",
            "n = rand(1, 9999); int a[n]; s = 0; t = 0; for (i = 0; i < n; i++) { s += a[i]; } for (i = n - 1; i >= 0; i--) { t += a[i]; } assert s == t;",
        ),
        (
            "symbolic unrolling",
            "int a[40]; s = 0; t = 0; for (i = 0; i < 40; i++) { s = s ^ a[i]; } for (i = 39; i >= 0; i--) { t = t ^ a[i]; } assert s == t;",
        ),
        ("seeded polyhedra", include_str!("../hard/option-list-walk.while")),
    ] {
        let report = analyze(&Source::new("test.while", text), &Options::new()).unwrap();
        let methods: &[(&str, usize)] = &report.stats().methods;
        assert!(
            report.is_proved() && methods.iter().any(|(name, _)| *name == method),
            "{methods:?} for {text}"
        );
    }
}

#[test]
fn unrelated_code_loses_no_proof() {
    let crowd: String =
        (0..40).map(|k| format!("u{k} = rand(0, {k}); while u{k} < 50 {{ u{k} += 3; }}\n")).collect();
    for text in NEEDS_ESCALATION {
        let noisy = text.replace("; }", "; if u1 < u2 { u3 = u3 + u4; } }");
        let source = Source::new("test.while", format!("{crowd}{noisy}{crowd}"));
        assert!(analyze(&source, &Options::new()).unwrap().is_proved(), "{noisy}");
    }
}

#[test]
fn invariants_show_the_facts_that_the_proof_used() {
    let shows = |text: &str, fact: &str| {
        let report = analyze(&Source::new("test.while", text), &Options::new()).unwrap();
        assert!(report.points().any(|point| point.invariant().to_string().contains(fact)), "{fact}");
    };
    shows(NEEDS_ESCALATION[0], "3 * i == a + b");
    shows(NEEDS_ESCALATION[1], "(x - 1) % 2 == 0");
    shows(NEEDS_ESCALATION[2], " || ");
    shows(NEEDS_ESCALATION[7], "i * i == 2 * s + i");
    shows("int n, i; assume 0 <= i && i < n; int a[n]; a[i] = 5; x = a[i];", "a[i] == 5");
}
