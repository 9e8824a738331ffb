//! What reports say of `print`, of hints and of globals.

use serde_json::Value;
use sparse_octagons::{Format, Presentation};

use crate::support::{pipe, present, tool};

fn json(text: &str) -> Value {
    serde_json::from_str(&present(text, &Presentation::new(Format::Json))).unwrap()
}

#[test]
fn a_print_shows_what_is_known_of_its_values() {
    let text = "x = rand(0, 3); y = rand(1, 2); z = 9;\nprint(x + y);\nprint_all;\n";
    let ranges: &str = "0 <= x && x <= 3 && 1 <= y && y <= 2";
    let [sum, all]: [String; 2] =
        [format!("{ranges} && 1 <= x + y && x + y <= 5"), format!("{ranges} && z == 9")];
    let file: Value = json(text);
    let printed = file["points"].as_array().unwrap().iter().filter_map(|point| point["printed"].as_str());
    assert_eq!(printed.collect::<Vec<_>>(), [&sum, &all]);
    assert!(pipe("-", text).stdout.contains(&format!("//| print: {sum}\nprint(x + y);")));
    assert!(pipe("-f dot -", text).stdout.contains("print: 0 &lt;= x"));
    assert!(
        pipe("run --choices 3,1 -", text)
            .stdout
            .starts_with("line 2: x + y = 4\nline 3: x = 3, y = 1, z = 9\n")
    );
}

#[test]
fn a_false_invariant_says_when_it_fails() {
    for (hint, iterations, when) in [
        ("i > 0", 0, "on entry to the loop"),
        ("i < 1", 1, "after 1 iteration"),
        ("i != 4", 4, "after 4 iterations"),
    ] {
        let text: String = format!("i = 0; while i < 9 invariant {hint} {{ i++; }}");
        let check: &Value = &json(&text)["checks"][0];
        assert!(
            check["hint"] == "invariant"
                && check["status"] == "violated"
                && check["iterations"] == iterations,
            "{check}"
        );
        for command in ["-", "-f summary -", "-f sarif -", "-f html -", "run -"] {
            assert!(pipe(command, &text).stdout.contains(&format!("` fails {when}")), "{command}");
        }
    }
}

#[test]
fn a_broken_precondition_names_the_call() {
    let summary: String = pipe("-f summary -", "fn f(int n) requires n > 0 { }\nf(1);\nf(0);\n").stdout;
    assert!(
        summary.contains("`requires n > 0` fails at a call") && summary.contains("`f(0)` on line 3"),
        "{summary}"
    );
}

#[test]
fn a_summary_tells_a_global_from_its_old_value() {
    let text = "global int g;\nfn bump() { g += 2; }\nassume g >= 0;\nbump();\nassert g >= 2;\n";
    let function: &Value = &json(text)["functions"][0];
    assert!(
        function["requires"] == "0 <= g" && function["ensures"].as_str().unwrap().contains("old(g)"),
        "{function}"
    );
    if let Some(z3) = tool("z3", &["-in"], &pipe("-f smt2 -", text).stdout) {
        assert!(z3.stdout.contains("unsat") && !z3.stdout.lines().any(|line| line == "sat"), "{}", z3.stdout);
    }
}
