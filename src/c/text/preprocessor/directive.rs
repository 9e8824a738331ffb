//! Lines that start with `#`.

use std::rc::Rc;

use super::substitution::spelled;
use super::{Conditional, Outcome, Preprocessor};
use crate::c::text::lexer::{Placement, tokenize};
use crate::c::text::token::{Kind, Origin, Token, cover, spelling_at};
use crate::program::quote;

impl Preprocessor<'_> {
    /// Reads and obeys the rest of the line that `hash` starts.
    pub(super) fn directive(&mut self, hash: &Token) -> Outcome<()> {
        let line: Vec<Token> = self.rest_of_line()?;
        let (Some(name), Some(last)) = (line.first(), line.last()) else {
            return Ok(());
        };
        let origin: Origin = Origin { span: cover(hash.span(), last.span()), ..hash.origin };
        let rest: &[Token] = &line[1..];
        let is_active: bool = self.is_active();
        match name.spelling() {
            "if" | "ifdef" | "ifndef" => {
                let holds: bool = is_active && self.holds(name, rest, origin)?;
                let is_decided: bool = holds || !is_active;
                self.file().conditionals.push(Conditional {
                    origin,
                    is_active: holds,
                    is_decided,
                    has_else: false,
                });
            }
            "elif" | "elifdef" | "elifndef" | "else" | "endif" => self.next_branch(name, rest, origin)?,
            _ if !is_active => {}
            "define" => self.define(rest, origin)?,
            "undef" => {
                let name: &Token = self.macro_name(rest, origin)?;
                self.macros.remove(&name.text);
            }
            "include" | "include_next" => self.include(rest, name.is("include_next"), origin)?,
            "line" => {
                let rest: Vec<Token> = self.expand_in_isolation(rest.to_vec(), origin)?;
                self.renumber(&rest, last.origin)?;
            }
            _ if name.kind == Kind::Number => self.renumber(&line, last.origin)?,
            "error" => return Err(self.error(format!("#{}", message(&line)), origin)),
            "warning" => self.warn(format!("#{}", message(&line)), origin),
            "pragma" => self.pragma(rest, origin),
            "ident" | "sccs" => {}
            other => {
                return Err(self.error(format!("{} is not a directive", quote(&format!("#{other}"))), origin));
            }
        }
        Ok(())
    }

    fn rest_of_line(&mut self) -> Outcome<Vec<Token>> {
        let mut line: Vec<Token> = Vec::new();
        while self.file().peek().is_some_and(|token| !token.starts_line) {
            let token: Token = self.file().tokens.next().expect("it was just seen");
            match token.kind {
                Kind::OpenComment => return Err(self.open_comment(&token)),
                Kind::Annotation if self.is_active() => {
                    self.warn("an ACSL comment in a directive is ignored", token.origin);
                }
                Kind::Annotation => {}
                _ => line.push(token),
            }
        }
        Ok(line)
    }

    fn holds(&mut self, directive: &Token, rest: &[Token], origin: Origin) -> Outcome<bool> {
        if !directive.text.ends_with("def") {
            return self.condition(rest, origin);
        }
        let is_defined: bool = self.macros.contains_key(&self.macro_name(rest, origin)?.text);
        Ok(is_defined != directive.text.ends_with("ndef"))
    }

    fn next_branch(&mut self, directive: &Token, rest: &[Token], origin: Origin) -> Outcome<()> {
        let Some(mut conditional) = self.file().conditionals.pop() else {
            return Err(self.error(format!("this `#{}` has no `#if`", directive.text), origin));
        };
        if directive.is("endif") {
            return Ok(());
        }
        if conditional.has_else {
            return Err(self.error(format!("this `#{}` comes after the `#else`", directive.text), origin));
        }
        conditional.has_else = directive.is("else");
        conditional.is_active =
            !conditional.is_decided && (conditional.has_else || self.holds(directive, rest, origin)?);
        conditional.is_decided |= conditional.is_active;
        self.file().conditionals.push(conditional);
        Ok(())
    }

    /// Only `__LINE__` and `__FILE__` change: positions stay those of the file itself.
    fn renumber(&mut self, operands: &[Token], end: Origin) -> Outcome<()> {
        let Ok(number) = spelling_at(operands, 0).parse::<u32>() else {
            return Err(self.error("expected a line number", operands.first().map_or(end, |it| it.origin)));
        };
        self.file().line_shift = i64::from(number) - i64::from(end.line) - 1;
        if let Some(name) = operands.get(1).filter(|name| name.kind == Kind::String) {
            self.file().presumed_name = Rc::clone(&name.text);
        }
        Ok(())
    }

    /// `_Pragma("...")`, whose keyword has been read.
    pub(super) fn pragma_operator(&mut self, keyword: &Token) -> Outcome<()> {
        match [self.next_expanded()?, self.next_expanded()?, self.next_expanded()?] {
            [Some(open), Some(string), Some(close)]
                if open.is("(") && string.kind == Kind::String && close.is(")") =>
            {
                let inside: String = unquoted(&string.text).replace("\\\"", "\"").replace("\\\\", "\\");
                let placement: Placement =
                    Placement::Included { file: keyword.origin.file, span: keyword.span() };
                self.pragma(&tokenize(&inside, placement)?, keyword.origin);
                Ok(())
            }
            _ => Err(self.error("`_Pragma` takes one string in brackets", keyword.origin)),
        }
    }

    /// A pragma that is not known has no effect, as the standard says.
    fn pragma(&mut self, operands: &[Token], origin: Origin) {
        let name: Rc<str> = Rc::from(unquoted(spelling_at(operands, 2)));
        match spelling_at(operands, 0) {
            "once" => self.finish_file(),
            "push_macro" => {
                let meaning = self.macros.get(&name).cloned();
                self.pushed_macros.entry(name).or_default().push(meaning);
            }
            "pop_macro" => match self.pushed_macros.get_mut(&name).and_then(Vec::pop) {
                Some(Some(meaning)) => drop(self.macros.insert(name, meaning)),
                Some(None) => drop(self.macros.remove(&name)),
                None => {}
            },
            "pack" => self.warn("`#pragma pack` is ignored: `sizeof` counts the usual padding", origin),
            "omp" => self.warn("`#pragma omp` is ignored: the program is read as one thread", origin),
            _ => {}
        }
    }
}

/// What is between the quotes of a string literal.
fn unquoted(literal: &str) -> &str {
    literal.split_once('"').and_then(|(_, rest)| rest.strip_suffix('"')).unwrap_or("")
}

/// The line of an `#error` or a `#warning`, cut to a length that a terminal can show.
fn message(line: &[Token]) -> String {
    spelled(line).chars().filter(|letter| !letter.is_control()).take(200).collect()
}
