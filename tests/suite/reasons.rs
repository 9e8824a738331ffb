//! Why a check is unknown.

use serde_json::Value;
use sparse_octagons::{Format, Options, Precision, Presentation, Source, analyze};

use crate::support::{UNKNOWN, pipe};

/// The reason of the first unknown check, with octagons alone and no search for failing runs.
#[track_caller]
fn reason(text: &str) -> Value {
    let options = Options::new().precision(Precision::Fast).seek_failures(false);
    let mut line: Vec<u8> = Vec::new();
    analyze(&Source::new("test.while", text), &options)
        .unwrap()
        .write(&mut line, &Presentation::new(Format::Json))
        .unwrap();
    let file: Value = serde_json::from_slice(&line).unwrap();
    let check = file["checks"].as_array().unwrap().iter().find(|check| check["status"] == "unknown");
    check.unwrap_or_else(|| panic!("{text} has no unknown check"))["reason"].clone()
}

#[test]
fn the_cause_is_found_with_its_line() {
    for (text, cause, line) in [
        ("i = 0; j = 0;\nwhile * { i++; j += 2; }\nassert j == 2 * i;", "widening", 2),
        (
            "i = 0; j = 0;\nwhile * { i++; j += 2; }\nk = 0; while * { k++; }\nm = j; assert m == 2 * i;",
            "widening",
            2,
        ),
        ("int a, b;\np = a * b;\nq = p + 1;\nassert q != 7;", "nonlinear", 2),
        ("int a[9];\nx = a[rand(0, 8)];\nassert x > 0;", "array", 2),
        ("x = 1;\nif * { x = -1; }\ny = 5 / x;", "join", 2),
        (
            "\nfn twice(int n) -> int { if n <= 0 { return 0; } return twice(n - 1) + 2; }\nassert twice(nondet()) != 7;",
            "recursion",
            2,
        ),
        ("fn check(int v) { assert v != 7; }\nint a, b;\ncheck(a * b);", "nonlinear", 3),
    ] {
        let reason: Value = reason(text);
        assert!(reason["cause"] == cause && reason["line"] == line, "{text}: {reason}");
    }
    // A product that comes later cannot be to blame.
    let reason: Value = reason("int x;\nassert x > 0;\nx = x * x;");
    assert!(reason["cause"] == "domain" && reason.get("line").is_none(), "{reason}");
}

#[test]
fn only_the_part_that_does_not_follow_is_missing() {
    for (text, known, missing) in [
        ("x = rand(0, 9); other = 1; assert x >= 0 && x != 4;", "0 <= x && x <= 9", "x != 4"),
        ("int a[5]; i = rand(0, 5); a[i] = 0;", "len(a) == 5 && 0 <= i && i <= 5", "i < len(a)"),
        ("int a[5]; i = rand(0, 5); x = a[i - 1];", "0 <= i && i <= 5", "0 <= i - 1"),
        ("int d; x = 1 / (d + 1);", "true", "d + 1 != 0"),
        ("int n; int a[n];", "true", "0 <= n"),
        ("x = rand(0, 3); if x != 1 { assert false; }", "0 <= x && x <= 3", "false"),
    ] {
        let reason: Value = reason(text);
        assert!(
            reason["known"] == known
                && reason["missing"].as_str().unwrap().replace(['(', ')'], "")
                    == missing.replace(['(', ')'], ""),
            "{text}: {reason}"
        );
    }
}

#[test]
fn a_larger_budget_is_suggested_only_after_one_ran_out() {
    for (level, text) in
        [("default", UNKNOWN), ("max", "int p; assert p % 1000000007 != 123456789 || p * p < 0;")]
    {
        let file: Value =
            serde_json::from_str(&pipe(&format!("-f json --precision {level} -"), text).stdout).unwrap();
        let reason: &Value = &file["checks"][0]["reason"];
        let suggests_max: bool =
            reason["advice"].as_str().is_some_and(|advice| advice.contains("--precision max"));
        assert_eq!(suggests_max, level == "default" && reason["out_of_budget"] == true, "{reason}");
    }
    assert!(reason(UNKNOWN)["advice"].as_str().unwrap().contains("--precision default"));
}

#[test]
fn every_format_gives_the_same_reason() {
    for format in ["annotated", "summary", "json", "html", "dot", "sarif"] {
        let report: String = pipe(&format!("--precision fast -f {format} -"), UNKNOWN).stdout;
        for part in ["= 1000000000000", "p * p != 2 * q * q", "which is not linear", "--precision default"] {
            assert!(report.contains(part), "{format} lacks {part}: {report}");
        }
    }
}
