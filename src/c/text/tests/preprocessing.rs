//! Directives and macros.

use std::fs;

use super::{outcome, outcome_with, preprocessed, preprocessed_with};
use crate::c::Settings;
use crate::program::Source;
use crate::tools::tool;

/// Each input with its tokens.
const CASES: &[(&str, &str)] = &[
    ("#define A B + 1\n#define B A * 2\nA B", "A * 2 + 1 B + 1 * 2"),
    ("#define f(x) x f\nf(1)(2) f", "1 f ( 2 ) f"),
    ("#define f(x) g(x\n#define g(x) [x]\nf(1) + 2)", "[ 1 + 2 ]"),
    ("#define twice(x) x x\ntwice(twice(a))", "a a a a"),
    ("#define id(x) x\n#define P (\nid(id)(1) id(id P 2))", "id ( 1 ) id ( 2 )"),
    ("#define f (x)\n#define g() 7\nf g() g ( ) g", "( x ) 7 7 g"),
    ("#define s(x) #x\ns( a  +b /**/ \"c\\n\" '\"' ) s()", r#""a +b \"c\\n\" '\"'" """#),
    ("#define s(x) #x\n#define e(x) s(x)\n#define N 4\ns(N) e(N) e(a N+N)", r#""N" "4" "a 4+4""#),
    ("#define j(a, b, c) a ## b ## c\nj(x,y,z) j(,y,) j(,,) j(1 2,,3 4) j(<,<,=)", "xyz y 1 23 4 <<="),
    ("#define ab 1\n#define a 2\n#define j(x, y) x ## y\nj(a, b)", "1"),
    ("#define H # ## #\nH", "##"),
    (
        "#define v(a, ...) a: __VA_ARGS__ #__VA_ARGS__\nv(1) v(1, 2, (3,4))",
        r#"1 : "" 1 : 2 , ( 3 , 4 ) "2, (3,4)""#,
    ),
    ("#define p(f, rest...) g(f, ## rest)\np(1) p(1,) p(1, 2)", "g ( 1 ) g ( 1 , ) g ( 1 , 2 )"),
    ("#define o(...) a __VA_OPT__(, [__VA_ARGS__])\n#define E\no() o(E) o(1)", "a a a , [ 1 ]"),
    ("#define f(x) x\nf(1\n#undef f\n#ifdef f\n2\n#else\n3\n#endif\n)", "1 3"),
    ("#def\\\nine LO\\\r\nNG 1 \\  \n+ 2\nLONG // a \\\n b\nc", "1 + 2 c"),
    ("%:define j(a) a %:%: 1\nj(x) <: :>", "x1 <: :>"),
    ("1e+5 0x1p-3 1..2 a+++b x<<=y ... L'a' u8\"b\"", "1e+5 0x1p-3 1..2 a ++ + b x <<= y ... L'a' u8\"b\""),
    ("#if 0\nit's /* \n#error\n#bad\n#if 1/0\n#else\nb\n#endif\n#elif 1\nc\n#elif 1/0\n#endif", "c"),
    ("#if -1 < 0u || (1 ? -1 : 0u) < 0 || 0 && 1/0\na\n#else\nb\n#endif", "b"),
    ("#if '\\377' == -1 && 'ab' == 24930 && 010 + 0x10 == 24 && -7 / 2 == -3 && -1 >> 70\na\n#endif", "a"),
    ("#define D defined(X) && defined Y\n#define X\n#define Y\n#if D && !unknown\na\n#endif", "a"),
    ("#if __has_include(<stdio.h>) && !__has_include(\"absent.h\")\na\n#endif", "a"),
    ("__LINE__\n#line 40 \"x.c\"\n__LINE__ __FILE__\n# 7 \"y.c\"\n\n__LINE__", "1 40 \"x.c\" 8"),
    ("#define L __LINE__\n\nL __COUNTER__ __COUNTER__\r__LINE__\r\n__LINE__", "3 0 1 4 5"),
    ("#define X 1\n#pragma push_macro(\"X\")\n#undef X\nX\n_Pragma(\"pop_macro(\\\"X\\\")\") X", "X 1"),
    ("#\n /* a\n b */ # define X 1\nX # define", "1 # define"),
];

/// The tokens that GCC yields, if it is installed.
pub(super) fn tokens_of_gcc(text: &str) -> Option<String> {
    let finished = tool("gcc", &["-E", "-P", "-w", "-xc", "-"], text)?;
    // On one line after a `;`, no `#` starts a directive.
    let tokens: String = preprocessed(&format!(";{}", finished.stdout.replace('\n', " "))).unwrap();
    Some(tokens[1..].trim_start().to_owned())
}

#[test]
fn each_case_gives_its_tokens_as_in_gcc() {
    for &(text, tokens) in CASES {
        assert_eq!(preprocessed(text).unwrap(), tokens, "{text}");
        if let Some(of_gcc) = tokens_of_gcc(text) {
            assert_eq!(of_gcc, tokens, "{text}");
        }
    }
}

#[test]
fn a_fault_is_named_where_it_is() {
    for (text, error) in [
        ("int x;\n#if 1\n", "2:1: this conditional has no `#endif`"),
        ("#else", "1:1: this `#else` has no `#if`"),
        ("#if 1\n#else\n#elif 1\n#endif", "3:1: this `#elif` comes after the `#else`"),
        ("#if 1 +\n#endif", "1:1: expected a value at the end of this condition"),
        ("#if 2 / (1 - 1)\n#endif", "1:7: the condition divides by zero"),
        ("#if 1.5\n#endif", "1:5: expected an integer of at most 64 bits, found `1.5`"),
        ("#define 1", "1:9: expected the name of a macro"),
        ("#define f(a, a)", "1:14: the macro has two parameters of this name"),
        ("#define f(a) #b", "1:14: `#` must be followed by a parameter of the macro"),
        ("#define f(a) a\n f(1, 2)", "2:2: the macro `f` takes 1 argument, not 2"),
        ("#define f(a) a\nf(1", "2:1: the arguments of the macro `f` have no `)`"),
        ("#define j(a, b) a ## b\nj(+, -)", "2:1: `##` cannot make one token of `+` and `-`"),
        ("\n#include <absent.h>", "2:1: the header `absent.h` is not found"),
        ("#inclde <stdio.h>", "1:1: `#inclde` is not a directive"),
        ("#line 90\n#error too old", "2:1: #error too old"),
        ("int x; /* open", "1:8: this comment has no `*/`"),
    ] {
        assert_eq!(outcome(text), error);
    }
}

#[test]
fn definitions_come_from_the_command_line() {
    let definitions: Vec<String> = ["A", "B=2", "f(x)=x+B", "B=3", "E="].map(String::from).to_vec();
    let settings: Settings = Settings { definitions, ..Settings::default() };
    assert_eq!(preprocessed_with(&Source::new("test.c", "A f(E 7)"), &settings).unwrap(), "1 7 + 3");
    let settings: Settings = Settings { definitions: vec!["1=2".into()], ..Settings::default() };
    assert_eq!(outcome_with(&Source::new("test.c", ""), &settings), "expected the name of a macro");
}

#[test]
fn headers_are_found_beside_the_file_and_in_folders_and_are_decoded() {
    let folder = tempfile::tempdir().unwrap();
    let utf16: Vec<u8> = "\u{FEFF}wide // é\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 8] = [
        ("a.h", b"beside"),
        ("first/a.h", b"first\n#include_next <a.h>"),
        ("second/a.h", b"second\n#include \"b.h\""),
        ("second/b.h", b"#pragma once\nonce /* \xE9 */"),
        ("guarded.h", b"#ifndef G\n#define G\nguarded\n#endif\n"),
        ("wide.h", &utf16),
        ("bad.h", b"\n\nint x = ;"),
        ("binary.h", b"\x00\x01\x02\x00\x00\x03\xFF"),
    ];
    for (name, bytes) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let include_folders = vec![folder.path().join("first"), folder.path().join("second")];
    let settings: Settings = Settings { include_folders, ..Settings::default() };
    let source = |text: &str| Source::new(folder.path().join("main.c").display().to_string(), text);
    let text: &str = "#include \"a.h\"\n#define H <a.h>\n#include H\n#include <b.h>\n#include <wide.h>\n\
        #include \"guarded.h\"\n#include \"guarded.h\"\n#undef G\n#include \"guarded.h\"";
    let tokens: String = preprocessed_with(&source(text), &settings).unwrap();
    assert_eq!(tokens, "beside first second once wide guarded guarded");
    assert_eq!(
        outcome_with(&source("\n#include \"bad.h\""), &settings),
        "2:1: expected an expression, found `;`"
    );
    assert!(outcome_with(&source("#include \"binary.h\""), &settings).ends_with("not the text of a program"));
    assert_eq!(
        outcome_with(&source("#include \"first\""), &settings),
        "1:1: the header `first` is not found"
    );
}
