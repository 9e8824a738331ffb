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

#[test]
fn an_element_is_followed_through_a_call() {
    let access = "fn store(int a[], int at, int v) { a[at] = v; } fn next(int a[], int at) -> int { return a[at + 1]; }
                  int a[100]; at = rand(1, 98);";
    proved(&format!("{access} store(a, at, 7); assert a[at] == 7; a[at] = 3; assert next(a, at - 1) == 3;"));
    let moved = format!("{access} a[at] = 3; store(a, rand(0, 99), 7); assert a[at] == 3;");
    assert!(!report(&moved, Options::new()).is_proved());
}

#[test]
fn a_deep_call_tree_keeps_what_a_shallow_one_does() {
    let level = |at: usize| {
        format!(
            "fn f{at}(int a[], int i) {{ a[i] = 1; f{0}(a, i); if * {{ f{0}(a, i + 1); }} f{0}(a, i + rand(0, 2)); }}",
            at + 1
        )
    };
    let tree = |room: usize| {
        format!(
            "{} fn f12(int a[], int i) {{ a[i] = 0; }} n = rand(99, 999); int a[n]; f0(a, rand(0, n - {room}));",
            lines(12, level)
        )
    };
    proved(&tree(25));
    assert!(!report(&tree(24), Options::new()).is_proved());
}

#[test]
fn a_long_recursion_takes_a_few_sweeps() {
    let ring = lines(300, |at| format!("fn f{at}(int n) -> int {{ return f{}(n) + 1; }}", at + 1));
    let report = proved(&format!(
        "{ring} fn f300(int n) -> int {{ if n <= 0 {{ return 0; }} return f0(n - 1); }} assert f0(rand(0, 1000)) >= 0;"
    ));
    assert!(report.stats().contexts < 300 * 16, "{:?}", report.stats());
}

#[test]
fn recursion_on_few_arguments_is_computed_exactly() {
    let fib = "fn fib(int n) -> int { if n < 2 { return n; } return fib(n - 1) + fib(n - 2); }";
    proved(&format!("{fib} assert fib(90) == 2880067194370816120;"));
    proved(&format!("{fib} int n; assume n <= 20; assert fib(n) <= 6765;"));
    proved(&format!("{fib} assert fib(rand(0, 46)) <= 1836311903;"));
    proved(
        "fn sum(int n) -> int { if n <= 0 { return 0; } return n + sum(n - 1); } assert sum(1000) == 500500;",
    );
    proved(
        "fn up(int k, int x) -> int { if k == 0 { return x; } return up(k - 1, x + 2); } int x; assert up(9, x) == x + 18;",
    );
}

#[test]
fn a_summary_that_is_general_enough_replaces_new_contexts() {
    let calls = lines(400, |at| format!("x = rand(0, {at}); assert next(x) == x + 1;"));
    let report = proved(&format!("fn next(int k) -> int {{ assert k >= 0; return k + 1; }} {calls}"));
    assert!(report.stats().contexts < 30, "{:?}", report.stats());
}

#[test]
fn arrays_that_are_done_with_leave_no_relations() {
    let cells = |count: usize| {
        let arrays = lines(count + 1, |at| format!("int a{at}[n];"));
        let fills =
            lines(count, |at| format!("for (i = 0; i < n; i++) {{ a{}[i] = a{at}[i] + 1; }}", at + 1));
        let text = format!("n = rand(1, 99); {arrays} for (i = 0; i < n; i++) {{ a0[i] = 0; }} {fills}");
        proved(&format!("{text} assert a{count}[n - 1] == {count};")).stats().stored_cells
    };
    assert!(cells(40) <= 5 * cells(10));
}

#[test]
fn a_global_is_read_before_a_later_call_assigns_it() {
    let bump = "global int g = 1; fn bump() -> int { g += 4; return 10; } fn first(int a, int b) -> int { return a; }";
    proved(&format!("{bump} assert g + bump() + g == 16; g += bump(); assert g == 15;"));
    proved(&format!("{bump} assert first(g, bump()) == 1 && g < bump() && g == 9;"));
    proved(&format!("{bump} int a[9]; a[1] = 0; a[g] = bump(); assert a[1] == 10;"));
}

fn c_report(body: &str) -> Report {
    let text = format!(
        "#include <assert.h>
         int nondet_int(void); unsigned nondet_uint(void);
         int main(void) {{ {body} return 0; }}"
    );
    analyze(&Source::new("test.c", text), &Options::new().precision(Precision::Fast)).unwrap()
}

#[test]
fn the_ranges_of_machine_integers_are_known_where_they_matter() {
    for body in [
        "int n = nondet_int(), j = 0; for (int i = 0; i < n; i++) j++;",
        "unsigned n = nondet_uint(), i = 0, j = 0; while (i < n) { i++; j++; } assert(i == n && j == n);",
        "int x = nondet_int(), z = 0; if (x < nondet_int()) z = x; z++;",
        "int x = nondet_int(); if (x != 2147483647) x++;",
        "int x = nondet_int(), y = nondet_int(); int m = x / 2 + y / 2; long s = (long) x + y + 1;",
        "unsigned char c = 0; int t[256]; while (nondet_int()) { c++; t[c] = 1; }",
        "unsigned x = nondet_uint(); while (x != 0) { unsigned y = x - 1; assert(y < x); x = y; }",
    ] {
        assert!(c_report(body).is_proved(), "{body}");
    }
    for body in [
        "int n = nondet_int(); for (int i = 0; i <= n; i++) ;",
        "unsigned x = nondet_uint(); assert(x + 1 > x);",
        "int x = nondet_int(); x = -x;",
    ] {
        assert!(!c_report(body).is_proved(), "{body}");
    }
}

#[test]
fn the_ranges_of_machine_integers_relate_nothing() {
    let inputs = lines(40, |at| format!("int x{at} = nondet_int(); unsigned y{at} = nondet_uint();"));
    let branch = |name: &str| lines(40, |at| format!("{name}{at} = 5;"));
    let report = c_report(&format!(
        "{inputs} if (nondet_int()) {{ {} }} else {{ {} }} x0 /= 2;",
        branch("x"),
        branch("y")
    ));
    assert!(report.stats().stored_cells < 40, "{:?}", report.stats());
}

#[test]
fn a_wide_and_dense_interface_keeps_its_bounds_and_what_it_leaves_alone() {
    let globals = lines(70, |at| format!("global int g{at} = 0;"));
    let branch = |factor: usize| lines(69, |at| format!("g{at} = {};", (at + 1) * factor % 71));
    proved(&format!(
        "{globals} fn step(int x) -> int {{ if * {{ {} }} else {{ {} }} if x < 0 {{ g69 = 0; }} return x + 1; }}
         int y; assume y >= 0; g69 = y; z = step(y); assert z == y + 1 && g69 == y && 6 <= g1 && g1 <= 34;",
        branch(3),
        branch(17)
    ));
}
