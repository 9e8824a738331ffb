//! The checks that are not proved, and the iterates as text.

use insta::assert_snapshot;
use sparse_octagons::{Format, Presentation};

use crate::support::{PROVED, UNKNOWN, pipe, present};

#[test]
fn a_proved_file_is_one_line() {
    assert_eq!(present(PROVED, &Presentation::new(Format::Summary)), "test.while: 1 check: 1 proved\n");
}

#[test]
fn an_open_check_names_its_calls() {
    assert_snapshot!(present(UNKNOWN, &Presentation::new(Format::Summary)));
}

#[test]
fn a_trace_shows_widening_and_narrowing() {
    assert_snapshot!(pipe("--format summary --precision fast --trace --thresholds none -", PROVED).stdout);
}

#[test]
fn the_flags_of_the_engine_change_the_trace() {
    let trace = |flags| pipe(&format!("-f summary --precision fast --trace {flags} -"), PROVED).stdout;
    assert!(trace("--thresholds -50,1/2").contains("widening  0 <= i && i <= 50\n"));
    assert!(!trace("--thresholds loop").contains("narrowing"));
    assert!(!trace("--thresholds none --narrowing-steps 0").contains("narrowing"));
    assert_eq!(trace("--widening-delay 4").matches("join").count(), 4);
}
