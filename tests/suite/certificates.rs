//! z3 confirms honest certificates. Dishonest ones are tested beside the code that writes them.
//!
//! `CERTIFICATE_PROGRAMS` sets how many random programs are tried, and `CERTIFICATE_FIRST` the first seed.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{DomainKind, Format, Options, Precision, Presentation, Source, analyze};

use crate::support::{Folder, PROVED};
use crate::tools::is_installed;
use crate::z3::{Doubts, doubts};

const LEVELS: [Precision; 3] = [Precision::Fast, Precision::Default, Precision::Max];

fn certificate(source: &Source, options: &Options) -> String {
    let mut script = Vec::new();
    analyze(source, options).unwrap().write(&mut script, &Presentation::new(Format::Smt2)).unwrap();
    String::from_utf8(script).unwrap()
}

fn certificate_of(text: &str) -> String {
    certificate(&Source::new("test.while", text), &Options::new())
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let expand = |path: PathBuf| if path.is_dir() { programs_under(&path) } else { vec![path] };
    paths
        .into_iter()
        .flat_map(expand)
        .filter(|path| path.extension().is_some_and(|end| end == "while"))
        .collect()
}

#[test]
fn the_cases_and_examples_are_confirmed() {
    if !is_installed("z3") {
        return;
    }
    let folders =
        ["tests/cases", "programs"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths: Vec<_> =
        folders.iter().filter(|folder| folder.exists()).flat_map(|folder| programs_under(folder)).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let source = Source::decode(path.to_string_lossy(), fs::read(&path).unwrap()).unwrap();
        assert_eq!(doubts(&certificate(&source, &Options::new())), Doubts::default(), "{}", path.display());
    }
}

#[test]
fn random_programs_are_never_refuted() {
    if !is_installed("z3") {
        return;
    }
    let setting = |name, default: u64| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("CERTIFICATE_FIRST", 0);
    let domains = [DomainKind::Octagon, DomainKind::DenseOctagon, DomainKind::Interval];
    let mut faults = Vec::new();
    for seed in first..first + setting("CERTIFICATE_PROGRAMS", 36) {
        let is_linear = seed.is_multiple_of(4);
        let generator = Generator::new(Family::Random).whole_language(!is_linear).seed(seed);
        let text = generator
            .variables(if seed % 11 == 1 { 40 } else { 3 + seed as usize % 5 })
            .depth(1 + (seed / 9 % 2) as u8)
            .text();
        // Constants that nothing uses take the invariants past the size at which they are cut.
        let padding: u64 = if seed % 5 == 2 { 30 + seed % 23 } else { 0 };
        let text: String = (0..padding).map(|n| format!("pad{n} = {n}; ")).chain([text]).collect();
        let (domain, level) = (domains[seed as usize % 3], LEVELS[seed as usize / 3 % 3]);
        let options = Options::new().domain(domain).precision(level);
        let doubts = doubts(&certificate(&Source::new("random", text.clone()), &options));
        if !doubts.refuted.is_empty() || is_linear && !doubts.undecided.is_empty() {
            faults.push(format!("seed {seed}, {domain:?}, {level:?}: {doubts:?}\n{text}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn proofs_with_cases_congruences_and_wider_relations_are_confirmed() {
    if !is_installed("z3") {
        return;
    }
    for text in [
        "x = 0; y = 50; while x < 100 { if x >= 50 { y++; } x++; } assert y == 100;",
        "x = 0; while * { x += 2; } assert x != 7;",
        "fn idle() { skip; }
         fn triple(int n) -> int { s = 0; for (i = 0; i < n; i++) { s += 3; } return s; }
         n = nondet(); assume n >= 0; idle(); assert triple(n) == 3 * n;",
    ] {
        for level in LEVELS {
            let script = certificate(&Source::new("test.while", text), &Options::new().precision(level));
            assert_eq!(script.contains("the assertion at"), level > Precision::Fast, "{text}");
            assert_eq!(doubts(&script), Doubts::default(), "{text}");
        }
    }
}

/// Each program is proved, and z3 confirms every query.
#[test]
fn c_programs_are_confirmed() {
    if !is_installed("z3") {
        return;
    }
    for body in [
        "unsigned n = nondet_uint(), i = 0; while (i < n) i++; assert(i == n);",
        "int n = nondet_int(), j = 0; for (int i = 0; i < n; i++) j++; assert(j >= 0);",
        "unsigned x = 0; while (nondet_int()) x += 2; assert(x % 2 == 0);",
        "unsigned x = 0; x--; unsigned char c = x + 258; assert(x == 4294967295u && c == 1);",
        "unsigned x = nondet_uint(), y = nondet_uint(); assert((x & 0xf0) <= 240 && (x & y) <= x && x >> 31 <= 1);",
        "int x = 1; { int x = 2; { int x = 3; assert(x == 3); } } assert(x == 1);",
        "int i = 0; again: switch (i) { case 0: i++; case 1: i++; goto again; default: break; } assert(i == 2);",
        "int before = counter + bump(); assert(before == 1 && counter == 1 && table[3] == 0);",
    ] {
        let text = format!(
            "#include <assert.h>
             int nondet_int(void); unsigned nondet_uint(void);
             int counter, table[8];
             int bump(void) {{ return ++counter; }}
             int main(void) {{ {body} return 0; }}"
        );
        let source = Source::new("test.c", text);
        assert!(analyze(&source, &Options::new()).unwrap().is_proved(), "{body}");
        assert_eq!(doubts(&certificate(&source, &Options::new())), Doubts::default(), "{body}");
    }
}

#[test]
fn elements_followed_through_calls_and_unfolded_recursions_are_confirmed() {
    if !is_installed("z3") {
        return;
    }
    for text in [
        "fn swap(int a[], int i, int j) { t = a[i]; a[i] = a[j]; a[j] = t; }
         int a[9]; i = rand(0, 3); j = rand(4, 8); a[i] = 1; a[j] = 2; swap(a, i, j); assert a[j] == 1;",
        "fn fib(int n) -> int { if n < 2 { return n; } return fib(n - 1) + fib(n - 2); }
         assert fib(rand(0, 9)) <= 34;",
    ] {
        let script =
            certificate(&Source::new("test.while", text), &Options::new().precision(Precision::Fast));
        assert_eq!(doubts(&script), Doubts::default(), "{text}");
    }
}

#[test]
fn an_entry_function_is_confirmed() {
    if !is_installed("z3") {
        return;
    }
    let text = "fn clear(int a[], int b[], real r) {
                    for (i = 0; i < len(a); i++) { a[i] = 0; }
                    if len(a) > 0 { assert a[0] == 0; }
                    if r > 0 { clear(b, a, r - 1); }
                }
                assert false;";
    let script = certificate(&Source::new("test.while", text), &Options::new().entry("clear"));
    assert!(script.contains("the assertion at 3:37 passes") && script.contains("at 6:17 is unreachable"));
    assert_eq!(doubts(&script), Doubts::default());
}

#[test]
fn no_name_collides_with_the_solvers() {
    if !is_installed("z3") {
        return;
    }
    let text = "fn exit(int let, int str[]) -> int { result = let; int mod[len(str)]; return result; }
                int str[2]; and = 1; _ = 2; größe = and + _; 数 = exit(größe, str); assert 数 == 3;";
    let script = certificate(&Source::new("two\nlines (assert false)", text), &Options::new());
    assert!(script.lines().next().unwrap().contains("(assert false)"));
    assert_eq!(doubts(&script), Doubts::default());
}

#[test]
fn several_files_make_one_script() {
    if !is_installed("z3") {
        return;
    }
    let files = [("a.while", PROVED), ("empty.while", ""), ("b.while", "real i = 0.5; assert i < 1;")];
    let script = Folder::with(&files).analyze("--format smt2 a.while empty.while b.while").stdout;
    assert_eq!(script.matches("; Certificate for").count(), files.len());
    assert_eq!(doubts(&script), Doubts::default());
}

#[test]
fn an_edited_script_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let script = certificate_of(PROVED);
    assert!(script.contains("(<= $i 10)"));
    for forged in ["(<= $i 9)", "(<= $i 11)"] {
        assert!(!doubts(&script.replace("(<= $i 10)", forged)).refuted.is_empty(), "{forged}");
    }
}

#[test]
fn a_statement_takes_space_linear_in_its_size() {
    let shapes: [fn(usize) -> String; 3] = [
        |n| format!("x = {}y{};", "abs(1 - ".repeat(n), ")".repeat(n)),
        |n| format!("int a[9]; x = {}0{};", "a[".repeat(n), "]".repeat(n)),
        |n| format!("assume y > 0; assert {};", vec!["(x > 1 || x / y < 2)"; n].join(" && ")),
    ];
    for shape in shapes {
        let [small, large] = [100, 400].map(|n| certificate_of(&shape(n)).len());
        assert!(large < 5 * small, "{small} bytes, then {large}, for {}", shape(2));
    }
}

#[test]
fn a_large_program_has_a_script_of_linear_size() {
    let script = |variables| certificate_of(&Generator::new(Family::Controller).variables(variables).text());
    let (small, large) = (script(64), script(256));
    assert!(large.len() < 6 * small.len(), "{} bytes, then {}", small.len(), large.len());
    if is_installed("z3") {
        assert_eq!(doubts(&small), Doubts::default());
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let script =
        certificate_of(&format!("x = 1; y = {}x{}; assert y > 0;", "(1 + ".repeat(4000), ")".repeat(4000)));
    assert!(script.ends_with("(reset)\n"));
}

#[test]
fn a_report_without_invariants_has_no_certificate() {
    let report = analyze(&Source::new("test.while", PROVED), &Options::new().keep_invariants(false)).unwrap();
    let error = report.write(Vec::new(), &Presentation::new(Format::Smt2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_full_output_ends_the_script_with_an_error() {
    let source = Source::new("test.while", Generator::new(Family::Independent).variables(100).text());
    let report = analyze(&source, &Options::new()).unwrap();
    let error = report.write(&mut [0; 100][..], &Presentation::new(Format::Smt2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WriteZero);
}
