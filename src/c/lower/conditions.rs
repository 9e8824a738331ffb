//! Conditions, and the statements that test them.

use super::Lowering;
use super::pointers::Pointer;
use super::symbols::Component;
use crate::c::jumps::{Node, NodeKind};
use crate::c::memory::Region;
use crate::c::refusal::Outcome;
use crate::c::tree::{Expr, ExprKind};
use crate::c::types::Integer;
use crate::program::{
    CheckKind, CheckRole, Comparison, CondId, Declarator, ExprId, Label, Span, StmtKind, SymbolId,
};

/// A condition to test after the statements just written. Where an operand of `&&` or `||` needs
/// statements, the operands before it have jumped to one of the labels, which the user of the test places.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) cond: CondId,
    on_true: Label,
    on_false: Label,
}

impl Lowering<'_> {
    pub(super) fn test(&mut self, expr: &Expr) -> Outcome<Test> {
        let (on_true, on_false) = (self.labels.fresh(), self.labels.fresh());
        Ok(Test { cond: self.condition(expr, on_true, on_false)?, on_true, on_false })
    }

    pub(super) fn negated(&mut self, test: Test) -> Test {
        Test { cond: self.build.not(test.cond), on_true: test.on_false, on_false: test.on_true }
    }

    fn has_jumped(&self, test: Test) -> bool {
        self.used_labels.contains(&test.on_true) || self.used_labels.contains(&test.on_false)
    }

    fn condition(&mut self, expr: &Expr, on_true: Label, on_false: Label) -> Outcome<CondId> {
        match &expr.kind {
            ExprKind::Not(inner) => {
                let cond: CondId = self.condition(inner, on_false, on_true)?;
                Ok(self.build.not(cond))
            }
            ExprKind::All(operands) => self.chain(true, operands, on_true, on_false),
            ExprKind::Any(operands) => self.chain(false, operands, on_true, on_false),
            ExprKind::Compare(relation, left, right) if left.ty.is_pointer() => {
                self.compare_pointers(expr.span, *relation, left, right)
            }
            ExprKind::Compare(relation, left, right) => {
                let [left, right] = self.both_numbers(left, right)?;
                Ok(self.build.compare(*relation, left, right))
            }
            ExprKind::Convert(inner) if keeps_zero(inner, expr) => self.condition(inner, on_true, on_false),
            ExprKind::After(block, value) => {
                self.block(block)?;
                self.condition(value, on_true, on_false)
            }
            ExprKind::ForAll(variable, operands) => {
                let [from, to] = self.both_numbers(&operands[0], &operands[1])?;
                let index: SymbolId = self.symbol(Region::root(*variable), Component::Value);
                let was_in_hint: bool = std::mem::replace(&mut self.is_in_hint, true);
                let body: Test = self.test(&operands[2])?;
                self.is_in_hint = was_in_hint;
                Ok(self.build.for_all(index, from, to, body.cond))
            }
            _ if expr.ty.is_pointer() => {
                let pointer: Pointer = self.pointer(expr)?;
                Ok(self.is_not_null(&pointer))
            }
            _ => {
                let value: ExprId = self.number(expr)?;
                Ok(self.build.compare_with(Comparison::Ne, value, 0))
            }
        }
    }

    fn chain(
        &mut self,
        is_conjunction: bool,
        operands: &[Expr],
        on_true: Label,
        on_false: Label,
    ) -> Outcome<CondId> {
        let settled: Label = if is_conjunction { on_false } else { on_true };
        let mut pending: Vec<CondId> = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            let next: Label = self.labels.fresh();
            let is_last: bool = position + 1 == operands.len();
            let (on_true, on_false) = match is_conjunction {
                _ if is_last => (on_true, on_false),
                true => (next, on_false),
                false => (on_true, next),
            };
            let (statements, cond) = self.apart(|this| this.condition(operand, on_true, on_false))?;
            if !statements.is_empty() {
                self.settle(is_conjunction, &mut pending, settled);
                self.out.extend(statements);
            }
            pending.push(cond);
            if self.used_labels.contains(&next) {
                self.settle(is_conjunction, &mut pending, settled);
                self.push(NodeKind::Label { label: next, is_named: false });
            }
        }
        Ok(self.build.connect(is_conjunction, pending))
    }

    /// Tests the pending operands of a chain now, and jumps to `settled` if they decide it.
    fn settle(&mut self, is_conjunction: bool, pending: &mut Vec<CondId>, settled: Label) {
        let all: CondId = self.build.connect(is_conjunction, std::mem::take(pending));
        let decides: CondId = if is_conjunction { self.build.not(all) } else { all };
        if self.build.truth(decides) != Some(false) {
            self.used_labels.insert(settled);
            let jump: Vec<Node> = vec![Node::new(self.build.span, NodeKind::Goto(settled))];
            self.push(NodeKind::If(decides, jump, Vec::new()));
        }
    }

    pub(super) fn emit_if(&mut self, test: Test, mut then: Vec<Node>, mut otherwise: Vec<Node>) {
        for (label, branch) in [(test.on_true, &mut then), (test.on_false, &mut otherwise)] {
            if self.used_labels.contains(&label) {
                branch.insert(0, Node::new(self.build.span, NodeKind::Label { label, is_named: false }));
            }
        }
        self.push(NodeKind::If(test.cond, then, otherwise));
    }

    pub(super) fn branch(
        &mut self,
        cond: &Expr,
        then: impl FnOnce(&mut Self) -> Outcome<()>,
        otherwise: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        let span: Span = self.build.span;
        let test: Test = self.test(cond)?;
        let (then, otherwise) = (self.apart(then)?.0, self.apart(otherwise)?.0);
        self.build.span = span;
        self.emit_if(test, then, otherwise);
        Ok(())
    }

    /// The values that `translate` gives for the first branch if the condition holds, and else for the second.
    pub(super) fn either<const N: usize>(
        &mut self,
        cond: &Expr,
        branches: [&Expr; 2],
        mut translate: impl FnMut(&mut Self, &Expr) -> Outcome<[ExprId; N]>,
    ) -> Outcome<[ExprId; N]> {
        let test: Test = self.test(cond)?;
        let (mut then, first) = self.apart(|this| translate(this, branches[0]))?;
        let (mut otherwise, second) = self.apart(|this| translate(this, branches[1]))?;
        if N == 1 && then.is_empty() && otherwise.is_empty() && !self.has_jumped(test) {
            return Ok([self.build.select(test.cond, first[0], second[0]); N]);
        }
        let values: [ExprId; N] = std::array::from_fn(|position| {
            let (first, second) = (first[position], second[position]);
            if self.build.value(first).is_some() && self.build.value(first) == self.build.value(second) {
                return first;
            }
            let (symbol, read) = self.build.temporary(&[first, second]);
            for (branch, value) in [(&mut then, first), (&mut otherwise, second)] {
                let declare = StmtKind::Declare(vec![Declarator::Scalar { symbol, value: Some(value) }]);
                branch.push(Node::new(self.build.span, NodeKind::Plain(declare)));
            }
            read
        });
        self.emit_if(test, then, otherwise);
        Ok(values)
    }

    /// 1 if the expression is not zero, and 0 otherwise.
    pub(super) fn flag(&mut self, expr: &Expr) -> Outcome<ExprId> {
        let [one, zero] = [1, 0].map(|value| Expr::constant(expr.span, Integer::INT, value));
        let [flag] = self.either(expr, [&one, &zero], |this, value| Ok([this.number(value)?]))?;
        Ok(flag)
    }

    pub(super) fn assert(&mut self, test: Test, span: Span) {
        self.build.span = span;
        let check = self.build.new_check(CheckKind::Assert, CheckRole::Plain, span);
        self.insist(test, |cond| StmtKind::Assert(cond, check));
    }

    pub(super) fn assume(&mut self, test: Test) {
        self.insist(test, StmtKind::Assume);
    }

    /// Lets a run go on only if the test holds.
    fn insist(&mut self, test: Test, statement: impl Fn(CondId) -> StmtKind) {
        self.emit(statement(test.cond));
        if self.used_labels.contains(&test.on_false) {
            self.used_labels.insert(test.on_true);
            self.push(NodeKind::Goto(test.on_true));
            self.push(NodeKind::Label { label: test.on_false, is_named: false });
            let never: CondId = self.build.constant(false);
            self.emit(statement(never));
            self.emit(StmtKind::Halt);
        } else if self.build.truth(test.cond) == Some(false) {
            self.emit(StmtKind::Halt);
        }
        if self.used_labels.contains(&test.on_true) {
            self.push(NodeKind::Label { label: test.on_true, is_named: false });
        }
    }

    /// An `if` one of whose branches fails at `span`: asserts that the condition is `expected`, and goes on.
    pub(super) fn assert_then(
        &mut self,
        cond: &Expr,
        expected: bool,
        span: Span,
        rest: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        let test: Test = self.test(cond)?;
        let test: Test = if expected { test } else { self.negated(test) };
        self.assert(test, span);
        rest(self)
    }

    pub(super) fn fail(&mut self, span: Span) -> Outcome<()> {
        self.assert_then(&Expr::constant(span, Integer::INT, 0), true, span, |_| Ok(()))
    }
}

/// Whether the conversion gives zero for zero alone.
fn keeps_zero(from: &Expr, to: &Expr) -> bool {
    match (from.ty.integer(), to.ty.integer()) {
        (_, Some(Integer::Bool | Integer::Mathematical)) => true,
        (Some(from), Some(Integer::Machine(to))) => from.width().is_some_and(|from| from.bits <= to.bits),
        _ => false,
    }
}
