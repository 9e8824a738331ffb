//! What C programs mean. The marks in `tests/cases/c` and `programs` are model-labelled.

mod jumps;
mod refusals;
mod shapes;

use std::fs;
use std::path::{Path, PathBuf};

use sparse_octagons::{
    DataModel, Dialect, Ending, Error, Format, Language, Options, Precision, Presentation, Report,
    RunOptions, Source, Status, analyze, run_as,
};

use crate::support::Folder;
use crate::tools::{is_installed, tool};
use crate::z3::doubts;

fn dialect() -> Dialect {
    Dialect::new().language(Language::C)
}

/// Octagons alone, whose results stay the same as the stronger methods improve.
fn fast() -> Options {
    Options::new().dialect(dialect()).precision(Precision::Fast).explain(false)
}

fn analysis(text: &str, options: &Options) -> Result<Report, Error> {
    analyze(&Source::new("test.c", text), options)
}

fn written(report: &Report, format: Format) -> String {
    let mut out: Vec<u8> = Vec::new();
    report.write(&mut out, &Presentation::new(format)).unwrap();
    String::from_utf8(out).unwrap()
}

fn sources(folder: &str) -> Vec<Source> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
    paths.sort();
    assert!(!paths.is_empty());
    let read = |path: &PathBuf| {
        Source::new(path.file_name().unwrap().to_string_lossy(), fs::read_to_string(path).unwrap())
    };
    paths.iter().map(read).collect()
}

/// Programs without inputs, all of whose assertions hold.
fn self_checking() -> impl Iterator<Item = Source> {
    sources("tests/cases/c/meaning").into_iter().chain(sources("tests/cases/c/embedded"))
}

#[test]
fn the_interpreter_passes_every_assertion_in_both_data_models() {
    for source in self_checking() {
        for model in [DataModel::Lp64, DataModel::Ilp32] {
            let execution = run_as(&source, &dialect().data_model(model), &RunOptions::default()).unwrap();
            assert_eq!(execution.ending(), Ending::Finished, "{model:?}: {}", execution.render(false));
        }
    }
}

#[test]
fn gcc_agrees_with_those_assertions() {
    if !is_installed("gcc") {
        return;
    }
    let folder = Folder::with(&[]);
    let binary: String = folder.path().join("program").display().to_string();
    for source in self_checking() {
        let flags =
            ["-std=gnu11", "-w", "-fsanitize=undefined", "-fno-sanitize-recover", "-xc", "-", "-o", &binary];
        let compiled = tool("gcc", &flags, source.text()).unwrap();
        assert_eq!(compiled.status, 0, "{}: {}", source.name(), compiled.stderr);
        let finished = tool(&binary, &[], "").unwrap();
        assert_eq!(finished.status, 0, "{}: {}", source.name(), finished.stderr);
    }
}

#[test]
fn no_assertion_that_a_run_reaches_is_called_unreachable() {
    for source in self_checking() {
        let report: Report = analyze(&source, &fast().seek_failures(false)).unwrap();
        let last = report
            .checks()
            .filter(|check| check.function() == Some("main"))
            .max_by_key(|it| it.position().line);
        assert!(matches!(last.unwrap().status(), Status::Proved | Status::Unknown), "{}", source.name());
    }
}

/// A line that ends in `// fails` has a violated check, and every other check holds.
fn assert_marks(source: &Source, report: &Report) {
    for (line, text) in (1..).zip(source.text().lines()) {
        let statuses: Vec<Status> =
            report.checks().filter(|it| it.position().line == line).map(|it| it.status()).collect();
        let is_right: bool = if text.ends_with("// fails") {
            statuses.contains(&Status::Violated)
        } else {
            statuses.iter().all(|status| status.holds())
                && !(text.ends_with("// proved") && statuses.is_empty())
        };
        assert!(is_right, "{}:{line} has {statuses:?}", source.name());
    }
}

#[test]
fn each_marked_line_gets_its_verdict() {
    for source in sources("tests/cases/c/verdicts") {
        assert_marks(&source, &analyze(&source, &Options::new().dialect(dialect())).unwrap());
    }
}

#[test]
fn z3_refutes_no_certificate() {
    if !is_installed("z3") {
        return;
    }
    for source in sources("tests/cases/c/verdicts").into_iter().chain(sources("programs")) {
        let report: Report = analyze(&source, &Presentation::new(Format::Smt2).tailor(fast())).unwrap();
        assert_eq!(doubts(&written(&report, Format::Smt2)).refuted, [""; 0], "{}", source.name());
    }
}

#[test]
fn each_example_matches_its_marks() {
    for source in sources("programs") {
        assert_marks(&source, &analyze(&source, &Options::new().dialect(dialect())).unwrap());
    }
}
