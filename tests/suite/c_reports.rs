//! How C programs are chosen, and how reports speak of them.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, pipe, tool};

const SHADOWS: &str = "\
int i = 7;
struct point { int x, y; } points[4];
int main(void) {
    int before = i;
    for (int i = 0; i < 4; i++)
        points[i].x = i;
    {
        int inner = 2, i = 1;
        points[1].y = inner + i;
    }
    return before + i;
}
";

/// The invariant of the last point on a line.
fn invariant(file: &Value, line: u64) -> &str {
    let mut points = file["points"].as_array().unwrap().iter();
    points.rfind(|point| point["line"] == line).unwrap()["invariant"].as_str().unwrap()
}

fn json(flags: &str, text: &str) -> Value {
    let finished = pipe(&format!("--language c -f json {flags} -"), text);
    serde_json::from_str(&finished.stdout).unwrap_or_else(|_| panic!("{finished:?}"))
}

#[test]
fn a_name_means_what_it_means_in_c() {
    let file: Value = json("--var i", SHADOWS);
    let found: [&str; 5] = [4, 5, 6, 9, 11].map(|line| invariant(&file, line));
    assert_eq!(found, ["i == 7", "0 <= i && i <= 4", "0 <= i && i <= 3", "i == 1", "i == 7"]);
    let file: Value = json("", SHADOWS);
    assert!(invariant(&file, 9).contains("inner == 2") && !invariant(&file, 11).contains("inner"));
    assert_eq!(invariant(&file, 11).matches("len(points)").count(), 1);
    assert!(invariant(&file, 11).contains("points[1].y == 3"), "{}", invariant(&file, 11));
}

#[test]
fn the_range_of_a_type_is_not_repeated() {
    let file: Value = json(
        "--entry f",
        "int f(unsigned char c, int n, unsigned u) {\nif (n > 5)\nreturn c;\nreturn 0;\n}\n",
    );
    assert_eq!([invariant(&file, 2), invariant(&file, 3)], ["true", "6 <= n"]);
}

#[test]
fn the_flags_reach_the_front_end_and_the_replay() {
    let text = "#include \"limit.h\"\nint f(long n) {\n    if (n > LIMIT) return 0;\n    return n > 0 && n * SCALE > 0;\n}\n";
    let folder = Folder::with(&[("f.c", text)]);
    fs::create_dir(folder.path().join("my headers")).unwrap();
    fs::write(folder.path().join("my headers/limit.h"), "#define LIMIT 100000\n").unwrap();
    let analyze = |flags: &str| {
        let mut command = folder.command(&format!("{flags} f.c --entry f -D SCALE=100000"));
        let output = command.args(["-I", "my headers"]).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    assert_eq!(
        [analyze("").0, analyze("--data-model ilp32 --checks assert").0, folder.analyze("f.c").status],
        [0, 0, 2]
    );
    let (status, summary) = analyze("-f summary --data-model ilp32");
    assert!(
        status == 1 && summary.contains("`n * 100000` overflows") && !summary.contains("in the call"),
        "{summary}"
    );
    let (command, choices) = summary.lines().find_map(|line| line.split_once(" --choices=")).unwrap();
    assert!(
        command.ends_with("analyze run f.c --data-model ilp32 -I 'my headers' -D 'SCALE=100000' --entry f"),
        "{command}"
    );
    let replay = |model: &str| analyze(&format!("run --data-model {model} --choices={choices}")).0;
    assert_eq!([replay("ilp32"), replay("lp64")], [1, 0]);
    assert!(analyze("-f sarif --data-model ilp32").1.contains(r#""ruleId":"overflow""#));
}

#[test]
fn a_file_in_neither_language_gets_the_errors_of_the_likelier_one() {
    let folder = Folder::with(&[
        ("course.c", "x = 1;\nif x > 0 {\n    y = ;\n}\n"),
        ("real.c", "int main(void) {\n\n    int y = ;\n}\n"),
    ]);
    for name in ["course.c", "real.c"] {
        let finished = folder.analyze(name);
        let place: Option<&str> = finished.stderr.lines().nth(1);
        assert!(
            finished.status == 2 && place.is_some_and(|place| place.contains(&format!("{name}:3:"))),
            "{finished:?}"
        );
    }
}

#[test]
fn annotated_c_is_still_c_and_stays_the_same() {
    let text = "\
#include <assert.h>
#define TWICE(x) \\
    ((x) + (x))
int printf(const char *, ...);
int main(void) {
    int n = 0, \\
        m = TWICE(
            2);
    printf(\"/* // {\"); n++;
    // This goes on \\
    n = 100;
    while (n < 5)
        if (n % 2)
            n += 2;
        else
            n++;
    do
        m--;
    while (m > 0);
    switch (n) {
    case 5: m = 1; break;
    default: goto end;
    }
    assert(m == 1);
end:
    return 0;
} // the end \\";
    for flags in ["", "--full", "--trace"] {
        let annotate = |text: &str| pipe(&format!("--language c {flags} -"), text);
        let once = annotate(text);
        assert!(once.status == 0 && annotate(&once.stdout).stdout == once.stdout, "{once:?}");
        let tokens = |text: &str| {
            tool("gcc", &["-E", "-P", "-DNDEBUG", "-xc", "-"], text)
                .map(|own| own.stdout.split_whitespace().collect::<String>())
        };
        assert_eq!(tokens(&once.stdout), tokens(&format!("{text}\n\n")));
    }
    let graph: String = pipe("--language c -f dot -", text).stdout;
    assert!(graph.contains("while (n &lt; 5)</b>"), "{graph}");
    assert!(tool("dot", &["-Tsvg"], &graph).is_none_or(|dot| dot.status == 0 && dot.stderr.is_empty()));
}

#[test]
fn a_reason_spells_arithmetic_as_it_is_computed() {
    let text = "int main(void) {\nint s = 0, a[100];\nfor (int i = 0; i < 100; i++) { s += 2; a[s / 2 - 1] = 0; }\n}\n";
    let file: Value = json("--precision fast --checks bounds", text);
    let reason: &Value = &file["checks"][0]["reason"];
    assert!(
        reason["missing"].as_str().unwrap().ends_with("s / 2 - 1 < len(a)") && reason["line"] == 3,
        "{reason}"
    );
}
