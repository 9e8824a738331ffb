use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg32;

use super::arithmetic::{Binary, Unary};
use super::code::{Stops, compile};
use super::driver::Given;
use super::machine::Allowance;
use super::outcome::RunLimit;
use super::record::Detail;
use super::{Outcome, Run, RunOptions, Value, hold_against_runs, run};
use crate::generate::{Family, Generator};
use crate::limits::with_deep_stack;
use crate::number::Number;
use crate::program::{CheckKind, FunctionId, PointKind, Program, Source, Span, Width};
use crate::syntax;

pub(crate) fn parse(text: &str) -> Program {
    match syntax::parse(&Source::new("test", text.to_owned())) {
        Ok(parsed) => parsed.program,
        Err(rejection) => panic!("{rejection:?} in\n{text}"),
    }
}

fn given(choices: &str) -> RunOptions {
    RunOptions::default().choices(choices.split_whitespace().map(|choice| choice.parse().unwrap()))
}

fn replay(text: &str, choices: &str) -> Run {
    run(&parse(text), FunctionId::TOP_LEVEL, &given(choices))
}

fn excerpt(text: &str, span: Span) -> &str {
    &text[span.range()]
}

fn state(run: &Run) -> String {
    let show = |variable: &super::Variable| match &variable.value {
        Value::Number(value) => format!("{}={value}", variable.name),
        Value::Array { length, cells, .. } => format!("{}[{length}]={cells:?}", variable.name),
    };
    run.variables.iter().map(show).collect::<Vec<_>>().join(" ")
}

pub(super) fn inputs(run: &Run) -> String {
    run.inputs.iter().map(|input| format!("{}={}", input.label, input.value)).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_ends(text: &str, choices: &str, expected: &str) {
    let run = replay(text, choices);
    assert_eq!((&run.outcome, state(&run).as_str()), (&Outcome::Finished, expected));
    assert_eq!(run.choices.len(), choices.split_whitespace().count());
}

#[test]
fn arithmetic_is_exact() {
    assert_ends("a = -7 / 2; b = -7 % 2; c = 7 / -2; d = 7 % -2;", "", "a=-3 b=-1 c=-3 d=1");
    assert_ends("real r = 1; r /= 3; real s = 1 / 2; f = floor(-r);", "", "r=1/3 s=0 f=-1");
    assert_ends("real m = min(0.5, 1) + max(-2, abs(-3));", "", "m=7/2");
    assert_ends(
        "m = -0x8000000000000000; q = m / -1; r = m % -1; s = abs(m) * 2; real t = m / -1.0;",
        "",
        "m=-9223372036854775808 q=9223372036854775808 r=0 s=18446744073709551616 t=9223372036854775808",
    );
}

#[test]
fn jumps_leave_the_right_construct() {
    let text = "s = 0; for (i = 0; ; i++) { if i == 5 { break; } if i % 2 { continue; } \
                while true { s += i; break; } } return; s = -1;";
    assert_ends(text, "", "s=6 i=5");
}

#[test]
fn values_are_chosen_at_their_first_read_and_kept() {
    assert_ends("int u, x, y; s = y - x + y; havoc y; t = y;", "5 1 7", "x=1 y=7 s=9 t=7");
    assert_ends("x = 0; if x != 0 && nondet() > 0 || x == 0 || y > 0 { x = 1; }", "", "x=1");
    let run = replay(
        "fn f() -> real {} int a[9]; if * { real r = a[3] + n + nondet() + rand(1, 6) + f(); }",
        "1 2 3 4 5 1/2",
    );
    assert_eq!(inputs(&run), "*=1 a[3]=2 n=3 nondet()=4 rand(1, 6)=5 f()=1/2");
}

#[test]
fn arrays_are_shared_until_declared_again() {
    let text = "fn f(int p[], int q[]) -> int { p[0] = 1; q[0] += 1; int q[5]; q[0] = 9; return 10; } \
                int a[2]; a[0] = 100; a[1] = f(a, a) + a[0];";
    assert_ends(text, "", "a[2]=[(0, 2), (1, 12)]");
    let text = "fn f(int p[]) -> int { p[0] = 50; return 1; } int a[1]; a[0] = 1; a[0] += f(a);";
    assert_ends(text, "", "a[1]=[(0, 2)]");
    assert_ends("if false { int a[3]; } n = len(a);", "", "a[0]=[] n=0");
    assert_ends(
        "int a[0x100000000000000000]; a[len(a) - 1] = 1;",
        "",
        "a[295147905179352825856]=[(295147905179352825855, 1)]",
    );
}

#[test]
fn the_first_failing_check_ends_the_run() {
    for (text, kind, start) in [
        ("x = 0; y = 1 / x; assert false;", CheckKind::Division, "/ x"),
        ("real x = 0; x /= x;", CheckKind::Division, "/= x"),
        ("int a[1]; a[1] = 1 % 0;", CheckKind::Bounds, "a[1] ="),
        ("int a[1]; x = a[-1];", CheckKind::Bounds, "a[-1]"),
        ("int a[-1];", CheckKind::Bounds, "a[-1]"),
        ("assert 1; assert 0;", CheckKind::Assert, "assert 0"),
    ] {
        let program = parse(text);
        let Outcome::Failed(check) = replay(text, "").outcome else { panic!("{text} did not fail") };
        assert_eq!(
            (program[check].kind, program[check].span.start as usize),
            (kind, text.find(start).unwrap())
        );
    }
}

#[test]
fn a_discarded_run_tells_where() {
    for (text, place) in [("x = 1; assume x > 1;", "assume x > 1"), ("x = rand(2, 1);", "rand(2, 1)")] {
        let Outcome::Discarded(span) = replay(text, "").outcome else { panic!("{text} was not discarded") };
        assert!(excerpt(text, span).starts_with(place));
    }
}

#[test]
fn a_failure_shows_its_scope_and_calls() {
    let text = "fn g(int k) -> int { return k; } fn f(int u, int v) { w = 3; assert w + v < g(0); } \
                fn e() { f(1, 2); } e();";
    let run = replay(text, "");
    assert_eq!(state(&run), "v=2 w=3 u=1");
    assert_eq!(
        run.variables.iter().map(|variable| variable.relevant).collect::<Vec<_>>(),
        [true, true, false]
    );
    assert_eq!(run.calls.iter().map(|&span| excerpt(text, span)).collect::<Vec<_>>(), ["e()", "f(1, 2)"]);
}

#[test]
fn long_runs_are_shown_in_part() {
    let text = "int a[500]; for (i = 0; i < 500; i++) { s += a[i]; } x = a[400];";
    let run = run(&parse(text), FunctionId::TOP_LEVEL, &RunOptions::default());
    assert_eq!((run.choices.len(), run.inputs.len()), (501, 100));
    let Value::Array { cells, omitted, .. } = &run.variables[0].value else { panic!("`a` comes first") };
    assert_eq!((cells.len(), *omitted, &cells[32].0), (33, 467, &Number::from(400)));
}

#[test]
fn choices_that_do_not_fit_are_refused() {
    for (choices, message) in [
        ("", "choice 1 is missing, but `*` needs 0 or 1"),
        ("2", "choice 1 is 2, but `*` needs 0 or 1"),
        ("1 1/2", "choice 2 is 1/2, but `n` needs an integer"),
        ("1 4 5", "choice 3 is 5, but `rand(1, 4)` needs an integer from 1 to 4"),
        ("1 4 1.5", "choice 3 is 3/2, but `rand(1, 4)` needs an integer from 1 to 4"),
    ] {
        let Outcome::BadChoice(bad) = replay("if * { x = rand(1, n); }", choices).outcome else {
            panic!("`{choices}` was accepted")
        };
        assert_eq!(bad.to_string(), message);
    }
}

#[test]
fn an_entry_function_gets_arbitrary_arguments() {
    let program = parse("fn f(real r, int a[]) { assert a[1] < r; } assert false;");
    let run_with = |choices| run(&program, FunctionId(1), &given(choices));
    assert_eq!(inputs(&run_with("2 0 1/2")), "len(a)=2 a[1]=0 r=1/2");
    assert_eq!(run_with("2 0 1/2").outcome, Outcome::Finished);
    assert!(matches!(run_with("1").outcome, Outcome::Failed(_)));
    assert!(matches!(run_with("-1").outcome, Outcome::BadChoice(_)));
}

#[test]
fn each_limit_is_its_own_outcome() {
    let deep =
        format!("fn f() -> int {{ return {}f(){}; }} x = f();", "1 + (".repeat(2000), ")".repeat(2000));
    for (text, steps, limit) in [
        ("while true {}", 1000, RunLimit::Steps),
        ("real r = 1; while true { r = r / 3 + 1; }", 1_000_000, RunLimit::Steps),
        ("fn f() { f(); } f();", u64::MAX, RunLimit::Depth),
        ("fn f() -> int { while f() {} } f();", u64::MAX, RunLimit::Depth),
        (&deep, u64::MAX, RunLimit::Depth),
        ("x = 2; while true { x *= x; }", u64::MAX, RunLimit::NumberSize),
        (
            "x = 2; for (i = 0; i < 18; i++) { x *= x; } int a[x]; while true { i++; a[i] = x; }",
            u64::MAX,
            RunLimit::Memory,
        ),
    ] {
        let options = RunOptions::default().steps(steps);
        let outcome = with_deep_stack(|| run(&parse(text), FunctionId::TOP_LEVEL, &options).outcome);
        assert_eq!(outcome, Outcome::Limit(limit), "{text:.80}");
    }
}

/// The oracle is the same machine, taking every turn.
#[test]
fn leaps_change_nothing_but_the_steps() {
    const STATEMENTS: [&str; 16] = [
        "x++;",
        "y -= 3;",
        "z = x + y;",
        "x += z;",
        "if x % 3 == 0 { y++; }",
        "if x & 1 { z += 2; } else { z--; }",
        "if y < -200 { x -= 2; }",
        "if x == 333 { break; }",
        "z = max(x, 150) - abs(y + 90);",
        "y = (x - 100) / 2;",
        "g = step(g);",
        "for (j = 0; j < 3; j++) { y += j; }",
        "z = x; x = y; y = z;",
        "z = t[1] * x - 2 * i;",
        "t[0] += 1;",
        "assert x != 450;",
    ];
    let mut leapt: u32 = 0;
    for seed in 0..400 {
        let mut rng = Pcg32::seed_from_u64(seed);
        let body: String = (0..1 + seed % 4).filter_map(|_| STATEMENTS.choose(&mut rng).copied()).collect();
        let text = format!(
            "global int g = 0; fn step(int n) -> int {{ g += 5; return n < 400 ? n + 2 : n - 1; }}
             x = -20; y = 7; z = 0; int t[] = {{1, 2}}; for (i = 0; i < 600; i++) {{ {body} }}"
        );
        let program: Program = parse(&text);
        let code = compile(&program, FunctionId::TOP_LEVEL, Stops::Nowhere);
        let [plain, leaping] = [u64::MAX, seed % 7].map(|turns_before_leap| {
            Run::record(
                &code,
                Allowance { steps: u64::MAX, turns_before_leap },
                Detail::FULL,
                &mut Given(&[]),
            )
        });
        leapt += u32::from(leaping.steps < plain.steps / 2);
        assert_eq!(Run { steps: plain.steps, ..leaping }, plain, "{text}");
    }
    assert!(leapt > 150, "{leapt}");
}

#[test]
fn a_loop_that_cannot_end_is_not_waited_for() {
    assert_eq!(replay("x = 1; while x != 0 { x += 2; }", "").outcome, Outcome::Limit(RunLimit::Endless));
}

#[test]
fn a_failed_invariant_tells_its_iteration() {
    for (start, iterations) in [("5", 0), ("2", 3)] {
        assert_eq!(replay("while true invariant i < 5 { i++; }", start).iterations, Some(iterations));
    }
}

#[test]
fn words_agree_with_big_numbers() {
    use Binary::*;
    let words: [i64; 12] = [i64::MIN, -(1 << 32) - 1, -129, -7, -1, 0, 1, 3, 63, 200, 1 << 31, i64::MAX];
    for left in words {
        for bits in [1, 8, 32, 63, 64] {
            for width in [false, true].map(|is_signed| Width { bits, is_signed }) {
                let wrapped: Number = width.wrap(&left.into());
                assert_eq!(Unary::Wrap(width).apply(&left.into()), wrapped);
                assert_eq!(Unary::Wrap(width).on_word(left), wrapped.to_i64());
            }
        }
        for right in words {
            for operator in
                [Add, Subtract, Multiply, Quotient, Remainder, Divide, And, Or, Xor, ShiftLeft, ShiftRight]
            {
                let is_negative_shift: bool = right < 0 && matches!(operator, ShiftLeft | ShiftRight);
                if let Some(word) = operator.on_words(left, right)
                    && !is_negative_shift
                {
                    assert_eq!(
                        operator.apply(&left.into(), &right.into()),
                        word.into(),
                        "{left} {operator:?} {right}"
                    );
                }
            }
        }
    }
}

#[test]
fn released_memory_is_not_held_against_a_run() {
    let text =
        "x = 2; for (i = 0; i < 18; i++) { x *= x; } for (i = 0; i < 20000; i++) { int a[1]; a[0] = x; }";
    assert_eq!(replay(text, "").outcome, Outcome::Finished);
}

#[test]
fn choices_replay_a_random_run_exactly() {
    with_deep_stack(|| {
        for seed in 0..300 {
            let program =
                parse(&Generator::new(Family::Random).whole_language(true).variables(5).seed(seed).text());
            let options = RunOptions::default().seed(seed).steps(5000);
            let first = run(&program, FunctionId::TOP_LEVEL, &options);
            assert_eq!(
                run(&program, FunctionId::TOP_LEVEL, &options.seed(0).choices(first.choices.to_vec())),
                first
            );
        }
    });
}

/// `invariant` at the last point of a kind, and `true` elsewhere.
fn hold(text: &str, kind: PointKind, invariant: &str) -> Result<super::Observed, String> {
    let program = parse(text);
    let mut invariants = vec!["true".to_owned(); program.points.len()];
    invariants[program.points.iter().rposition(|point| point.kind == kind).unwrap()] = invariant.to_owned();
    hold_against_runs(&program, &invariants, 0..60, 10_000)
}

#[test]
fn wrong_invariants_are_contradicted() {
    let text =
        "fn f(int a[], real r) { for (i = 0; i < len(a); i++) { a[i] = 7; } } int b[3]; f(b, 0.5); return;";
    for (kind, invariant, complaint) in [
        (PointKind::LoopHead, "i <= len(a) && 2 * r == 1 && (i < 1 || a[0] == 7)", None),
        (PointKind::LoopHead, "i < len(a)", Some("is false")),
        (PointKind::LoopHead, "a[0] == 7", Some("is false")),
        (PointKind::Statement, "b[2] == 7", None),
        (PointKind::Exit, "false", Some("is false")),
        (PointKind::Exit, "b[3] == 7", Some("cannot be evaluated")),
        (PointKind::Exit, "i == 3", Some("not in its scope")),
        (PointKind::Exit, "b >", Some("not a condition")),
    ] {
        match (hold(text, kind, invariant), complaint) {
            (Ok(observed), None) => assert_eq!(observed.finished, 60),
            (Err(message), Some(complaint)) => assert!(message.contains(complaint), "{message}"),
            (result, _) => panic!("`{invariant}` gave {result:?}"),
        }
    }
}

#[test]
fn a_value_that_an_invariant_reads_is_kept() {
    let observed = hold("int x; y = x;", PointKind::Statement, "x - x == 0").unwrap();
    assert_eq!(observed.finished, 60);
    assert!(hold("int x; y = x;", PointKind::Statement, "x >= 0").is_err());
}

#[test]
fn checks_are_observed() {
    let text = "assert true; x = 1 / rand(0, 1); if false { assert false; x = 1 / x; }";
    let observed = hold(text, PointKind::Exit, "x == 1").unwrap();
    assert_eq!((observed.reached.len(), observed.failed.len()), (2, 1));
}
