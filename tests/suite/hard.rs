//! The programs under `tests/hard`, of kinds that users of other analyzers have reported. A line that ends in
//! `// proved` has only checks that hold, and one that ends in `// violated` has a check with a failing run. The
//! marks are model-labelled.

use std::fs;
use std::path::{Path, PathBuf};

use sparse_octagons::{Format, Options, Presentation, Report, Source, Status, analyze};

use crate::tools::is_installed;
use crate::z3::doubts;

fn sources() -> Vec<Source> {
    let folder: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hard");
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| Source::new(path.to_string_lossy(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_mark_holds() {
    let mut faults: Vec<String> = Vec::new();
    for source in sources() {
        let report: Report = analyze(&source, &Options::new()).unwrap();
        for (line, text) in (1..).zip(source.text().lines()) {
            let here = report.checks().filter(|check| check.position().line == line);
            let statuses: Vec<Status> = here.map(|check| check.status()).collect();
            let is_unproved: bool = statuses.is_empty() || statuses.iter().any(|status| !status.holds());
            if text.ends_with("// proved") && is_unproved
                || text.ends_with("// violated") && !statuses.contains(&Status::Violated)
            {
                faults.push(format!("{}:{line} has {statuses:?}", source.name()));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn z3_refutes_no_certificate() {
    if !is_installed("z3") {
        return;
    }
    for source in sources().iter().filter(|source| source.name().ends_with(".while")) {
        let mut script: Vec<u8> = Vec::new();
        analyze(source, &Options::new())
            .unwrap()
            .write(&mut script, &Presentation::new(Format::Smt2))
            .unwrap();
        assert_eq!(doubts(&String::from_utf8(script).unwrap()).refuted, [""; 0], "{}", source.name());
    }
}
