//! Statements, and the points before them.

use super::Lowering;
use super::conditions::Test;
use super::symbols::Component;
use crate::c::jumps::{LoopNode, Node, NodeKind};
use crate::c::memory::Region;
use crate::c::refusal::{Outcome, invalid};
use crate::c::tree::{self, Content, Declaration, LabelId, Loop, Stmt};
use crate::c::types::{Length, ObjectId};
use crate::program::{CheckKind, Comparison, CondId, ExprId, Label, PointKind, Span, StmtKind};

fn label_of(label: LabelId) -> Label {
    Label(label.0 as u32)
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: &[Stmt]) -> Outcome<()> {
        let mut is_bypassed: bool = false;
        for stmt in block {
            let first: usize = self.out.len();
            self.build.span = stmt.span;
            match stmt.kind {
                // Each jump to this label fails by itself. The failure after it needs a check only if
                // the statement before leads there too.
                tree::StmtKind::Label { label, .. } if self.doomed[label.0] => {
                    is_bypassed = self.out.last().is_some_and(|node| !node.falls());
                }
                _ if std::mem::take(&mut is_bypassed) => self.emit(StmtKind::Halt),
                _ => self.statement(stmt)?,
            }
            if stmt.is_written {
                self.add_point(first, stmt.span);
            }
            self.merge_declarations(first);
        }
        Ok(())
    }

    /// Puts a point before the nodes from `first` on.
    fn add_point(&mut self, first: usize, span: Span) {
        // A statement of the user's that is inside an expression or a branch keeps its own point.
        if self
            .out
            .get(first)
            .is_none_or(|node| node.point.is_some() || matches!(node.kind, NodeKind::Label { .. }))
        {
            self.out.insert(first, Node::new(span, NodeKind::Plain(StmtKind::Skip)));
        }
        self.out[first].point = Some(PointKind::Statement);
        self.out[first].span = span;
    }

    /// If the nodes from `first` on are all declarations, makes them one.
    fn merge_declarations(&mut self, first: usize) {
        let is_declaration = |node: &Node| matches!(node.kind, NodeKind::Plain(StmtKind::Declare(_)));
        if !self.out[first..].iter().all(is_declaration) {
            return;
        }
        // A node before `first` must stay as it is, since a pending value may have been marked after it.
        for node in self.out.split_off(first) {
            let is_own: bool = self.out.len() > first;
            match (self.out.last_mut(), node) {
                (
                    Some(Node { kind: NodeKind::Plain(StmtKind::Declare(earlier)), .. }),
                    Node { kind: NodeKind::Plain(StmtKind::Declare(later)), point: None, .. },
                ) if is_own => earlier.extend(later),
                (_, node) => self.out.push(node),
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) -> Outcome<()> {
        match &stmt.kind {
            tree::StmtKind::Declare(declaration) => self.declare(declaration)?,
            tree::StmtKind::Measure(holder, length) => {
                let value: ExprId = self.number(length)?;
                self.define_number(*holder, value)?;
                let held: ExprId = self.read_scalar(Region::root(*holder), Component::Value);
                let is_size: CondId = self.build.compare_with(Comparison::Ge, held, 0);
                self.require(is_size, CheckKind::Bounds, stmt.span);
            }
            tree::StmtKind::Evaluate(expr) => self.effect(expr)?,
            tree::StmtKind::If(cond, then, otherwise) => {
                match (self.failure(then), self.failure(otherwise)) {
                    (Some(span), _) => self.assert_then(cond, false, span, |this| this.block(otherwise))?,
                    (_, Some(span)) => self.assert_then(cond, true, span, |this| this.block(then))?,
                    _ => self.branch(cond, |this| this.block(then), |this| this.block(otherwise))?,
                }
            }
            tree::StmtKind::Loop(repeated) => self.repeat(stmt.span, stmt.is_written, repeated)?,
            tree::StmtKind::Label { label, is_named } => {
                self.push(NodeKind::Label { label: label_of(*label), is_named: *is_named });
            }
            tree::StmtKind::Goto { label, .. } if self.doomed[label.0] => self.fail(stmt.span)?,
            tree::StmtKind::Goto { label, visible } => self.goto(*label, *visible)?,
            tree::StmtKind::Return(_)
                if !stmt.is_written && self.out.last().is_some_and(|node| !node.falls()) => {}
            tree::StmtKind::Return(value) => {
                let value: Option<ExprId> = value.as_ref().map(|value| self.number(value)).transpose()?;
                self.build.span = stmt.span;
                self.emit(StmtKind::Return(value));
            }
        }
        Ok(())
    }

    /// Where a branch fails, if that is all that it does and no jump leads into it.
    fn failure(&self, branch: &[Stmt]) -> Option<Span> {
        let is_plain = |stmt: &Stmt| match stmt.kind {
            tree::StmtKind::Label { label, .. } => self.doomed[label.0],
            tree::StmtKind::Evaluate(_) | tree::StmtKind::Goto { .. } | tree::StmtKind::Return(_) => true,
            _ => false,
        };
        let span: Span = match branch.first()? {
            Stmt { span, kind: tree::StmtKind::Goto { label, .. }, .. } if self.doomed[label.0] => *span,
            _ => self.funnels.failure_of(branch)?,
        };
        branch.iter().all(is_plain).then_some(span)
    }

    /// A variable whose declaration is jumped over is arbitrary.
    fn goto(&mut self, label: LabelId, visible: Option<ObjectId>) -> Outcome<()> {
        for object in self.tree.skipped(visible, self.tree[self.routine].labels[label.0]) {
            if self.tree[object].ty.lengths().iter().any(|length| !matches!(length, Length::Fixed(_))) {
                return Err(invalid(
                    self.build.span,
                    "this jumps into the scope of an array of variable length",
                ));
            }
            self.declare(&Declaration { object, length: None, content: Content::Arbitrary })?;
        }
        self.push(NodeKind::Goto(label_of(label)));
        Ok(())
    }

    fn repeat(&mut self, span: Span, is_written: bool, repeated: &Loop) -> Outcome<()> {
        let (after, mut again) = (label_of(repeated.after), label_of(repeated.again));
        let unnamed = |label: Label| Node::new(span, NodeKind::Label { label, is_named: false });
        if !repeated.tests_first && repeated.cond.value() == Some(0) && repeated.invariants.is_empty() {
            self.block(&repeated.body)?;
            self.out.extend([unnamed(again), unnamed(after)]);
            return Ok(());
        }
        let (init, ()) = self.apart(|this| this.block(&repeated.init))?;
        let (invariants, ()) =
            self.apart(|this| repeated.invariants.iter().try_for_each(|it| this.effect(it)))?;
        let (testing, test): (Vec<Node>, Test) = self.apart(|this| this.test(&repeated.cond))?;
        let (step, ()) = self.apart(|this| repeated.step.iter().try_for_each(|it| this.effect(it)))?;
        let (mut body, ()) = self.apart(|this| this.block(&repeated.body))?;
        self.build.span = span;

        // A test that needs statements, or that comes last, is in the body of an endless loop.
        let mut cond: CondId = test.cond;
        if !repeated.tests_first || !testing.is_empty() {
            cond = self.build.constant(true);
            let (mut testing, ()) = self.apart(|this| {
                this.out = testing;
                let ends: Test = this.negated(test);
                this.emit_if(ends, vec![Node::new(span, NodeKind::Goto(after))], Vec::new());
                if !repeated.tests_first {
                    this.add_point(0, repeated.cond.span);
                }
                Ok(())
            })?;
            if repeated.tests_first {
                body.splice(0..0, testing);
            } else {
                body.push(unnamed(again));
                body.append(&mut testing);
                again = self.labels.fresh();
            }
        }
        let repeated =
            LoopNode { is_head_hidden: !is_written, init, invariants, cond, step, body, after, again };
        self.push(NodeKind::Loop(Box::new(repeated)));
        Ok(())
    }
}
