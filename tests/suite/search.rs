//! Failing runs of C programs, which need machine integers.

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
