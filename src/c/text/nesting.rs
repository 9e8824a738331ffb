//! Bounds the depth of the tree, and the work of `lang-c`, before it is given the tokens.

use std::mem;

use super::limits::{MAX_BRACKET_LOAD, MAX_TYPE_NESTING, exceeded};
use super::specifier::{nests_statement, starts_type};
use super::token::{Kind, Token};
use crate::limits::{MAX_LITERAL_DIGITS, MAX_NESTING};
use crate::program::{Exceeded, Rejection};

/// What is known inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// The depth of the bracket itself.
    base: usize,
    /// The statements that are open, each inside the one before. An `else if` stays inside its `if`.
    statements: Vec<Open>,
    /// The `?` whose `:` is still to come.
    questions: usize,
    /// The operators of the present expression. Which of them is on top is not known, so each is a level.
    operators: usize,
    /// The height of the tallest bracket that has closed in the present expression.
    inner_height: usize,
    /// The greatest height that anything inside has reached.
    height: usize,
    /// The round and square brackets around this place.
    round_brackets: usize,
    /// The type names and parameter lists around this place.
    types: usize,
}

/// A statement whose inner statement is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    /// An `else` may follow.
    If,
    /// A `while` will follow.
    Do,
    /// It ends with its inner statement.
    Other,
}

pub(super) fn check(tokens: &[Token]) -> Result<(), Rejection> {
    let mut level: Level = Level::default();
    let mut outer_levels: Vec<Level> = Vec::new();
    let mut load: usize = 0;
    for (index, token) in tokens.iter().enumerate() {
        let next: Option<&Token> = tokens.get(index + 1);
        match token.spelling() {
            "(" | "[" | "{" => {
                let is_round: bool = !token.is("{");
                let is_after_for: bool = index > 0 && tokens[index - 1].is("for");
                let holds_type: bool = token.is("(") && !is_after_for && next.is_some_and(starts_type);
                let inner: Level = Level {
                    base: level.base + level.statements.len() + level.operators + 1,
                    round_brackets: level.round_brackets + usize::from(is_round),
                    types: level.types + usize::from(holds_type),
                    ..Level::default()
                };
                outer_levels.push(mem::replace(&mut level, inner));
            }
            ")" | "]" | "}" => {
                if let Some(outer) = outer_levels.pop() {
                    let inner: Level = mem::replace(&mut level, outer);
                    level.inner_height = level.inner_height.max(inner.height);
                    level.operators += 1;
                }
            }
            "?" => {
                level.questions += 1;
                level.operators += 1;
            }
            ":" if level.questions > 0 => level.questions -= 1,
            ":" => level.statements.push(Open::Other),
            "if" => level.statements.push(Open::If),
            "do" => level.statements.push(Open::Do),
            "sizeof" | "__extension__" => level.operators += 1,
            word if nests_statement(word) => level.statements.push(Open::Other),
            ";" | "," => {}
            _ if token.kind == Kind::Punctuator => level.operators += 1,
            _ if token.kind == Kind::Number && token.text.len() > MAX_LITERAL_DIGITS => {
                return Err(Exceeded::Literal(token.span()).into());
            }
            _ => {}
        }
        level.height = level.height.max(level.statements.len() + level.operators + level.inner_height);
        load += ((level.round_brackets + 1) << level.types) - 1;
        within_limits(&level, load, token)?;
        level.end_parts(token, next);
    }
    Ok(())
}

impl Level {
    /// Forgets the expression, and the statements, that end with `token`.
    fn end_parts(&mut self, token: &Token, next: Option<&Token>) {
        // A `}` before an operator ends a compound literal, which is only a part of an expression.
        let precedes_statement: bool = next.is_some_and(|next| next.kind == Kind::Name || next.is("{"));
        let ends_statement: bool = token.is(";") || token.is("}") && precedes_statement;
        let precedes_keyword: bool = next.is_some_and(|next| nests_statement(next.spelling()));
        if ends_statement || token.is(",") && self.questions == 0 || precedes_keyword {
            self.operators = 0;
            self.inner_height = 0;
        }
        if ends_statement {
            self.questions = 0;
            while let Some(open) = self.statements.pop() {
                if open == Open::Do || open == Open::If && next.is_some_and(|next| next.is("else")) {
                    self.statements.push(Open::Other);
                    break;
                }
            }
        }
    }
}

fn within_limits(level: &Level, load: usize, token: &Token) -> Result<(), Rejection> {
    if level.base + level.height > MAX_NESTING {
        return Err(Exceeded::Nesting(token.span()).into());
    }
    if level.types > MAX_TYPE_NESTING {
        let message: String = format!("types nest deeper than the limit of {MAX_TYPE_NESTING} levels");
        return Err(exceeded(message, token.span()));
    }
    if load > MAX_BRACKET_LOAD {
        let message: String = format!(
            "the tokens, counted once for each bracket around them, pass the limit of {MAX_BRACKET_LOAD}"
        );
        return Err(exceeded(message, token.span()));
    }
    Ok(())
}
