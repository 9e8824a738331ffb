//! Programs that get an error with a position, and warnings.

use sparse_octagons::{Diagnostic, Error, Report, Source};

use super::{analysis, fast};

/// The first error, and the text from where it points.
fn error(text: &str) -> (String, &str) {
    let Err(Error::Invalid(errors)) = analysis(text, &fast()) else { panic!("this is accepted: {text}") };
    let column = errors[0].position(&Source::new("test.c", text)).unwrap().column;
    (errors[0].message().to_owned(), &text[column - 1..])
}

fn warnings(report: &Report) -> Vec<&str> {
    report.warnings().iter().map(Diagnostic::message).collect()
}

#[test]
fn a_refusal_names_the_construct_at_its_position() {
    let cases: [(&str, &str, &str); 15] = [
        ("int main() { int n; printf(\"ab%n\", &n); }", "`%n`", "printf"),
        ("int main() { return 1.5 > 1; }", "floating point", "1.5"),
        ("double d; int main() { return d; }", "floating point", "d; }"),
        ("union u { int i; } v; int main() { return v.i; }", "a union", "v.i"),
        ("struct { union { int i; }; } s; int main() { return s.i; }", "a union", "i; }"),
        ("int f() { return 0; } int main() { return f != 0; }", "a function pointer", "f !="),
        ("int (*f)(); int main() { return f(); }", "a function pointer", "f()"),
        ("int main() { int x; return *(char *)&x; }", "a cast between unrelated pointer types", "(char"),
        (
            "int main() { int x; void *v = &x; char *c = v; return *c; }",
            "a cast between unrelated pointer types",
            "*c;",
        ),
        ("int main() { return *(int *)64; }", "a cast from an integer to a pointer", "(int"),
        ("int main() { int x; return (long)&x; }", "a cast from a pointer to an integer", "(long"),
        ("int main() { int b[9]; return setjmp(b); }", "`setjmp`", "setjmp"),
        ("int main() { pthread_exit(0); }", "a thread", "pthread"),
        ("int main() { __asm__(\"nop\"); }", "assembly", "__asm__"),
        ("int main(int c, char **v) { return v[0][0]; }", "a use of `argv`", "v[0]"),
    ];
    for (text, construct, place) in cases {
        let (message, rest) = error(text);
        assert_eq!(message, format!("{construct} is not supported"), "{text}");
        assert!(rest.starts_with(place), "{text}: at {rest}");
    }
}

#[test]
fn what_the_entry_cannot_reach_is_not_refused() {
    let text: &str = "union u { float f; } v; double half(double x) { return x / 2; } float unused = 1.5;
        struct s { double weight; int count; } item;
        int main(int argc, char **argv) { double idle; item.count = sizeof v + sizeof half(1); return 0; }";
    assert!(warnings(&analysis(text, &fast()).unwrap()).is_empty());
}

#[test]
fn invalid_programs_get_an_error() {
    let cases: [(&str, &str); 12] = [
        ("int main() { return y; }", "`y` is not declared"),
        ("int main() { goto end; }", "there is no label `end`"),
        ("int main() { a: a: return 0; }", "the label `a` is defined twice"),
        ("int main() { break; }", "`break` is outside any loop or `switch`"),
        ("int main() { case 1: return 0; }", "this label is outside any `switch`"),
        ("int main() { switch (1) { case 1: case 2 - 1: return 0; } }", "an earlier case has this value"),
        ("int main() { 1 = 2; }", "a variable, an element or a field is needed here"),
        ("void f() {} int main() { return f(); }", "this has no value"),
        ("int f(int a) { return a; } int main() { return f(); }", "`f` takes 1 argument, but is given 0"),
        ("struct s { int a; } v; int main() { return v.b; }", "there is no field `b`"),
        (
            "int main() { int n = 1; static int m = n; }",
            "the initialiser of a static variable must be constant",
        ),
        (
            "int main() { int n = 1; goto in; int a[n]; in: ; }",
            "this jumps into the scope of an array of variable length",
        ),
    ];
    for (text, message) in cases {
        assert_eq!(error(text).0, message);
    }
}

#[test]
fn ranges_that_multiply_reach_a_limit() {
    let text: &str =
        "int a[60000][60000] = {[0 ... 59999] = {[0 ... 59999] = 1}}; int main() { return a[1][1]; }";
    assert!(matches!(analysis(text, &fast()), Err(Error::Limit(_))));
}

#[test]
fn a_function_without_a_body_gets_one_warning() {
    let report: Report = analysis("int main() { poll(); poll(); return nondet_int(); }", &fast()).unwrap();
    assert_eq!(warnings(&report), ["`poll` has no body"]);
}

#[test]
fn assertions_that_are_all_out_of_reach_get_a_warning() {
    let text: &str = "int f(int x) { assert(x > 0); return x; } int main() { return 0; }";
    let expected: &str = "no assertion is checked, since `main` calls no function that has one";
    assert_eq!(warnings(&analysis(text, &fast()).unwrap()), [expected]);
    let from_f: Report = analysis(text, &fast().entry("f")).unwrap();
    assert!(warnings(&from_f).is_empty() && from_f.checks().any(|check| !check.status().holds()));
}

#[test]
fn an_entry_assumes_its_requirements_and_says_what_it_takes_pointers_for() {
    let text: &str = "/*@ requires n < 100; */ int f(int *a, int n) { return n + 1; }";
    let report: Report = analysis(text, &fast().entry("f")).unwrap();
    assert!(report.checks().count() == 2 && report.checks().all(|check| check.status().holds()));
    assert_eq!(warnings(&report), ["each pointer given to `f` is taken to start an array of its own"]);
}
