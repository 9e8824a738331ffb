//! Loops, and the jumps within them.

use super::{Checked, Checker};
use crate::program::*;
use crate::syntax::tree::{self, Header, Hint, Id, List};

impl Checker<'_> {
    pub(super) fn repetition(
        &mut self,
        id: StmtId,
        header: Header,
        hints: List<Hint>,
        body: List<Id<tree::Stmt>>,
    ) -> Checked<StmtKind> {
        let head: PointId = self.add_point(PointKind::LoopHead, Some(id), self.program[id].span.start);
        let init: Option<StmtId> = header.init.map(|init| self.statement(init, false)).transpose()?;
        let cond: CondId = match header.cond {
            Some(cond) => self.condition(cond)?,
            None => self.add_cond(Cond::Constant(true)),
        };
        let step: Option<StmtId> = header.step.map(|step| self.statement(step, false)).transpose()?;
        let mut invariants = Block::new();
        for &hint in &self.tree.hints[hints] {
            invariants.push(self.hint(hint)?);
        }
        let body: Block = self.loop_body(body, None)?;
        Ok(StmtKind::Loop { head, init, invariants, cond, step, body })
    }

    /// An endless loop, whose body ends in a `break` unless the condition holds. Its `while` is at `at`.
    pub(super) fn do_while(
        &mut self,
        id: StmtId,
        body: List<Id<tree::Stmt>>,
        at: u32,
        cond: Id<tree::Expr>,
    ) -> Checked<StmtKind> {
        let span: Span = self.program[id].span;
        let head: PointId = self.add_point(PointKind::LoopHead, Some(id), span.start);
        let label: Label = self.add_label();
        let body: Block = self.loop_body(body, Some(label))?;
        let body: StmtId = self.add_stmt(span, StmtKind::Labelled(label, body));

        let span = Span { start: at, ..span };
        let cond: CondId = self.condition(cond)?;
        let otherwise: Block = vec![self.add_stmt(span, StmtKind::Break)];
        let test: StmtId = self.add_stmt(span, StmtKind::If { cond, then: Block::new(), otherwise });
        self.program.stmts[test.index()].point = Some(self.add_point(PointKind::Statement, Some(test), at));
        let cond: CondId = self.add_cond(Cond::Constant(true));
        Ok(StmtKind::Loop {
            head,
            init: None,
            invariants: Block::new(),
            cond,
            step: None,
            body: vec![body, test],
        })
    }

    fn loop_body(&mut self, body: List<Id<tree::Stmt>>, label: Option<Label>) -> Checked<Block> {
        self.open_loops.push(label);
        let body: Block = self.block(body)?;
        self.open_loops.pop();
        Ok(body)
    }

    pub(super) fn break_statement(&mut self, span: Span) -> StmtKind {
        if self.open_loops.is_empty() {
            self.error(span, "`break` is outside any loop", None);
        }
        StmtKind::Break
    }

    pub(super) fn continue_statement(&mut self, span: Span) -> StmtKind {
        match self.open_loops.last() {
            Some(&Some(label)) => return StmtKind::Leave(label),
            Some(None) => {}
            None => self.error(span, "`continue` is outside any loop", None),
        }
        StmtKind::Continue
    }
}
