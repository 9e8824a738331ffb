//! Limits on size, time and memory. The work in each test is far past its limit on any machine.

use std::fs::File;

use sparse_octagons::MAX_FILE_BYTES;
use sparse_octagons::generate::{Family, Generator};

use crate::support::{Folder, PROVED, pipe};

fn program(family: Family, variables: usize) -> String {
    Generator::new(family).variables(variables).text()
}

#[test]
fn a_file_that_is_too_large() {
    let folder = Folder::with(&[]);
    File::create(folder.path().join("huge")).unwrap().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    let finished = folder.analyze("huge");
    assert_eq!(
        (finished.status, &*finished.stderr),
        (3, "error: huge: the file is larger than the limit of 128 MiB\n")
    );
}

#[test]
fn a_timeout_stops_one_file_and_not_the_next() {
    let folder = Folder::with(&[("slow", &program(Family::Star, 400)), ("ok", PROVED)]);
    let finished = folder.analyze("-f summary --domain dense-octagon --timeout 1 --jobs 1 slow ok");
    assert_eq!((finished.status, &*finished.stdout), (3, "ok: 1 check: 1 proved\n"));
    assert_eq!(finished.stderr, "error: slow: stopped at the time limit of 1 s (--timeout)\n");
}

#[test]
fn a_report_that_is_cut_short_leaves_no_file() {
    let folder = Folder::with(&[("wide", &program(Family::Independent, 20_000))]);
    let finished = folder.analyze("-f json --timeout 1 wide -o out");
    assert!(finished.status == 3 && finished.stderr.contains("--timeout"), "{finished:?}");
    assert_eq!(folder.names(), ["wide"]);
}

#[test]
fn memory_is_limited() {
    let finished = pipe("-f summary --max-memory 40 -", &program(Family::Clique, 20_000));
    assert_eq!((finished.status, &*finished.stdout), (3, ""));
    assert_eq!(finished.stderr, "error: -: stopped at the memory limit of 40 MiB (--max-memory)\n");
}

#[test]
fn work_that_cannot_be_cancelled_is_ended() {
    // The interpreter would see through a simpler loop, and leap to its step limit at once.
    let endless = "x = 1; while true { x = x * 48271 % 2147483647; }";
    let finished = pipe("run - --steps 1000000000000000 --timeout 0.1", endless);
    assert_eq!(
        (finished.status, &*finished.stderr),
        (3, "error: -: stopped at the time limit of 0.1 s (--timeout)\n")
    );
}
