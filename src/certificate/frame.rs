//! The state of one call of a function, as constants of the script.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::script::Script;
use super::term::{Sort, Term, quoted};
use crate::analysis::Report;
use crate::cfg::{Layout, Meaning};
use crate::linear::Var;
use crate::program::{Function, FunctionId, PointId, PointKind, SymbolId, Width};

/// One part of the state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// Any variable of the layout but an element or a product, which are worked out from other slots.
    Number(Var),
    Cells(SymbolId),
    /// A number that two parameters share just when they are the same array.
    Identity(SymbolId),
}

/// The sizes past which a script cuts things up. No choice changes what it shows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grain {
    /// A conjunction with no more facts than this stays whole, which reads best.
    pub(super) whole_facts: usize,
    /// A part of a larger one has the facts whose last variable is in one run of this many.
    pub(super) variables_per_part: u32,
    /// A longer term gets a name. Any term may then be written a few times, and the script stays linear.
    pub(super) term_bytes: usize,
}

impl Grain {
    pub(super) const READABLE: Self = Self { whole_facts: 48, variables_per_part: 8, term_bytes: 120 };
}

/// A report, and how the script writes of it.
pub(super) struct Subject<'a> {
    pub(super) report: &'a Report,
    pub(super) grain: Grain,
    /// For each function, the slots whose names in the program are taken already, as by shadowing.
    namesakes: Vec<FxHashSet<Slot>>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(report: &'a Report, grain: Grain) -> Self {
        let mut subject = Self { report, grain, namesakes: Vec::new() };
        subject.namesakes = subject.frames().map(Frame::namesakes).collect();
        subject
    }

    pub(super) fn frame(&self, id: FunctionId) -> Frame<'_> {
        let report: &Report = self.report;
        Frame {
            subject: self,
            report,
            id,
            function: &report.program[id],
            layout: &report.layouts[id.index()],
        }
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = Frame<'_>> {
        (0..self.report.program.functions.len() as u32).map(|id| self.frame(FunctionId(id)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(super) subject: &'a Subject<'a>,
    pub(super) report: &'a Report,
    pub(super) id: FunctionId,
    pub(super) function: &'a Function,
    pub(super) layout: &'a Layout,
}

impl Frame<'_> {
    pub(super) fn title(self) -> String {
        self.function.name.as_ref().map_or_else(|| "the top level".to_owned(), |name| format!("`{name}`"))
    }

    fn namesakes(self) -> FxHashSet<Slot> {
        let numbers = self.layout.vars().map(|(var, _)| Slot::Number(var));
        let of_arrays = self.arrays().flat_map(|array| [Slot::Cells(array), Slot::Identity(array)]);
        let mut taken: FxHashSet<String> = FxHashSet::default();
        numbers.chain(of_arrays).filter(|slot| !taken.insert(quoted(&self.plain_name(*slot)))).collect()
    }

    pub(super) fn name(self, slot: Slot) -> String {
        let name: String = self.plain_name(slot);
        if !self.subject.namesakes[self.id.index()].contains(&slot) {
            return name;
        }
        match slot {
            Slot::Number(var) => format!("{name}@{}", var.index()),
            Slot::Cells(array) | Slot::Identity(array) => format!("{name}@@{}", array.0),
        }
    }

    /// A program's own names start with `$`, which keeps them apart from the solver's and from ours.
    fn plain_name(self, slot: Slot) -> String {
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

    /// The machine type of the number in `slot`.
    pub(super) fn width(self, slot: Slot) -> Option<Width> {
        let Slot::Number(var) = slot else { return None };
        match self.layout.meaning(var)? {
            Meaning::Scalar(symbol) => self.function[*symbol].width,
            Meaning::Result => self.function.result_width,
            Meaning::Initial(current) => self.width(Slot::Number(*current)),
            _ => None,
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
        for slot in slots.chain(identities.map(Slot::Identity)) {
            let constant: Term = self.constant(slot);
            script.declare(&constant);
            script.assert(&constant.fits(self.width(slot)));
        }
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
