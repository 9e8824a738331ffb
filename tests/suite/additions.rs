//! The forms that course material uses, run through the command.

use crate::support::pipe;

/// Runs a program that makes the given choices, and returns the exit status with all output.
fn run(text: &str, choices: &str) -> (i32, String) {
    let finished = pipe(&format!("run - --choices={choices}"), text);
    (finished.status, finished.stdout + &finished.stderr)
}

#[track_caller]
fn assert_finishes(text: &str) {
    let (status, output) = run(text, "");
    assert!(status == 0 && output.contains("finished"), "{text}\n{output}");
}

/// The run fails the check that starts where `culprit` does, in a program of one line.
#[track_caller]
fn assert_fails_at(text: &str, culprit: &str) {
    let (status, output) = run(text, "");
    let position: String = format!("-:1:{}\n", text.find(culprit).unwrap() + 1);
    assert!(status == 1 && output.contains(&position), "{text}\n{output}");
}

#[test]
fn a_course_file_runs_unedited() {
    let text = "{\n  int x; int y;\n  x = rand(0, 10);\n  if (x > 5) y = x; else y = -x;\n  print(x, y);\n  \
                assert(y != 3);\n  print_all;\n}\n";
    let (status, output) = run(text, "4");
    assert!(status == 0 && output.contains("y = -4"), "{output}");
    assert_eq!(pipe("-f summary -", text).stdout, "-: 1 check: 1 proved\n");
}

#[test]
fn bodies_need_no_braces() {
    assert_finishes("x = 0; if (x == 0) if (x == 1) x = 5; else x = 7; assert x == 7;");
    assert_finishes("x = 0; if (x == 1) while (x) if (x) x = 5; else x = 7; assert x == 0;");
    assert_finishes(
        "s = 0; for (i = 0; i < 4; i++) for (j = 0; j < i; j++) s++; while (s < 9) s += 2; assert s == 10;",
    );
}

#[test]
fn do_tests_after_each_turn() {
    assert_finishes("x = 9; do x++; while (x < 3); assert x == 10;");
    assert_finishes(
        "i = 0; s = 0; do { i++; if i % 2 { continue; } s += i; } while i < 5; assert i == 5 && s == 6;",
    );
    assert_finishes("i = 0; do { while true { i++; break; } if (i == 3) break; } while true; assert i == 3;");
}

#[test]
fn new_operators_are_exact() {
    assert_finishes(
        "assert -7 >> 1 == -4 && ~5 == -6 && -2 & 0xff == 254 && -8 | 3 == -5 && -1 ^ 5 == -6;
         x = 1 << 100; assert (x - 1) & -x == 0 && x >> 99 == 2 && -x >> 1000 == -1 && 0 << x == 0;
         x = 6; x &= 3; x |= 8; x ^= 1; x <<= 2; x >>= 1; assert x == 22;
         assert (x > 0 ? 1 : 1 / 0) == 1 && (x < 0 ? false : x > 1) && 1e-3 * 1000 == 1;",
    );
    assert_fails_at("n = -1; x = 1 << n;", "<<");
}

#[test]
fn halt_ends_the_program_from_anywhere() {
    assert_finishes("fn f() { halt; } f(); assert false;");
}

#[test]
fn functions_share_globals() {
    assert_finishes(
        "fn bump() -> int { count++; log[count] = limit; return count; }
         fn twice() { bump(); bump(); }
         fn hides(int count) { int limit = 1; twice(); count = limit; }
         fn down(int n) { if n > 0 { down(n - 1); count += 10; } }
         global int count = 0, limit = 7, log[8];
         hides(50); assert count == 2 && limit == 7 && log[2] == 7;
         assert count + bump() + count == 8;
         down(3); assert count == 33;",
    );
    assert_finishes("global int m[2][1 + 2]; fn f() { m[1][2] = 5; } fn g() { f(); } g(); assert m[5] == 5;");
}

#[test]
fn each_index_has_its_own_check() {
    assert_finishes(
        "h = 2; w = 3; int m[h][w]; w = 0; m[1][2] = 4; m[1][2]++; assert m[5] == 5 && len(m) == 6;",
    );
    for (text, culprit) in [
        ("int m[2][3]; m[0][3] = 1;", "m[0]"),
        ("int m[2][3]; x = m[2][0];", "m[2][0]"),
        ("int m[2][3][4]; m[1][-1][5] = 1;", "m[1]"),
        ("h = -1; int m[h][h];", "m[h]"),
        ("m[0][0] = 1; int m[2][3];", "m[0]"),
        ("m[0][0] = 1; int m[2][n];", "m[0]"),
    ] {
        assert_fails_at(text, culprit);
    }
}

#[test]
fn initialisers_fill_in_order() {
    assert_finishes(
        "int t[] = {1, 2, 3,}, x = t[2], u[4] = {x, x + 1}; real m[][2] = {{1}, 0.5, 3, {4, 5}};
         assert len(t) == 3 && u[1] == 4 && u[3] == 0 && len(m) == 6 && m[0][1] == 0 && m[1][0] == 0.5;
         for (int v[] = {2}; v[0] > 0; v[0]--) x++;
         assert x == 5 && m[2][1] == 5;",
    );
}

#[test]
fn forall_ranges_up_to_its_end() {
    assert_finishes(
        "int a[] = {1, 2, 0}; k = 9;
         assert forall k in 0..2: a[k] > 0 && forall j in 0..k: a[j] < a[k];
         assert k == 9 && !(forall k in 0..4: a[k] > 0) && forall k in 5..5: false;",
    );
    assert_fails_at("int a[] = {1}; assert forall k in 0..2: a[k] > 0;", "a[k]");
}

#[test]
fn hints_are_checked() {
    assert_finishes(
        "fn f(int n) -> int requires n > 0 ensures result == n + 1 {
             result = 0; while true { n++; if n > 0 { return n; } }
         }
         assert f(4) == 5;",
    );
    assert_fails_at("i = 0; while i < 3 invariant i >= 0 invariant i < 3 { i++; }", "invariant i < 3");
    assert_fails_at("fn f(int n) requires n > 0 {} f(1); f(0);", "requires");
    assert_fails_at("global int g = 0; fn f() ensures g == 0 { if g == 0 { g++; return; } } f();", "ensures");
}
