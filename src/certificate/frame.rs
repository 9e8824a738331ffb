//! The state of one call of a function, as constants of the script.

use smallvec::{SmallVec, smallvec};

use super::script::Script;
use super::term::{Sort, Term};
use crate::analysis::Report;
use crate::cfg::{Layout, Meaning};
use crate::linear::Var;
use crate::program::{Function, FunctionId, PointId, PointKind, SymbolId};

/// One part of the state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// Any variable of the layout but an element or a product, which are worked out from other slots.
    Number(Var),
    Cells(SymbolId),
    /// A number that two parameters share just when they are the same array.
    Identity(SymbolId),
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(super) report: &'a Report,
    pub(super) id: FunctionId,
    pub(super) function: &'a Function,
    pub(super) layout: &'a Layout,
}

impl<'a> Frame<'a> {
    pub(super) fn new(report: &'a Report, id: FunctionId) -> Self {
        Self { report, id, function: &report.program[id], layout: &report.layouts[id.index()] }
    }

    pub(super) fn title(self) -> String {
        self.function.name.as_ref().map_or_else(|| "the top level".to_owned(), |name| format!("`{name}`"))
    }

    /// A program's own names start with `$`, which keeps them apart from the solver's and from ours.
    pub(super) fn name(self, slot: Slot) -> String {
        match slot {
            Slot::Number(var) => match self.layout.meaning(var) {
                Some(Meaning::Result) => "result".to_owned(),
                _ => format!("${}", self.report.names(self.id).of(var)),
            },
            Slot::Cells(array) => format!("${}", self.function[array].name),
            Slot::Identity(array) => format!("${}.identity", self.function[array].name),
        }
    }

    pub(super) fn sort(self, slot: Slot) -> Sort {
        match slot {
            Slot::Number(var) => var.into(),
            Slot::Cells(array) => Sort::Array(self.function[array].ty),
            Slot::Identity(_) => Sort::Int,
        }
    }

    /// What `slot` holds when a step starts.
    pub(super) fn constant(self, slot: Slot) -> Term {
        Term::symbol(&self.name(slot), self.sort(slot))
    }

    /// Those that the value of `var` depends on.
    pub(super) fn slots_of(self, var: Var) -> SmallVec<[Slot; 2]> {
        match self.layout.meaning(var) {
            Some(Meaning::Element(array, index)) => {
                index.vars().map(Slot::Number).chain([Slot::Cells(*array)]).collect()
            }
            Some(Meaning::Product(left, right)) => smallvec![Slot::Number(*left), Slot::Number(*right)],
            _ => smallvec![Slot::Number(var)],
        }
    }

    /// The value of `var` in the state that `slot` describes.
    pub(super) fn value(self, var: Var, slot: impl Fn(Slot) -> Term) -> Term {
        match self.layout.meaning(var) {
            Some(Meaning::Element(array, index)) => {
                slot(Slot::Cells(*array)).select(&Term::index(index, &|var| slot(Slot::Number(var))))
            }
            Some(Meaning::Product(left, right)) => {
                slot(Slot::Number(*left)).combine("*", &slot(Slot::Number(*right)))
            }
            _ => slot(Slot::Number(var)),
        }
    }

    /// The value of `var` when a step starts.
    pub(super) fn start_value(self, var: Var) -> Term {
        self.value(var, |slot| self.constant(slot))
    }

    pub(super) fn declare(self, script: &mut Script) {
        let numbers = self
            .layout
            .vars()
            .filter(|(_, meaning)| !matches!(meaning, Meaning::Element(..) | Meaning::Product(..)));
        let identities = self.arrays().filter(|array| self.aliases(*array).next().is_some());
        let slots = numbers.map(|(var, _)| Slot::Number(var)).chain(self.arrays().map(Slot::Cells));
        slots.chain(identities.map(Slot::Identity)).for_each(|slot| script.declare(&self.constant(slot)));
    }

    pub(super) fn is_parameter(self, symbol: SymbolId) -> bool {
        symbol.index() < self.function.arity
    }

    pub(super) fn arrays(self) -> impl Iterator<Item = SymbolId> {
        (0..self.function.symbols.len() as u32).map(SymbolId).filter(move |id| self.function[*id].is_array)
    }

    /// The prefix, the suffix, the lowest and the highest.
    pub(super) fn ghosts(self, array: SymbolId) -> [Slot; 4] {
        let contents = self.layout.contents(array);
        [contents.prefix, contents.suffix, contents.lowest, contents.highest].map(Slot::Number)
    }

    fn array_parameters(self) -> impl Iterator<Item = SymbolId> {
        (0..self.function.arity as u32).map(SymbolId).filter(move |id| self.function[*id].is_array)
    }

    /// The other names that the language allows to be `array`. A declared array has only one.
    fn rivals(self, array: SymbolId) -> impl Iterator<Item = SymbolId> {
        self.array_parameters().filter(move |other| {
            self.is_parameter(array) && *other != array && self.function[*other].ty == self.function[array].ty
        })
    }

    fn may_alias(self, a: SymbolId, b: SymbolId) -> bool {
        self.layout.contents(a).aliases.contains(&b) && self.layout.contents(b).aliases.contains(&a)
    }

    /// The other parameters that the analysis allows to be `array`.
    pub(super) fn aliases(self, array: SymbolId) -> impl Iterator<Item = SymbolId> {
        self.rivals(array).filter(move |other| self.may_alias(array, *other))
    }

    /// The pairs of parameters that the analysis claims are never one array. Each call must show it.
    pub(super) fn separate_pairs(self) -> impl Iterator<Item = (SymbolId, SymbolId)> {
        let pairs = self.array_parameters().flat_map(move |a| self.rivals(a).map(move |b| (a, b)));
        pairs.filter(move |(a, b)| a < b && !self.may_alias(*a, *b))
    }

    /// `line:column`
    pub(super) fn place(self, offset: u32) -> String {
        let position = self.report.source.position(offset);
        format!("{}:{}", position.line, position.column)
    }

    pub(super) fn describe(self, point: PointId) -> String {
        let site = &self.report.program[point];
        match site.kind {
            PointKind::Statement => self.place(site.offset),
            PointKind::LoopHead => format!("the loop head at {}", self.place(site.offset)),
            PointKind::Exit => "the exit".to_owned(),
        }
    }
}
