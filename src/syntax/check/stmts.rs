//! Statements, and the program points before them.

use super::{Checked, Checker};
use crate::program::*;
use crate::syntax::tree::{self, Id, List, Name};

impl Checker<'_> {
    pub(super) fn block(&mut self, stmts: List<Id<tree::Stmt>>) -> Checked<Block> {
        let stmts = &self.tree.blocks[stmts];
        let mut block = Block::with_capacity(stmts.len());
        self.nested_statements(stmts, &mut block)?;
        Ok(block)
    }

    fn nested_statements(&mut self, stmts: &[Id<tree::Stmt>], block: &mut Block) -> Checked<()> {
        let Some(&first) = stmts.first() else { return Ok(()) };
        self.nested(self.tree.stmts[first].span, |this| this.statements(stmts, block))
    }

    pub(super) fn statements(&mut self, stmts: &[Id<tree::Stmt>], block: &mut Block) -> Checked<()> {
        let tree = self.tree;
        for &stmt in stmts {
            match tree.stmts[stmt].kind {
                tree::StmtKind::Block(inner) => self.nested_statements(&tree.blocks[inner], block)?,
                _ => block.push(self.statement(stmt, true)?),
            }
        }
        Ok(())
    }

    pub(super) fn statement(&mut self, stmt: Id<tree::Stmt>, has_point: bool) -> Checked<StmtId> {
        let stmt = self.tree.stmts[stmt];
        // The id is taken first because points, which must be in source order, refer to it.
        let id = self.add_stmt(stmt.span, StmtKind::Skip);
        let point = has_point.then(|| self.add_point(PointKind::Statement, Some(id), stmt.span.start));
        let kind = self.statement_kind(id, stmt)?;
        self.program.stmts[id.index()] = Stmt { span: stmt.span, point, kind };
        Ok(id)
    }

    fn statement_kind(&mut self, id: StmtId, tree::Stmt { span, kind }: tree::Stmt) -> Checked<StmtKind> {
        use tree::StmtKind as Written;
        Ok(match kind {
            Written::Block(_) => unreachable!("blocks are flattened, and a `for` header holds none"),
            Written::Declare(list) => self.declaration(span, &self.tree.declarators[list])?,
            Written::Havoc(name) => {
                self.mark_assigned(name);
                StmtKind::Declare(vec![Declarator::Scalar { symbol: self.scalar(name).symbol, value: None }])
            }
            Written::Assign { place, operator, value } => self.assignment(span, place, operator, value)?,
            Written::Evaluate(call) => self.call_statement(call)?,
            Written::If { cond, then, otherwise } => StmtKind::If {
                cond: self.condition(cond)?,
                then: self.block(then)?,
                otherwise: self.block(otherwise)?,
            },
            Written::Loop { header, invariants, body } => self.repetition(id, header, invariants, body)?,
            Written::Do { body, at, cond } => self.do_while(id, body, at, cond)?,
            Written::Assume(cond) => StmtKind::Assume(self.condition(cond)?),
            Written::Assert(cond) => {
                let span = Span { end: self.tree.exprs[cond].span.end, ..span };
                StmtKind::Assert(self.condition(cond)?, self.add_check(CheckKind::Assert, span))
            }
            Written::Break => self.break_statement(span),
            Written::Continue => self.continue_statement(span),
            Written::Return(value) => self.return_statement(span, value)?,
            Written::Halt => StmtKind::Halt,
            Written::PrintAll => StmtKind::PrintAll,
            Written::Skip => StmtKind::Skip,
        })
    }

    /// An initialiser becomes assignments, which run before the next declarator.
    fn declaration(&mut self, span: Span, written: &[tree::Declarator]) -> Checked<StmtKind> {
        let mut earlier = Block::new();
        let mut declarators: Vec<Declarator> = Vec::with_capacity(written.len());
        for &declarator in written {
            self.mark_assigned(declarator.name());
            match declarator {
                tree::Declarator::Scalar { name, value } => {
                    let variable = self.variable(name);
                    let value = value.map(|value| self.value(value, variable.ty, "the variable is an `int`"));
                    declarators
                        .push(Declarator::Scalar { symbol: variable.symbol, value: value.transpose()? });
                }
                tree::Declarator::Array(array) => {
                    let assignments: Block = self.array_declarator(array, &mut declarators)?;
                    if !assignments.is_empty() {
                        earlier
                            .push(self.add_stmt(span, StmtKind::Declare(std::mem::take(&mut declarators))));
                        earlier.extend(assignments);
                    }
                }
            }
        }
        if earlier.is_empty() {
            return Ok(StmtKind::Declare(declarators));
        }
        if !declarators.is_empty() {
            earlier.push(self.add_stmt(span, StmtKind::Declare(declarators)));
        }
        Ok(StmtKind::Labelled(self.add_label(), earlier))
    }

    fn assignment(
        &mut self,
        span: Span,
        place: tree::Place,
        operator: Option<tree::Operator>,
        value: Id<tree::Expr>,
    ) -> Checked<StmtKind> {
        let name = Name { id: place.name, at: span.start };
        // Writing an element defines a name only so that no warning follows the error.
        if place.indices.len() == 0 || !self.variable(name).is_array {
            self.mark_assigned(name);
        }
        let (place, ty) = self.place(place, span.start)?;
        let end = self.tree.exprs[value].span.end;
        let value = self.value(value, ty, "it is stored in an `int`")?;
        // A `real` on the right of an `int` has just been reported.
        let operator = operator.map(|operator| self.operator(operator, ty, value, end).0);
        Ok(StmtKind::Assign { place, operator, value })
    }
}
