//! Finding the uses of macros, and rescanning what replaces them.

use std::mem;
use std::rc::Rc;

use super::definition::{Definition, Macro};
use super::{Outcome, Preprocessor, Replacement};
use crate::c::text::limits::{MAX_MACRO_DEPTH, MAX_MACRO_TOKENS, exceeded};
use crate::c::text::token::{Kind, Origin, Token, cover};
use crate::program::{count, quote};

impl Preprocessor<'_> {
    /// The next token that is no use of a macro.
    pub(super) fn next_expanded(&mut self) -> Outcome<Option<Token>> {
        while let Some(mut token) = self.next_unexpanded()? {
            token.follows_space |= mem::take(&mut self.owes_space);
            if token.kind != Kind::Name || token.is_painted {
                return Ok(Some(token));
            }
            if self.is_in_condition && token.is("defined") {
                return self.defined_operator(&token).map(Some);
            }
            let Some(meaning) = self.macros.get(&token.text).cloned() else {
                return Ok(Some(token));
            };
            let (kind, text): (Kind, Rc<str>) = match &*meaning {
                Macro::Defined(definition) if definition.arity.is_none() || self.is_before_bracket() => {
                    self.replace(&token, definition)?;
                    continue;
                }
                Macro::HasInclude if self.is_in_condition => {
                    (Kind::Number, u8::from(self.has_include(&token)?).to_string().into())
                }
                Macro::Defined(_) | Macro::HasInclude => return Ok(Some(token)),
                Macro::File => (Kind::String, Rc::clone(&self.file().presumed_name)),
                Macro::Line => {
                    (Kind::Number, (i64::from(token.origin.line) + self.file().line_shift).to_string().into())
                }
                Macro::Counter => {
                    self.counter += 1;
                    (Kind::Number, (self.counter - 1).to_string().into())
                }
            };
            return Ok(Some(Token { kind, text, ..token }));
        }
        Ok(None)
    }

    /// Expands the tokens as if they were the whole rest of the file.
    pub(super) fn expand_in_isolation(&mut self, tokens: Vec<Token>, origin: Origin) -> Outcome<Vec<Token>> {
        if self.spent.macro_depth == MAX_MACRO_DEPTH {
            let message: String = format!("macros nest deeper than the limit of {MAX_MACRO_DEPTH} levels");
            return Err(exceeded(message, origin.span));
        }
        self.spent.macro_depth += 1;
        let height: usize = self.replacements.len();
        self.replacements.push(Replacement { name: None, tokens: tokens.into_iter() });
        let expanded: Outcome<Vec<Token>> = std::iter::from_fn(|| self.next_expanded().transpose()).collect();
        // An error leaves replacements behind, and the caller may carry on.
        while self.replacements.len() > height {
            self.pop_replacement();
        }
        self.spent.macro_depth -= 1;
        self.owes_space = false;
        expanded
    }

    pub(super) fn next_unexpanded(&mut self) -> Outcome<Option<Token>> {
        self.pop_finished_replacements();
        let mut next: Option<Token> = match self.replacements.last_mut() {
            Some(replacement) => replacement.tokens.next(),
            None => self.next_from_files()?,
        };
        if let Some(token) = &mut next
            && token.kind == Kind::Name
            && self.disabled.contains(&token.text)
        {
            token.is_painted = true;
        }
        Ok(next)
    }

    pub(super) fn spend_on_macros(&mut self, tokens: usize, origin: Origin) -> Outcome<()> {
        self.spent.macro_tokens += tokens;
        if self.spent.macro_tokens > MAX_MACRO_TOKENS {
            let message: String =
                format!("macros expand to more than the limit of {MAX_MACRO_TOKENS} tokens");
            return Err(exceeded(message, origin.span));
        }
        Ok(())
    }

    fn pop_finished_replacements(&mut self) {
        while self.replacements.last().is_some_and(|top| top.name.is_some() && top.tokens.len() == 0) {
            self.pop_replacement();
        }
    }

    fn pop_replacement(&mut self) {
        if let Some(Replacement { name: Some(name), .. }) = self.replacements.pop() {
            self.disabled.remove(&name);
        }
    }

    /// As in GCC, neither a directive nor the end of a file is looked past.
    fn is_before_bracket(&mut self) -> bool {
        self.pop_finished_replacements();
        let rest: &[Token] = match self.replacements.last() {
            Some(replacement) => replacement.tokens.as_slice(),
            None => self.file().tokens.as_slice(),
        };
        rest.iter().find(|token| token.kind != Kind::Annotation).is_some_and(|token| token.is("("))
    }

    fn replace(&mut self, name: &Token, definition: &Definition) -> Outcome<()> {
        let mut origin: Origin = name.origin;
        let mut arguments: Vec<Vec<Token>> = Vec::new();
        if let Some(arity) = definition.arity {
            arguments = self.arguments(name, definition, &mut origin)?;
            if arity == 0 && arguments.len() == 1 && arguments[0].is_empty() {
                arguments.clear();
            }
            let least: usize = arity - usize::from(definition.is_variadic);
            if arguments.len() < least || arguments.len() > arity {
                let bound: &str = if definition.is_variadic { "at least " } else { "" };
                let (name, wanted, given) = (quote(&name.text), count(least, "argument"), arguments.len());
                return Err(
                    self.error(format!("the macro {name} takes {bound}{wanted}, not {given}"), origin)
                );
            }
        }
        let mut tokens: Vec<Token> = self.substitute(definition, &arguments, origin)?;
        if let Some(first) = tokens.first_mut() {
            first.follows_space = false;
        }
        self.owes_space = name.follows_space;
        self.disabled.insert(Rc::clone(&name.text));
        self.replacements.push(Replacement { name: Some(Rc::clone(&name.text)), tokens: tokens.into_iter() });
        Ok(())
    }

    /// Reads from the opening bracket to the closing one, and stretches `origin` over them.
    fn arguments(
        &mut self,
        name: &Token,
        definition: &Definition,
        origin: &mut Origin,
    ) -> Outcome<Vec<Vec<Token>>> {
        let mut arguments: Vec<Vec<Token>> = Vec::new();
        let mut argument: Vec<Token> = Vec::new();
        let mut depth: usize = 0;
        while let Some(token) = self.next_unexpanded()? {
            self.spend_on_macros(1, name.origin)?;
            let takes_the_rest: bool =
                definition.is_variadic && definition.arity == Some(arguments.len() + 1);
            if token.kind == Kind::Annotation {
                self.warn("an ACSL comment among the arguments of a macro is ignored", token.origin);
            } else if depth == 0 {
                depth = 1;
            } else if depth == 1 && token.is(")") {
                origin.span = cover(origin.span, token.span());
                arguments.push(argument);
                return Ok(arguments);
            } else if depth == 1 && token.is(",") && !takes_the_rest {
                arguments.push(mem::take(&mut argument));
            } else {
                depth += usize::from(token.is("("));
                depth -= usize::from(token.is(")"));
                argument.push(token);
            }
        }
        Err(self.error(format!("the arguments of the macro {} have no `)`", quote(&name.text)), name.origin))
    }
}
