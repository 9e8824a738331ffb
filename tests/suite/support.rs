//! Ways to call the library and the command.

use std::fs;
use std::path::Path;
use std::process::Command;

use sparse_octagons::{Options, Precision, Presentation, Source, analyze};
use tempfile::TempDir;

pub(crate) use crate::tools::{Finished, finish, tool};

pub(crate) const PROVED: &str = "i = 0;\nwhile i < 10 {\n    i++;\n}\nassert i == 10;\n";
pub(crate) const FALSE: &str = "x = rand(0, 9);\nassert x != 7;\n";
/// The assertion is true, but far beyond any numeric domain.
pub(crate) const UNKNOWN: &str = "\
fn irrational(int p, int q) {
    assert p * p != 2 * q * q;
}
fn outer(int n) { irrational(nondet(), n); }
fn spare() { assert false; }
outer(rand(1, 1000000000000));
";

/// The report of octagons alone, which stays the same as the stronger methods improve.
pub(crate) fn present(text: &str, presentation: &Presentation) -> String {
    let options = presentation.tailor(Options::new().precision(Precision::Fast));
    let report = analyze(&Source::new("test.while", text), &options).expect("the program is valid");
    let mut out = Vec::new();
    report.write(&mut out, presentation).unwrap();
    String::from_utf8(out).unwrap()
}

/// A temporary folder in which the command runs.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        folder
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `arguments` are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_analyze"));
        command.current_dir(self.path()).args(arguments.split_whitespace());
        command
    }

    pub(crate) fn analyze(&self, arguments: &str) -> Finished {
        finish(&mut self.command(arguments), "").unwrap()
    }
}

/// Runs the command with `input` on its standard input.
pub(crate) fn pipe(arguments: &str, input: &str) -> Finished {
    finish(&mut Folder::with(&[]).command(arguments), input).unwrap()
}
