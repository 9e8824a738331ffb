//! What octagons alone must prove, and how much work the engine may take for it. Work is counted in
//! passes and contexts, never in time.

use sparse_octagons::{Options, PointKind, Precision, Report, Source, Status, analyze};

fn report(text: &str, options: Options) -> Report {
    analyze(&Source::new("test.while", text), &options.precision(Precision::Fast)).unwrap()
}

#[track_caller]
fn proved(text: &str) -> Report {
    let report = report(text, Options::new());
    let open: Vec<_> = report
        .checks()
        .filter(|check| check.status() != Status::Proved)
        .map(|check| check.message())
        .collect();
    assert!(open.is_empty() && report.checks().next().is_some(), "{open:?}");
    report
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

#[test]
fn arithmetic_keeps_the_relations_that_people_expect() {
    proved("int y; z = rand(1, 4); x = y + z; assert x > y && x - y <= 4;");
    proved("int x, n; assume n > 0; assert x % n < n && x % n > -n;");
    proved("int x; assume x >= 0; assert x / 2 <= x && x / 2 >= 0 && x / -2 <= 0 && x % 7 <= x;");
    proved("int x, y; assume x >= 0 && y >= 1; assert x * y >= x && x / y <= x && x * x >= x;");
    proved("int a, b; assume 0 <= a && a < b; m = (a + b) / 2; assert a <= m && m < b;");
    proved("int a, b; assert min(a, b) <= a && max(a, b) >= b && abs(a) >= a && abs(a) >= 0;");
    proved("real r; k = floor(r); assert k <= r && r < k + 1;");
    proved("int a, b; k = rand(a, b); assert a <= k && k <= b;");
    proved("real r; if r < 7 { assert r != 7 && r < 7; }");
}

#[test]
fn a_stride_past_a_guard_is_a_threshold() {
    proved("x = 0; while * { if x < 20 { x += 7; } else { x--; } } assert x <= 26;");
}

#[test]
fn the_iteration_settings_change_the_loop_invariant() {
    let head = |options: Options| {
        let report = report("i = 0; while i != 50 && i < 70 { i++; }", options);
        report.points().find(|point| point.kind() == PointKind::LoopHead).unwrap().invariant().to_string()
    };
    let plain = Options::new().loop_thresholds(false);
    assert_eq!(head(Options::new()), "0 <= i && i <= 50");
    assert_eq!(head(plain.clone()), "0 <= i && i <= 70");
    assert_eq!(head(plain.clone().narrowing_steps(0)), "0 <= i");
    assert_eq!(head(plain.clone().narrowing_steps(0).thresholds([99.into()])), "0 <= i && i <= 99");
    assert_eq!(head(plain.widening_delay(60)), "0 <= i && i <= 50");
}

#[test]
fn repeated_squaring_is_rounded_outward() {
    proved(&format!(
        "x = 3; real r = 0.3; {} assert x > 1000 && r >= 0 && r < 0.001;",
        "x = x * x; r = r * r;".repeat(200)
    ));
}

#[test]
fn nested_loops_take_polynomially_many_passes() {
    let open = lines(25, |at| format!("for (i{at} = 0; i{at} < n; i{at}++) {{"));
    let report = proved(&format!(
        "int n; c = 0; {open} c++; assert i0 < n && i24 < n; {} assert c >= 0;",
        "}".repeat(25)
    ));
    assert!(report.stats().iterations < 5000, "{:?}", report.stats());
}

#[test]
fn calls_that_double_at_each_level_share_contexts() {
    let call = |at| format!("fn f{at}(int x) -> int {{ return max(f{0}(2 * x), f{0}(2 * x + 1)); }}", at + 1);
    let report = proved(&format!(
        "{} fn f40(int x) -> int {{ assert x >= 1; return x; }} assert f0(1) >= 1;",
        lines(40, call)
    ));
    assert!(report.stats().contexts < 4000, "{:?}", report.stats());
}

#[test]
fn a_call_keeps_relations_with_the_callers_other_variables() {
    proved(
        "fn next(int k) -> int { k++; return k; } int a, b; assume a < b; assert next(a) <= b && next(next(b)) == b + 2;",
    );
}

#[test]
fn mutual_recursion_gets_relational_summaries() {
    proved(
        "fn ping(int n) -> int { if n <= 0 { return 0; } return pong(n - 1) + 1; }
         fn pong(int n) -> int { if n <= 0 { return 0; } return ping(n - 1) + 1; }
         int n; assume n >= 0; assert ping(n) == n;",
    );
}

#[test]
fn filling_an_array_bounds_its_elements() {
    let array = "n = rand(1, 99); int a[n];";
    let check = "x = a[rand(0, n - 1)]; assert 1 <= x && x <= 5;";
    let (up, down) = ("for (i = 0; i < n; i++)", "for (i = n - 1; i >= 0; i--)");
    proved(&format!("{array} {up} {{ a[i] = rand(1, 5); }} {check}"));
    proved(&format!("{array} {down} {{ a[i] = rand(1, 5); }} {check}"));
    proved(&format!("{array} {up} {{ a[i] = 0; }} {down} {{ a[i] = rand(1, 5); }} {check}"));
    proved(&format!("{array} {up} {{ a[i] = 2; }} for (i = 0; i < n - 1; i++) {{ a[i] = 3; }} {check}"));
    proved(&format!("fn fill(int a[]) {{ n = len(a); {up} {{ a[i] = 4; }} }} {array} fill(a); {check}"));
}

#[test]
fn elements_at_literal_indices_are_like_scalars() {
    proved("int a[3], x; a[0] = x; a[2] = a[0] + 1; a[1] = 7; assert a[2] > x && a[1] == 7;");
}

#[test]
fn long_conditions_and_chains_cost_linear_work() {
    let disjunctions = lines(200, |at| format!("(x{at} == 0 || x{at} == 1) &&"));
    proved(&format!("assume {disjunctions} true; assert x7 <= 1 && x199 >= 0;"));
    let chain = lines(2000, |at| format!("if x == {at} {{ y = {}; }} else", at + 1));
    proved(&format!("int x; {chain} {{ y = 1; }} assert y >= 1 && y <= 2000;"));
}
