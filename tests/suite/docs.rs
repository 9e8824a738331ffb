//! Runs the examples in the README and in `docs/`.
//!
//! - A `while` or `c` block is a valid program. Marks at the ends of its lines (`// proved`, `// fails`,
//!   `// unknown`) are right, and its annotations, if it has any, are those that the command prints.
//! - A name after the language, as in `while count.while`, saves the block for the rest of the page.
//! - In a `console` block each line that starts with `$ ` runs in a shell, and prints the lines after it.
//!   There `...` stands for any lines when it is alone, and otherwise for any text.
//! - In a table, a program under `Program` or `Proves` is proved, at the level that starts its row if one
//!   does. The code under `Fact` occurs in its report.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, finish};
use crate::tools::is_installed;

/// The outside programs that an example may call.
const TOOLS: [&str; 6] = ["z3", "jq", "dot", "gcc", "frama-c", "nvim"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The examples of one page share a folder.
struct Page {
    folder: Folder,
    faults: Vec<String>,
    examples: usize,
}

impl Page {
    fn new() -> Self {
        let folder = Folder::with(&[]);
        for name in ["programs", "tests/cases"] {
            copy_folder(&root().join(name), &folder.path().join(name));
        }
        Self { folder, faults: Vec::new(), examples: 0 }
    }

    fn read(&mut self, text: &str) {
        let mut lines = text.lines();
        let mut headings: Option<Vec<String>> = None;
        while let Some(line) = lines.next() {
            if let Some(info) = line.strip_prefix("```") {
                let body: String =
                    lines.by_ref().take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
                self.block(info, &body);
            } else if !line.starts_with('|') {
                headings = None;
            } else if let Some(headings) = &headings {
                self.row(headings, &cells(line));
            } else {
                headings = Some(cells(line));
            }
        }
    }

    fn block(&mut self, info: &str, body: &str) {
        match info.split_once(' ').unwrap_or((info, "")) {
            ("console", _) => self.session(body),
            (language @ ("while" | "c"), "") => self.program(language, &format!("example.{language}"), body),
            (language @ ("while" | "c"), name) => self.program(language, name, body),
            _ => {}
        }
    }

    fn program(&mut self, language: &str, name: &str, text: &str) {
        self.examples += 1;
        fs::write(self.folder.path().join(name), text).unwrap();
        let finished = self.folder.analyze(&format!("--language {language} -f json {name}"));
        let Ok(report) = serde_json::from_str::<Value>(&finished.stdout) else {
            return self.faults.push(format!("{text}is refused:\n{}", finished.stderr));
        };
        for (number, line) in (1..).zip(text.lines()) {
            let checks = report["checks"].as_array().unwrap().iter().filter(|check| check["line"] == number);
            let statuses: Vec<&str> = checks.map(|check| check["status"].as_str().unwrap()).collect();
            let is_right: bool = match line.rsplit_once("// ").map(|(_, mark)| mark) {
                Some("proved") => {
                    !statuses.is_empty() && statuses.iter().all(|own| ["proved", "unreachable"].contains(own))
                }
                Some("fails") => statuses.contains(&"violated"),
                Some("unknown") => statuses.contains(&"unknown"),
                _ => true,
            };
            if !is_right {
                self.faults.push(format!("{line}\nhas the statuses {statuses:?}"));
            }
        }
        if text.contains("//| ") {
            let annotated: String = self.folder.analyze(&format!("--language {language} {name}")).stdout;
            if annotated != text {
                self.faults.push(format!("{text}is annotated as\n{annotated}"));
            }
        }
    }

    fn session(&mut self, body: &str) {
        let programs: &Path = Path::new(env!("CARGO_BIN_EXE_analyze")).parent().unwrap();
        let path: String = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap_or_default());
        for exchange in format!("\n{body}").split("\n$ ").skip(1) {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            // Later commands may need what this one writes.
            if !cfg!(unix) || command.split(' ').any(|word| TOOLS.contains(&word) && !is_installed(word)) {
                return;
            }
            self.examples += 1;
            let mut shell = Command::new("sh");
            shell
                .arg("-c")
                .arg(format!("exec 2>&1; {command}"))
                .current_dir(self.folder.path())
                .env("PATH", &path);
            let printed: String = finish(&mut shell, "").unwrap().stdout;
            let [wanted, found] =
                [expected, &printed].map(|text| Vec::from_iter(text.trim_end().lines().map(str::trim_end)));
            if !lines_match(&wanted, &found) {
                self.faults.push(format!("$ {command}\nprints\n{printed}"));
            }
        }
    }

    fn row(&mut self, headings: &[String], cells: &[String]) {
        let code_under = |start: &str| {
            let column: usize =
                headings.iter().position(|heading| heading.split(' ').next() == Some(start))?;
            cells.get(column)?.split('`').nth(1)
        };
        let Some(program) =
            code_under("Program").or(code_under("Proves")).filter(|code| code.contains("assert"))
        else {
            return;
        };
        self.examples += 1;
        let level: &str =
            ["fast", "max"].into_iter().find(|level| cells[0] == format!("`{level}`")).unwrap_or("default");
        let finished =
            finish(&mut self.folder.command(&format!("--full --precision {level} -")), program).unwrap();
        let mut invariants = finished
            .stdout
            .lines()
            .filter(|line| line.starts_with("//| ") && !line.starts_with("//| proved"));
        if finished.status != 0
            || code_under("Fact").is_some_and(|fact| !invariants.any(|line| line.contains(fact)))
        {
            self.faults.push(format!("{program}\nis annotated as\n{}{}", finished.stdout, finished.stderr));
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn cells(row: &str) -> Vec<String> {
    row.replace("\\|", "\0").split('|').skip(1).map(|cell| cell.trim().replace('\0', "|")).collect()
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match patterns.split_first() {
        None => lines.is_empty(),
        Some((pattern, rest)) if pattern.trim() == "..." => {
            (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..]))
        }
        Some((pattern, rest)) => {
            !lines.is_empty() && line_matches(pattern, lines[0]) && lines_match(rest, &lines[1..])
        }
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == line };
    let Some(line) = line.strip_prefix(start) else { return false };
    (0..=line.len()).any(|skipped| line.get(skipped..).is_some_and(|tail| line_matches(rest, tail)))
}

#[test]
fn every_example_reproduces() {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.push(root().join("README.md"));
    let mut faults: Vec<String> = Vec::new();
    let mut examples: usize = 0;
    for path in paths {
        let mut page = Page::new();
        page.read(&fs::read_to_string(&path).unwrap());
        faults.extend(page.faults.iter().map(|fault| format!("in {}:\n{fault}", path.display())));
        examples += page.examples;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(examples > 0);
}

#[cfg(unix)]
#[test]
fn a_wrong_example_is_noticed() {
    for wrong in [
        "```while\nx = ;\n```\n",
        "```while\nassert false; // proved\n```\n",
        "```while\n//| before: false\nskip;\n```\n",
        "```while a.while\nskip;\n```\n```console\n$ analyze -f summary a.while\na.while: ... proved\n```\n",
        "| Program | Fact |\n| --- | --- |\n| `x = 1; assert x > 0;` | `x == 2` |\n",
    ] {
        let mut page = Page::new();
        page.read(wrong);
        assert_eq!(page.faults.len(), 1, "{wrong}");
    }
}
