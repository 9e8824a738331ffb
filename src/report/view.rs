//! A report as a presentation shows it: which lines, and how much of each invariant.

use std::cell::Cell;
use std::fmt::{self, Display, Write};

use super::text::{Color, Painted, code};
use super::{Check, Point, Presentation};
use crate::analysis::{Invariant, Report};
use crate::engine::IterateKind;
use crate::program::{Function, FunctionId, PointId, Span, SymbolId};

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
    has_cut: Cell<bool>,
}

/// An invariant, perhaps of some symbols only. It says so when displayed.
pub(crate) struct Shown<'a> {
    pub(crate) invariant: Invariant<'a>,
    pub(crate) symbols: Option<Vec<SymbolId>>,
    function: &'a Function,
}

impl<'a> View<'a> {
    pub(crate) fn new(report: &'a Report, presentation: &'a Presentation) -> Self {
        Self { report, presentation, has_cut: Cell::new(false) }
    }

    /// Whether one of the lines from the first offset to the second was asked for.
    pub(crate) fn shows_between(&self, first: u32, last: u32) -> bool {
        let (lines, line) = (&self.presentation.lines, |offset| self.report.source.position(offset).line);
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
        (!names.is_empty()).then(|| {
            let mut symbols: Vec<_> =
                names.iter().flat_map(|name| self.report.symbols_named(point, name)).collect();
            symbols.sort();
            symbols.dedup();
            symbols
        })
    }

    /// The symbols that are visible at `point`, unless its function has too many to look through.
    pub(crate) fn small_scope(&self, point: PointId) -> Option<Vec<SymbolId>> {
        let function: &Function = &self.report.program[self.report.program[point].function];
        (function.symbols.len() <= MAX_WHOLE_SYMBOLS).then(|| self.report.visible_symbols(point))
    }

    /// The invariant at `point`, for a person to read.
    pub(crate) fn readable(&self, point: PointId) -> Shown<'a> {
        let function = &self.report.program[self.report.program[point].function];
        let show = |symbols: Option<Vec<_>>| Shown {
            invariant: self.report.invariant(point, symbols.as_deref()),
            symbols,
            function,
        };
        let selection = self.selection(point);
        if selection.is_some() || self.presentation.is_full {
            return show(selection);
        }
        let whole = match (function.symbols.len() <= MAX_WHOLE_SYMBOLS).then(|| show(None)) {
            Some(whole) if write!(Room(MAX_WHOLE_BYTES), "{whole}").is_ok() => return whole,
            whole => whole,
        };
        let cut = show(Some(self.concerns(point)));
        match whole {
            Some(whole) if whole.has_the_facts_of(&cut) => whole,
            _ if cut.is_unreachable() => Shown { symbols: None, ..cut },
            _ => {
                self.has_cut.set(true);
                cut
            }
        }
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
        let function = &self.report.program[self.report.program[head].function];
        let show = |invariant| Shown { invariant, symbols: symbols.map(<[_]>::to_vec), function };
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
    fn mentioned(&self, point: PointId) -> Vec<SymbolId> {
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

pub(crate) fn step_name(kind: IterateKind) -> &'static str {
    match kind {
        IterateKind::Entry => "entry",
        IterateKind::Join => "join",
        IterateKind::Widening => "widening",
        IterateKind::Narrowing => "narrowing",
    }
}

impl Shown<'_> {
    pub(crate) fn is_unreachable(&self) -> bool {
        self.invariant.is_false()
    }

    fn has_the_facts_of(&self, other: &Self) -> bool {
        self.invariant.facts == other.invariant.facts
            && self.invariant.disjunctions == other.invariant.disjunctions
            && self.invariant.extras == other.invariant.extras
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.invariant.fmt(f)?;
        let Some(symbols) = self.symbols.as_ref().filter(|_| !self.is_unreachable()) else { return Ok(()) };
        let names: Vec<_> = symbols.iter().map(|symbol| &*self.function[*symbol].name).collect();
        match names.is_empty() {
            true => f.write_str("  [only reachability]"),
            false => write!(f, "  [only {}]", names.join(", ")),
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
