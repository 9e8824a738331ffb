//! The numeric variables that stand for a function's names.
//!
//! An array `a` is its length, a few single elements, and four ghost variables that sum
//! up its contents: every `a[k]` with `k < prefix` or `k >= suffix` lies from `lowest` to `highest`.
//! Stores update the ghosts like ordinary variables, so no domain has to know about arrays.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Interface;
use super::survey::Usage;
use crate::domain::Spacing;
use crate::linear::{Linear, Var};
use crate::number::Number;
use crate::program::{Function, StmtId, SymbolId, Type};

/// A new array has `lowest` at this value and `highest` at its opposite. No element is covered yet,
/// so any values would do; these keep a join with that state from spoiling the bounds.
pub(crate) const EMPTY_RANGE_END: i64 = 1 << 40;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Meaning {
    Scalar(SymbolId),
    Length(SymbolId),
    /// The element at this index. If there is none, the value means nothing.
    Element(SymbolId, Linear),
    Prefix(SymbolId),
    Suffix(SymbolId),
    Lowest(SymbolId),
    Highest(SymbolId),
    /// What the function returns.
    Result,
    /// The value that this other variable had when the function was entered.
    Initial(Var),
    /// The product of two integer variables. Only escalation makes these.
    Product(Var, Var),
}

/// The variables of one symbol.
#[derive(Debug, Clone)]
pub(crate) struct Storage {
    /// A scalar's value, or an array's length.
    pub(crate) var: Var,
    pub(crate) contents: Option<Box<Contents>>,
    /// Whether the function assigns or declares the name.
    pub(crate) is_rebound: bool,
    /// Whether it is a parameter for a global, whose last value the caller takes over.
    pub(crate) is_shared: bool,
    /// The elements whose index has this scalar in it.
    pub(crate) indexed: Vec<Var>,
}

#[derive(Debug, Clone)]
pub(crate) struct Contents {
    pub(crate) prefix: Var,
    pub(crate) suffix: Var,
    pub(crate) lowest: Var,
    pub(crate) highest: Var,
    /// At literal indices.
    pub(crate) elements: Vec<(Linear, Var)>,
    /// At variable indices that the function comes back to, or that a caller follows through it.
    pub(crate) revisited: Vec<(Linear, Var)>,
    /// The other parameters that may be the same array on entry.
    pub(crate) aliases: BTreeSet<SymbolId>,
    /// Whether the function may change an element, itself, in a callee or through an alias.
    pub(crate) is_stored_to: bool,
    /// Whether the name can be used before its declaration has run.
    pub(crate) starts_empty: bool,
}

impl Contents {
    /// Each element that has a variable, after its index.
    pub(crate) fn tracked(&self) -> impl Iterator<Item = &(Linear, Var)> {
        self.elements.iter().chain(&self.revisited)
    }

    /// Those that go along in a call.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        [self.prefix, self.suffix, self.lowest, self.highest]
            .into_iter()
            .chain(self.elements.iter().map(|(_, var)| *var))
    }
}

impl Storage {
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        [self.var].into_iter().chain(self.contents.iter().flat_map(|contents| contents.vars()))
    }

    /// The variables in which a parameter reports back to the caller.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = Var> {
        let is_stored_to: bool = self.contents.as_ref().is_some_and(|contents| contents.is_stored_to);
        let reports_contents: bool = is_stored_to && !self.is_rebound;
        self.vars().filter(move |var| self.is_shared || reports_contents && *var != self.var)
    }
}

/// The element `array[index + offset]` of two parameters that never change, as callers see it.
#[derive(Debug, Clone)]
pub(super) struct Exposed {
    pub(super) array: SymbolId,
    pub(super) index: SymbolId,
    pub(super) offset: Number,
    pub(super) var: Var,
    /// The variable for its value on entry. It is `var` if the function stores nothing in the array.
    pub(super) initial: Var,
}

#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// The variables of each symbol, in the order of the symbols.
    pub(crate) storage: Vec<Storage>,
    pub(crate) result: Option<Var>,
    /// Each variable of the parameters, in order, with the one that keeps its value on entry. That
    /// is the variable itself if nothing changes it. The exposed elements come last.
    pub(crate) initials: Vec<(Var, Var)>,
    pub(super) exposed: Vec<Exposed>,
    /// For some statements, the local arrays whose elements nothing uses afterwards.
    pub(super) last_uses: FxHashMap<StmtId, Vec<SymbolId>>,
    /// The meaning of each index, with gaps. Later indices are temporaries, which no program point sees.
    meanings: Vec<Option<(Var, Meaning)>>,
    /// Their indices are past those of all temporaries.
    products: BTreeMap<Var, Meaning>,
}

impl Layout {
    pub(super) fn new(function: &Function, usages: &[Usage]) -> Self {
        let mut layout = Self::default();
        let mut order: Vec<(SymbolId, &Usage)> = (0..).map(SymbolId).zip(usages).collect();
        order.sort_by_key(|(_, usage)| usage.family);

        // The domain says where each family begins, so that the cost of one falls on no other.
        let mut spacing = Spacing::default();
        let mut placed: Vec<(SymbolId, Storage)> = Vec::with_capacity(order.len());
        for family in order.chunk_by(|(_, a), (_, b)| a.family == b.family) {
            layout.meanings.resize(spacing.start(layout.meanings.len(), family.len()), None);
            for (symbol, usage) in family {
                placed.push((*symbol, layout.place(function, *symbol, usage)));
            }
        }
        placed.sort_by_key(|(symbol, _)| *symbol);
        layout.storage = placed.into_iter().map(|(_, storage)| storage).collect();
        for (symbol, usage) in &order {
            layout.place_revisited(function, *symbol, usage);
            if let Some(stmt) = usage.last_use
                && function[*symbol].is_array
                && symbol.index() >= function.arity
            {
                layout.last_uses.entry(stmt).or_default().push(*symbol);
            }
        }
        layout.result = function.result.map(|ty| layout.allocate(ty, Meaning::Result));
        layout.place_initials(function.arity);
        layout.meanings.resize(spacing.finish(layout.meanings.len()), None);
        layout
    }

    fn place_revisited(&mut self, function: &Function, array: SymbolId, usage: &Usage) {
        for at in &usage.revisited {
            let (index, offset) = at.clone();
            let var: Var = self.track(array, function[array].ty, index, &offset);
            if usage.exposed.contains(at) {
                let initial: Var = self.initial(var, usage.is_stored_to);
                self.exposed.push(Exposed { array, index, offset, var, initial });
            }
        }
    }

    fn place_initials(&mut self, arity: usize) {
        for at in 0..arity {
            let parameter: Storage = self.storage[at].clone();
            let is_stored_to: bool =
                parameter.contents.as_ref().is_some_and(|contents| contents.is_stored_to);
            for var in parameter.vars() {
                let initial: Var =
                    self.initial(var, parameter.is_rebound || is_stored_to && var != parameter.var);
                self.initials.push((var, initial));
            }
        }
        self.initials.extend(self.exposed.iter().map(|exposed| (exposed.var, exposed.initial)));
    }

    /// The variable that keeps the value that `var` has on entry.
    fn initial(&mut self, var: Var, may_change: bool) -> Var {
        let ty: Type = if var.is_integer() { Type::Int } else { Type::Real };
        if may_change { self.allocate(ty, Meaning::Initial(var)) } else { var }
    }

    fn allocate(&mut self, ty: Type, meaning: Meaning) -> Var {
        let var = typed(ty, self.first_temporary());
        self.meanings.push(Some((var, meaning)));
        var
    }

    fn place(&mut self, function: &Function, id: SymbolId, usage: &Usage) -> Storage {
        let (ty, is_shared, is_rebound) = (function[id].ty, function[id].is_shared, usage.is_rebound);
        if !function[id].is_array {
            let var = self.allocate(ty, Meaning::Scalar(id));
            return Storage { var, contents: None, is_rebound, is_shared, indexed: Vec::new() };
        }
        let var = self.allocate(Type::Int, Meaning::Length(id));
        let element = |index: Linear| (index.clone(), self.allocate(ty, Meaning::Element(id, index)));
        let contents = Contents {
            elements: usage.indices.iter().cloned().map(Linear::from).map(element).collect(),
            revisited: Vec::new(),
            prefix: self.allocate(Type::Int, Meaning::Prefix(id)),
            suffix: self.allocate(Type::Int, Meaning::Suffix(id)),
            lowest: self.allocate(ty, Meaning::Lowest(id)),
            highest: self.allocate(ty, Meaning::Highest(id)),
            aliases: usage.aliases.clone(),
            is_stored_to: usage.is_stored_to,
            starts_empty: id.index() >= function.arity && !usage.is_declared_first,
        };
        Storage { var, contents: Some(Box::new(contents)), is_rebound, is_shared, indexed: Vec::new() }
    }

    /// Gives `array[symbol + offset]` a variable.
    fn track(&mut self, array: SymbolId, ty: Type, symbol: SymbolId, offset: &Number) -> Var {
        let index = self[symbol].var + offset.clone();
        let element = self.allocate(ty, Meaning::Element(array, index.clone()));
        self.storage[symbol.index()].indexed.push(element);
        if let Some(contents) = &mut self.storage[array.index()].contents {
            contents.revisited.push((index, element));
        }
        element
    }

    pub(crate) fn add_product(&mut self, var: Var, (left, right): (Var, Var)) {
        self.products.insert(var, Meaning::Product(left, right));
    }

    /// Each product's variable and its factors, in order.
    pub(crate) fn products(&self) -> impl Iterator<Item = (Var, (Var, Var))> {
        self.products.iter().filter_map(|(var, meaning)| match *meaning {
            Meaning::Product(left, right) => Some((*var, (left, right))),
            _ => None,
        })
    }

    pub(super) fn first_temporary(&self) -> u32 {
        self.meanings.len() as u32
    }

    /// The exposed elements that the function may store to.
    fn changed_elements(&self) -> impl Iterator<Item = &Exposed> {
        self.exposed.iter().filter(|exposed| exposed.var != exposed.initial)
    }

    pub(super) fn interface(&self, arity: usize) -> Interface {
        let mut outputs: Vec<Var> = self.storage[..arity].iter().flat_map(Storage::outputs).collect();
        outputs.extend(self.changed_elements().map(|exposed| exposed.var).chain(self.result));
        Interface { inputs: self.initials.iter().map(|(_, initial)| *initial).collect(), outputs }
    }

    /// `None` for a temporary.
    pub(crate) fn meaning(&self, var: Var) -> Option<&Meaning> {
        match self.meanings.get(var.index() as usize) {
            Some(entry) => entry.as_ref().map(|(_, meaning)| meaning),
            None => self.products.get(&var),
        }
    }

    /// Every variable but the temporaries, in order.
    pub(crate) fn vars(&self) -> impl Iterator<Item = (Var, &Meaning)> {
        let placed = self.meanings.iter().flatten().map(|(var, meaning)| (var, meaning));
        placed.chain(&self.products).map(|(var, meaning)| (*var, meaning))
    }

    /// The variables that sum up the contents of `array`.
    pub(crate) fn contents(&self, array: SymbolId) -> &Contents {
        self[array].contents.as_ref().expect("the type checker lets only arrays be indexed or passed")
    }
}

impl std::ops::Index<SymbolId> for Layout {
    type Output = Storage;
    fn index(&self, symbol: SymbolId) -> &Storage {
        &self.storage[symbol.index()]
    }
}

pub(super) fn typed(ty: Type, index: u32) -> Var {
    match ty {
        Type::Int => Var::int(index),
        Type::Real => Var::real(index),
    }
}
