//! Splitting an ACSL comment into its clauses, and expanding the macros in them.

use super::{Outcome, Preprocessor};
use crate::c::text::lexer::{Placement, tokenize};
use crate::c::text::token::{FileId, Kind, Origin, Token, cover};
use crate::program::Rejection;

/// The ACSL comments between two tokens.
pub(in crate::c::text) struct Annotation {
    pub(in crate::c::text) clauses: Vec<Clause>,
}

pub(in crate::c::text) struct Clause {
    /// Such as `assert` or `loop invariant`.
    pub(in crate::c::text) keyword: String,
    /// From the keyword to the last operand.
    pub(in crate::c::text) origin: Origin,
    /// What follows the keyword, with the macros expanded.
    pub(in crate::c::text) operands: Vec<Token>,
}

impl Preprocessor<'_> {
    pub(super) fn clauses(&mut self, comment: &Token) -> Outcome<Vec<Clause>> {
        let mut clauses: Vec<Clause> = Vec::new();
        let mut clause: Vec<Token> = Vec::new();
        // The `;` after the variables of a quantifier does not end the clause.
        let mut is_in_binder: bool = false;
        for token in join_symbols(self.tokens_inside(comment)?) {
            if token.is(";") && !is_in_binder {
                self.add_clause(&mut clauses, &clause)?;
                clause.clear();
                continue;
            }
            match token.spelling() {
                "\\forall" | "\\exists" | "\\let" | "\\lambda" => is_in_binder = true,
                ";" => is_in_binder = false,
                _ => {}
            }
            clause.push(token);
        }
        self.add_clause(&mut clauses, &clause)?;
        Ok(clauses)
    }

    fn tokens_inside(&self, comment: &Token) -> Outcome<Vec<Token>> {
        let Origin { span, file, line } = comment.origin;
        let written: &str = &self.source.text()[span.range()];
        // The token's own text lacks any joined line ends, so offsets into it would be off.
        let (text, placement) = if file == FileId::MAIN && written.get(..3) == comment.text.get(..3) {
            (written, Placement::Main { offset: span.start + 3, line })
        } else {
            (&*comment.text, Placement::Included { file, span })
        };
        let inside: &str = if text.starts_with("/*") { text[3..].trim_end_matches("*/") } else { &text[3..] };
        tokenize(inside, placement)
    }

    fn add_clause(&mut self, clauses: &mut Vec<Clause>, tokens: &[Token]) -> Outcome<()> {
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
            return Ok(());
        };
        let origin: Origin = Origin { span: cover(first.span(), last.span()), ..first.origin };
        let words: usize = if first.is("loop") && tokens.len() > 1 { 2 } else { 1 };
        let keyword: String = tokens[..words].iter().map(Token::spelling).collect::<Vec<&str>>().join(" ");
        match self.expand_in_isolation(tokens[words..].to_vec(), origin) {
            Ok(operands) => clauses.push(Clause { keyword, origin, operands }),
            Err(Rejection::Invalid(_)) => {
                self.warn("this ACSL clause misuses a macro, and is ignored", origin)
            }
            Err(limit) => return Err(limit),
        }
        Ok(())
    }
}

/// Makes one token of each symbol that ACSL has and C lacks, and drops the `@`, which counts as a blank.
fn join_symbols(tokens: Vec<Token>) -> Vec<Token> {
    let mut joined: Vec<Token> = Vec::new();
    for token in tokens {
        if token.is("@") || token.kind == Kind::Annotation {
            continue;
        }
        let last = match joined.last_mut() {
            Some(last) if !token.follows_space => last,
            _ => {
                joined.push(token);
                continue;
            }
        };
        if last.is("\\") && token.kind == Kind::Name {
            last.kind = Kind::Name;
        } else if !matches!(
            (last.spelling(), token.spelling()),
            ("==" | "<==", ">") | ("<=", "=") | ("^", "^")
        ) {
            joined.push(token);
            continue;
        }
        last.text = format!("{}{}", last.text, token.text).into();
        last.origin.span = cover(last.span(), token.span());
    }
    joined
}
