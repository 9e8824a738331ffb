//! One walk over the program, to learn what must be known before variables are laid out.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use crate::number::Number;
use crate::program::*;

/// A literal this long takes arithmetic off machine words.
const WIDE_LITERAL_BITS: u64 = 56;
/// How many elements of one array get a variable of their own.
const MAX_TRACKED_ELEMENTS: usize = 16;
/// Likewise for elements at a variable index. Each adds a fork to every store.
const MAX_REVISITED_ELEMENTS: usize = 4;
/// How many accesses through one index variable are remembered.
const MAX_RECENT_ACCESSES: usize = 16;

#[derive(Debug, Clone, Default)]
pub(super) struct Usage {
    /// The first symbol among those that statements link it with, directly or not.
    pub(super) family: u32,
    /// Whether a statement mentions it together with a wide literal.
    pub(super) is_wide: bool,
    /// Whether the name is assigned or declared.
    pub(super) is_rebound: bool,
    /// Whether its elements may change, here, in a callee or through an alias.
    pub(super) is_stored_to: bool,
    /// Whether an unconditional declaration comes before every other mention.
    pub(super) is_declared_first: bool,
    is_mentioned: bool,
    /// The literal indices used on it, or on any array that is passed to or from it.
    pub(super) indices: Vec<Number>,
    /// The indices, each a variable and an offset, at which it is read again before the variable changes.
    pub(super) revisited: Vec<(SymbolId, Number)>,
    /// The arrays and offsets that it has been the index of since it last changed, in the order of the text.
    recent: Vec<(SymbolId, Number)>,
    /// The other parameters that may be the same array.
    pub(super) aliases: BTreeSet<SymbolId>,
}

/// An array argument.
#[derive(Clone, Copy)]
struct Binding {
    argument: (FunctionId, SymbolId),
    parameter: (FunctionId, SymbolId),
}

struct Survey<'a> {
    program: &'a Program,
    function: FunctionId,
    usages: Vec<Vec<Usage>>,
    /// The array arguments of each call that has any.
    calls: Vec<Vec<Binding>>,
    families: UnionFind<u32>,
    /// A symbol of the statement or comparison being walked, and whether that has a wide literal.
    clause: (Option<SymbolId>, bool),
}

/// How each symbol of each function is used.
pub(super) fn survey(program: &Program, entry: FunctionId) -> Vec<Vec<Usage>> {
    let usages =
        program.functions.iter().map(|function| vec![Usage::default(); function.symbols.len()]).collect();
    let mut survey = Survey {
        program,
        function: entry,
        usages,
        calls: Vec::new(),
        families: UnionFind::new(0),
        clause: (None, false),
    };
    for id in (0..program.functions.len() as u32).map(FunctionId) {
        survey.function(id);
    }
    survey.share_indices();
    survey.spread_aliases_and_stores(entry);
    survey.usages
}

impl Survey<'_> {
    fn usage(&mut self, (function, symbol): (FunctionId, SymbolId)) -> &mut Usage {
        &mut self.usages[function.index()][symbol.index()]
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        (self.function, self.families) = (id, UnionFind::new(function.symbols.len()));
        function.body.iter().for_each(|stmt| self.stmt(*stmt, true));
        let mut firsts = vec![u32::MAX; function.symbols.len()];
        for (symbol, usage) in (0..).zip(&mut self.usages[id.index()]) {
            let first = &mut firsts[self.families.find_mut(symbol) as usize];
            *first = symbol.min(*first);
            usage.family = *first;
        }
    }

    fn mention(&mut self, symbol: SymbolId) -> &mut Usage {
        let linked = *self.clause.0.get_or_insert(symbol);
        self.families.union(linked.0, symbol.0);
        let usage = self.usage((self.function, symbol));
        usage.is_mentioned = true;
        usage
    }

    fn end_clause(&mut self) {
        if let (Some(symbol), true) = std::mem::take(&mut self.clause) {
            self.usage((self.function, symbol)).is_wide = true;
        }
    }

    fn stmt(&mut self, id: StmtId, is_unconditional: bool) {
        match &self.program[id].kind {
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    let (symbol, value) = match *declarator {
                        Declarator::Scalar { symbol, value } => (symbol, value),
                        Declarator::Array { symbol, size, .. } => (symbol, Some(size)),
                    };
                    value.into_iter().for_each(|value| self.expr(value));
                    let usage = self.usage((self.function, symbol));
                    usage.is_declared_first |= is_unconditional && !usage.is_mentioned;
                    usage.recent.clear();
                    self.mention(symbol).is_rebound = true;
                    self.end_clause();
                }
            }
            StmtKind::Assign { place, operator, value } => {
                let usage = self.place(*place);
                match place {
                    Place::Scalar(_) => usage.is_rebound = true,
                    Place::Element { .. } => usage.is_stored_to = true,
                }
                self.expr(*value);
                match *place {
                    Place::Scalar(symbol) => self.usage((self.function, symbol)).recent.clear(),
                    element => self.access(element, operator.is_some()),
                }
            }
            StmtKind::Evaluate(value) | StmtKind::Return(Some(value)) => self.expr(*value),
            StmtKind::If { cond, then, otherwise } => {
                self.cond(*cond);
                then.iter().chain(otherwise).for_each(|stmt| self.stmt(*stmt, false));
            }
            StmtKind::Loop { init, cond, step, body, .. } => {
                init.iter().for_each(|stmt| self.stmt(*stmt, false));
                self.cond(*cond);
                body.iter().chain(step).for_each(|stmt| self.stmt(*stmt, false));
            }
            StmtKind::Assume(cond) | StmtKind::Assert(cond, _) => self.cond(*cond),
            StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) | StmtKind::Skip => {}
            _ => todo!(),
        }
        self.end_clause();
    }

    fn cond(&mut self, id: CondId) {
        match &self.program[id] {
            Cond::Constant(_) | Cond::Either => {}
            Cond::Compare(_, left, right) => {
                self.expr(*left);
                self.expr(*right);
                self.end_clause();
            }
            Cond::Not(inner) => self.cond(*inner),
            Cond::All(parts) | Cond::Any(parts) => parts.iter().for_each(|part| self.cond(*part)),
            _ => todo!(),
        }
    }

    fn place(&mut self, place: Place) -> &mut Usage {
        match place {
            Place::Scalar(symbol) => self.mention(symbol),
            Place::Element { array, index, .. } => {
                self.expr(index);
                let index = &self.program[index].kind;
                let usage = self.mention(array);
                if let ExprKind::Literal(index) = index {
                    usage.indices.push(index.clone());
                }
                usage
            }
        }
    }

    /// A variable and an offset, if the index is no more than that.
    fn simple_index(&self, id: ExprId) -> Option<(SymbolId, Number)> {
        let kind = |id: ExprId| &self.program[id].kind;
        match *kind(id) {
            ExprKind::Read(Place::Scalar(symbol)) => Some((symbol, Number::ZERO)),
            ExprKind::Binary(operator, left, right) => match (kind(left), operator, kind(right)) {
                (ExprKind::Read(Place::Scalar(symbol)), Operator::Add, ExprKind::Literal(by)) => {
                    Some((*symbol, by.clone()))
                }
                (ExprKind::Read(Place::Scalar(symbol)), Operator::Subtract, ExprKind::Literal(by)) => {
                    Some((*symbol, -by))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn access(&mut self, place: Place, is_read: bool) {
        let Place::Element { array, index, .. } = place else { return };
        let Some((symbol, offset)) = self.simple_index(index) else { return };
        let (recent, access) = (&mut self.usage((self.function, symbol)).recent, (array, offset));
        if !recent.contains(&access) {
            return recent.extend((recent.len() < MAX_RECENT_ACCESSES).then_some(access));
        }
        let (revisited, index) = (&mut self.usage((self.function, array)).revisited, (symbol, access.1));
        if is_read && revisited.len() < MAX_REVISITED_ELEMENTS && !revisited.contains(&index) {
            revisited.push(index);
        }
    }

    fn expr(&mut self, id: ExprId) {
        match &self.program[id].kind {
            ExprKind::Literal(value) => self.clause.1 |= value.bits() > WIDE_LITERAL_BITS,
            ExprKind::Nondet => {}
            ExprKind::Read(place) => {
                self.place(*place);
                self.access(*place, true);
            }
            ExprKind::Len(array) => _ = self.mention(*array),
            ExprKind::Negate(inner) | ExprKind::Abs(inner) | ExprKind::Floor(inner) => self.expr(*inner),
            ExprKind::Binary(_, a, b) | ExprKind::Rand(a, b) | ExprKind::Min(a, b) | ExprKind::Max(a, b) => {
                self.expr(*a);
                self.expr(*b);
            }
            ExprKind::Call(callee, arguments) => {
                let mut bindings = Vec::new();
                for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
                    match *argument {
                        Argument::Value(value) => self.expr(value),
                        Argument::Array(array) => {
                            self.mention(array);
                            bindings.push(Binding {
                                argument: (self.function, array),
                                parameter: (*callee, parameter),
                            });
                        }
                        _ => todo!(),
                    }
                }
                self.calls.extend((!bindings.is_empty()).then_some(bindings));
            }
            _ => todo!(),
        }
    }

    /// Arrays that meet in a call track the same elements, so that their variables pair up.
    fn share_indices(&mut self) {
        let mut arrays = Vec::new();
        for (function, id) in self.program.functions.iter().zip((0..).map(FunctionId)) {
            let symbols = function.symbols.iter().zip((0..).map(SymbolId));
            arrays.extend(symbols.filter(|(symbol, _)| symbol.is_array).map(|(_, symbol)| (id, symbol)));
        }
        let position = |array| arrays.partition_point(|other| *other < array);
        let mut classes = UnionFind::new(arrays.len());
        for binding in self.calls.iter().flatten() {
            classes.union(position(binding.argument), position(binding.parameter));
        }
        let mut shared = vec![BTreeSet::new(); arrays.len()];
        for (at, array) in arrays.iter().enumerate() {
            shared[classes.find_mut(at)].extend(self.usage(*array).indices.drain(..));
        }
        for (at, array) in arrays.iter().enumerate() {
            self.usage(*array).indices =
                shared[classes.find_mut(at)].iter().take(MAX_TRACKED_ELEMENTS).cloned().collect();
        }
    }

    /// Aliases flow from callers to callees, and stores flow back. A function is revisited only when
    /// something about it has changed.
    fn spread_aliases_and_stores(&mut self, entry: FunctionId) {
        let parameters = &self.program[entry].symbols[..self.program[entry].arity];
        let arrays = || parameters.iter().zip((0..).map(SymbolId)).filter(|(symbol, _)| symbol.is_array);
        for (symbol, id) in arrays() {
            let alike = arrays().filter(|(other, other_id)| other.ty == symbol.ty && *other_id != id);
            self.usage((entry, id)).aliases.extend(alike.map(|(_, other_id)| other_id));
        }
        let calls = std::mem::take(&mut self.calls);
        let mut calls_around = vec![Vec::new(); self.usages.len()];
        for call in &calls {
            calls_around[call[0].argument.0.index()].push(call);
            calls_around[call[0].parameter.0.index()].push(call);
        }
        let mut pending: BTreeSet<FunctionId> = (0..self.usages.len() as u32).map(FunctionId).collect();
        while let Some(function) = pending.pop_first() {
            for stored in 0..self.program[function].arity {
                let usage = &self.usages[function.index()][stored];
                for alias in
                    usage.aliases.clone().into_iter().filter(|_| usage.is_stored_to).collect::<Vec<_>>()
                {
                    if !std::mem::replace(&mut self.usage((function, alias)).is_stored_to, true) {
                        pending.insert(function);
                    }
                }
            }
            for call in &calls_around[function.index()] {
                for Binding { argument, parameter } in call.iter().copied() {
                    if self.usage(parameter).is_stored_to
                        && !std::mem::replace(&mut self.usage(argument).is_stored_to, true)
                    {
                        pending.insert(argument.0);
                    }
                    for other in call.iter().filter(|other| other.parameter != parameter) {
                        let may_alias = other.argument == argument
                            || self.usage(argument).aliases.contains(&other.argument.1);
                        if may_alias && self.usage(parameter).aliases.insert(other.parameter.1) {
                            pending.insert(parameter.0);
                        }
                    }
                }
            }
        }
    }
}
