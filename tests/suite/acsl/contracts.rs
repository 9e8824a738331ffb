//! `--format acsl`.

use std::fs;
use std::process::Command;

use crate::support::{Finished, Folder, finish};
use crate::tools::is_installed;

const PROGRAM: &str = "\
extern void abort(void);
extern int __VERIFIER_nondet_int(void);
void reach_error(void) {}
void check(int holds) { if (!holds) goto bad; return; bad: reach_error(); }
void expect(int holds) { if (holds == 0) abort(); }
void spare(void) { reach_error(); }

int steps;
void tick(int *last, int value) { *last = value; steps++; }
int clamp(int x) { return x < 0 ? 0 : x; }

int main(void) {
    int n = __VERIFIER_nondet_int(), sum = 0, last, marks[8];
    expect(n < 1000);
    n = clamp(n);
    for (int i = 0; i < n; i++) {
        int twice = 2;
        sum += twice - 1;
        marks[i % 8] = 1;
    }
    check(sum == n);
    do { tick(&last, sum); sum--; } while (sum > 0);
    check(sum <= 0);
    return 0;
}
";

fn acsl(program: &str) -> Finished {
    Folder::with(&[("test.c", program)]).analyze("test.c --format acsl --checks assert")
}

/// The text without its ACSL comments, and without the blanks after each.
fn code_of(annotated: &str) -> String {
    let mut parts = annotated.split("/*@");
    let first: &str = parts.next().unwrap();
    parts.fold(first.to_owned(), |code, part| code + part.split_once("*/").unwrap().1.trim_start())
}

/// How many goals WP proves, and how many there are.
fn goals(annotated: &str) -> Option<(usize, usize)> {
    if !["why3", "frama-c", "z3"].into_iter().all(is_installed) {
        return None;
    }
    let folder: Folder = Folder::with(&[]);
    fs::write(folder.path().join("annotated.c"), annotated).unwrap();
    let run = |tool: &str, arguments: &str| {
        let mut command: Command = Command::new(tool);
        command
            .current_dir(folder.path())
            .env("PWD", folder.path())
            .env("WHY3CONFIG", folder.path().join("why3.conf"));
        let finished: Finished = finish(command.args(arguments.split(' ')), "").unwrap();
        assert_eq!(finished.status, 0, "{}{}\n{annotated}", finished.stdout, finished.stderr);
        finished.stdout
    };
    run("why3", "config detect");
    // A limit on steps gives the same answer on a busy machine, as one on time would not.
    let output: String = run("frama-c", "-wp -wp-prover z3 -wp-steps 1000000 -wp-timeout 60 annotated.c");
    let counts: &str = output.split_once("Proved goals:").unwrap().1.lines().next().unwrap();
    let (proved, all) = counts.split_once('/').unwrap();
    Some((proved.trim().parse().unwrap(), all.trim().parse().unwrap()))
}

#[test]
fn wp_proves_the_file_and_rejects_a_tampered_one() {
    let annotated: String = acsl(PROGRAM).stdout;
    if let Some((proved, all)) = goals(&annotated) {
        assert!(proved == all && all > 20, "{proved} of {all} in\n{annotated}");
        let tampered: String = annotated.replace("loop invariant 0 <= sum;", "loop invariant 1 <= sum;");
        assert_ne!(tampered, annotated);
        assert!(goals(&tampered).is_some_and(|(proved, all)| proved < all));
    }
}

#[test]
fn wp_confirms_facts_about_elements() {
    let program: &str = "void reach_error(void); int __VERIFIER_nondet_int(void);
int main(void) {
    int small[100], even[100], n = __VERIFIER_nondet_int(), next = 0;
    if (n < 1 || n > 100) return 0;
    for (int i = 0; i < n; i++) small[i] = 7;
    for (int i = 0; i < n; i++) { even[i] = next; next += 2; }
    if (small[n / 2] != 7 || even[n / 2] != n / 2 * 2) reach_error();
    return 0;
}
";
    let Finished { status, stdout: annotated, .. } = acsl(program);
    assert_eq!(status, 0, "{annotated}");
    for expected in ["0 <= k < i ==> small[k] == 7", "0 <= k < i ==> even[k] == 2 * k"] {
        assert!(annotated.contains(expected), "{expected} in\n{annotated}");
    }
    assert!(goals(&annotated).is_none_or(|(proved, all)| proved == all), "{annotated}");
}

#[test]
fn only_comments_are_added() {
    let Finished { status, stdout, stderr } = acsl(PROGRAM);
    assert_eq!((status, code_of(&stdout).as_str(), stderr.as_str()), (0, PROGRAM, ""));
    let words: String = stdout.split_whitespace().collect::<Vec<&str>>().join(" ");
    for expected in [
        "/*@ assigns \\nothing; ensures \\false; */ extern void abort",
        "/*@ requires \\false; assigns \\nothing; ensures \\false; */ void reach_error",
        "/*@ requires holds != 0; assigns \\nothing; */ void check",
        "/*@ assigns \\nothing; ensures holds != 0; */ void expect",
        "assigns steps, last[0];",
        "loop assigns sum, marks[..], i; */ for",
        "loop assigns steps, sum, last; */ do",
    ] {
        assert!(words.contains(expected), "{expected} in\n{stdout}");
    }
    let with_crlf: String = acsl(&PROGRAM.replace('\n', "\r\n")).stdout;
    assert_eq!(with_crlf, stdout.replace('\n', "\r\n"));
}

#[test]
fn the_output_reads_back() {
    let annotated: String = acsl(PROGRAM).stdout;
    let again: Finished = acsl(&annotated);
    assert_eq!((again.status, again.stderr.as_str()), (0, ""));
    assert_eq!(again.stdout.matches("/*@").count(), annotated.matches("/*@").count());
}

#[test]
fn clauses_join_a_comment_that_is_there() {
    let program: &str = "int main() { int i = 0;\n//@ loop invariant i != 20;\nwhile (i < 9) i++; }\n";
    let stdout: String = acsl(program).stdout;
    assert!(stdout.contains("loop invariant i <= 9; loop invariant i != 20; loop assigns i;\n"), "{stdout}");
    assert!(!stdout.contains("/*@"));
}

#[test]
fn what_cannot_be_named_is_not_said_to_be_all_that_is_assigned() {
    for body in [
        "int a[9], *p = a; while (p < a + 9) *p++ = 0;",
        "for (int i = 0; i < 9; i++) { static int n; n++; }",
        "for (int i = 0, g = 0; i < 9; i++) bump();",
        "for (int i = 0; i < 9; i++) { int *p = &g; *p = i; }",
        "for (int i = 0; i < 9; i++) fill(&g);",
    ] {
        let program: String =
            format!("int g; void bump() {{ g = 1; }} void fill(int *);\nint main() {{ {body} }}");
        let stdout: String = acsl(&program).stdout;
        assert!(stdout.contains("loop invariant") && !stdout.contains("loop assigns"), "{stdout}");
    }
}

#[test]
fn a_loop_made_with_goto_gets_a_warning() {
    let stderr: String = acsl("int main() { int i = 0;\nagain: if (++i < 9) goto again; }").stderr;
    assert!(stderr.contains("no invariant for a loop made with `goto`") && stderr.contains("test.c:2:21"));
}
