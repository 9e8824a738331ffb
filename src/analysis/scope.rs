//! Which symbols a name can mean at a point.

use super::Report;
use super::namesakes::{Namesakes, identifier};
use crate::program::{Function, PointId, PointKind, Program, StmtKind, Symbol, SymbolId};

/// Among namesakes that are in scope, the highest is meant. A local wins over a global.
fn rank(symbol: &Symbol) -> (bool, u32) {
    (symbol.global.is_none(), symbol.scope.map_or(0, |scope| scope.start))
}

/// The offset at which names are looked up. The head of a `for` sees what its first part declares.
fn viewpoint(program: &Program, point: PointId) -> u32 {
    let site = &program[point];
    match (site.kind, site.stmt.map(|statement| &program[statement].kind)) {
        (PointKind::Exit, _) => site.offset.saturating_sub(1),
        (PointKind::LoopHead, Some(StmtKind::Loop { init: Some(init), .. })) => {
            site.offset.max(program[*init].span.end)
        }
        (PointKind::LoopHead, Some(StmtKind::Loop { step: Some(step), .. })) => {
            site.offset.max(program[*step].span.start)
        }
        _ => site.offset,
    }
}

impl Report {
    /// Whether the name of `symbol`, written at `point`, means that symbol.
    pub(crate) fn is_visible(&self, point: PointId, symbol: SymbolId) -> bool {
        let owner = self.program[point].function;
        let function: &Function = &self.program[owner];
        let own: &Symbol = &function[symbol];
        let offset: u32 = viewpoint(&self.program, point);
        let is_in_scope =
            |symbol: &Symbol| symbol.scope.is_none_or(|scope| (scope.start..scope.end).contains(&offset));
        if own.is_hidden || !is_in_scope(own) {
            return false;
        }
        if !self.has_shadowing {
            return true;
        }
        let mut rivals = self.namesakes(point, &own.name).iter().map(|rival| &function[*rival]);
        !rivals.any(|rival| is_in_scope(rival) && rank(rival) > rank(own))
    }

    /// The symbols at `point` that are called `name`, or are a part of what is called so.
    pub(crate) fn symbols_named(&self, point: PointId, name: &str) -> impl Iterator<Item = SymbolId> {
        let function: &Function = &self.program[self.program[point].function];
        let is_meant = move |symbol: SymbolId| identifier(name) == name || function[symbol].name == name;
        let namesakes = self.namesakes(point, name).iter().copied();
        namesakes.filter(move |symbol| is_meant(*symbol) && self.is_visible(point, *symbol))
    }

    /// Every symbol that a condition at `point` can name, in order.
    pub(crate) fn visible_symbols(&self, point: PointId) -> Vec<SymbolId> {
        let count: usize = self.program[self.program[point].function].symbols.len();
        (0..count as u32).map(SymbolId).filter(|symbol| self.is_visible(point, *symbol)).collect()
    }

    fn namesakes(&self, point: PointId, name: &str) -> &[SymbolId] {
        let function = self.program[point].function;
        let namesakes =
            self.namesakes[function.index()].get_or_init(|| Namesakes::new(&self.program[function]));
        namesakes.of(name)
    }
}

/// Whether two symbols of one function may have the same name.
pub(super) fn has_shadowing(program: &Program) -> bool {
    let mut symbols = program.functions.iter().flat_map(|function| &function.symbols);
    symbols.any(|symbol| symbol.scope.is_some() || symbol.global.is_some())
}
