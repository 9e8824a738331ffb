//! The programs under `tests/cases`, each a known trap for an analyzer. A line that ends in
//! `// fails` has a check that some run fails, and one that ends in `// proved` has only checks
//! that hold. The marks are model-labelled.

use std::fs;
use std::path::Path;

use sparse_octagons::{DomainKind, Options, Precision, Source, analyze};

/// The lines that end in `mark`, each with whether all its checks hold.
fn marked_lines(mark: &str, options: &Options) -> Vec<(String, bool)> {
    let folders = ["scalar", "procedures"]
        .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name));
    let mut lines = Vec::new();
    for entry in folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap()).map(Result::unwrap) {
        let source =
            Source::new(entry.file_name().to_string_lossy(), fs::read_to_string(entry.path()).unwrap());
        let report = analyze(&source, options).unwrap();
        for (line, _) in (1..).zip(source.text().lines()).filter(|(_, text)| text.ends_with(mark)) {
            let place = format!("{}:{line}", source.name());
            let checks: Vec<_> = report.checks().filter(|check| check.position().line == line).collect();
            assert!(!checks.is_empty(), "{place} has no check");
            lines.push((place, checks.iter().all(|check| check.status().holds())));
        }
    }
    assert!(!lines.is_empty());
    lines
}

#[test]
fn no_failing_line_is_proved() {
    for domain in [DomainKind::Octagon, DomainKind::DenseOctagon, DomainKind::Interval] {
        for precision in [Precision::Fast, Precision::Default, Precision::Max] {
            let mut lines = marked_lines("; // fails", &Options::new().domain(domain).precision(precision));
            lines.retain(|(_, holds)| *holds);
            assert_eq!(lines, [], "{domain:?} at {precision:?}");
        }
    }
}

#[test]
fn every_true_line_is_proved() {
    let mut lines = marked_lines("; // proved", &Options::new());
    lines.retain(|(_, holds)| !holds);
    assert_eq!(lines, []);
}
