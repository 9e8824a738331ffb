//! A report as a presentation shows it: which lines, and how much of each invariant.

use std::cell::Cell;
use std::fmt::{self, Display, Write};

use super::spelling::chained;
use super::text::{Color, Painted, code};
use super::{Check, Format, Point, Presentation};
use crate::analysis::{Invariant, Report, layout_form};
use crate::domain::Octagon;
use crate::engine::IterateKind;
use crate::program::{Function, FunctionId, Piece, PointId, Span, StmtKind, SymbolId};

/// A program with no more points than this is short enough to be shown whole.
const MAX_SHORT_POINTS: usize = 10;
/// A longer invariant is cut down.
const MAX_WHOLE_BYTES: usize = 160;
/// In a larger scope every invariant is taken to be long, as finding out would be quadratic.
const MAX_WHOLE_SYMBOLS: usize = 128;
/// A cut keeps this many symbols, from this many characters at the start of the statement.
const MAX_CUT_SYMBOLS: usize = 8;
const MAX_SCANNED_CHARS: usize = 4096;
const MAX_SCANNED_POINTS: usize = 4;

pub(crate) struct View<'a> {
    pub(crate) report: &'a Report,
    pub(crate) presentation: &'a Presentation,
    /// Whether the program is too long for every point to get its whole invariant, as While spells it.
    pub(crate) is_condensed: bool,
    has_cut: Cell<bool>,
}

/// An invariant, perhaps of some symbols only. It says so when displayed.
pub(crate) struct Shown<'a> {
    pub(crate) invariant: Invariant<'a>,
    pub(crate) symbols: Option<Vec<SymbolId>>,
    function: &'a Function,
    has_chains: bool,
}

impl<'a> View<'a> {
    pub(crate) fn new(report: &'a Report, presentation: &'a Presentation) -> Self {
        let is_long: bool = report.points().nth(MAX_SHORT_POINTS).is_some();
        let is_condensed: bool = is_long
            && !presentation.is_full
            && presentation.variables.is_empty()
            && presentation.lines.is_empty();
        Self { report, presentation, is_condensed, has_cut: Cell::new(false) }
    }

    /// Whether one of the lines from the first offset to the second was asked for.
    pub(crate) fn shows_between(&self, first: u32, last: u32) -> bool {
        let lines = &self.presentation.lines;
        let line = |offset| self.report.source.position(offset).line;
        lines.is_empty()
            || lines.iter().any(|lines| *lines.start() <= line(last) && line(first) <= *lines.end())
    }

    pub(crate) fn shows(&self, offset: u32) -> bool {
        self.shows_between(offset, offset)
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point<'a>> {
        self.report.points().filter(|point| self.shows(self.report.program[point.id].offset))
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = Check<'a>> {
        self.report.checks().filter(|check| self.shows(check.site().span.start))
    }

    /// Those that the user wrote, so without the top level.
    pub(crate) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        let program = &self.report.program;
        let ids = (1..program.functions.len() as u32).map(FunctionId);
        ids.filter(|id| !program[*id].span.range().is_empty() && self.shows(program[*id].span.start))
    }

    pub(crate) fn paint<T>(&self, color: Color, text: T) -> Painted<T> {
        Painted(self.presentation.has_color.then_some(color), text)
    }

    /// The symbols that were asked for, among those at `point`.
    pub(crate) fn selection(&self, point: PointId) -> Option<Vec<SymbolId>> {
        let names = &self.presentation.variables;
        if names.is_empty() {
            return None;
        }
        let mut symbols: Vec<SymbolId> =
            names.iter().flat_map(|name| self.report.symbols_named(point, name)).collect();
        symbols.sort();
        symbols.dedup();
        Some(symbols)
    }

    /// The symbols that are visible at `point`, unless its function has too many to look through.
    pub(crate) fn small_scope(&self, point: PointId) -> Option<Vec<SymbolId>> {
        let function: &Function = &self.report.program[self.report.program[point].function];
        (function.symbols.len() <= MAX_WHOLE_SYMBOLS).then(|| self.report.visible_symbols(point))
    }

    /// The invariant at `point`, brief unless everything was asked for.
    pub(crate) fn invariant(&self, point: PointId, symbols: Option<&[SymbolId]>) -> Invariant<'a> {
        if self.presentation.is_full {
            self.report.invariant(point, symbols)
        } else {
            self.report.brief_invariant(point, symbols)
        }
    }

    /// The invariant at `point`, for a person to read by itself.
    pub(crate) fn readable(&self, point: PointId) -> Shown<'a> {
        let selection: Option<Vec<SymbolId>> = self.selection(point);
        let show = |symbols: Option<Vec<SymbolId>>| {
            let invariant: Invariant<'a> = self.invariant(point, symbols.as_deref());
            self.has_cut.set(self.has_cut.get() || invariant.is_abridged);
            self.show(point, invariant, symbols)
        };
        if selection.is_some() || self.presentation.is_full {
            return show(selection);
        }
        let whole = match self.small_scope(point).map(|_| show(None)) {
            Some(whole) if write!(Room(MAX_WHOLE_BYTES), "{whole}").is_ok() => return whole,
            whole => whole,
        };
        let cut = show(Some(self.concerns(point)));
        match whole {
            Some(whole) if whole.has_the_facts_of(&cut) => whole,
            _ if cut.invariant.is_false() => Shown { symbols: None, ..cut },
            _ => {
                self.has_cut.set(true);
                cut
            }
        }
    }

    /// `symbols` are those that the invariant is marked as being about, if not all.
    pub(crate) fn show(
        &self,
        point: PointId,
        invariant: Invariant<'a>,
        symbols: Option<Vec<SymbolId>>,
    ) -> Shown<'a> {
        let function: &Function = &self.report.program[self.report.program[point].function];
        Shown { invariant, symbols, function, has_chains: self.is_condensed }
    }

    pub(crate) fn spell(&self, invariant: &Invariant<'_>) -> String {
        if self.is_condensed { chained(invariant) } else { invariant.to_string() }
    }

    /// What is known of the values that the statement at `point` prints, if it prints any.
    pub(crate) fn printed(&self, point: PointId) -> Option<Invariant<'a>> {
        let report = self.report;
        let program = &self.report.program;
        let statement = program[point].stmt?;
        let values = match &program[statement].kind {
            StmtKind::PrintAll => return Some(report.invariant(point, None)),
            StmtKind::Print(values) => values,
            _ => return None,
        };
        let mut symbols: Vec<SymbolId> = Piece::Stmt(statement).symbols(program).collect();
        symbols.sort();
        symbols.dedup();
        let mut invariant: Invariant<'a> = report.invariant(point, Some(&symbols));
        // The range of a sum is seldom among the facts about its terms.
        let known = Octagon::from(invariant.facts.clone());
        let layout = &report.layouts[program[point].function.index()];
        if known.is_empty() || !symbols.iter().all(|symbol| report.is_visible(point, *symbol)) {
            return Some(invariant);
        }
        for form in values.iter().filter_map(|value| layout_form(program, layout, *value)) {
            let range = known.bounds(&form);
            let bounds = match range.single_value() {
                Some(value) => [Some(form.equals(value.clone())), None],
                None => [
                    range.lowest().map(|lowest| form.at_least(lowest)),
                    range.highest().map(|highest| form.at_most(highest)),
                ],
            };
            for bound in bounds.into_iter().flatten() {
                if bound.truth().is_none() && !invariant.facts.contains(&bound) {
                    invariant.facts.push(bound);
                }
            }
        }
        Some(invariant)
    }

    /// Whether [`Self::readable`] has cut an invariant for its length.
    pub(crate) fn has_cut(&self) -> bool {
        self.has_cut.get()
    }

    /// The states that a loop head went through, by the name of each step, if they were asked for.
    pub(crate) fn trace(
        &self,
        head: PointId,
        symbols: Option<&[SymbolId]>,
    ) -> Vec<(&'static str, Shown<'a>)> {
        if !self.presentation.has_trace {
            return Vec::new();
        }
        let show = |invariant| self.show(head, invariant, symbols.map(<[_]>::to_vec));
        let iterates = self.report.iterates(head, symbols);
        iterates.into_iter().map(|(kind, state)| (step_name(kind), show(state))).collect()
    }

    /// The symbols of the statement at `point`, or, if it has none, of the nearest earlier one that has.
    pub(crate) fn concerns(&self, point: PointId) -> Vec<SymbolId> {
        let program = &self.report.program;
        let nearest = (0..=point.0).rev().take(MAX_SCANNED_POINTS).map(PointId);
        let own = nearest.filter(|earlier| program[*earlier].function == program[point].function);
        own.map(|earlier| self.mentioned(earlier)).find(|symbols| !symbols.is_empty()).unwrap_or_default()
    }

    /// The first few symbols that the statement at `point` mentions, its body included. For the
    /// exit, those of the last statement.
    pub(crate) fn mentioned(&self, point: PointId) -> Vec<SymbolId> {
        let program = &self.report.program;
        let function = program[point].function;
        let statement = program[point].stmt.or_else(|| program[function].body.last().copied());
        let span = statement.map_or(Span::default(), |statement| program[statement].span);
        let text: String = code(&self.report.source, span).take(MAX_SCANNED_CHARS).collect();
        let mut symbols = Vec::new();
        let words = text.split(|character: char| !character.is_alphanumeric() && character != '_');
        for word in words.filter(|word| word.starts_with(|first: char| !first.is_ascii_digit())) {
            for symbol in self.report.symbols_named(point, word) {
                if !symbols.contains(&symbol) && symbols.len() < MAX_CUT_SYMBOLS {
                    symbols.push(symbol);
                }
            }
            if symbols.len() == MAX_CUT_SYMBOLS {
                break;
            }
        }
        symbols.sort();
        symbols
    }
}

impl Point<'_> {
    /// A short form of the invariant, such as `0 <= i < n`. It is for reading, and is not a While condition.
    pub fn summary(&self) -> String {
        let presentation = Presentation::new(Format::Annotated);
        let mut view = View::new(self.report, &presentation);
        view.is_condensed = true;
        view.readable(self.id).to_string()
    }
}

pub(crate) fn step_name(kind: IterateKind) -> &'static str {
    match kind {
        IterateKind::Entry => "entry",
        IterateKind::Join => "join",
        IterateKind::Widening => "widening",
        IterateKind::Narrowing => "narrowing",
    }
}

impl Shown<'_> {
    fn has_the_facts_of(&self, other: &Self) -> bool {
        self.invariant.facts == other.invariant.facts
            && self.invariant.disjunctions == other.invariant.disjunctions
            && self.invariant.extras == other.invariant.extras
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_chains { f.write_str(&chained(&self.invariant)) } else { self.invariant.fmt(f) }?;
        if self.invariant.is_abridged {
            f.write_str(" && ...")?;
        }
        let Some(symbols) = &self.symbols else { return Ok(()) };
        if self.invariant.is_false() {
            return Ok(());
        }
        let names: Vec<_> = symbols.iter().map(|symbol| &*self.function[*symbol].name).collect();
        if names.is_empty() {
            f.write_str("  [only reachability]")
        } else {
            write!(f, "  [only {}]", names.join(", "))
        }
    }
}

/// Takes this many more bytes, and then fails.
struct Room(usize);

impl Write for Room {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}
