//! The source with its invariants as comments.

use insta::assert_snapshot;
use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Format, Presentation};

use crate::support::{PROVED, UNKNOWN, pipe, present};

fn plain() -> Presentation {
    Presentation::new(Format::Annotated)
}

/// Also checks that a second pass changes nothing.
#[track_caller]
fn annotate_with(text: &str, presentation: &Presentation) -> String {
    let once = present(text, presentation);
    assert_eq!(present(&once, presentation), once);
    once
}

#[track_caller]
fn annotate(text: &str) -> String {
    annotate_with(text, &plain())
}

fn without_annotations(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//| ")).collect()
}

#[test]
fn a_loop() {
    assert_snapshot!(annotate(PROVED));
}

#[test]
fn functions_have_summaries_and_open_checks_name_their_calls() {
    assert_snapshot!(annotate(&format!(
        "fn next(int n) -> int {{ return n + 1; }}\ny = next(3);\n{UNKNOWN}"
    )));
}

#[test]
fn crowded_and_scattered_layouts() {
    let text = "\
x = rand(0, 5); int a[6];
if x < 1 {
\ty = 0;
} else if x < 3 { y = 1; } else {
\ty = 2;
}
for (i = 0;
     i < 6; // a brace { in a comment
     i++) { a[i] = y; }
/* two
   lines */ z = 10
    / (y + 1);
assert
    a[x] /* and */ <= 2;
";
    let annotated = annotate(text);
    assert_eq!(without_annotations(&annotated), text);
    assert_snapshot!(annotated);
}

#[test]
fn line_ends_are_kept() {
    for end in ["\r\n", "\r"] {
        assert_eq!(annotate(&PROVED.replace('\n', end)), annotate(PROVED).replace('\n', end));
    }
    assert_eq!(annotate(PROVED.trim_end()), annotate(PROVED));
    assert!(annotate("x = 1; // the end").contains("x = 1; // the end\n//| exit: x == 1\n"));
    assert_eq!(annotate(""), "//| exit: true\n//| result: no checks\n");
}

#[test]
fn stale_annotations_are_replaced() {
    let edit = |text: &str| text.replace("while i < 10", "while i < 12").replace("\ni = 0;\n", "\n");
    let text = format!("i = 3;\n{PROVED}");
    assert_eq!(annotate(&edit(&annotate_with(&text, &plain().trace(true)))), annotate(&edit(&text)));
}

#[test]
fn comments_that_look_like_annotations_are_kept() {
    for comment in [
        "// before: x == 1\n",
        "//|before: x == 1\n",
        "//| a table | of mine |\n",
        "//| before you edit: read this\n",
        "//| note: mine\n",
        "/*\n//| before: x == 1\n*/\n",
        "skip; //| before: x == 1\n",
    ] {
        assert!(annotate(&format!("x = 1;\n{comment}x = 2;\n")).contains(comment), "{comment}");
    }
}

/// Ten statements that make a program too long to be shown whole.
const PADDING: &str = "skip; skip; skip; skip; skip; skip; skip; skip; skip; skip;\n";

#[test]
fn a_line_shows_what_is_new_and_what_its_check_needs() {
    let scope: String = (0..20).map(|n| format!("v{n} = {n};\n")).collect();
    let text = format!("{scope}v3 += v5;\nskip;\nassert v3 > v7;\n");
    let condensed = annotate(&text);
    let expected =
        "v3 += v5;\n//| before: v3 == 8\nskip;\n//| before: v7 == 7\n//| proved: the assertion holds\n";
    assert!(condensed.contains(expected) && condensed.contains("`--full`"), "{condensed}");
    let full = annotate_with(&text, &plain().full(true));
    assert!(full.contains("v18 == 18 && v19 == 19\nv3 += v5;") && !full.contains("[only"), "{full}");
}

#[test]
fn a_loop_shows_what_it_changes_without_dead_variables() {
    let text =
        "n = rand(1, 9); k = 3; t = 0;\ni = 0;\nwhile i < n {\nt = i + k;\ni = t - 2;\n}\nassert i == n;\n";
    let condensed = annotate(&format!("{PADDING}{text}"));
    assert!(condensed.contains("//| loop: 0 <= i <= n\nwhile"), "{condensed}");
}

#[test]
fn long_annotations_wrap_and_are_still_replaced() {
    let names: Vec<String> = (0..6).map(|n| format!("a_rather_long_name_{n}")).collect();
    let start: String = names.iter().map(|name| format!("{name} = 0; ")).collect();
    let body: String = names.iter().map(|name| format!("if {name} < 5 {{ {name}++; }}\n")).collect();
    let text = format!("{start}\n//|     mine\nwhile * {{\n{body}}}\n");
    let wrapped = annotate(&text);
    assert!(wrapped.contains("\n//|     && ") && wrapped.contains("//|     mine\n"), "{wrapped}");
    assert!(wrapped.lines().all(|line| !line.starts_with("//|") || line.len() <= 100), "{wrapped}");
}

#[test]
fn a_fact_is_shown_whatever_its_coefficients() {
    for step in ["1023", "1024", "123456789012345678901234567890"] {
        let text = format!("h = 0; s = 0; while * {{ h++; s += {step}; }} assert s == {step} * h;");
        for format in ["annotated", "json"] {
            let report = pipe(&format!("-f {format} -"), &text).stdout;
            assert!(report.contains(&format!("s == {step} * h")), "{report}");
        }
    }
}

#[test]
fn output_is_linear_in_a_large_scope() {
    for family in [Family::Independent, Family::Controller, Family::Clusters] {
        let text = Generator::new(family).variables(600).text();
        let longest = annotate(&text).lines().map(str::len).max().unwrap();
        assert!(longest < 1000, "{family} has a line of {longest} bytes");
    }
}

#[test]
fn a_cut_does_not_depend_on_layout() {
    let body: String =
        (0..200).map(|n| if n < 199 { "        i += 0;\n" } else { "        last = i;\n" }).collect();
    let scope: String = (0..30).map(|n| format!("v{n} = {n};\n")).collect();
    assert!(annotate(&format!("{scope}i = 0; last = 0;\nwhile * {{\n{body}}}\n")).contains("[only i, last]"));
}

#[test]
fn random_programs_are_kept_and_stable() {
    for seed in 0..30 {
        let text = Generator::new(Family::Random).whole_language(true).variables(6).seed(seed).text();
        assert_eq!(without_annotations(&annotate_with(&text, &plain().trace(seed % 2 == 0))), text);
        annotate(&text.replace(";\n", "; "));
    }
}

#[test]
fn lines_and_variables_can_be_chosen() {
    let text = "a = 1;\nb = 2;\nc = a + b;\nassert c == 3;\nskip;\n";
    assert_eq!(
        present(text, &plain().lines([3..=3]).variables(["b"])),
        "//| before: b == 2  [only b]\nc = a + b;\n//| result: 1 check: 1 proved\n"
    );
}
