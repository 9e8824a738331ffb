//! The uses of a function's symbols, in the order of the text.

use crate::program::*;

/// One thing that the text does.
#[derive(Clone, Copy)]
pub(super) enum Use<'a> {
    /// The symbol's name appears, for whatever purpose.
    Mention(SymbolId),
    /// The name is assigned or declared. This comes before the mention that a declaration is.
    Rebinding {
        symbol: SymbolId,
        /// Whether this is a declaration that every run of the function passes, if it gets that far.
        is_sure_declaration: bool,
    },
    Access {
        array: SymbolId,
        index: ExprId,
        is_read: bool,
        is_store: bool,
    },
    Call(FunctionId, &'a [Argument]),
    /// A statement or a comparison ends, so what comes next is computed apart from it.
    EndOfClause,
    /// A statement ends that no loop is around, so control never comes back to what it holds.
    EndOfPassage(StmtId),
}

pub(super) fn walk<'a>(program: &'a Program, function: &Function, visit: impl FnMut(Use<'a>)) {
    let mut walker = Walker { program, visit, loops: 0 };
    for stmt in &function.body {
        walker.stmt(*stmt, true);
    }
}

struct Walker<'a, V> {
    program: &'a Program,
    visit: V,
    /// How many loops are around the present place.
    loops: u32,
}

impl<'a, V: FnMut(Use<'a>)> Walker<'a, V> {
    fn nested<'s>(&mut self, stmts: impl IntoIterator<Item = &'s StmtId>) {
        for stmt in stmts {
            self.stmt(*stmt, false);
        }
    }

    fn stmt(&mut self, id: StmtId, is_outermost: bool) {
        match &self.program[id].kind {
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    self.declarator(declarator, is_outermost);
                }
            }
            StmtKind::Assign { place, operator, value } => {
                self.place(*place);
                self.expr(*value);
                (self.visit)(match *place {
                    Place::Scalar(symbol) => Use::Rebinding { symbol, is_sure_declaration: false },
                    Place::Element { array, index, .. } => {
                        Use::Access { array, index, is_read: operator.is_some(), is_store: true }
                    }
                });
            }
            StmtKind::Evaluate(value) | StmtKind::Return(Some(value)) => self.expr(*value),
            StmtKind::If { cond, then, otherwise } => {
                self.cond(*cond);
                self.nested(then.iter().chain(otherwise));
            }
            StmtKind::Loop { init, invariants, cond, step, body, .. } => {
                self.loops += 1;
                self.nested(init.iter().chain(invariants));
                self.cond(*cond);
                self.nested(body.iter().chain(step));
                self.loops -= 1;
            }
            StmtKind::Labelled(_, body) => self.nested(body),
            StmtKind::Assume(cond) | StmtKind::Assert(cond, _) => self.cond(*cond),
            StmtKind::Print(values) => {
                for value in values {
                    self.expr(*value);
                    (self.visit)(Use::EndOfClause);
                }
            }
            StmtKind::Leave(_)
            | StmtKind::Break
            | StmtKind::Continue
            | StmtKind::Return(None)
            | StmtKind::Halt
            | StmtKind::PrintAll
            | StmtKind::Skip => {}
        }
        (self.visit)(Use::EndOfClause);
        if self.loops == 0 {
            (self.visit)(Use::EndOfPassage(id));
        }
    }

    fn declarator(&mut self, declarator: &Declarator, is_sure_declaration: bool) {
        let (symbol, operands) = match *declarator {
            Declarator::Scalar { symbol, value } => (symbol, [value, None]),
            Declarator::Array { symbol, size, fill, .. } => (symbol, [Some(size), fill]),
        };
        for operand in operands.into_iter().flatten() {
            self.expr(operand);
        }
        (self.visit)(Use::Rebinding { symbol, is_sure_declaration });
        (self.visit)(Use::Mention(symbol));
        (self.visit)(Use::EndOfClause);
    }

    fn cond(&mut self, id: CondId) {
        match &self.program[id] {
            Cond::Constant(_) | Cond::Either => {}
            Cond::Compare(_, left, right) => {
                self.expr(*left);
                self.expr(*right);
                (self.visit)(Use::EndOfClause);
            }
            Cond::Not(inner) => self.cond(*inner),
            Cond::All(parts) | Cond::Any(parts) => {
                for part in parts {
                    self.cond(*part);
                }
            }
            Cond::ForAll { index, from, to, body } => {
                self.expr(*from);
                self.expr(*to);
                (self.visit)(Use::Rebinding { symbol: *index, is_sure_declaration: false });
                self.cond(*body);
            }
        }
    }

    fn place(&mut self, place: Place) {
        match place {
            Place::Scalar(symbol) => (self.visit)(Use::Mention(symbol)),
            Place::Element { array, index, .. } => {
                self.expr(index);
                (self.visit)(Use::Mention(array));
            }
        }
    }

    fn expr(&mut self, id: ExprId) {
        match &self.program[id].kind {
            ExprKind::Literal(_) | ExprKind::Nondet => {}
            ExprKind::Read(place) => {
                self.place(*place);
                if let Place::Element { array, index, .. } = *place {
                    (self.visit)(Use::Access { array, index, is_read: true, is_store: false });
                }
            }
            ExprKind::Len(array) => (self.visit)(Use::Mention(*array)),
            ExprKind::Negate(inner)
            | ExprKind::Abs(inner)
            | ExprKind::Floor(inner)
            | ExprKind::Wrap(inner, _)
            | ExprKind::Within(inner, ..) => self.expr(*inner),
            ExprKind::Binary(_, a, b)
            | ExprKind::Rand(a, b)
            | ExprKind::Min(a, b)
            | ExprKind::Max(a, b)
            | ExprKind::Index { index: a, length: b, .. } => {
                self.expr(*a);
                self.expr(*b);
            }
            ExprKind::Select(cond, a, b) => {
                self.cond(*cond);
                self.expr(*a);
                self.expr(*b);
            }
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments),
        }
    }

    fn call(&mut self, callee: FunctionId, arguments: &'a [Argument]) {
        for argument in arguments {
            match *argument {
                Argument::Value(value) => self.expr(value),
                Argument::Array(symbol) | Argument::Shared(symbol) => (self.visit)(Use::Mention(symbol)),
            }
        }
        (self.visit)(Use::Call(callee, arguments));
        for argument in arguments {
            if let Argument::Shared(symbol) = *argument {
                (self.visit)(Use::Rebinding { symbol, is_sure_declaration: false });
            }
        }
    }
}
