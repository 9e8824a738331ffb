//! The stored, versioned format.

use serde_json::{Value, json};
use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{CheckKind, Format, Options, PointKind, Presentation, Source, Status, analyze};

use crate::support::{PROVED, UNKNOWN, present};

fn parse(text: &str, presentation: &Presentation) -> Value {
    let line = present(text, presentation);
    assert_eq!(line.find('\n'), Some(line.len() - 1));
    serde_json::from_str(&line).unwrap()
}

fn whole(text: &str) -> Value {
    parse(text, &Presentation::new(Format::Json))
}

#[test]
fn the_fields_of_a_small_program() {
    let mut file = whole(PROVED);
    let stats = file.as_object_mut().unwrap().remove("stats").unwrap();
    assert!(stats["variables"] == 1 && stats["analysis_seconds"].is_f64());
    let point = |line, column, kind, invariant| json!({"line": line, "column": column, "kind": kind, "function": null, "invariant": invariant});
    let points = [
        point(1, 1, "statement", "true"),
        point(2, 1, "statement", "i == 0"),
        point(2, 1, "loop_head", "0 <= i && i <= 10"),
        point(3, 5, "statement", "0 <= i && i <= 9"),
        point(5, 1, "statement", "i == 10"),
        point(6, 1, "exit", "i == 10"),
    ];
    let checks = [json!({"line": 5, "column": 1, "kind": "assert", "status": "proved", "function": null})];
    let expected = json!({"version": 1, "file": "test.while", "entry": null, "points": points, "checks": checks,
        "functions": [], "warnings": []});
    assert_eq!(file, expected);
}

#[test]
fn functions_and_call_chains() {
    let mut file = whole(UNKNOWN);
    assert!(file["checks"][0].as_object_mut().unwrap().remove("reason").is_some());
    let calls = json!([{"line": 6, "column": 1}, {"line": 4, "column": 19}]);
    assert_eq!(
        file["checks"][0],
        json!({"line": 2, "column": 5, "kind": "assert", "status": "unknown", "function": "irrational", "calls": calls})
    );
    assert_eq!(file["functions"][1]["requires"], "1 <= n && n <= 1000000000000");
    assert_eq!(
        file["functions"][2],
        json!({"line": 5, "column": 1, "name": "spare", "called": false, "requires": null, "ensures": null})
    );
}

#[test]
fn invariants_are_never_cut() {
    let file = whole(&Generator::new(Family::Independent).variables(200).text());
    let exit = file["points"].as_array().unwrap().last().unwrap()["invariant"].as_str().unwrap();
    assert!(exit.split(" && ").count() >= 200, "{exit}");
}

#[test]
fn a_selection_is_recorded() {
    let presentation = Presentation::new(Format::Json).variables(["i"]).lines([2..=2]).trace(true);
    let file = parse(&format!("other = 5; {PROVED}"), &presentation);
    assert_eq!(file["selection"], json!({"variables": ["i"], "lines": [[2, 2]]}));
    assert_eq!((file["points"].as_array().unwrap().len(), &file["checks"]), (2, &json!([])));
    assert_eq!(file["points"][1]["iterates"][0], json!({"step": "entry", "state": "i == 0"}));
}

#[test]
fn the_library_lists_points_and_checks() {
    let source = Source::new("test.while", "fn f(int é) { é = 6 / é; }\nf(2);");
    let report = analyze(&source, &Options::new()).unwrap();
    let [check] = report.checks().collect::<Vec<_>>()[..] else { panic!("there is one check") };
    assert_eq!(
        (check.kind(), check.status(), check.function()),
        (CheckKind::Division, Status::Proved, Some("f"))
    );
    assert_eq!((check.position().column, &*check.message()), (21, "`/ é` never divides by zero"));
    let points = report.points().map(|point| (point.kind(), point.function(), point.invariant().to_string()));
    let expected = [
        (PointKind::Statement, Some("f"), "é == 2"),
        (PointKind::Statement, None, "true"),
        (PointKind::Exit, None, "true"),
    ];
    assert!(points.eq(expected.map(|(kind, function, text)| (kind, function, text.to_owned()))));
}
