//! Runs the generated parser, and restarts it after each syntax error.
//!
//! LALRPOP's own recovery searches the whole parse stack for every token it drops, which takes
//! minutes on deeply nested input. Restarting at the next statement is linear.

mod explain;
mod hints;
mod keywords;
mod mistake;
mod tokens;

use lalrpop_util::{ParseError, lalrpop_mod};

use self::mistake::Mistake;
use self::tokens::Tokens;
use super::lexer::{Lexeme, Token};
use super::tree::{Tree, span};
use crate::program::MAX_DIAGNOSTICS;
use crate::program::{Diagnostic, Rejection};

lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, private_interfaces)]
    grammar,
    "/while.rs"
);

/// Errors that only echo an earlier one are not listed, but each still costs a restart.
const MAX_RESTARTS: usize = 10 * MAX_DIAGNOSTICS;

pub(super) fn parse(text: &str) -> Result<Tree<'_>, Rejection> {
    let mut tokens = Tokens::new(text);
    let mut errors = Vec::new();
    let mut resume_at = None;
    let mut other_dialect = false;
    for _ in 0..MAX_RESTARTS {
        // After an error the tree is of no use: the rest is only read for more errors.
        let mut tree = Tree::new(text);
        let reopened = tokens.open_braces().to_vec().into_iter().chain(resume_at.take()).map(Ok);
        let input = reopened
            .chain(&mut tokens)
            .map(|lexeme| lexeme.map(|Lexeme { token, span }| (span.start, token, span.end)));
        let (found, expected) = match grammar::ProgramParser::new().parse(&mut tree, input) {
            Ok(()) if errors.is_empty() => return Ok(tree.finish()),
            Ok(()) => return Err(Rejection::Invalid(errors)),
            Err(ParseError::User { error }) => return Err(error.into()),
            Err(ParseError::UnrecognizedToken { token, expected }) => (Some(token), expected),
            Err(ParseError::UnrecognizedEof { expected, .. }) => (None, expected),
            Err(ParseError::ExtraToken { token }) => (Some(token), Vec::new()),
            Err(ParseError::InvalidToken { location }) => {
                (Some((location, Token::Unknown, location)), Vec::new())
            }
        };
        let found = found.map(|(start, token, end)| Lexeme { token, span: span(start, end) });
        let mistake = Mistake::new(text, &tokens, found, expected);

        // Skipping may have lost the `if` of an `else`, and one `do ... done` speaks for them all.
        let has_block_word = hints::hint(&mistake) == Some(hints::BLOCK_WORDS);
        let is_echo = !errors.is_empty() && mistake.is_stray_else() || other_dialect && has_block_word;
        other_dialect |= has_block_word;
        if !is_echo {
            if errors.len() == MAX_DIAGNOSTICS {
                break;
            }
            errors.push(mistake.explain());
        }
        match found {
            Some(found) if found.token != Token::UnclosedComment => {
                resume_at = tokens.skip_statement(found)?
            }
            _ => return Err(Rejection::Invalid(errors)),
        }
    }
    errors.push(Diagnostic::note("too many errors; the rest of the file was not checked"));
    Err(Rejection::Invalid(errors))
}
