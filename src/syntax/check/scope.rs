//! The variables of one function, or of the top level.

use rustc_hash::FxHashMap;

use super::typos::{MAX_CANDIDATES, did_you_mean};
use super::{Checker, describe, push};
use crate::number::Number;
use crate::program::{Diagnostic, FunctionId, Symbol, SymbolId, Type, quote};
use crate::syntax::tree::{Declarator, Name, NameId, Param, Tree};

pub(super) struct Scope {
    /// Indexed by name. All functions take turns with one table, so each clears only what it used.
    slots: Vec<Slot>,
    symbols: Vec<Entry>,
    /// Names that mean something else for a while, such as the index of a `forall`. The last one wins.
    bindings: Vec<(NameId, Variable)>,
    /// The arrays of several dimensions.
    pub(super) shapes: FxHashMap<NameId, Shape>,
    /// The symbols that stand for globals, by the symbols of the top level.
    views: FxHashMap<SymbolId, SymbolId>,
    /// The hidden variables that count the rows of this scope's own arrays.
    pub(super) row_counts: Vec<SymbolId>,
}

enum Entry {
    /// With its first appearance.
    Named(Name),
    MadeUp(Box<Symbol>),
}

#[derive(Clone, Copy)]
struct Slot {
    symbol: Option<SymbolId>,
    declared_at: Option<u32>,
    ty: Type,
    is_array: bool,
    /// Whether some statement gives the name a new number or a new array.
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

/// The size of one dimension of an array.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Extent {
    /// Every declaration of the array has this literal.
    Fixed(Number),
    /// It differs from run to run, and has not been given a variable yet.
    Varying,
    /// This hidden variable holds it.
    Held(SymbolId),
}

/// An extent for each dimension.
pub(super) type Shape = Vec<Extent>;

/// A variable of the top level that functions see.
pub(super) struct Global {
    variable: Variable,
    declared_at: Option<u32>,
    shape: Option<Shape>,
}

impl Scope {
    pub(super) fn new(tree: &Tree<'_>) -> Self {
        Self {
            slots: vec![Slot::UNDECLARED; tree.spellings.len()],
            symbols: Vec::new(),
            bindings: Vec::new(),
            shapes: FxHashMap::default(),
            views: FxHashMap::default(),
            row_counts: Vec::new(),
        }
    }

    /// What the name means if it is neither bound nor a global.
    pub(super) fn variable(&mut self, name: Name) -> Variable {
        let slot: &mut Slot = &mut self.slots[name.id.index()];
        let symbol: SymbolId =
            *slot.symbol.get_or_insert_with(|| SymbolId(push(&mut self.symbols, Entry::Named(name))));
        Variable { symbol, ty: slot.ty, is_array: slot.is_array }
    }

    /// Adds a symbol that no name leads to.
    pub(super) fn add(&mut self, symbol: Symbol) -> Variable {
        let Symbol { ty, is_array, .. } = symbol;
        Variable { symbol: SymbolId(push(&mut self.symbols, Entry::MadeUp(Box::new(symbol)))), ty, is_array }
    }

    pub(super) fn add_hidden(&mut self, name: String, ty: Type) -> Variable {
        self.add(Symbol { is_hidden: true, ..Symbol::new(name, ty, false) })
    }

    pub(super) fn bind(&mut self, name: NameId, variable: Variable) {
        self.bindings.push((name, variable));
    }

    pub(super) fn unbind_last(&mut self) {
        self.bindings.pop();
    }

    pub(super) fn unbind_all(&mut self) {
        self.bindings.clear();
    }

    pub(super) fn is_rebound(&self, name: Name) -> bool {
        self.slots[name.id.index()].is_assigned
    }

    /// The symbol that stands for one of the top level, which `symbol` describes.
    fn view(&mut self, global: SymbolId, symbol: impl FnOnce() -> Symbol) -> SymbolId {
        if let Some(&view) = self.views.get(&global) {
            return view;
        }
        let view: SymbolId = self.add(Symbol { global: Some(global), ..symbol() }).symbol;
        self.views.insert(global, view);
        view
    }
}

impl Checker<'_> {
    /// Takes in the declarations between two offsets, each of which holds for its whole scope.
    pub(super) fn declare_between(&mut self, start: u32, end: u32) {
        let tree = self.tree;
        let first: usize = tree.declarations.partition_point(|declaration| declaration.at < start);
        for declaration in tree.declarations[first..].iter().take_while(|declaration| declaration.at < end) {
            for &declarator in &tree.declarators[declaration.declarators] {
                let name: Name = declarator.name();
                let is_first: bool = self.scope.slots[name.id.index()].declared_at.is_none();
                let agrees: bool =
                    self.declare(name, declaration.ty, matches!(declarator, Declarator::Array(_)));
                if agrees && let Declarator::Array(array) = declarator {
                    self.declare_shape(array, is_first);
                }
                if declaration.is_global && self.function != FunctionId::TOP_LEVEL {
                    let help = "declare it at the top level, and every function sees it";
                    self.error(tree.name_span(name), "a function cannot declare a global", Some(help));
                }
            }
        }
    }

    /// Gives the globals their symbols in the top level, before any function refers to them.
    pub(super) fn publish_globals(&mut self) {
        let tree = self.tree;
        let declarations = tree.declarations.iter().filter(|declaration| declaration.is_global);
        for declarator in declarations.flat_map(|declaration| &tree.declarators[declaration.declarators]) {
            let name: Name = declarator.name();
            let declared_at: Option<u32> = self.scope.slots[name.id.index()].declared_at;
            if declared_at.is_some() {
                let global =
                    Global { variable: self.scope.variable(name), declared_at, shape: self.own_shape(name) };
                self.globals.insert(name.id, global);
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

    /// Tells whether the declaration agrees with those before it.
    fn declare(&mut self, name: Name, ty: Type, is_array: bool) -> bool {
        let slot: &mut Slot = &mut self.scope.slots[name.id.index()];
        if slot.declared_at.is_none() {
            *slot = Slot { declared_at: Some(name.at), ty, is_array, ..*slot };
        } else if (slot.ty, slot.is_array) != (ty, is_array) {
            let help = "blocks have no scope of their own, so this needs another name";
            self.misuse(name, &format!("is declared again as {}", describe(ty, is_array)), Some(help));
            return false;
        }
        true
    }

    /// The global that a name means: a function's own parameters and declarations hide one.
    fn global(&self, name: Name) -> Option<&Global> {
        let global: &Global = self.globals.get(&name.id)?;
        if self.scope.slots[name.id.index()].declared_at.is_some() { None } else { Some(global) }
    }

    pub(super) fn variable(&mut self, name: Name) -> Variable {
        if let Some(&(_, bound)) = self.scope.bindings.iter().rfind(|(bound, _)| *bound == name.id) {
            return bound;
        }
        let Some(&Global { variable, .. }) = self.global(name) else { return self.scope.variable(name) };
        let describe = || Symbol::new(self.tree.spelling(name.id).to_owned(), variable.ty, variable.is_array);
        Variable { symbol: self.scope.view(variable.symbol, describe), ..variable }
    }

    pub(super) fn mark_assigned(&mut self, name: Name) {
        if self.global(name).is_none() {
            self.scope.slots[name.id.index()].is_assigned = true;
        }
    }

    /// The extents of an array of several dimensions, none of them [`Extent::Varying`].
    pub(super) fn shape(&mut self, name: Name) -> Option<Shape> {
        let Some(global) = self.global(name) else { return self.own_shape(name) };
        let mut shape: Shape = global.shape.clone()?;
        for (dimension, extent) in shape.iter_mut().enumerate() {
            if let Extent::Held(symbol) = extent {
                let name: String = extent_name(self.tree.spelling(name.id), dimension);
                *symbol = self
                    .scope
                    .view(*symbol, || Symbol { is_hidden: true, ..Symbol::new(name, Type::Int, false) });
            }
        }
        Some(shape)
    }

    fn own_shape(&mut self, name: Name) -> Option<Shape> {
        let mut shape: Shape = self.scope.shapes.get(&name.id)?.clone();
        // If all extents are fixed, the length tells whether the declaration has run. Otherwise the first does.
        let is_fixed: bool = !shape.contains(&Extent::Varying);
        for (dimension, extent) in shape.iter_mut().enumerate() {
            if *extent == Extent::Varying || dimension == 0 && !is_fixed {
                let holder: Variable =
                    self.scope.add_hidden(extent_name(self.tree.spelling(name.id), dimension), Type::Int);
                *extent = Extent::Held(holder.symbol);
                if dimension == 0 {
                    self.scope.row_counts.push(holder.symbol);
                }
            }
        }
        self.scope.shapes.insert(name.id, shape.clone());
        Some(shape)
    }

    pub(super) fn scalar(&mut self, name: Name) -> Variable {
        let variable = self.variable(name);
        if !variable.is_array {
            return variable;
        }
        self.misuse(name, "is an array, not a number", Some("an element is `a[i]`, and the length `len(a)`"));
        Variable { ty: Type::Int, ..variable }
    }

    pub(super) fn array(&mut self, name: Name) -> Variable {
        let variable = self.variable(name);
        if variable.is_array {
            return variable;
        }
        let help = "an array is declared as `int a[n];`, or as a parameter `int a[]`";
        self.misuse(name, "is a number, not an array", Some(help));
        Variable { ty: Type::Int, ..variable }
    }

    /// Reports a use of `name` that is at odds with its declaration.
    pub(super) fn misuse(&mut self, name: Name, complaint: &str, help: Option<&str>) {
        let tree = self.tree;
        let slot: Slot = match self.global(name) {
            Some(&Global { variable: Variable { ty, is_array, .. }, declared_at, .. }) => {
                Slot { declared_at, ty, is_array, ..Slot::UNDECLARED }
            }
            None => self.scope.slots[name.id.index()],
        };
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
        let Scope { slots, symbols, shapes, views, .. } = &mut self.scope;
        *shapes = FxHashMap::default();
        *views = FxHashMap::default();
        let symbols = symbols.drain(..).map(|entry| match entry {
            Entry::MadeUp(symbol) => *symbol,
            Entry::Named(name) => {
                let Slot { ty, is_array, .. } =
                    std::mem::replace(&mut slots[name.id.index()], Slot::UNDECLARED);
                Symbol::new(self.tree.spelling(name.id).to_owned(), ty, is_array)
            }
        });
        symbols.collect()
    }

    fn warn_of_unassigned(&mut self) {
        let tree = self.tree;
        let named = self.scope.symbols.iter().filter_map(|entry| match entry {
            Entry::Named(name) => Some(*name),
            Entry::MadeUp(_) => None,
        });
        let symbols: Vec<Name> = named.collect();
        let is_defined = |name: &Name| self.scope.slots[name.id.index()].is_defined();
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

fn extent_name(array: &str, dimension: usize) -> String {
    format!("size {} of {array}", dimension + 1)
}
