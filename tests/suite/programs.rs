//! The examples under `programs/`. A check there is flagged exactly if its line ends in `// fails`.

use std::fs;
use std::path::Path;

use sparse_octagons::{DomainKind, Format, Options, Presentation, Report, Source, Status, analyze};

fn examples() -> Vec<Source> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("programs")).unwrap();
    let read = |entry: fs::DirEntry| {
        Source::new(entry.file_name().to_string_lossy(), fs::read_to_string(entry.path()).unwrap())
    };
    let is_while =
        |entry: &fs::DirEntry| entry.path().extension().is_some_and(|extension| extension == "while");
    let examples: Vec<_> = entries.map(Result::unwrap).filter(is_while).map(read).collect();
    assert!(examples.len() >= 12);
    examples
}

fn annotated(report: &Report) -> String {
    let mut out = Vec::new();
    report.write(&mut out, &Presentation::new(Format::Annotated)).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn each_example_matches_its_snapshot_and_its_marks() {
    for source in examples() {
        let report = analyze(&source, &Options::new()).unwrap();
        let open = report.checks().filter(|check| !check.status().holds());
        let flagged: Vec<_> = open.map(|check| (check.position().line, check.status())).collect();
        let marked = (1..).zip(source.text().lines()).filter(|(_, text)| text.ends_with("// fails"));
        assert_eq!(
            flagged,
            Vec::from_iter(marked.map(|(line, _)| (line, Status::Violated))),
            "{}",
            source.name()
        );
        assert_eq!(annotated(&report).lines().find(|line| line.chars().count() > 100), None);
        insta::assert_snapshot!(source.name().trim_end_matches(".while"), annotated(&report));
    }
}

#[test]
fn dense_octagons_annotate_each_example_alike() {
    for source in examples() {
        let with = |domain| annotated(&analyze(&source, &Options::new().domain(domain)).unwrap());
        assert_eq!(with(DomainKind::DenseOctagon), with(DomainKind::Octagon), "{}", source.name());
    }
}

#[test]
fn the_readme_shows_what_the_first_example_prints() {
    let source = Source::new("count.while", include_str!("../../programs/count.while"));
    assert!(
        include_str!("../../README.md").contains(&annotated(&analyze(&source, &Options::new()).unwrap()))
    );
}
