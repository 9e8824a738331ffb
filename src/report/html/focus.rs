//! Which variables the page keeps at each point. All of them everywhere would be cubic in the size of
//! the program.

use std::cell::OnceCell;

use crate::analysis::Invariant;
use crate::linear::Var;
use crate::program::{FunctionId, PointId, SymbolId};
use crate::report::view::View;

/// A whole scope is kept if it has at most this many names, and the page stays within [`MAX_PAIRS`].
const MAX_WIDTH: usize = 40;
/// Pairs of variables, over all points.
const MAX_PAIRS: usize = 1_000_000;
/// Of any other scope, a point keeps this many names.
const CUT_WIDTH: usize = 10;
/// They come from its own statement, and then from this many points on either side.
const REACH: u32 = 6;

pub(super) struct Focus<'v, 'a> {
    view: &'v View<'a>,
    /// The most names in a scope that is kept whole.
    width: usize,
    /// For each point, the symbols of its statement, worked out when a neighbour first asks.
    concerns: Vec<OnceCell<Vec<SymbolId>>>,
}

impl<'v, 'a> Focus<'v, 'a> {
    pub(super) fn new(view: &'v View<'a>) -> Self {
        let width = (MAX_PAIRS / view.points().count().max(1)).isqrt().clamp(CUT_WIDTH, MAX_WIDTH);
        Self { view, width, concerns: vec![OnceCell::new(); view.report.program.points.len()] }
    }

    /// The symbols that the page keeps at `point`, sorted.
    pub(super) fn symbols(&self, point: PointId) -> Vec<SymbolId> {
        if let Some(mut asked) = self.view.selection(point) {
            asked.truncate(MAX_WIDTH);
            return asked;
        }
        let program = &self.view.report.program;
        let function = program[point].function;
        if let Some(scope) = self.view.small_scope(point).filter(|scope| scope.len() <= self.width) {
            return scope;
        }
        let around = (1..=REACH).flat_map(|away| [point.0.checked_sub(away), Some(point.0 + away)]);
        let around = around.flatten().map(PointId).filter(|near| *near <= program.exit_point());
        let mut symbols = Vec::new();
        for near in [point].into_iter().chain(around).filter(|near| program[*near].function == function) {
            for symbol in self.concerns[near.index()].get_or_init(|| self.view.concerns(near)) {
                if symbols.len() < CUT_WIDTH && !symbols.contains(symbol) {
                    symbols.push(*symbol);
                }
            }
        }
        symbols.sort();
        symbols
    }

    /// How many names are in scope at `point`. In a large function it counts those of other blocks too.
    pub(super) fn scope_size(&self, point: PointId) -> usize {
        let program = &self.view.report.program;
        self.view
            .small_scope(point)
            .map_or(program[program[point].function].symbols.len(), |scope| scope.len())
    }

    /// What can go on an axis: each symbol's value or length, then the array elements that are known.
    pub(super) fn vars(&self, function: FunctionId, symbols: &[SymbolId], known: &Invariant<'_>) -> Vec<Var> {
        let layout = &self.view.report.layouts[function.index()];
        let mut vars: Vec<_> = symbols.iter().map(|symbol| layout[*symbol].var).collect();
        for var in known.facts.iter().flat_map(|fact| fact.form().vars()) {
            if vars.len() < self.width && !vars.contains(&var) {
                vars.push(var);
            }
        }
        vars
    }
}
