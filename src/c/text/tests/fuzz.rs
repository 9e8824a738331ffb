//! Random inputs. `FUZZ_ROUNDS` sets their number.

use std::fmt::Write;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::preprocessed;
use super::preprocessing::tokens_of_gcc;
use crate::c::Settings;
use crate::c::text::read;
use crate::limits::with_deep_stack;
use crate::program::{Diagnostic, Rejection, Source};

fn rounds() -> u64 {
    std::env::var("FUZZ_ROUNDS").map_or(3_000, |rounds| rounds.parse().unwrap())
}

fn pick<'a>(rng: &mut Pcg64, words: &'a str) -> &'a str {
    words.split(' ').collect::<Vec<&str>>().choose(rng).unwrap()
}

/// Uses of the macros of [`macro_program`], with `words` among them.
fn macro_text(rng: &mut Pcg64, words: &str, depth: usize) -> String {
    let mut text: String = String::new();
    for _ in 0..rng.random_range(0..4) {
        let inner = |rng: &mut Pcg64| macro_text(rng, words, depth + 1);
        text += &match rng.random_range(0..8 + 4 * depth) {
            0 => format!("F({})", inner(rng)),
            1 => format!("G({},{})", inner(rng), inner(rng)),
            2 => format!("V({},{})", inner(rng), inner(rng)),
            3 => format!("({})", inner(rng)),
            _ => format!("{} ", pick(rng, words)),
        };
    }
    text
}

fn macro_program(rng: &mut Pcg64) -> String {
    let mut text: String = String::new();
    for (head, words) in [
        ("A", "A B F 1 +"),
        ("B", "A B F G x A##B"),
        ("AB", "A F x"),
        ("F(x)", "x x A F #x x##B"),
        ("G(x, y)", "x y B G #y x##y A##y"),
        ("V(x, ...)", "x __VA_ARGS__ #__VA_ARGS__ F __VA_OPT__(x)"),
    ] {
        writeln!(
            text,
            "#undef {}\n#define {head} {}",
            &head[..head.find('(').unwrap_or(head.len())],
            macro_text(rng, words, 1)
        )
        .unwrap();
    }
    text + &macro_text(rng, "A B F G z 2 \"s\"", 0) + ";\n"
}

fn condition(rng: &mut Pcg64, depth: usize) -> String {
    let inner = |rng: &mut Pcg64| condition(rng, depth + 1);
    match rng.random_range(0..6 + 3 * depth) {
        0 => format!("({})", inner(rng)),
        1 => format!("{} {}", pick(rng, "- ~ ! +"), inner(rng)),
        2 => format!("{} ? {} : {}", inner(rng), inner(rng), inner(rng)),
        3..6 => {
            format!("{} {} {}", inner(rng), pick(rng, "+ - * / % << >> < >= == != & | ^ && ||"), inner(rng))
        }
        _ => pick(rng, "0 1 2 7 63 3u 0x7fffffffffffffff 0xffffffffffffffff 'a' '\\xf0' name defined(name)")
            .into(),
    }
}

/// Without the spaces in strings. The standard leaves open which of them an empty argument leaves behind.
fn comparable(tokens: &str) -> String {
    let tokens: String = tokens.trim().replace("\\\\", "/").replace("\\\"", "'");
    let parts = tokens.split('"').enumerate();
    parts
        .map(
            |(index, part)| {
                if index % 2 == 0 { part.to_owned() } else { format!("{:?}", part.replace(' ', "")) }
            },
        )
        .collect()
}

#[test]
fn random_macros_and_conditions_give_the_tokens_of_gcc() {
    for seed in 0..rounds() / 1_000 {
        let rng: &mut Pcg64 = &mut Pcg64::seed_from_u64(seed);
        let mut programs: Vec<String> = (0..200).map(|_| macro_program(rng)).collect();
        programs.extend((0..200).map(|_| format!("#if {}\nyes\n#endif\n;\n", condition(rng, 0))));
        programs.retain(|program| preprocessed(program).is_ok());
        assert!(programs.len() > 250);
        let Some(of_gcc) = tokens_of_gcc(&programs.concat()) else { return };
        for (program, of_gcc) in programs.iter().zip(of_gcc.split(';')) {
            let ours: String = preprocessed(program).unwrap();
            assert_eq!(comparable(ours.trim_end_matches(';')), comparable(of_gcc), "{program}");
        }
    }
}

const SAMPLE: &str = "#include <assert.h>\n # define MAX( a , ... ) ( a > __VA_ARGS__ ? a ## 1 : # a ) \n \
    # if defined MAX && 1 \n typedef struct __attribute__ ( ( packed ) ) s { int a [ 2 ] ; } T ; \n # endif \n \
    /*@ requires \\forall integer k ; 0 <= k < n ==> p [ k ] ; */ f ( n , p ) T * p ; { static x ; \n \
    //@ loop invariant 0 <= x <= n ; \n for ( x = 0 ; x < MAX ( n , 'a' ) ; x ++ ) { l : p -> a [ x ] = sizeof ( T ) ; } }";

const SPLINTERS: &str = "\\\n \\ \r \n # ## \" ' /* */ // //@ /*@ ( ) { } [ ] ; , é \u{1} ... __VA_OPT__ _Pragma \
    __has_include __LINE__ 1e+ 0x line else elif undef pragma include \\exists \\old asm typeof enum @ <: L";

#[test]
fn a_damaged_program_is_read_or_refused_with_a_position() {
    let splinters: Vec<&str> = SPLINTERS.split(' ').collect();
    let mut accepted: usize = 0;
    with_deep_stack(|| {
        for seed in 0..rounds() {
            let rng: &mut Pcg64 = &mut Pcg64::seed_from_u64(seed);
            let mut words: Vec<String> = SAMPLE.split(' ').map(|word| format!("{word} ")).collect();
            for _ in 0..rng.random_range(1..4) {
                let place: usize = rng.random_range(0..words.len());
                match rng.random_range(0..9) {
                    0..3 => words[place].clear(),
                    3..5 => words[place] = words.choose(rng).unwrap().clone(),
                    5..8 => words[place].insert_str(0, splinters.choose(rng).unwrap()),
                    _ => words.truncate(place + 1),
                }
            }
            let source: Source = Source::new("test.c", words.concat());
            let diagnostics: Vec<Diagnostic> = match read(&source, &Settings::default()) {
                Ok(unit) => {
                    accepted += 1;
                    assert!(
                        unit.tree
                            .0
                            .iter()
                            .all(|item| source.text().get(unit.span(item.span).range()).is_some())
                    );
                    unit.warnings
                }
                Err(Rejection::Invalid(errors)) => errors,
                Err(Rejection::Limit(error)) => vec![error],
            };
            for diagnostic in diagnostics {
                let is_placed: bool =
                    diagnostic.span().is_some_and(|span| source.text().get(span.range()).is_some());
                assert!(is_placed, "{diagnostic:?} in {}", source.text());
            }
        }
    });
    assert!(accepted > 100);
}
