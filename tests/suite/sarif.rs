//! The SARIF log.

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
