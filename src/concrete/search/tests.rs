use std::cell::Cell;

use super::{Effort, search};
use crate::concrete::tests::{inputs, parse};
use crate::concrete::{Outcome, Run, RunOptions, hold_against_runs, run};
use crate::generate::{Family, Generator};
use crate::limits::with_deep_stack;
use crate::program::{CheckId, CheckKind, FunctionId, Program, SymbolId};

const TOP: FunctionId = FunctionId::TOP_LEVEL;
/// Only the steps that the size of a program earns.
const NO_EFFORT: Effort = Effort { short_runs: 0, ..Effort::QUICK };

fn all_checks(program: &Program) -> Vec<CheckId> {
    (0..program.checks.len() as u32).map(CheckId).collect()
}

/// Searches for every check, and replays what is found.
fn find(program: &Program, effort: Effort) -> Vec<(CheckId, Run)> {
    with_deep_stack(|| {
        let found = search(program, TOP, &all_checks(program), &[], effort, &|| false);
        for (check, failing) in &found {
            let replay = run(program, TOP, &RunOptions::default().choices(failing.choices.to_vec()));
            assert_eq!(replay.outcome, Outcome::Failed(*check));
        }
        found
    })
}

#[test]
fn narrow_conditions_are_passed() {
    for text in [
        "if n == 123456 { assert false; }",
        "assume x == y + 1000; assume y > 77; assert x < 5000;",
        "assume x == 3 * y + 7; assume z == x - y; assert z != 2007;",
        "if a == 1000 { if b == a * 2 + 1 { if c + b == -31337 { assert false; } } }",
        "x = rand(0, 1000000); y = 1 / (7 * x - 864192);",
        "n = rand(1, 100000); int a[90000]; a[n] = 0;",
        "int a[4000000000]; assert a[3999999999] - a[5] != 0x123456789abcdef0123;",
        "real r; assume 0.3 < r && r < 0.31; assert false;",
        "real r; assert 3 * r != 1;",
        "assume x > 1000 && x % 7 == 3; assert x % 2 == 0;",
        "assume x > 0; assert x * x != 1522756;",
        "i = 0; while * { i += 3; } assert i != 3000;",
        "i = 0; while nondet() > 0 { i++; } assert i < 500;",
        "s = 0; for (i = 0; i < n; i++) { s += 2; } assert s != 5000;",
        "s = 0; for (i = 0; i < 40; i++) { x = nondet(); assume x > 100; s += x; } assert s < 0;",
        "s = 0; for (i = 0; i < 60; i++) { if * { s++; } } assert s < 60;",
        "for (i = 0; i < 100000; i++) {} assert i < 100000;",
        "for (i = 0; i < 50000; i++) { havoc x; s += x; } assert i < 50000;",
        "while x == 0 {} assert x < 5;",
        "fn f(int n) -> int { if n <= 0 { return 0; } return f(n - 1) + 2; } assert f(nondet()) != 600;",
        "fn f() -> int {} assert f() != 4242;",
        "x = nondet(); y = nondet(); z = nondet(); assume x < y && y < z; assert x + y + z != 3000000 || z > 1000001;",
    ] {
        assert_eq!(find(&parse(text), Effort::THOROUGH).len(), 1, "{text}");
    }
}

#[test]
fn paths_are_solved_at_the_first_look() {
    for text in [
        "assume a + b == 1000003 && a - b == 77 && c == 3 * a - 5 * d; assert c != 5 || d < 9;",
        "assume x % 1009 == 17 && x % 1013 == 4; assert x <= 0;",
        "assume (x >> 8) & 15 == 11 && x & 3 == 2; assert x < 100000;",
    ] {
        assert_eq!(find(&parse(text), Effort::QUICK).len(), 1, "{text}");
    }
}

#[test]
fn billions_of_turns_are_leapt_over() {
    for text in [
        "x = 0; while x < 4000000000 { x += x < 70001 ? 1 : 2; } assert x % 2 == 0;",
        "x = 0; while x < n { x++; } assert x != 3000000000;",
    ] {
        assert_eq!(find(&parse(text), Effort::QUICK).len(), 1, "{text}");
    }
}

#[test]
fn a_large_array_is_filled_by_a_pattern() {
    let text = "int a[20000], b[20000]; for (i = 0; i < 20000; i++) { a[i] = nondet(); b[i] = nondet(); } \
                for (i = 0; i < 20000; i++) { if i != 15000 { b[i] = a[i]; } } \
                for (i = 0; i < 20000; i++) { assert a[i] == b[i]; }";
    let program = parse(text);
    let last =
        all_checks(&program).into_iter().find(|&check| program[check].kind == CheckKind::Assert).unwrap();
    assert_eq!(search(&program, TOP, &[last], &[], Effort::THOROUGH, &|| false).len(), 1);
}

#[test]
fn a_state_machine_is_led_through_its_combination() {
    let text = "int code[] = {3, 1, 4, 1, 5, 0, 2, 6, 5, 3, 5, 2, 0, 4}; int next[14]; \
                for (i = 0; i < 14; i++) { next[i] = (i + 1) * 37 % 101; } \
                state = 0; while true { key = rand(0, 6); s = state * 71 % 101; assert s != 14; \
                state = key ^ code[s] ? 0 : next[s]; }";
    assert_eq!(find(&parse(text), Effort::THOROUGH).len(), 1);
}

/// Every check gets its run from the smallest effort, which only a budget for each check allows.
#[test]
fn unrelated_faults_behind_loops_and_products_do_not_compete() {
    for fault in [
        "x# = 0; while * { x#++; } assert x# != @;",
        "n# = rand(0, 20); s# = 0; for (i = 0; i < n#; i++) { s# += 2; } assert s# != 2 * @;",
        "x# = 2; if * { x#--; } if * { x#--; } y = @ / x#;",
        "x# = rand(0, 30); assert x# * x# != @ * @;",
    ] {
        let lines = (0..300).map(|k| fault.replace('#', &k.to_string()).replace('@', &(k % 7).to_string()));
        let program = parse(&lines.collect::<String>());
        let found = find(&program, Effort { windows: Effort::THOROUGH.windows, ..NO_EFFORT });
        assert_eq!(found.len(), 300, "{fault}");
    }
}

#[test]
fn unrelated_faults_do_not_compete() {
    for fault in [
        "x# = rand(0, 100); y = 1000 / (x# - @);",
        "x# = nondet(); if x# > 0 { assert 3 * x# != 3 * @ + 3; }",
    ] {
        let lines =
            (0..400).map(|k| fault.replace('#', &k.to_string()).replace('@', &(k * 7 % 50).to_string()));
        let program = parse(&lines.collect::<String>());
        let found = search(&program, TOP, &all_checks(&program), &[], NO_EFFORT, &|| false);
        assert_eq!(found.len(), 400, "{fault}");
        for (_, failing) in found.iter().step_by(57) {
            let replay = run(&program, TOP, &RunOptions::default().choices(failing.choices.to_vec()));
            assert_eq!((&replay.outcome, &replay.inputs), (&failing.outcome, &failing.inputs));
            assert!(replay.variables.starts_with(&failing.variables));
            assert_eq!(replay.variables.len(), failing.variables.len() + failing.unlisted);
        }
    }
}

#[test]
fn a_run_gets_past_checks_that_other_runs_fail() {
    let text: String = (0..12).map(|k| format!("assert x{k} > {};", 100 * k)).collect();
    assert_eq!(find(&parse(&text), Effort::THOROUGH).len(), 12);
    assert_eq!(find(&parse("assert x > 0; assert x > -5; y = 1 / x;"), Effort::QUICK).len(), 1);
}

#[test]
fn only_open_checks_are_reported() {
    let program = parse("assert x != 0; assert x != 9;");
    let last = *all_checks(&program).iter().max_by_key(|&&check| program[check].span.start).unwrap();
    let found = search(&program, TOP, &[last], &[], Effort::QUICK, &|| false);
    assert_eq!(
        found.iter().map(|(check, run)| (*check, inputs(run))).collect::<Vec<_>>(),
        [(last, "x=9".into())]
    );
}

#[test]
fn runs_are_shrunk() {
    for (text, expected) in [
        ("assert x < 1000 || y * y < 0;", "x=1000 y=0"),
        ("i = 0; while * { i++; } assert i < 2;", "*=1 *=1 *=0"),
        ("assume x * x > 50 && x > 0; assert false;", "x=8"),
    ] {
        assert_eq!(inputs(&find(&parse(text), Effort::QUICK)[0].1), expected);
    }
}

#[test]
fn hints_are_tried() {
    let program = parse("assume x > 0; assert x * x * x % 1000003 * (x / 700000) != 231795;");
    let hints = [(TOP, SymbolId(0), 777_777.into())];
    let found = |hints| search(&program, TOP, &all_checks(&program), hints, Effort::QUICK, &|| false).len();
    assert_eq!((found(&[]), found(&hints)), (0, 1));
}

#[test]
fn an_entry_function_is_searched_over_its_arguments() {
    let program = parse("fn f(int a[], int k) { if len(a) == 70 && k == 12 { assert a[k] != 5; } }");
    let found = search(&program, FunctionId(1), &all_checks(&program), &[], Effort::QUICK, &|| false);
    assert_eq!(found.iter().map(|(_, run)| inputs(run)).collect::<Vec<_>>(), ["len(a)=70 k=12 a[12]=5"]);
}

#[test]
fn the_search_ends_when_there_is_nothing_to_find() {
    for text in [
        "while true { x = nondet(); } assert false;",
        "fn f(int n) { f(n + nondet()); } f(0); assert false;",
        "while true { x = x * x + 2; } assert false;",
        "assume x != x; assert false;",
        "x = rand(1, 0); assert false;",
        "if * { skip; } assert true;",
        "real r; while * { r = r / 3 + 1; } assert r * r != 2;",
    ] {
        for effort in [NO_EFFORT, Effort::QUICK] {
            assert_eq!(find(&parse(text), effort), [], "{text}");
        }
    }
}

#[test]
fn the_search_ends_when_told_to() {
    let (program, asked) = (parse("assert x * x >= 0;"), Cell::new(0));
    let stop = || asked.replace(asked.get() + 1) >= 50;
    let endless = Effort { short_runs: u64::MAX / 2, ..Effort::MAX };
    assert_eq!(search(&program, TOP, &all_checks(&program), &[], endless, &stop), []);
    assert!(asked.get() < 60);
}

#[test]
fn faults_are_found_in_large_programs() {
    for (family, fault) in [
        (Family::Independent, "assert i17 <= 5;"),
        (Family::Controller, "assert seen17 <= 0;"),
        (Family::Star, "assert n < 5000;"),
        (Family::Clusters, "assert g17_1 < 4;"),
        (Family::Clique, "assert x17 != 12345;"),
    ] {
        let program = parse(&(Generator::new(family).variables(2000).text() + fault));
        let last = all_checks(&program).into_iter().max_by_key(|&check| program[check].span.start).unwrap();
        assert_eq!(search(&program, TOP, &[last], &[], Effort::THOROUGH, &|| false).len(), 1, "{family}");
    }
}

#[test]
fn the_search_is_repeatable_and_finds_what_random_runs_do() {
    let (mut failing, mut missed) = (0, 0);
    for seed in 0..150 {
        let program =
            parse(&Generator::new(Family::Random).whole_language(true).variables(5).seed(seed).text());
        let found = find(&program, Effort::QUICK);
        assert_eq!(find(&program, Effort::QUICK), found);
        let trivial = vec!["true".to_owned(); program.points.len()];
        let failed = with_deep_stack(|| hold_against_runs(&program, &trivial, 0..30, 3000)).unwrap().failed;
        failing += failed.len();
        missed += failed.iter().filter(|&failed| found.iter().all(|(check, _)| check != failed)).count();
    }
    assert!(failing > 30 && missed * 20 <= failing, "{missed} of {failing} were missed");
}
