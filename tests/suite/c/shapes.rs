//! The names and points that reports get, and programs that are large or tangled.

use std::fmt::Write;

use sparse_octagons::{CheckKind, Ending, PointKind, Report, RunOptions, Source, run_as};

use super::{analysis, dialect, fast};

fn loop_invariants(text: &str) -> Vec<String> {
    let report: Report = analysis(text, &fast()).unwrap();
    let heads = report.points().filter(|point| point.kind() == PointKind::LoopHead);
    heads.map(|point| point.invariant().to_string()).collect()
}

fn assert_finishes(text: &str) {
    let execution = run_as(&Source::new("test.c", text), &dialect(), &RunOptions::default()).unwrap();
    assert_eq!(execution.ending(), Ending::Finished, "{}", execution.render(false));
}

#[test]
fn invariants_use_names_that_are_valid_c() {
    let cases: [(&str, &str); 5] = [
        ("int main() { int a[9]; for (int *p = a; p < a + 9; p++) *p = 0; }", "(p - a) <= 9"),
        ("int main() { int *a = malloc(40); for (int i = 0; i < 9; i++) a[i] = 0; }", "len(a) == 10"),
        ("int main() { struct { int n; } s; for (s.n = 0; s.n < 9; s.n++) {} }", "s.n <= 9"),
        ("void f(int *n) { for (*n = 0; *n < 9; ++*n) {} } int main() { int x; f(&x); }", "(*n) <= 9"),
        ("int main() { int m[2][3]; for (int i = 0; i < 2; i++) m[i][0] = 0; }", "len((&m[0][0])) == 6"),
    ];
    for (text, fact) in cases {
        let invariants: Vec<String> = loop_invariants(text);
        assert!(invariants[0].contains(fact) && !invariants[0].contains('#'), "{text}: {invariants:?}");
    }
}

#[test]
fn an_inner_name_of_any_kind_hides_an_outer_one() {
    let inner_names =
        ["static int v = 9;", "int *v = &i;", "enum { v };", "typedef int v;", "float v;", "extern int v;"];
    for inner in inner_names {
        let text =
            format!("int main() {{ int v = 255, i; {{ {inner} for (i = 0; i < 9; i++) {{}} }} return v; }}");
        assert!(!loop_invariants(&text)[0].contains("255"), "{text}");
    }
    let unhidden: &str = "int main() { int v = 255, i; { for (i = 0; i < 9; i++) {} } return v; }";
    assert!(loop_invariants(unhidden)[0].contains("v == 255"));
    let parameter: &str = "int v = 255, x; int get() { return v; } void f(int *v) { while (x < 9) x++; get(); } int main() { int y; f(&y); }";
    assert!(!loop_invariants(parameter)[0].contains("255"));
    let array: &str = "int main() { int a[9], *p = a; { int a[2]; for (int i = 0; i < 9; i++) p++; } }";
    assert!(!loop_invariants(array)[0].contains("p - a"));
}

#[test]
fn a_label_that_is_jumped_back_to_is_a_loop_head() {
    let invariants: Vec<String> =
        loop_invariants("int main() { int i = 0; again: if (++i < 9) goto again; }");
    assert!(invariants.len() == 1 && invariants[0].contains("i <= 8"), "{invariants:?}");
}

#[test]
fn every_statement_has_one_point_in_source_order() {
    let text: &str = "int main() {
        int i = 0;
        goto second;
        first: i++;
        return i;
        i--;
        second: switch (i) {
        case 0: i = i ? i++ : 2;
        break;
        }
        goto first; }";
    let report: Report = analysis(text, &fast()).unwrap();
    let statements = report.points().filter(|point| point.kind() == PointKind::Statement);
    assert_eq!(Vec::from_iter(statements.map(|point| point.position().line)), [2, 3, 4, 5, 6, 7, 8, 9, 11]);
}

#[test]
fn arithmetic_that_fits_by_its_types_has_no_check() {
    let text: &str = "int main() { char a, b; unsigned u; int i; long long w = a * b + (u + u) / 2; w = (long long)i * i; }";
    assert_eq!(
        analysis(text, &fast()).unwrap().checks().filter(|it| it.kind() == CheckKind::Overflow).count(),
        0
    );
}

/// Each state adds to a checksum and jumps on by it, so the graph has cycles with many entries.
#[test]
fn tangled_jumps_go_where_a_table_says() {
    for states in [2_u32, 3, 5, 9, 30, 200] {
        let targets = |state: u32| [(state + 1) % states, (state * state + 3) % states, state / 2];
        let mut text =
            String::from("int main() { unsigned sum = 0; int left = 500; if (left == 0) goto s1;\n");
        for state in 0..states {
            let [first, second, third] = targets(state);
            writeln!(text, "s{state}: sum = sum * 31 + {state} + left; if (!--left) goto end;").unwrap();
            writeln!(
                text,
                "if (sum % 7 < 5) goto s{first}; else if (sum % 7 == 5) goto s{second}; goto s{third};"
            )
            .unwrap();
        }
        let (mut sum, mut state): (u32, u32) = (0, 0);
        for left in (1..=500).rev() {
            sum = sum.wrapping_mul(31).wrapping_add(state + left);
            state = targets(state)[(sum % 7).saturating_sub(4) as usize];
        }
        assert_finishes(&format!("{text}end: assert(sum == {sum}u); }}"));
    }
}

#[test]
fn a_switch_may_have_more_cases_than_statements_may_nest() {
    let cases: String = (0..12_000).map(|case| format!("case {case}: y = {}; break;\n", case * 2)).collect();
    assert_finishes(&format!(
        "int main() {{ int x = 11000, y; switch (x) {{ {cases} }} assert(y == 22000); }}"
    ));
}

#[test]
fn a_jump_may_enter_hundreds_of_braces() {
    let (open, close) = ("if (x == 0) { x = 9; ".repeat(400), "x++; }".repeat(400));
    assert_finishes(&format!("int main() {{ int x = 1; goto in; {open} in: {close} assert(x == 401); }}"));
}
