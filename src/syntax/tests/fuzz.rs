//! Seeded random input. `FUZZ_ROUNDS` sets the length of a longer campaign.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::syntax::lexer::Lexemes;

const ODDITIES: [&str; 24] = [
    "do", "done", "then", "and", "not", "main", "/*", "*/", "//", "\n", "\r", "\r\n", "\t", "\u{A0}",
    "\u{FEFF}", "\u{1b}", "≤", "−", "😀", "1.", "0x", ":", "#", "\"",
];

fn tokens_of_tour() -> Vec<&'static str> {
    Lexemes::new(TOUR, 0).without_comments().map(|lexeme| &TOUR[lexeme.span.range()]).collect()
}

/// Returns the share of inputs that were accepted.
fn fuzz(seed: u64, mut generate: impl FnMut(&mut Pcg64) -> Vec<u8>) -> f64 {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(3_000, |rounds| rounds.parse().unwrap());
    let mut rng = Pcg64::seed_from_u64(seed);
    let sources = (0..rounds).filter_map(|_| Source::decode("fuzz.while", generate(&mut rng)).ok());
    sources.filter(examine).count() as f64 / f64::from(rounds)
}

/// Holds the outcome to what callers rely on, and tells whether the text was accepted.
fn examine(source: &Source) -> bool {
    let text = source.text();
    let assert_in_text = |span: Span| assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
    comments(source).into_iter().for_each(assert_in_text);
    let (is_accepted, diagnostics) = match parse(source) {
        Ok(Parsed { program, warnings }) => {
            program.functions.iter().for_each(|function| assert_in_text(function.span));
            program.stmts.iter().for_each(|stmt| assert_in_text(stmt.span));
            program.exprs.iter().for_each(|expr| assert_in_text(expr.span));
            program.checks.iter().for_each(|check| assert_in_text(check.span));
            assert!(program.points.is_sorted_by_key(|point| point.offset), "{text:?}");
            assert!(!warnings.iter().any(Diagnostic::is_error), "{text:?}");
            (true, warnings)
        }
        Err(Rejection::Invalid(errors)) => {
            assert!(errors[0].is_error() && errors[0].span().is_some(), "{text:?}");
            (false, errors)
        }
        Err(Rejection::Limit(limit)) => panic!("{limit:?} for {text:?}"),
    };
    for diagnostic in diagnostics {
        diagnostic.span().into_iter().for_each(assert_in_text);
        let rendered = diagnostic.render(source, false);
        assert!(!rendered.contains(|it: char| it.is_control() && it != '\n'), "{rendered:?}");
        if let Some(Position { line, column }) = diagnostic.position(source) {
            assert!(rendered.contains(&format!("fuzz.while:{line}:{column}\n")), "{rendered} for {text:?}");
        }
    }
    is_accepted
}

#[test]
fn random_bytes() {
    let accepted = fuzz(1, |rng| {
        let lowest = *[0, b'\t', b' '].choose(rng).unwrap();
        let highest = *[b'~', u8::MAX].choose(rng).unwrap();
        (0..rng.random_range(0..300)).map(|_| rng.random_range(lowest..=highest)).collect()
    });
    assert!(accepted < 0.1);
}

#[test]
fn token_soup() {
    let words = [tokens_of_tour(), ODDITIES.to_vec()].concat();
    let accepted = fuzz(2, |rng| {
        let gap = *["", " ", "\n"].choose(rng).unwrap();
        let soup: Vec<_> = (0..rng.random_range(0..60)).map(|_| *words.choose(rng).unwrap()).collect();
        soup.join(gap).into_bytes()
    });
    assert!(accepted < 0.1);
}

#[test]
fn mutated_programs() {
    let tour = tokens_of_tour();
    let kind = |word: &str| Lexemes::new(word, 0).next().map(|lexeme| lexeme.token);
    let accepted = fuzz(3, |rng| {
        let mut words = tour.clone();
        for _ in 0..rng.random_range(1..4) {
            let (at, other) = (rng.random_range(0..words.len()), rng.random_range(0..words.len()));
            match rng.random_range(0..10) {
                0 => drop(words.remove(at)),
                1 => words.swap(at, other),
                2 => words.insert(at, ODDITIES.choose(rng).unwrap()),
                3 => words.truncate(at + 4),
                // A token of the same kind keeps the syntax, and so reaches the checker.
                _ => {
                    let alike = tour
                        .iter()
                        .cycle()
                        .skip(other)
                        .take(tour.len())
                        .find(|it| kind(it) == kind(words[at]));
                    words[at] = alike.unwrap_or(&words[at]);
                }
            }
        }
        words.join([" ", "\n"].choose(rng).unwrap()).into_bytes()
    });
    assert!((0.05..0.95).contains(&accepted), "{accepted}");
}
