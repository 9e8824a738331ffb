//! What release 0.1.0 promised: its public items, its words, its flags and its JSON.

// It stays as it was written against the release, so a lint or a format is no reason to touch it.
#[allow(clippy::all)]
#[rustfmt::skip]
mod api;

use serde_json::Value;

use crate::support::{FALSE, Folder, PROVED, UNKNOWN, pipe};

const NEW_WORDS: &str = include_str!("../../cases/released/new-words-as-names.while");

#[test]
fn later_keywords_are_still_names() {
    assert_eq!(pipe("-f summary -", NEW_WORDS).stdout, "-: 2 checks: 2 proved\n");
    assert_eq!(pipe("run -", NEW_WORDS).status, 0);
}

#[test]
fn a_while_program_may_be_named_like_c() {
    let folder = Folder::with(&[("count.c", PROVED), ("false.i", FALSE)]);
    assert_eq!(folder.analyze("-f summary count.c").stdout, "count.c: 1 check: 1 proved\n");
    assert_eq!([folder.analyze("false.i").status, folder.analyze("run count.c").status], [1, 0]);
}

#[test]
fn every_released_flag_is_accepted() {
    for arguments in [
        "--format annotated --full --trace --var i --line 1-2,5 --stats --color never --jobs 1 -",
        "-f json -j 1 -o - --domain dense-octagon --precision max --timeout 100 --max-memory 1G -",
        "--domain interval --widening-delay 2 --narrowing-steps 3 --thresholds loop,10 -",
        "run - --seed 1 --steps 1000 --timeout 100 --max-memory 512",
    ] {
        assert_eq!(pipe(arguments, PROVED).status, 0, "{arguments}");
    }
}

#[test]
fn json_has_every_field_of_version_1() {
    let file: Value =
        serde_json::from_str(&pipe("-f json -", &format!("{FALSE}{UNKNOWN}y = typo;")).stdout).unwrap();
    assert_eq!(file["version"], 1);
    for (object, fields) in [
        ("", "file entry points checks functions warnings stats"),
        ("/points/0", "line column kind function invariant"),
        ("/checks/0", "line column kind status function calls choices inputs values"),
        ("/checks/0/inputs/0", "line column name value"),
        ("/checks/1/calls/0", "line column"),
        ("/functions/0", "line column name called requires ensures"),
        ("/warnings/0", "line column message"),
        ("/stats", "variables analysis_seconds iterations widenings contexts stored_cells dense_cells"),
    ] {
        for field in fields.split(' ') {
            assert!(file.pointer(&format!("{object}/{field}")).is_some(), "{object}/{field}");
        }
    }
}

/// A variant with data would make this cast an error.
#[test]
fn a_decoding_error_can_still_be_cast_to_a_number() {
    assert_eq!(sparse_octagons::DecodeError::TooLarge as isize, 2);
}
