//! The variables of one function, or of the top level.

use super::{Checker, MAX_CANDIDATES, describe, did_you_mean, push};
use crate::program::Diagnostic;
use crate::program::quote;
use crate::program::{Symbol, SymbolId, Type};
use crate::syntax::tree::{Declarator, Name, Param, Tree};

pub(super) struct Scope {
    /// Indexed by name. All functions take turns with one table, so each clears only what it used.
    slots: Vec<Slot>,
    /// The first appearance of each symbol.
    symbols: Vec<Name>,
}

#[derive(Clone, Copy)]
struct Slot {
    symbol: Option<SymbolId>,
    declared_at: Option<u32>,
    ty: Type,
    is_array: bool,
    is_assigned: bool,
}

impl Slot {
    const UNDECLARED: Self =
        Self { symbol: None, declared_at: None, ty: Type::Int, is_array: false, is_assigned: false };

    fn is_defined(self) -> bool {
        self.is_assigned || self.declared_at.is_some()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) symbol: SymbolId,
    pub(super) ty: Type,
    pub(super) is_array: bool,
}

impl Scope {
    pub(super) fn new(tree: &Tree<'_>) -> Self {
        Self { slots: vec![Slot::UNDECLARED; tree.spellings.len()], symbols: Vec::new() }
    }

    pub(super) fn variable(&mut self, name: Name) -> Variable {
        let slot = &mut self.slots[name.id.index()];
        let symbol = *slot.symbol.get_or_insert_with(|| SymbolId(push(&mut self.symbols, name)));
        Variable { symbol, ty: slot.ty, is_array: slot.is_array }
    }

    pub(super) fn mark_assigned(&mut self, name: Name) {
        self.slots[name.id.index()].is_assigned = true;
    }
}

impl Checker<'_> {
    /// Takes in the declarations between two offsets, each of which holds for its whole scope.
    pub(super) fn declare_between(&mut self, start: u32, end: u32) {
        let tree = self.tree;
        let first = tree.declarations.partition_point(|declaration| declaration.at < start);
        for declaration in tree.declarations[first..].iter().take_while(|declaration| declaration.at < end) {
            for declarator in &tree.declarators[declaration.declarators] {
                self.declare(
                    declarator.name(),
                    declaration.ty,
                    matches!(declarator, Declarator::Array { .. }),
                );
            }
        }
    }

    pub(super) fn declare_param(&mut self, Param { name, ty, is_array }: Param) {
        if self.scope.slots[name.id.index()].declared_at.is_some() {
            return self.misuse(name, "is the name of two parameters", None);
        }
        self.declare(name, ty, is_array);
        self.scope.variable(name);
    }

    fn declare(&mut self, name: Name, ty: Type, is_array: bool) {
        let slot = &mut self.scope.slots[name.id.index()];
        if slot.declared_at.is_none() {
            *slot = Slot { declared_at: Some(name.at), ty, is_array, ..*slot };
        } else if (slot.ty, slot.is_array) != (ty, is_array) {
            let help = "blocks have no scope of their own, so this needs another name";
            self.misuse(name, &format!("is declared again as {}", describe(ty, is_array)), Some(help));
        }
    }

    pub(super) fn scalar(&mut self, name: Name) -> Variable {
        let variable = self.scope.variable(name);
        if !variable.is_array {
            return variable;
        }
        self.misuse(name, "is an array, not a number", Some("an element is `a[i]`, and the length `len(a)`"));
        Variable { ty: Type::Int, ..variable }
    }

    pub(super) fn array(&mut self, name: Name) -> Variable {
        let variable = self.scope.variable(name);
        if variable.is_array {
            return variable;
        }
        let help = "an array is declared as `int a[n];`, or as a parameter `int a[]`";
        self.misuse(name, "is a number, not an array", Some(help));
        Variable { ty: Type::Int, ..variable }
    }

    /// Reports a use of `name` that is at odds with its declaration.
    pub(super) fn misuse(&mut self, name: Name, complaint: &str, help: Option<&str>) {
        let (tree, slot) = (self.tree, self.scope.slots[name.id.index()]);
        self.errors.add(|| {
            let error = Diagnostic::error(format!("{} {complaint}", quote(tree.spelling(name.id))));
            match slot.declared_at {
                Some(at) => error.with_label(tree.name_span(name), "").with_secondary(
                    tree.name_span(Name { at, ..name }),
                    format!("declared here as {}", describe(slot.ty, slot.is_array)),
                ),
                None => error.with_label(tree.name_span(name), "not declared in this scope, so an `int`"),
            }
            .with_help(help)
        });
    }

    /// Returns the symbols, and leaves the scope empty for the next function.
    pub(super) fn close_scope(&mut self) -> Vec<Symbol> {
        self.warn_of_unassigned();
        let Scope { slots, symbols } = &mut self.scope;
        let symbols = symbols.drain(..).map(|name| {
            let Slot { ty, is_array, .. } = std::mem::replace(&mut slots[name.id.index()], Slot::UNDECLARED);
            Symbol::new(self.tree.spelling(name.id).to_owned(), ty, is_array)
        });
        symbols.collect()
    }

    fn warn_of_unassigned(&mut self) {
        let (tree, Scope { slots, symbols }) = (self.tree, &self.scope);
        let is_defined = |name: &Name| slots[name.id.index()].is_defined();
        for (index, &name) in symbols.iter().enumerate().filter(|(_, name)| !is_defined(name)) {
            self.warnings.add(|| {
                let spelling = tree.spelling(name.id);
                let nearby = symbols[index.saturating_sub(MAX_CANDIDATES / 2)..].iter().take(MAX_CANDIDATES);
                let candidates = nearby.filter(|name| is_defined(name)).map(|name| tree.spelling(name.id));
                let help = match spelling {
                    "True" | "False" | "TRUE" | "FALSE" => {
                        did_you_mean(spelling, ["true", "false"].into_iter())
                    }
                    _ => did_you_mean(spelling, candidates),
                };
                Diagnostic::warning(format!("{} is read but never declared or assigned", quote(spelling)))
                    .with_label(tree.name_span(name), "this holds an arbitrary integer")
                    .with_help(help.as_deref().or(Some("if it is an input, declare it with `int`")))
            });
        }
    }
}
