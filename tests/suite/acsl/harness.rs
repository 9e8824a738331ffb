//! `--format harness`.

use std::fs;
use std::process::{Command, Output};

use crate::support::{Finished, Folder, tool};

/// What the compiled program did with its harness, if GCC is installed.
fn replay(program: &str, flags: &str) -> Option<Output> {
    let folder: Folder = Folder::with(&[("test.c", program)]);
    let Finished { status, stdout, stderr } = folder.analyze(&format!("test.c --format harness {flags}"));
    assert!(status == 1 && !stderr.contains("no harness can set"), "{stderr}");
    fs::write(folder.path().join("harness.c"), &stdout).unwrap();
    // The heading has the command.
    let command: &str = stdout.split_once("gcc ").unwrap().1.split_once(" &&").unwrap().0;
    tool("gcc", &["--version"], "")?;
    let mut shell: Command = Command::new("sh");
    let built: Output =
        shell.current_dir(folder.path()).args(["-c", &format!("gcc {command}")]).output().unwrap();
    assert!(built.status.success(), "{}\n{stdout}", String::from_utf8_lossy(&built.stderr));
    Some(Command::new(folder.path().join("a.out")).output().unwrap())
}

fn assert_fails(program: &str, flags: &str, words: &str) {
    if let Some(output) = replay(program, flags) {
        let printed: String = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!output.status.success() && printed.contains(words), "{printed}");
    }
}

#[test]
fn the_compiled_program_fails_its_assertion() {
    let program: &str = "
        typedef unsigned long word;
        word __VERIFIER_nondet_ulong(void);
        extern char __VERIFIER_nondet_char(); extern void __VERIFIER_assume(int), reach_error(), log_it(int);
        extern int limit;
        #define BOTH (__VERIFIER_nondet_ulong() == (word)-1 && __VERIFIER_nondet_char() == -5)
        int main() {
            __VERIFIER_assume(limit == 3);
            for (int i = 0; i < limit; i++) { log_it(i); if (!BOTH) return 0; }
            reach_error();
        }";
    for model in ["lp64", "ilp32"] {
        assert_fails(program, &format!("--data-model {model}"), "harness: a check fails");
    }
}

#[test]
fn the_library_is_fed_too() {
    let program: &str = r#"
        #include <assert.h>
        #include <stdio.h>
        #include <stdlib.h>
        int main() {
            short a; long b;
            if (scanf("%hd %*d %ld", &a, &b) != 2) return 0;
            printf("%d\n", a);
            if (a == -7 && b == N && getchar() == 'x') assert(rand() != 12);
        }"#;
    assert_fails(program, "-D N=40", "Assertion `rand() != 12' failed");
}

#[test]
fn an_overflow_trips_the_sanitizer() {
    assert_fails("int nondet_int(); int main() { return nondet_int() + 1; }", "", "signed integer overflow");
}

#[test]
fn a_run_that_cannot_be_fed_says_so() {
    let folder: Folder = Folder::with(&[
        ("unset.c", "int main() { int x;\nassert(x != 5); }"),
        ("safe.c", "int main() { int x = 1; assert(x); }"),
    ]);
    let Finished { stdout, stderr, .. } = folder.analyze("unset.c --format harness");
    assert!(stdout.contains("line 2: the uninitialised `x` is 5") && stderr.contains("no harness can set"));
    let Finished { status, stdout, stderr } = folder.analyze("safe.c --format harness");
    assert!(status == 0 && stdout.contains("nothing to replay") && stderr.contains("no failing run"));
}
