//! `analyze run`

use insta::assert_snapshot;

use crate::support::{FALSE, Folder, PROVED, pipe};

const SHIFT: &str = "\
fn shift(int a[], int i) {
    a[i] = a[i + 1];
}
real r;
assume r > 0;
n = rand(1, 5);
int a[n];
a[0] = 7;
shift(a, nondet());
";

#[test]
fn a_run_that_finishes() {
    let finished = pipe("run - --choices 1/3,2,0,-4,99", SHIFT);
    assert_eq!(finished.status, 0);
    assert_snapshot!(finished.stdout);
}

#[test]
fn a_run_that_fails_a_check() {
    let finished = pipe("run - --choices 0.5,2,1", SHIFT);
    assert_eq!(finished.status, 1);
    assert_snapshot!(finished.stdout);
}

#[test]
fn other_endings() {
    let discarded = pipe("run - --choices -1", SHIFT);
    assert!(discarded.status == 0 && discarded.stdout.contains("discarded"), "{discarded:?}");
    for (arguments, text, status, cause) in [
        ("--choices 10", FALSE, 2, "an integer from 0 to 9"),
        ("--choices=", FALSE, 2, "choice 1 is missing"),
        ("--choices 1,x", FALSE, 2, "choice 2 is not a number"),
        ("--choices 1/0", FALSE, 2, "choice 1 is not a number"),
        ("--entry f", FALSE, 2, "`f`"),
        ("--steps 10", PROVED, 3, "step limit"),
    ] {
        let finished = pipe(&format!("run - {arguments}"), text);
        assert!(finished.status == status && finished.stderr.contains(cause), "{finished:?}");
    }
}

#[test]
fn a_seed_decides_the_run_and_its_command_replays_it() {
    let folder = Folder::with(&[("p", "fn f(int x, real y) { z = x + rand(-99, 99); y += 1; }")]);
    let runs = [1, 1, 2].map(|seed| folder.analyze(&format!("run p --entry f --seed {seed}")).stdout);
    assert!(runs[0] == runs[1] && runs[0] != runs[2]);
    let replay = runs[0].lines().find_map(|line| line.strip_prefix("replay: analyze ")).unwrap();
    assert_eq!(folder.analyze(replay).stdout, runs[0]);
}

#[test]
fn choices_can_come_from_a_json_array_in_a_file() {
    let folder = Folder::with(&[("p", SHIFT), ("choices", "[\n  \"1/2\",\n  \"2\",\n  \"1\"\n]\n")]);
    assert_eq!(folder.analyze("run p --choices @choices").status, 1);
}

#[test]
fn a_violated_check_replays_from_every_report() {
    let folder = Folder::with(&[("p", "fn f(real r, int n) { assume 3 * r == 1; assert n != -5; }")]);
    let report = |format| folder.analyze(&format!("p --entry f --format {format}")).stdout;
    let json = |format| serde_json::from_str::<serde_json::Value>(&report(format)).unwrap();
    let (check, result) = (&json("json")["checks"][0], &json("sarif")["runs"][0]["results"][0]);
    assert!(check["status"] == "violated" && result["level"] == "error", "{check} {result}");
    assert_eq!(check["inputs"][1], serde_json::json!({"line": 1, "column": 49, "name": "n", "value": "-5"}));
    assert_eq!(folder.analyze(&format!("run p --entry f --choices {}", check["choices"])).status, 1);

    assert_eq!(check["values"][0], serde_json::json!({"name": "n", "value": "-5"}));
    assert!(report("summary").contains("values: n = -5, r = 1/3\n"));

    let replay = "analyze run p --entry f --choices=1/3,-5";
    assert_eq!(result["properties"]["replay"], replay);
    assert!(report("summary").contains(&format!("replay: {replay}\n")));
    assert!(report("annotated").contains("//| inputs: r = 1/3, n = -5\n"));
    assert_eq!(folder.analyze(&replay["analyze ".len()..]).status, 1);
}
