//! Writes the `int` that old C leaves out: in `f() {}`, in `static x;`, and for a parameter that a K&R
//! definition does not declare.
//!
//! One pass follows the specifiers of each declaration. It takes a name for a type wherever a `typedef` in
//! scope declares it, which errs only in a program that hides such a name and then omits an `int`.

use std::mem;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::specifier::{Specifier, is_asm, is_attribute, nests_statement, specifier};
use super::token::{Kind, Token, spelling_at};

pub(super) fn supply_int(tokens: Vec<Token>) -> Vec<Token> {
    let mut pass: Pass = Pass { output: Vec::with_capacity(tokens.len()), ..Pass::default() };
    pass.level.specifiers = Some(Specifiers::default());
    let mut rest = tokens.into_iter();
    while let Some(mut token) = rest.next() {
        pass.follow_specifiers(&mut token, rest.as_slice());
        pass.follow_declarators(&token, rest.as_slice());
        pass.output.push(token);
    }
    pass.output
}

#[derive(Default)]
struct Pass {
    output: Vec<Token>,
    /// The state inside the innermost open bracket.
    level: Level,
    outer_levels: Vec<Level>,
    type_names: FxHashSet<Rc<str>>,
    /// The parameters of the K&R definition being read that no declaration has named so far.
    undeclared: Vec<Token>,
    /// Where the list of that definition's parameters ends in `output`.
    parameter_list_end: usize,
}

#[derive(Default)]
struct Level {
    /// Those of the declaration being read, until its first declarator starts.
    specifiers: Option<Specifiers>,
    is_in_typedef: bool,
    /// Whether the next name is the one that a `typedef` declares.
    awaits_type_name: bool,
    /// The type names that end with this level.
    declared_types: Vec<Rc<str>>,
    /// Whether the bracket is the `(` of a declarator such as `(*name)`.
    is_in_declarator: bool,
    is_block: bool,
    /// Whether the bracket is one of the two around a list of attributes, where `const` is no qualifier.
    is_in_attribute: bool,
}

#[derive(Default)]
struct Specifiers {
    has_type: bool,
    /// Whether the last keyword was `struct`, `union` or `enum`, so that a tag may follow.
    awaits_tag: bool,
    /// Whether a `{` would open the members of a type.
    awaits_members: bool,
    /// Whether a `(` would open the operands of the last keyword.
    awaits_operands: bool,
}

impl Pass {
    fn follow_specifiers(&mut self, token: &mut Token, rest: &[Token]) {
        let kind: Option<Specifier> = match token.spelling() {
            "_Atomic" if spelling_at(rest, 0) == "(" => Some(Specifier::TypeOf),
            word if token.kind == Kind::Name => specifier(word),
            _ => None,
        };
        let is_type_name: bool = token.kind == Kind::Name && self.type_names.contains(&token.text);
        token.names_type = is_type_name;
        if self.level.specifiers.is_none() && (kind.is_some() || is_type_name) && self.may_start_declaration()
        {
            self.level.specifiers = Some(Specifiers::default());
        }
        let Some(specifiers) = &mut self.level.specifiers else {
            return;
        };
        let awaits_operands: bool = mem::take(&mut specifiers.awaits_operands);
        match kind {
            Some(Specifier::Attribute) => specifiers.awaits_operands = true,
            Some(Specifier::Modifier) => self.level.is_in_typedef |= token.is("typedef"),
            Some(kind) => {
                specifiers.has_type = true;
                specifiers.awaits_operands = kind == Specifier::TypeOf;
                specifiers.awaits_tag = kind == Specifier::Tag;
                specifiers.awaits_members = kind == Specifier::Tag;
            }
            None if token.is("__extension__") || token.is("(") && awaits_operands => {}
            None if token.is("{") && specifiers.awaits_members => {
                *specifiers = Specifiers { has_type: true, ..Specifiers::default() };
            }
            None if token.kind == Kind::Name && specifiers.awaits_tag => specifiers.awaits_tag = false,
            None if is_type_name && !specifiers.has_type => specifiers.has_type = true,
            None => {
                let has_type: bool = specifiers.has_type;
                self.level.specifiers = None;
                self.level.awaits_type_name = self.level.is_in_typedef;
                if !has_type && self.lacks_int(token, rest) {
                    let int: Token = Token::new(Kind::Name, "int", token.origin);
                    self.output.push(Token { annotation: token.annotation.take(), ..int });
                }
            }
        }
    }

    /// A qualifier after `*` or `[` belongs to a declarator, and an attribute alone starts nothing.
    fn may_start_declaration(&self) -> bool {
        let before: &str = self.output.last().map_or("", Token::spelling);
        let is_after_asm: bool =
            self.output.len() > 1 && is_asm(self.output[self.output.len() - 2].spelling());
        matches!(before, ";" | "{" | "}" | "(" | "," | ":" | "__extension__")
            && !is_after_asm
            && !self.level.is_in_attribute
    }

    /// Whether an `int` is implied before `token`, which ends specifiers that name no type.
    fn lacks_int(&self, token: &Token, rest: &[Token]) -> bool {
        let follows_modifier: bool =
            self.output.last().is_some_and(|last| specifier(last.spelling()) == Some(Specifier::Modifier));
        if token.kind != Kind::Name {
            let starts_declarator: bool = token.is("*") || token.is("(");
            return follows_modifier || self.outer_levels.is_empty() && starts_declarator;
        }
        // A name before a declarator is an unknown type, which is best reported as that.
        let precedes_declarator: bool = rest.first().is_some_and(|next| {
            next.is("*")
                || next.kind == Kind::Name && specifier(next.spelling()).is_none() && !is_asm(next.spelling())
        });
        let word: &str = token.spelling();
        let is_keyword: bool =
            is_asm(word) || nests_statement(word) || word == "_Static_assert" || word == "return";
        (follows_modifier || self.outer_levels.is_empty()) && !precedes_declarator && !is_keyword
    }

    fn follow_declarators(&mut self, token: &Token, rest: &[Token]) {
        let is_in_specifiers: bool = self.level.specifiers.is_some();
        match token.spelling() {
            "(" | "[" | "{" => {
                if self.outer_levels.is_empty() && !is_in_specifiers {
                    self.follow_definition(token, rest);
                }
                let is_in_declarator: bool =
                    token.is("(") && self.level.awaits_type_name && !self.follows_attribute();
                let is_block: bool = token.is("{") && !is_in_specifiers;
                let is_in_attribute: bool =
                    self.output.iter().rev().take(2).any(|it| is_attribute(it.spelling()));
                let inner: Level = Level {
                    is_in_declarator,
                    awaits_type_name: is_in_declarator,
                    is_block,
                    is_in_attribute,
                    ..Level::default()
                };
                self.level.awaits_type_name &= !is_in_declarator;
                self.outer_levels.push(mem::replace(&mut self.level, inner));
            }
            ")" | "]" | "}" => self.close_level(),
            "," => self.level.awaits_type_name = self.level.is_in_typedef,
            ";" => self.start_declaration(),
            word if token.kind == Kind::Name && specifier(word).is_none() => {
                if mem::take(&mut self.level.awaits_type_name)
                    && self.type_names.insert(Rc::clone(&token.text))
                {
                    self.level.declared_types.push(Rc::clone(&token.text));
                }
                if !is_in_specifiers && !self.is_in_parameter_list() {
                    self.undeclared.retain(|parameter| parameter.text != token.text);
                }
            }
            _ => {}
        }
    }

    fn follows_attribute(&self) -> bool {
        self.output.last().is_some_and(|last| specifier(last.spelling()) == Some(Specifier::Attribute))
    }

    fn is_in_parameter_list(&self) -> bool {
        self.output.len() < self.parameter_list_end
    }

    fn close_level(&mut self) {
        let Some(outer) = self.outer_levels.pop() else {
            return;
        };
        let mut inner: Level = mem::replace(&mut self.level, outer);
        if inner.is_in_declarator {
            self.level.declared_types.append(&mut inner.declared_types);
        }
        for name in &inner.declared_types {
            self.type_names.remove(name);
        }
        if inner.is_block {
            self.start_declaration();
        }
    }

    /// Outside any bracket, a declaration starts here even if no specifier follows.
    fn start_declaration(&mut self) {
        self.level.is_in_typedef = false;
        self.level.awaits_type_name = false;
        if self.outer_levels.is_empty() {
            self.level.specifiers = Some(Specifiers::default());
        }
    }

    /// Notes the parameters of a K&R definition at its `(`, and declares the rest of them at its `{`.
    fn follow_definition(&mut self, bracket: &Token, rest: &[Token]) {
        if bracket.is("{") {
            for parameter in mem::take(&mut self.undeclared) {
                let int: Token = Token::new(Kind::Name, "int", parameter.origin);
                let end: Token = Token::new(Kind::Punctuator, ";", parameter.origin);
                self.output.extend([int, parameter, end]);
            }
        } else if bracket.is("(")
            && !self.follows_attribute()
            && let Some(length) = self.name_list(rest)
        {
            self.undeclared = rest[..length].iter().step_by(2).cloned().collect();
            self.parameter_list_end = self.output.len() + 1 + length;
        }
    }

    /// The length of the `a, b, c` that `tokens` start with, if a `)` and then a body or a declaration follow.
    fn name_list(&self, tokens: &[Token]) -> Option<usize> {
        let starts_type =
            |token: &Token| specifier(token.spelling()).is_some() || self.type_names.contains(&token.text);
        for (index, pair) in tokens.chunks_exact(2).take(MAX_PARAMETERS).enumerate() {
            if pair[0].kind != Kind::Name || starts_type(&pair[0]) {
                return None;
            }
            if !pair[1].is(",") {
                let after: &Token = tokens.get(2 * index + 2)?;
                let starts_attribute: bool = specifier(after.spelling()) == Some(Specifier::Attribute);
                let is_definition: bool = after.is("{") || starts_type(after) && !starts_attribute;
                return (pair[1].is(")") && is_definition).then_some(2 * index + 1);
            }
        }
        None
    }
}

/// A K&R definition with more must declare them all. Each name that follows is compared with each of them.
const MAX_PARAMETERS: usize = 256;
