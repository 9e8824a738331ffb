//! Exit statuses, several files, and manners on a terminal.

use std::fs;
use std::process::Stdio;

use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Format, Language};

use crate::support::{FALSE, Finished, Folder, PROVED, UNKNOWN, pipe};

#[test]
fn every_format_has_the_same_statuses() {
    let too_deep = format!("x = {}1{};", "(".repeat(20_000), ")".repeat(20_000));
    for format in Format::ALL.iter().filter(|format| format.suits(Language::While)) {
        for (text, status) in [(PROVED, 0), ("", 0), (FALSE, 1), ("x = ;", 2), (&too_deep, 3)] {
            assert_eq!(pipe(&format!("--format {format} -"), text).status, status, "{format}");
        }
    }
}

#[test]
fn what_is_no_program_gets_one_line() {
    let folder = Folder::with(&[("binary", "\x7fELF\0\0\x01\x02\0\0\0\x03\0")]);
    fs::create_dir(folder.path().join("folder")).unwrap();
    for (name, cause) in [("missing", "cannot read it"), ("folder", "a folder"), ("binary", "a binary file")]
    {
        for command in ["", "run"] {
            let finished = folder.analyze(&format!("{command} {name}"));
            assert_eq!((finished.status, &*finished.stdout, finished.stderr.lines().count()), (2, "", 1));
            assert!(
                finished.stderr.starts_with(&format!("error: {name}: ")) && finished.stderr.contains(cause)
            );
        }
    }
}

#[test]
fn a_wrong_flag_is_named() {
    for (flags, named) in [
        ("--format xml", "--format"),
        ("--thresholds none,3", "--thresholds"),
        ("--timeout 0", "--timeout"),
        ("--timeout 1e300", "--timeout"),
        ("--max-memory lots", "--max-memory"),
        ("--line 0", "--line"),
        ("--line 5-2", "--line"),
        ("--line 99", "line 99"),
        ("--var i,j", "`j`"),
        ("--entry main", "`main`"),
        ("--checks assert,typo", "--checks"),
        ("--encoding klingon", "`klingon`"),
        ("--format acsl", "is for C"),
    ] {
        let finished = pipe(&format!("{flags} -"), PROVED);
        assert!(
            finished.status == 2 && finished.stdout.is_empty() && finished.stderr.contains(named),
            "{finished:?}"
        );
    }
}

#[test]
fn files_come_out_in_order_and_the_highest_status_wins() {
    let slow = Generator::new(Family::Clusters).variables(400).text();
    let folder = Folder::with(&[("slow", &slow), ("ok", PROVED), ("bad", "x = ;"), ("false", FALSE)]);
    let files = format!("slow bad {} false missing ok", "ok ".repeat(40));
    let [alone, together] = [1, 3].map(|jobs| folder.analyze(&format!("-f summary --jobs {jobs} {files}")));
    assert_eq!((together.status, &together.stdout, &together.stderr), (2, &alone.stdout, &alone.stderr));
    assert!(together.stdout.starts_with("slow: ") && together.stdout.matches("ok: ").count() == 41);
    assert_eq!(folder.analyze("ok false ok").status, 1);
    assert!(folder.analyze("ok false").stdout.starts_with("//| file: ok\n"));
}

#[test]
fn an_entry_has_arbitrary_arguments() {
    let text = "fn half(int n) { assert n >= 0; }\nhalf(4);\n";
    assert_eq!([pipe("-", text).status, pipe("--entry half -", text).status], [0, 1]);
}

#[test]
fn intervals_work_alone_unless_a_precision_is_given() {
    let text = "x = nondet(); y = x; assert y == x;";
    assert_eq!(
        [pipe("--domain interval -", text).status, pipe("--domain dense-octagon -", text).status],
        [1, 0]
    );
}

#[test]
fn diagnostics_and_statistics_go_to_standard_error() {
    let finished = pipe("--stats -", &format!("{UNKNOWN}x = typo;"));
    for part in
        ["`typo` is read but never", "┌─ -:2:5", "fixpoint", "reporting", "iterations", "stored cells"]
    {
        assert!(finished.stderr.contains(part) && !finished.stdout.contains(part), "{part}: {finished:?}");
    }
}

#[test]
fn a_pipe_has_colour_only_on_request() {
    for (flag, has_color) in [("", false), ("--color never", false), ("--color always", true)] {
        let finished = pipe(&format!("{flag} -"), FALSE);
        assert_eq!([finished.stdout, finished.stderr].map(|text| text.contains('\x1b')), [has_color; 2]);
    }
    assert!(!pipe("--color always -f json -", FALSE).stdout.contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    // More than a pipe holds, since a child that another test is starting can keep it open for a moment.
    let folder = Folder::with(&[("ok", PROVED), ("long", &PROVED.repeat(1000))]);
    for (arguments, status) in [
        ("ok", 0),
        ("-f json ok", 0),
        ("long ok", 1),
        ("run ok", 0),
        ("gen star", 0),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((ended.status.code(), &*ended.stderr), (Some(status), &b""[..]), "{arguments}");
    }
}

#[test]
fn gen_writes_what_the_library_generates() {
    let random =
        Generator::new(Family::Random).variables(9).seed(4).depth(3).density(0.25).whole_language(true);
    assert_eq!(
        pipe("gen random --vars 9 --seed 4 --depth 3 --density 0.25 --whole-language", "").stdout,
        random.text()
    );
    assert_eq!(pipe("-f summary -", &pipe("gen star --vars 20", "").stdout).status, 0);
    for wrong in ["gen spiral", "gen star --vars 0", "gen star --depth 2", "gen random --density 2"] {
        assert_eq!(pipe(wrong, "").status, 2, "{wrong}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    for command in ["", "run", "gen"] {
        assert!(pipe(&format!("{command} --help"), "").stdout.contains("Examples:"));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(pipe(&format!("completions {shell}"), "").stdout.contains("widening-delay"));
    }
}

#[test]
fn only_the_chosen_kinds_of_check_are_reported_and_counted() {
    let text = "int a[2]; d = rand(0, 3); x = 6 / d; a[0] = x; assert d > 0;";
    assert_eq!(pipe("-f summary -", text).status, 1);
    // The run that divides by zero stops there, so the assertion holds.
    assert_eq!(pipe("-f summary --checks assert -", text).stdout, "-: 1 check: 1 proved\n");
    assert_eq!(pipe("-f summary --checks overflow -", text).stdout, "-: no checks\n");
    for format in ["annotated", "summary", "json", "dot", "html", "sarif"] {
        let [others, own] =
            ["assert,bounds", "division"].map(|kinds| pipe(&format!("-f {format} --checks {kinds} -"), text));
        let shows = |finished: &Finished| {
            finished.stdout.contains(":\"violated\"") || finished.stdout.contains("/ d` divides")
        };
        assert_eq!((others.status, shows(&others), own.status, shows(&own)), (0, false, 1, true), "{format}");
    }
}

#[test]
fn strict_also_fails_on_a_warning_or_an_unreachable_check() {
    for (text, objection) in
        [("x = typo;", "a warning"), ("x = 1;\nif x < 0 { assert x == 5; }", "on line 2")]
    {
        let strict = pipe("--strict -", text);
        assert!(
            pipe("-", text).status == 0 && strict.status == 1 && strict.stderr.contains(objection),
            "{strict:?}"
        );
    }
    assert_eq!(pipe("--strict -", PROVED).status, 0);
}

#[test]
fn an_old_encoding_is_detected_or_named() {
    let folder = Folder::with(&[]);
    fs::write(folder.path().join("old"), b"x = 1;\n// \xF6\xE8\xEA\xEB\n").unwrap();
    let guessed = folder.analyze("old");
    assert!(
        guessed.stdout.contains("// цикл") && guessed.stderr.contains("read as windows-1251"),
        "{guessed:?}"
    );
    let named = folder.analyze("--encoding latin1 old");
    assert!(named.stdout.contains("// öèêë") && named.stderr.is_empty(), "{named:?}");
    let wrong = folder.analyze("run --encoding utf-8 old");
    assert_eq!((wrong.status, &*wrong.stderr), (2, "error: old: line 2 is not valid UTF-8\n"));
}

#[test]
fn a_verdict_does_not_depend_on_the_format() {
    // The proof is not linear, and builds on the octagon's `0 <= start`.
    let text = "size = rand(1, 99); start = 0; while * { start += size; }
        offset = rand(0, size - 1); assert (start + offset) % size == offset;";
    assert_eq!(
        ["annotated", "summary", "sarif"].map(|format| pipe(&format!("-f {format} -"), text).status),
        [0; 3]
    );
}
