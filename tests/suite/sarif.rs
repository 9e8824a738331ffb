//! The SARIF log.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Folder, PROVED, UNKNOWN, pipe};

#[test]
fn several_files_make_one_log() {
    let files =
        [("ok.while", PROVED), ("é#1.while", UNKNOWN), ("bad.while", "if x"), ("typo.while", "x = y;")];
    let finished =
        Folder::with(&files).analyze("-f sarif --precision fast ok.while é#1.while bad.while typo.while");
    assert_eq!(finished.status, 2);
    let mut log: Value = serde_json::from_str(&finished.stdout).unwrap();
    log["runs"][0]["tool"]["driver"]["version"] = "any".into();
    insta::assert_snapshot!(format!("{log:#}"));
}

#[test]
fn a_proved_file_has_no_results() {
    let log: Value = serde_json::from_str(&pipe("-f sarif -", PROVED).stdout).unwrap();
    assert_eq!(log["runs"][0]["results"], json!([]));
    assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], true);
}

fn results(text: &str) -> Vec<Value> {
    let log: Value = serde_json::from_str(&pipe("-f sarif --precision fast -", text).stdout).unwrap();
    for rule in log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap() {
        for part in ["shortDescription", "fullDescription", "help"] {
            assert!((1..=1024).contains(&rule[part]["text"].as_str().unwrap().len()));
        }
    }
    log["runs"][0]["results"].as_array().unwrap().clone()
}

#[test]
fn results_have_what_code_scanning_requires() {
    let results = results(&format!("int a[2];\na[typo] = 1;\n{UNKNOWN}"));
    assert_eq!(results.len(), 3);
    for result in results {
        let region = &result["locations"][0]["physicalLocation"]["region"];
        assert!(
            ["startLine", "startColumn", "endLine", "endColumn"].iter().all(|field| region[field].is_u64())
        );
        let message: &str = result["message"]["text"].as_str().unwrap();
        let related = result["relatedLocations"].as_array().cloned().unwrap_or_default();
        assert!(
            related.iter().all(|location| message.contains(&format!("]({})", location["id"]))),
            "{message}"
        );
        // Any other bracket is escaped.
        assert_eq!(message.matches('[').count() - message.matches(r"\[").count(), related.len());
    }
}

#[test]
fn fingerprints_are_distinct_and_survive_inserted_lines() {
    let fingerprints = |between: &str| {
        let text = ["int d, e;", "x = 1 / d + 1 / e;", "havoc d;", "x = 1 / d;", "havoc d;", "x = 1 / d;"]
            .join(between);
        Vec::from_iter(
            results(&text)
                .iter()
                .map(|result| result["partialFingerprints"]["primaryLocationLineHash"].to_string()),
        )
    };
    let plain: Vec<String> = fingerprints("\n");
    assert_eq!(BTreeSet::from_iter(&plain).len(), 4);
    assert_eq!(fingerprints("\r\n// new\nassert nondet() != 3 || true;\n    "), plain);
}
