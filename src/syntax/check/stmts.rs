//! Statements, and the program points before them.

use super::{Checked, Checker, push};
use crate::program::Diagnostic;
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

    fn statement(&mut self, stmt: Id<tree::Stmt>, has_point: bool) -> Checked<StmtId> {
        let stmt = self.tree.stmts[stmt];
        // The id is taken first because points, which must be in source order, refer to it.
        let id = StmtId(push(
            &mut self.program.stmts,
            Stmt { span: stmt.span, point: None, kind: StmtKind::Skip },
        ));
        let point = has_point.then(|| self.add_point(PointKind::Statement, Some(id), stmt.span.start));
        let kind = self.statement_kind(id, stmt)?;
        self.program.stmts[id.index()] = Stmt { span: stmt.span, point, kind };
        Ok(id)
    }

    fn statement_kind(&mut self, id: StmtId, tree::Stmt { span, kind }: tree::Stmt) -> Checked<StmtKind> {
        use tree::StmtKind as Written;
        Ok(match kind {
            Written::Block(_) => unreachable!("blocks are flattened, and a `for` header holds none"),
            Written::Declare(list) => {
                let written = &self.tree.declarators[list];
                let mut declarators = Vec::with_capacity(written.len());
                for &declarator in written {
                    declarators.push(self.declarator(declarator)?);
                }
                StmtKind::Declare(declarators)
            }
            Written::Havoc(name) => {
                self.scope.mark_assigned(name);
                StmtKind::Declare(vec![Declarator::Scalar { symbol: self.scalar(name).symbol, value: None }])
            }
            Written::Assign { place, operator, value } => self.assignment(span, place, operator, value)?,
            Written::Evaluate(call) => StmtKind::Evaluate(self.dropped_call(call)?),
            Written::If { cond, then, otherwise } => StmtKind::If {
                cond: self.condition(cond)?,
                then: self.block(then)?,
                otherwise: self.block(otherwise)?,
            },
            Written::Loop { init, cond, step, body } => {
                let head = self.add_point(PointKind::LoopHead, Some(id), span.start);
                let init = init.map(|init| self.statement(init, false)).transpose()?;
                let cond = match cond {
                    Some(cond) => self.condition(cond)?,
                    None => self.add_cond(Cond::Constant(true)),
                };
                let step = step.map(|step| self.statement(step, false)).transpose()?;
                self.open_loops += 1;
                let body = self.block(body)?;
                self.open_loops -= 1;
                StmtKind::Loop { head, init, invariants: Block::new(), cond, step, body }
            }
            Written::Assume(cond) => StmtKind::Assume(self.condition(cond)?),
            Written::Assert(cond) => {
                let span = Span { end: self.tree.exprs[cond].span.end, ..span };
                StmtKind::Assert(self.condition(cond)?, self.add_check(CheckKind::Assert, span))
            }
            Written::Break => self.jump(span, "break", StmtKind::Break),
            Written::Continue => self.jump(span, "continue", StmtKind::Continue),
            Written::Return(value) => StmtKind::Return(value.map(|value| self.returned(value)).transpose()?),
            Written::Skip => StmtKind::Skip,
        })
    }

    fn declarator(&mut self, declarator: tree::Declarator) -> Checked<Declarator> {
        let variable = self.scope.variable(declarator.name());
        Ok(match declarator {
            tree::Declarator::Scalar { value, .. } => {
                let value = value.map(|value| self.value(value, variable.ty, "the variable is an `int`"));
                Declarator::Scalar { symbol: variable.symbol, value: value.transpose()? }
            }
            tree::Declarator::Array { name, size, end } => Declarator::Array {
                symbol: variable.symbol,
                size: self.value(size, Type::Int, "a size is an `int`")?,
                check: Some(self.add_check(CheckKind::Bounds, Span { start: name.at, end })),
                fill: None,
            },
        })
    }

    fn assignment(
        &mut self,
        span: Span,
        place: tree::Place,
        operator: Option<tree::Operator>,
        value: Id<tree::Expr>,
    ) -> Checked<StmtKind> {
        self.scope.mark_assigned(Name { id: place.name, at: span.start });
        let (place, ty) = self.place(place, span.start)?;
        let end = self.tree.exprs[value].span.end;
        let value = self.value(value, ty, "it is stored in an `int`")?;
        // A `real` on the right of an `int` has just been reported.
        let operator = operator.map(|operator| self.operator(operator, ty, value, end).0);
        Ok(StmtKind::Assign { place, operator, value })
    }

    fn jump(&mut self, span: Span, keyword: &str, kind: StmtKind) -> StmtKind {
        if self.open_loops == 0 {
            self.errors
                .add(|| Diagnostic::error(format!("`{keyword}` is outside any loop")).with_label(span, ""));
        }
        kind
    }

    fn returned(&mut self, value: Id<tree::Expr>) -> Checked<ExprId> {
        let result = self.program[self.function].result;
        if result.is_none() {
            let (message, help) = match self.function {
                FunctionId::TOP_LEVEL => ("the top level returns no value", "`return;` ends the program"),
                _ => ("this function has no result type", "add `-> int` or `-> real` after its parameters"),
            };
            let span = self.tree.exprs[value].span;
            self.errors.add(|| Diagnostic::error(message).with_label(span, "").with_help(Some(help)));
        }
        self.value(value, result.unwrap_or(Type::Real), "the function returns an `int`")
    }
}
