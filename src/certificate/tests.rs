//! Reports that lie, in each way that a faulty analyzer could. z3 must refute every one.

#[path = "../../tests/suite/z3.rs"]
mod z3;

use self::z3::{Doubts, doubts};
use super::frame::Grain;
use crate::analysis::{Options, Precision, Proof, Report, Verdict, analyze};
use crate::cfg::Layout;
use crate::concrete::hold_against_runs;
use crate::engine::IterateKind;
use crate::generate::{Family, Generator};
use crate::limits::with_deep_stack;
use crate::linear::{Constraint, Formula, Var};
use crate::program::{CheckId, CheckKind, FunctionId, PointId, PointKind, Source, SymbolId};
use crate::tools::is_installed;

const COUNT: &str = "i = 0; while i < 10 { i++; } assert i == 10;";
const NEXT: &str = "fn next(int x) -> int { return x + 1; } y = next(rand(0, 5));";
/// The first function of a program, and its first parameter.
const CALLEE: FunctionId = FunctionId(1);
const FIRST: SymbolId = SymbolId(0);

enum Lie {
    Invariant(PointId, Formula),
    /// The proof is left alone, and only the reader is misled.
    Shown(PointId, Formula),
    Triple(FunctionId, Formula, Formula),
}

struct Forgery(Box<dyn Proof>, Lie);

impl Proof for Forgery {
    fn covers(&self, function: FunctionId) -> bool {
        self.0.covers(function)
    }

    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        match &self.1 {
            Lie::Triple(own, entry, summary) if *own == function => vec![(entry, summary)],
            _ => self.0.triples(function),
        }
    }

    fn invariant_in(&self, function: FunctionId, context: usize, point: PointId, vars: &[Var]) -> Formula {
        match &self.1 {
            Lie::Invariant(own, formula) if *own == point => formula.clone(),
            _ => self.0.invariant_in(function, context, point, vars),
        }
    }

    fn invariant(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Formula {
        match &self.1 {
            Lie::Invariant(own, formula) | Lie::Shown(own, formula) if *own == point => formula.clone(),
            _ => self.0.invariant(function, point, vars),
        }
    }

    fn iterates(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Vec<(IterateKind, Formula)> {
        self.0.iterates(function, point, vars)
    }

    fn proves(&self, check: CheckId) -> bool {
        self.0.proves(check)
    }
}

fn analysed(text: &str, options: Options) -> Report {
    analyze(&Source::new("test.while", text), &options).unwrap()
}

fn fast() -> Options {
    Options::new().precision(Precision::Fast)
}

fn examine(report: &Report) -> Doubts {
    examine_in(Grain::READABLE, report)
}

fn examine_in(grain: Grain, report: &Report) -> Doubts {
    let mut script = Vec::new();
    super::write_in(grain, report, &mut script).unwrap();
    doubts(&String::from_utf8(script).unwrap())
}

/// Changes the last proof.
fn tell(report: &mut Report, lie: Lie) {
    let honest = report.proofs.pop().unwrap();
    report.proofs.push(Box::new(Forgery(honest, lie)));
}

/// The honest report is confirmed, and the tampered one fails a query whose comment has `claim`.
#[track_caller]
fn assert_refuted(text: &str, options: Options, claim: &str, tamper: impl FnOnce(&mut Report)) {
    let mut report = analysed(text, options);
    assert_eq!(examine(&report), Doubts::default(), "{text}");
    tamper(&mut report);
    let refuted = examine(&report).refuted;
    assert!(refuted.iter().any(|query| query.contains(claim)), "{text}: {refuted:?}");
}

fn loop_head(report: &Report) -> PointId {
    PointId(report.program.points.iter().position(|site| site.kind == PointKind::LoopHead).unwrap() as u32)
}

fn at_loop_head(facts: impl FnOnce(Var) -> Vec<Constraint>) -> impl FnOnce(&mut Report) {
    |report| {
        let lie = Lie::Invariant(loop_head(report), Formula::all(facts(report.layouts[0][FIRST].var)));
        tell(report, lie);
    }
}

fn last_assertion(report: &Report) -> usize {
    let assertions =
        report.program.checks.iter().enumerate().filter(|(_, site)| site.kind == CheckKind::Assert);
    assertions.max_by_key(|(_, site)| site.span.start).unwrap().0
}

#[test]
fn a_wrong_invariant_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let head = "holds at the loop head";
    assert_refuted(COUNT, fast(), head, at_loop_head(|i| vec![i.at_least(1), i.at_most(10)]));
    assert_refuted(COUNT, fast(), head, at_loop_head(|i| vec![i.at_least(0), i.at_most(9)]));
    assert_refuted(COUNT, fast(), "holds at 1:30", at_loop_head(|i| vec![i.at_least(0), i.at_most(11)]));
    assert_refuted(COUNT, fast(), "shown at the loop head", |report| {
        let lie = Lie::Shown(loop_head(report), Formula::all(vec![report.layouts[0][FIRST].var.at_most(9)]));
        tell(report, lie);
    });
}

#[test]
fn one_wrong_fact_in_a_large_invariant_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let text: String = (0..60).map(|n| format!("x{n} = rand(0, 9);")).chain([COUNT.to_owned()]).collect();
    assert_refuted(&text, fast(), "holds at the loop head", |report| {
        let (head, layout) = (loop_head(report), &report.layouts[0]);
        let vars: Vec<_> = layout.vars().map(|(var, _)| var).collect();
        let mut formula = report.proofs[0].invariant(FunctionId::TOP_LEVEL, head, &vars);
        formula.cases[0].push(layout[FIRST].var.at_most(8));
        tell(report, Lie::Invariant(head, formula));
    });
}

#[test]
fn a_wrong_invariant_of_a_later_proof_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let text = "x = 0; while * { x += 2; } assert x != 7;";
    assert_refuted(text, Options::new(), "holds at the loop head", |report| {
        assert!(report.proofs.len() > 1);
        at_loop_head(|x| vec![x.multiple_of(4)])(report);
    });
}

#[test]
fn a_wrong_triple_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let triple = |highest: i32, gain: i32| {
        move |report: &mut Report| {
            let (x, result) = (report.layouts[1][FIRST].var, report.layouts[1].result.unwrap());
            let entry = Formula::all(vec![x.at_least(0), x.at_most(highest)]);
            tell(report, Lie::Triple(CALLEE, entry, Formula::all(vec![result.equals(x + gain)])));
        }
    };
    assert_refuted(NEXT, fast(), "admits the call", triple(4, 1));
    assert_refuted(NEXT, fast(), "summary holds", triple(5, 2));
    assert_refuted(
        "fn next(int x) -> int { return x + 1; }",
        fast().entry("next"),
        "admits the start",
        triple(5, 1),
    );
}

#[test]
fn a_reachable_check_called_unreachable_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    assert_refuted(COUNT, fast(), "is unreachable", |report| report.verdicts[0] = Verdict::Unreachable);
}

#[test]
fn a_wrong_claim_about_parameters_is_refuted() {
    if !is_installed("z3") {
        return;
    }
    let layout =
        |tamper: fn(&mut Layout)| move |report: &mut Report| tamper(&mut report.layouts[CALLEE.index()]);
    let no_alias = layout(|layout| layout.storage[0].contents.as_mut().unwrap().aliases.clear());
    let no_store = layout(|layout| layout.storage[0].contents.as_mut().unwrap().is_stored_to = false);
    let (both, once) = ("fn f(int a[], int b[]) { b[0] = 1; }", "int c[1]; f(c);");

    assert_refuted(&format!("{both} int c[1]; f(c, c);"), fast(), "different arrays", no_alias);
    let relayed = format!("{both} fn g(int a[], int b[]) {{ f(a, b); }} int c[1]; g(c, c);");
    assert_refuted(&relayed, fast(), "different arrays", no_alias);
    assert_refuted(both, fast().entry("f"), "different arrays", no_alias);

    assert_refuted(&format!("{both} int c[1]; f(c, c);"), fast(), "no element of `a`", no_store);
    let relayed = format!("fn f(int a[]) {{ g(a); }} fn g(int b[]) {{ b[0] = 1; }} {once}");
    assert_refuted(&relayed, fast(), "no element of `a`", no_store);

    let no_rebinding = layout(|layout| layout.storage[0].is_rebound = false);
    assert_refuted(&format!("fn f(int a[]) {{ int a[2]; }} {once}"), fast(), "caller's array", no_rebinding);
    let no_change = layout(|layout| layout.initials[0].1 = layout.initials[0].0);
    assert_refuted("fn f(int x) { x++; } f(nondet());", fast(), "keeps its value", no_change);
}

/// Each last assertion holds, and z3 can tell from the invariant before it, whatever the analyzer said.
#[test]
fn the_language_has_its_exact_meaning() {
    if !is_installed("z3") {
        return;
    }
    let facts = [
        (
            "x = -7;",
            "x / 2 == -3 && x % 2 == -1 && x / -2 == 3 && x % -2 == -1 && -x / -2 == -3 && -x % -2 == 1",
        ),
        ("real r = -3.5; x = 7;", "floor(r) == -4 && x / 2.0 == -r && r / x == -0.5 && floor(x) == x"),
        ("real r = 0.25; x = -1;", "abs(x) == 1 && min(x, r) == -1 && max(x, r) == r && 4 * r + x == 0"),
        ("x = -77;", "x & 58 == 50 && x | 9 == -69 && x ^ 5 == -74 && x & -16 == -80 && ~x == 76"),
        ("x = -7; y = 13;", "x & y == 9 && x | y == -3 && x ^ y == -12 && x >> 1 == -4 && x << y == -57344"),
        ("x = 0;", "(x == 0 ? 1 : 1 / x) == 1"),
        ("global int g = 1; fn f() -> int { g = 5; return 10; }", "g + f() + g == 16"),
        ("global int g = 1; fn f() -> int { g = 5; return 10; } g += f();", "g == 11"),
        ("x = 0; do { x++; if x == 1 { break; } x = 9; } while true;", "x == 1"),
        ("x = rand(0, 1); if x == 0 { halt; }", "x == 1"),
        ("x = 0;", "x == 0 || 1 / x > 0"),
        ("x = 0;", "!(x != 0 && rand(1, 0) > 0)"),
        ("if * { int a[3]; return; }", "len(a) == 0"),
        ("s = 0; for (i = 0; i < 1; i++) { continue; }", "i == 1"),
        ("fn f(int a[]) -> int { a[0] = 5; return 0; } int a[1]; a[0] = 1;", "a[0] + f(a) + a[0] == 6"),
        (
            "fn f(int a[]) -> int { a[0] = 5; return 0; } int a[1]; a[0] = 1;",
            "(a[0] == 1 || f(a) == 0) && a[0] == 1",
        ),
        ("fn f(int a[]) -> int { a[0] = 5; return 1; } int a[1]; a[0] = 1; a[0] += f(a);", "a[0] == 2"),
        (
            "fn f(int a[]) -> int { a[0] = 5; return 1; } fn g(int a[], int n) -> int { return a[0]; } int a[1];",
            "g(a, f(a)) == 5",
        ),
    ];
    for (prefix, fact) in facts {
        for (condition, refutations) in [(fact.to_owned(), 0), (format!("!({fact})"), 1)] {
            let mut report = analysed(&format!("{prefix} assert {condition};"), fast());
            let check = last_assertion(&report);
            report.verdicts[check] = Verdict::Proved;
            let doubts = examine(&report);
            assert_eq!(
                (doubts.refuted.len(), doubts.undecided.len()),
                (refutations, 0),
                "{condition}: {doubts:?}"
            );
        }
    }
}

/// Each last assertion fails on some run.
#[test]
fn no_run_is_overlooked() {
    if !is_installed("z3") {
        return;
    }
    for text in [
        "assert nondet() == nondet();",
        "assert rand(0, 1) == 0;",
        "int t[] = {1, 2, 3}; assert forall k in 0..3: t[k] < 3;",
        "x = 0; if x == 1 { halt; } assert false;",
        "global int g = 1; fn f() { if * { g = 2; } } f(); assert g == 1;",
        "assert nondet() & nondet() != 6;",
        "x = 1; havoc x; assert x == 1;",
        "x = 0; if x == 0 || rand(1, 0) > 0 { assert false; }",
        "x = 0; if x != 0 && 1 / x > 0 { skip; } assert false;",
        "fn hang() -> int { while true { } } x = 0; if x == 0 || hang() > 0 { assert false; }",
        "fn f(int x) -> int { if x > 0 { return 1; } } assert f(0) == f(0);",
        "fn f() -> int { return; } assert f() == 0;",
        "int a[1]; a[0] = 1; int a[1]; assert a[0] == 1;",
        "fn f(int a[], int b[]) { a[0] = 1; b[0] = 2; assert a[0] == 1; } int c[1]; f(c, c);",
        "fn f(int a[]) { a[0] = 2; int a[1]; a[0] = 1; } int c[1]; c[0] = 1; f(c); assert c[0] == 1;",
        "fn f(int a[]) { a[0] = 2; } fn g(int a[], int b[]) { b[0] = 1; f(a); assert b[0] == 1; } int c[1]; g(c, c);",
    ] {
        assert_refuted(text, fast(), "the assertion at", |report| {
            let check = last_assertion(report);
            report.verdicts[check] = Verdict::Proved;
        });
    }
}

/// If the script lost a run, it could accept `false` at a point that the run reaches.
#[test]
fn no_point_that_a_random_program_reaches_can_be_called_unreachable() {
    if !is_installed("z3") {
        return;
    }
    for seed in 0..20 {
        let text =
            Generator::new(Family::Random).whole_language(true).variables(4).depth(1).seed(seed).text();
        let mut report = analysed(&text, fast());
        let nothing = vec!["true".to_owned(); report.program.points.len()];
        let reached =
            with_deep_stack(|| hold_against_runs(&report.program, &nothing, 0..10, 2000)).unwrap().points;
        let point = *reached.iter().nth(seed as usize * 7 % reached.len()).unwrap();
        tell(&mut report, Lie::Invariant(point, Formula::FALSE));
        assert_ne!(examine(&report), Doubts::default(), "seed {seed}, {point:?}\n{text}");
    }
}

/// Small programs never reach the sizes at which invariants are cut and terms are named, so here
/// everything is. `CERTIFICATE_PROGRAMS` sets how many are tried.
#[test]
fn cutting_as_finely_as_possible_loses_nothing() {
    if !is_installed("z3") {
        return;
    }
    let finest = Grain { whole_facts: 0, variables_per_part: 1, term_bytes: 0 };
    let count: u64 = std::env::var("CERTIFICATE_PROGRAMS").map_or(24, |count| count.parse().unwrap());
    let random = (0..count).map(|seed| {
        let generator = Generator::new(Family::Random).whole_language(seed % 4 != 0).seed(seed);
        generator.variables(3 + seed as usize % 4).depth(1).text()
    });
    let needy = [
        "int a[4]; int b[4]; for (k = 0; k < 4; k++) { b[k] = 4; } x = b[j]; assert b[j] != a[1];",
        "p = 0; y = 2 * w; if y == 1 { skip; } assert y != 1;",
    ];
    for text in needy.map(str::to_owned).into_iter().chain(random) {
        assert_eq!(examine_in(finest, &analysed(&text, Options::new())).refuted, [""; 0], "{text}");
    }
}

/// The facts that the script takes for granted of `&`, against its definition.
#[test]
fn what_is_assumed_of_a_conjunction_of_bits_is_true() {
    if !is_installed("z3") {
        return;
    }
    let near = |power: u32| [-1, 0, 1].into_iter().flat_map(move |by| [(1 << power) + by, by - (1 << power)]);
    let values: Vec<i128> = [0, 2, 7, 8, 31, 64].into_iter().flat_map(near).collect();
    let literal = |value: i128| if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    let mut script: String = include_str!("and.smt2").to_owned();
    for &a in &values {
        let mut claims = String::new();
        for &b in &values {
            let [x, y, both] = [a, b, a & b].map(literal);
            claims += &format!(" (bit.and.facts {x} {y} {both})");
            if a.abs() < 200 && b.abs() < 6 {
                claims += &format!(" (= (bit.and {x} {y}) {both})");
            }
        }
        script += &format!("; query 1: {a}\n(push 1) (assert (not (and{claims}))) (check-sat) (pop 1)\n");
    }
    assert_eq!(doubts(&script), Doubts::default());
}
