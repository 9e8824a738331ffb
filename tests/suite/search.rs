//! Failing runs that need machine integers, or a long search.

use crate::support::Folder;

/// Finds a run that fails a check of this kind in the body of `main`, and replays it.
#[track_caller]
fn assert_found_and_replayed(kind: &str, body: &str) {
    let text: String =
        format!("int nondet_int(void); unsigned nondet_uint(void);\nint main() {{ {body} }}\n");
    let folder = Folder::with(&[("p.c", text.as_str())]);
    let report: String = folder.analyze("p.c --precision fast --format json").stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let mut checks = report["checks"].as_array().unwrap().iter();
    let check = checks.find(|check| check["kind"] == kind && check["status"] == "violated").expect(body);
    assert_eq!(folder.analyze(&format!("run p.c --choices {}", check["choices"])).status, 1, "{body}");
}

#[test]
fn an_overflow_needs_the_end_of_a_type() {
    assert_found_and_replayed("overflow", "int x = nondet_int(), y = nondet_int(); while (x < y) x += 100;");
}

#[test]
fn an_overflow_needs_billions_of_turns() {
    assert_found_and_replayed("overflow", "int k = nondet_int(), i = 0; while (i <= k) i++;");
}

#[test]
fn an_assertion_needs_a_value_to_wrap_around() {
    assert_found_and_replayed(
        "assert",
        "unsigned x = nondet_uint(); if (x > 9 && x + 1000 == 7) reach_error();",
    );
}

/// Each step of the machine passes hundreds of tests, and the fault lies behind a thousand states.
#[test]
fn a_fault_that_a_slice_has_gets_a_longer_search() {
    let mut rules = String::new();
    for state in 0..400 {
        let (input, next) = (state * state % 5, state + 1);
        rules += &format!("if (s == {state} && input == {input}) {{ s = {next}; return; }}\n");
    }
    let text: String = format!(
        "int s, a, b; void step(int input) {{\n{rules} a = input; b = s == 400 ? b : a; }}
        int main() {{ while (1) {{ int input = nondet_int(); if (input < 0 || input > 4) return 0;
        step(input); assert(s != 400 || a != 3 || b != 1); }} }}"
    );
    let folder = Folder::with(&[("p.c", text.as_str())]);
    assert!(folder.analyze("p.c --checks assert --format summary").stdout.contains("1 violated"));
}

#[test]
fn a_check_that_every_run_fails_gets_a_longer_search() {
    let text: &str = "x = 1; for (i = 0; i < 10000000; i++) { x = (5 * x + 1) % 1009; } assert i == 0;";
    let folder = Folder::with(&[("p.while", text)]);
    assert!(folder.analyze("p.while --format summary").stdout.contains("1 violated"));
}
