//! Proofs by guessed invariants: each kind of guess proves its program, and not a slightly wrong one.

use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Format, Options, PointKind, Presentation, Report, Source, Status, analyze};

use crate::tools::is_installed;
use crate::z3::{Doubts, doubts};

const ARRAYS: &str = "n = rand(2, 100000); int a[n], b[n], c[n];";

/// What a program needs, and the program. At `<<true|false>>` it has two versions, and the second can fail.
const PROGRAMS: &[(&str, &str)] = &[
    ("an index", "for (i = 0; i < n; i++) a[i] = 2 * i; k = rand(0, n - 1); assert a[k] == <<2 * k|k + k / 2 * 2>>;"),
    ("a reversal", "for (i = 0; i < n; i++) b[i] = a[n - 1 - i]; k = rand(0, n - 1); assert a[k] == b[<<n - 1 - k|k>>];"),
    (
        "a write in each branch",
        "for (i = 0; i < n; i++) { if (a[i] >= 0) b[i] = 1; else b[i] = 0; }
         k = rand(0, n - 1); assert b[k] == 1 || a[k] < <<0|-1>>;",
    ),
    (
        "a recurrence among elements",
        "a[0] = 1; for (i = 1; i < n; i++) a[i] = a[i - 1] + 2 * i + 1;
         k = rand(0, n - 1); assert a[k] == <<(k + 1) * (k + 1)|3 * k + 1>>;",
    ),
    (
        "a stride",
        "for (i = 0; i + 1 < n; i += 2) { a[i] = i; a[i + 1] = i; } k = rand(0, n - <<2|1>>); assert a[k] == k - k % 2;",
    ),
    (
        "a maximum",
        "m = a[0]; for (i = <<1|2>>; i < n; i++) { if (a[i] > m) m = a[i]; } assert forall k in 0..n: a[k] <= m;",
    ),
    (
        "a flag",
        "same = 1; for (i = 0; i < n; i++) { if (a[i] <<!=|<>> b[i]) same = 0; }
         k = rand(0, n - 1); assert same == 0 || a[k] == b[k];",
    ),
    (
        "a partition",
        "j = 0; for (i = 0; i < n; i++) { if a[i] > i { b[j] = a[i]; j++; } } assert forall k in 0..j: b[k] > k + <<0|1>>;",
    ),
    (
        "sortedness",
        "swapped = 1;
         while swapped != 0 {
             swapped = 0;
             for (i = <<1|2>>; i < n; i++) { if a[i - 1] > a[i] { t = a[i]; a[i] = a[i - 1]; a[i - 1] = t; swapped = 1; } }
         }
         k = rand(1, n - 1); assert a[k - 1] <= a[k];",
    ),
    (
        "running totals",
        "s = 0; for (i = 0; i < n; i++) s += a[i]; for (i = n - 1; i >= <<0|1>>; i--) s -= a[i]; assert s == 0;",
    ),
    (
        "nested sweeps",
        "for (i = 0; i < n; i++) a[i] = 0;
         for (i = 0; i < n; i++) { for (j = <<0|1>>; j < n; j++) a[j] += 1; } k = rand(0, n - 1); assert a[k] == n;",
    ),
    (
        "two names for one array",
        "fn copy(int from[], int to[]) { for (i = 1; i < len(to); i++) to[i] = from[i - 1]; }
         x = a[1]; copy(a, <<b|a>>); assert n == 2 || <<b|a>>[2] == x;",
    ),
    (
        "a global that a callee changes",
        "global int g = 0; fn next() -> int { g++; return g; }
         for (i = 0; i < n; i++) a[i] = <<g + next()|next() + g>>; k = rand(0, n - 1); assert a[k] == 2 * k + 1;",
    ),
    (
        "equations from runs",
        "x = rand(1, 1000); y = rand(1, 1000); u = x; v = y; p = 1; q = 0; r = 0; s = 1;
         while u != v { if u > v { u -= v; p -= q; r -= s; } else { v -= u; q -= p; s -= r; } }
         assert p * x + r * y == q * x + <<s|p>> * y;",
    ),
    ("a hint", "k = rand(1, 99); i = 0; while * invariant i % k == 0 { i += <<k|2>>; } assert i % k == 0;"),
    ("a hint in branches", "k = rand(1, 99); i = 0; while * invariant i % k == 0 { if * { i += k * rand(1, 3); } else { i = <<0|1>>; } }"),
("a hint on a product", "k = rand(2, 99); x = k; while * invariant x % k == 0 { x = x <<*|+>> rand(1, 5); }"),
(
"a contract",
        "fn square(int m) -> int requires m >= 0 ensures result == m * m {
             if (m == 0) return 0;
             return square(m - 1) + 2 * m - <<1|2>>;
         }
         assert square(n) == n * n;",
    ),
    (
        "unrolling",
        "fn mix(int v[]) -> int { r = 0; for (i = 0; i < 50; i++) r = r <<^|* 3 +>> v[i]; return r; }
         int v[50]; first = mix(v); t = v[3]; v[3] = v[40]; v[40] = t; assert mix(v) == first;",
    ),
    (
        "an equation whose factors have bounds",
        "int y; assume y >= 0; x = rand(1, 999); u = x; v = y; z = 0; while v > 0 { if v % 2 == 1 { z += u; v--; } u *= 2; v /= 2; } assert z == x * y<<| + 1>>;",
    ),
];

fn version(template: &str, is_true: bool) -> Source {
    let mut text: String = format!("{ARRAYS}\n{template}");
    while let Some(start) = text.find("<<") {
        let middle: usize = start + text[start..].find('|').unwrap();
        let end: usize = middle + text[middle..].find(">>").unwrap();
        let chosen: String = text[if is_true { start + 2..middle } else { middle + 1..end }].to_owned();
        text.replace_range(start..end + 2, &chosen);
    }
    Source::new("test.while", text)
}

fn report(source: &Source, seeks_failures: bool) -> Report {
    analyze(source, &Options::new().seek_failures(seeks_failures).explain(false)).unwrap()
}

/// Without the search, nothing keeps a false check from the provers. They also get the fewest states.
fn assert_no_violated_check_is_proved(source: &Source) -> usize {
    let searched: Report = report(source, true);
    let bare: Options = Options::new().seek_failures(false).explain(false).keep_invariants(false);
    let unsearched: Report = analyze(source, &bare).unwrap();
    let mut violated: usize = 0;
    for (check, same) in searched.checks().zip(unsearched.checks()) {
        if check.status() == Status::Violated {
            assert_eq!(same.status(), Status::Unknown, "{:?} in\n{}", check.position(), source.text());
            violated += 1;
        }
    }
    violated
}

fn certificate(source: &Source) -> String {
    let mut script: Vec<u8> = Vec::new();
    report(source, false).write(&mut script, &Presentation::new(Format::Smt2)).unwrap();
    String::from_utf8(script).unwrap()
}

#[test]
fn each_true_version_is_proved() {
    let open = PROGRAMS.iter().filter(|(_, template)| !report(&version(template, true), false).is_proved());
    assert_eq!(open.map(|(name, _)| *name).collect::<Vec<&str>>(), [""; 0]);
}

#[test]
fn no_false_version_is_proved() {
    for (name, template) in PROGRAMS {
        assert!(
            assert_no_violated_check_is_proved(&version(template, false)) > 0,
            "{name} has no failing run"
        );
    }
}

#[test]
fn no_random_check_that_fails_is_proved() {
    let setting =
        |name: &str, default: u64| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first: u64 = setting("SOUNDNESS_FIRST", 0);
    let mut violated: usize = 0;
    for seed in first..first + setting("SOUNDNESS_PROGRAMS", 40) {
        let text: String =
            Generator::new(Family::Random).whole_language(true).seed(seed).variables(3).depth(1).text();
        violated += assert_no_violated_check_is_proved(&Source::new("test.while", text));
    }
    assert!(violated > 0);
}

#[test]
fn z3_refutes_no_step_of_a_proof() {
    if !is_installed("z3") {
        return;
    }
    for (name, template) in PROGRAMS {
        assert_eq!(doubts(&certificate(&version(template, true))).refuted, [""; 0], "{name}");
    }
}

#[test]
fn z3_confirms_a_linear_proof_and_refutes_a_tampered_one() {
    if !is_installed("z3") {
        return;
    }
    let script: String = certificate(&version(PROGRAMS[1].1, true));
    assert_eq!(doubts(&script), Doubts::default());
    let (first, guessed): (&str, &str) = script.split_once("Guessed invariants").unwrap();
    let tampered: String = format!("{first}{}", guessed.replace("(<= (+", "(< (+"));
    assert_ne!(doubts(&tampered).refuted, [""; 0]);
}

#[test]
fn facts_are_reported_in_the_programs_own_terms() {
    for (position, fact) in [(0, "(forall j in 0..i: a[j] == 2 * j)"), (5, "(forall j in 1..i: a[j] <= m)")] {
        let report: Report = report(&version(PROGRAMS[position].1, true), false);
        let head = report.points().find(|point| point.kind() == PointKind::LoopHead).unwrap();
        let invariant: String = head.invariant().to_string();
        assert!(invariant.contains(fact), "{invariant}");
    }
}
