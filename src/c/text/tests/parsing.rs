//! Old C, GCC's forms, positions and syntax errors.

use lang_c::ast::{BinaryOperatorExpression, ExternalDeclaration};
use lang_c::span::{Node, Span};
use lang_c::visit::{self, Visit};

use super::{outcome, unit};
use crate::c::Settings;
use crate::c::text::{Unit, old_c, preprocessor};
use crate::program::{Capped, Source};

#[test]
fn the_int_that_old_c_leaves_out_is_supplied() {
    // Each `INT` is absent from the input, and so is all between two `|`.
    for text in [
        "INT main ( ) { } INT f ( ) { } INT x ; INT * p , y = 1 ; static INT z ; extern INT g ( ) ;",
        "INT f ( a , b , c ) char * b ; register INT c ; |int a ; |{ register INT i ; static INT n = 1 ; }",
        "int f ( a , b ) |int a ; int b ; |{ for ( register INT i = 0 ; ; ) { const INT k = 1 ; } }",
        "int f ( const INT x , register INT * p ) { return ( const INT ) x ; }",
        "typedef INT T ; static T a ; typedef int ( * F ) ( int n ) , U [ 2 ] ; const F f ; U u ; INT n ;",
        "struct s { const INT a ; } const b ; enum { A } static c ; struct s const * const d ; INT e ;",
        "void f ( ) { typedef int T ; static T x ; } static INT T ;",
        "int a [ ] = { 1 } ; static __attribute__ ( ( unused ) ) long b ; __extension__ typedef long L ;",
        "void f ( int a [ const 2 ] ) { __asm__ volatile ( \"\" ) ; typeof ( a ) const b = a ; }",
        "int f ( T ) __attribute__ ( ( const ) ) ; _Static_assert ( 1 , \"\" ) ; int g ( void ) { }",
    ] {
        let input: String = text.replace("INT ", "").split('|').step_by(2).collect();
        let source: Source = Source::new("test.c", &input);
        let tokens = preprocessor::run(&source, &Settings::default(), &mut Capped::default()).unwrap().tokens;
        let output: Vec<String> =
            old_c::supply_int(tokens).iter().map(|token| token.text.to_string()).collect();
        assert_eq!(output.join(" "), text.replace("INT", "int").replace('|', ""));
        assert_eq!(outcome(&input), "ok", "{input}");
    }
}

#[test]
fn what_gcc_reads_is_read() {
    for text in [
        "",
        ";; int x;; void f(void) {};",
        "void f(int x) { switch (x) { case 1: __attribute__((fallthrough)); case 2: int y; default: } }",
        "void f(void) { end: __attribute__((unused)); }",
        "struct __attribute__((packed)) s { int a; } x; struct __attribute__((packed)) s y;",
        "extern int f(int *__restrict p) __asm__ (\"\" \"g\") __attribute__ ( (__nonnull__ (1) ) );",
        "int f(void) { return __extension__ ({ int y = 1; y; }) + sizeof __PRETTY_FUNCTION__; }",
        "int a<:2:> = <% 1, 2 %>; static __thread int t; char *s = \"é\\e\\%\" \"b\"; int c = '\\e';",
        "typedef int T; int f(int T) { return T * 2; } T g(void) { T T = 1; return T; }",
        "void f(int x) { if (x) //@ assert x;\n x = 0; }",
    ] {
        assert_eq!(outcome(text), "ok", "{text}");
    }
}

#[test]
fn a_syntax_error_says_what_and_where() {
    for (text, error) in [
        ("int f() {\n  int x = 1\n  return x;\n}", "2:11: expected `;` after this, found `return`"),
        ("int f() { return (1 + 2; }", "1:24: expected `)`, found `;`"),
        ("int f() { return 1 + ; }", "1:22: expected an expression, found `;`"),
        ("int f() { if x > 0 return 1; }", "1:14: expected `(`, found `x`"),
        ("int f() { else return 1; }", "1:11: `else` cannot stand here"),
        ("int f() { if (1) }", "1:18: expected a statement, found `}`"),
        ("int f() { do {} until (1); }", "1:15: expected the `while` of the `do` after this"),
        ("int f() {\n if (1) { return 1;\n}", "1:9: this `{` is never closed"),
        ("int f() {} }", "1:12: expected a declaration, found `}`"),
        ("int x", "1:5: expected `;` after this"),
        ("int 3;", "1:5: expected a name, found `3`"),
        ("int f() { bool b = 1; }", "1:11: `bool` is not a type"),
        ("static uint8_t *x;", "1:8: `uint8_t` is not a type"),
        ("int f(size_t n) {}", "1:7: `size_t` is not a type"),
        ("int x = 09;", "1:9: `09` is not a valid number"),
        ("int x = 12ab;", "1:9: `12ab` is not a valid number"),
        ("char *s = \"open;\n", "1:11: this string has no closing `\"`"),
        ("int x = 1 ≤ 2;", "1:11: `≤` is not a character of C"),
        ("#define BAD 1 +* /\n#line 70\nint x = BAD;", "3:9: expected an expression, found `/`"),
    ] {
        assert_eq!(outcome(text), error, "{text}");
    }
}

/// The text of each binary operation, outermost first.
fn operations(text: &str) -> Vec<&str> {
    struct Operations(Vec<Span>);
    impl<'tree> Visit<'tree> for Operations {
        fn visit_binary_operator_expression(
            &mut self,
            node: &'tree BinaryOperatorExpression,
            span: &'tree Span,
        ) {
            self.0.push(*span);
            visit::visit_binary_operator_expression(self, node, span);
        }
    }
    let unit: Unit = unit(text);
    let mut operations: Operations = Operations(Vec::new());
    operations.visit_translation_unit(&unit.tree);
    operations.0.into_iter().map(|span| &text[unit.span(span).range()]).collect()
}

#[test]
fn positions_are_those_of_the_file() {
    assert_eq!(operations("/* é */ int x = a +\\\n b * c ;"), ["a +\\\n b * c", "b * c"]);
    assert_eq!(operations("#define SUB(a, b) b - a\nint x = SUB(p * q, r);"), ["SUB(p * q, r)", "p * q"]);
    assert_eq!(operations("#define N 4\n#define id(e) (e)\n# 9 \"b.c\"\nint x = id(i < N);"), ["i < N"]);
}

#[test]
fn what_a_header_declares_is_at_its_include() {
    let text: &str = "#include <stdbool.h>\n#include <alloca.h>\nbool b;";
    let unit: Unit = unit(text);
    let place = |item: &Node<ExternalDeclaration>| {
        (unit.is_in_header(item.span), &text[unit.span(item.span).range()])
    };
    assert_eq!(place(&unit.tree.0[0]), (true, "#include <alloca.h>"));
    assert_eq!(place(unit.tree.0.last().unwrap()), (false, "bool b;"));
}

#[test]
fn an_attribute_of_a_struct_is_kept() {
    for text in
        ["struct s { int a; } __attribute__((packed));", "struct __attribute__((packed)) s { int a; };"]
    {
        assert!(format!("{:?}", unit(text).tree).contains("packed"), "{text}");
    }
}
