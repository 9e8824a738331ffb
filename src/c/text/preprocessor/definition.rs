//! Macros, and reading a `#define`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Outcome, Preprocessor};
use crate::c::text::token::{Kind, Origin, Token, spelling_at};
use crate::program::quote;

pub(super) enum Macro {
    Defined(Definition),
    Line,
    File,
    Counter,
    /// `__has_include`, which has a meaning only in a condition.
    HasInclude,
}

pub(super) struct Definition {
    /// `None` for an object-like macro.
    pub(super) arity: Option<usize>,
    /// Whether the last parameter takes all remaining arguments.
    pub(super) is_variadic: bool,
    pub(super) body: Vec<Token>,
    /// For each token of the body, the parameter that it names.
    pub(super) parameters: Vec<Option<usize>>,
}

impl Definition {
    fn is_same_as(&self, other: &Self) -> bool {
        let is_same_body: bool =
            self.body.iter().map(Token::spelling).eq(other.body.iter().map(Token::spelling));
        is_same_body && self.arity == other.arity && self.parameters == other.parameters
    }
}

pub(super) fn dynamic_macros() -> FxHashMap<Rc<str>, Rc<Macro>> {
    let macros: [(&str, Macro); 4] = [
        ("__LINE__", Macro::Line),
        ("__FILE__", Macro::File),
        ("__COUNTER__", Macro::Counter),
        ("__has_include", Macro::HasInclude),
    ];
    macros.into_iter().map(|(name, meaning)| (Rc::from(name), Rc::new(meaning))).collect()
}

#[derive(Default)]
struct ParameterList {
    positions: FxHashMap<Rc<str>, usize>,
    is_variadic: bool,
    /// How many tokens it has, its brackets included.
    length: usize,
}

impl Preprocessor<'_> {
    /// `line` is what follows the directive's name.
    pub(super) fn define(&mut self, line: &[Token], directive: Origin) -> Outcome<()> {
        let name: &Token = self.macro_name(line, directive)?;
        if name.is("defined") {
            return Err(self.error("`defined` cannot be the name of a macro", name.origin));
        }
        let has_parameters: bool = line.get(1).is_some_and(|next| next.is("(") && !next.follows_space);
        let list: ParameterList =
            if has_parameters { self.parameter_list(&line[1..])? } else { ParameterList::default() };
        let body: &[Token] = &line[1 + list.length..];
        let definition: Definition = Definition {
            arity: has_parameters.then_some(list.positions.len()),
            is_variadic: list.is_variadic,
            body: body.to_vec(),
            parameters: body.iter().map(|token| list.positions.get(&token.text).copied()).collect(),
        };
        self.check_operators(&definition)?;
        // The built-in headers may word a definition otherwise than the system's, which the user repeats.
        if let Some(Macro::Defined(old)) = self.macros.get(&name.text).map(Rc::as_ref)
            && !old.is_same_as(&definition)
            && old.body.first().is_none_or(|token| token.origin.file == name.origin.file)
            && self.file().path.is_some()
        {
            self.warn(format!("the macro {} is defined anew", quote(&name.text)), name.origin);
        }
        self.macros.insert(Rc::clone(&name.text), Rc::new(Macro::Defined(definition)));
        Ok(())
    }

    pub(super) fn macro_name<'line>(&self, line: &'line [Token], directive: Origin) -> Outcome<&'line Token> {
        match line.first() {
            Some(name) if name.kind == Kind::Name => Ok(name),
            other => Err(self.error("expected the name of a macro", other.map_or(directive, |it| it.origin))),
        }
    }

    /// `tokens` starts with the opening bracket.
    fn parameter_list(&self, tokens: &[Token]) -> Outcome<ParameterList> {
        let origin_at = |index: usize| tokens[index.min(tokens.len() - 1)].origin;
        let mut list: ParameterList = ParameterList::default();
        let mut index: usize = 1;
        while !(index == 1 && spelling_at(tokens, index) == ")") {
            let name: Rc<str> = match tokens.get(index) {
                Some(token) if token.is("...") => Rc::from("__VA_ARGS__"),
                Some(token) if token.kind == Kind::Name => {
                    index += 1;
                    Rc::clone(&token.text)
                }
                _ => return Err(self.error("expected the name of a parameter", origin_at(index))),
            };
            let position: usize = list.positions.len();
            if list.positions.insert(name, position).is_some() {
                return Err(self.error("the macro has two parameters of this name", origin_at(index - 1)));
            }
            if spelling_at(tokens, index) == "..." {
                list.is_variadic = true;
                index += 1;
            }
            match spelling_at(tokens, index) {
                ")" => break,
                "," if !list.is_variadic => index += 1,
                _ => return Err(self.error("expected `)` after the macro's parameters", origin_at(index))),
            }
        }
        list.length = index + 1;
        Ok(list)
    }

    fn check_operators(&self, definition: &Definition) -> Outcome<()> {
        let body: &[Token] = &definition.body;
        for (index, token) in body.iter().enumerate() {
            if token.is("##") && (index == 0 || index + 1 == body.len()) {
                return Err(self.error("`##` needs a token on each side", token.origin));
            }
            let precedes_parameter: bool = matches!(definition.parameters.get(index + 1), Some(Some(_)));
            if token.is("#") && definition.arity.is_some() && !precedes_parameter {
                return Err(self.error("`#` must be followed by a parameter of the macro", token.origin));
            }
        }
        Ok(())
    }
}
