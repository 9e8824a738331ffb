//! Translates expressions and conditions.

use super::emitter::{Emitter, Jumps};
use super::instruction::{Op, Operand};
use crate::concrete::arithmetic::{Binary, Unary};
use crate::concrete::choice::Site;
use crate::program::{
    Argument, CheckId, Comparison, Cond, CondId, ExprId, ExprKind, FunctionId, Operator, Place, SymbolId,
};

/// The steps of finding an element, beyond those of its index.
const ELEMENT_STEPS: u32 = 4;

impl Emitter<'_> {
    /// Evaluates an expression. A variable is not read until the next instruction, which must use it.
    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        let expr = &self.program[id];
        match expr.kind {
            ExprKind::Literal(ref value) => {
                self.steps += 1;
                self.constant(value.clone())
            }
            ExprKind::Read(Place::Scalar(symbol)) => {
                self.steps += 1;
                self.note_read(symbol, expr.span);
                Operand::slot(symbol.0)
            }
            ExprKind::Within(inner, width, check) => {
                self.steps += 1;
                let value: Operand = self.operand(inner);
                let low: Operand = self.constant(width.lowest());
                let high: Operand = self.constant(width.highest());
                self.emit(Op::Confine { value, low, comparison: Comparison::Le, high, check: Some(check) });
                value
            }
            ExprKind::Index { index, length, check } => {
                self.steps += 1;
                let (value, high) = self.operands(index, length);
                self.confine_index(value, high, Some(check));
                value
            }
            _ => {
                // The result's slot may serve the operands until then, which keeps frames small.
                self.evaluate_into(self.free, id);
                Operand::slot(self.temporary())
            }
        }
    }

    /// Reads a variable at once if evaluating `next` could change it or make a choice before it.
    pub(super) fn hold(&mut self, operand: Operand, next: ExprId) -> Operand {
        let is_variable =
            !operand.is_constant() && operand.index() < self.program[self.function].symbols.len();
        if !is_variable
            || matches!(self.program[next].kind, ExprKind::Literal(_) | ExprKind::Read(Place::Scalar(_)))
        {
            return operand;
        }
        let to: u32 = self.temporary();
        self.emit(Op::Copy { to, from: operand });
        Operand::slot(to)
    }

    fn operands(&mut self, left: ExprId, right: ExprId) -> (Operand, Operand) {
        let first: Operand = self.operand(left);
        let first: Operand = self.hold(first, right);
        (first, self.operand(right))
    }

    /// Only the last instruction writes `to`, so the expression may read it.
    pub(super) fn evaluate_into(&mut self, to: u32, id: ExprId) {
        let expr = &self.program[id];
        let free: u32 = self.free;
        self.steps += 1;
        match expr.kind {
            ExprKind::Literal(_)
            | ExprKind::Read(Place::Scalar(_))
            | ExprKind::Within(..)
            | ExprKind::Index { .. } => {
                self.steps -= 1;
                let from: Operand = self.operand(id);
                self.emit(Op::Copy { to, from });
            }
            ExprKind::Read(Place::Element { array, index, check }) => {
                let index: Operand = self.locate(array, index, check);
                self.note_read(array, expr.span);
                self.emit(Op::Load { to, array: array.0, index });
            }
            ExprKind::Negate(inner) => self.unary(to, Unary::Negate, inner),
            ExprKind::Abs(inner) => self.unary(to, Unary::Abs, inner),
            ExprKind::Floor(inner) => self.unary(to, Unary::Floor, inner),
            ExprKind::Wrap(inner, width) => self.unary(to, Unary::Wrap(width), inner),
            ExprKind::Binary(operator, left, right) => {
                let first: Operand = self.operand(left);
                self.apply(to, operator, first, right);
            }
            ExprKind::Min(left, right) | ExprKind::Max(left, right) => {
                let operator = if matches!(expr.kind, ExprKind::Min(..)) { Binary::Min } else { Binary::Max };
                let (left, right) = self.operands(left, right);
                self.emit(Op::Binary { to, operator, left, right });
            }
            ExprKind::Nondet => _ = self.emit(Op::Choose { to, site: Site::Nondet(id) }),
            ExprKind::Rand(low, high) => {
                let (low, high) = self.operands(low, high);
                self.emit(Op::Rand { to, expr: id, low, high });
            }
            ExprKind::Len(array) => _ = self.emit(Op::Length { to, array: array.0, index: None }),
            ExprKind::Select(cond, then, otherwise) => {
                let to_otherwise: Jumps = self.branch(cond, false);
                self.evaluate_into(to, then);
                let to_end: usize = self.jump();
                self.land(to_otherwise);
                self.evaluate_into(to, otherwise);
                self.land(vec![to_end]);
            }
            ExprKind::Call(callee, ref arguments) => {
                let result: u32 = self.call(id, callee, arguments);
                if self.program[callee].result.is_some() {
                    self.emit(Op::Copy { to, from: Operand::slot(result) });
                }
            }
        }
        self.free = free;
    }

    fn unary(&mut self, to: u32, operator: Unary, inner: ExprId) {
        let from: Operand = self.operand(inner);
        self.emit(Op::Unary { to, operator, from });
    }

    /// Evaluates `right`, checks it if the operator says so, and combines it with `left`.
    pub(super) fn apply(&mut self, to: u32, operator: Operator, left: Operand, right: ExprId) {
        let requirement: Option<(Comparison, CheckId)> = match operator {
            Operator::Quotient(check) | Operator::Remainder(check) | Operator::Divide(check) => {
                check.map(|check| (Comparison::Ne, check))
            }
            Operator::ShiftLeft(check) | Operator::ShiftRight(check) => {
                check.map(|check| (Comparison::Ge, check))
            }
            _ => None,
        };
        let mut left: Operand = self.hold(left, right);
        if requirement.is_some() && !left.is_constant() {
            // The left operand is chosen before the check can fail.
            let copy: u32 = self.temporary();
            self.emit(Op::Copy { to: copy, from: left });
            left = Operand::slot(copy);
        }
        let right: Operand = self.operand(right);
        if let Some((comparison, check)) = requirement {
            self.emit(Op::Require { value: right, comparison, check: Some(check) });
        }
        self.emit(Op::Binary { to, operator: operator.into(), left, right });
    }

    /// Evaluates an index and checks it against its array.
    pub(super) fn locate(&mut self, array: SymbolId, index: ExprId, check: Option<CheckId>) -> Operand {
        let index: Operand = self.operand(index);
        let length: u32 = self.temporary();
        self.steps += ELEMENT_STEPS;
        self.emit(Op::Length { to: length, array: array.0, index: Some(index) });
        self.confine_index(index, Operand::slot(length), check);
        self.free = length;
        index
    }

    fn confine_index(&mut self, value: Operand, length: Operand, check: Option<CheckId>) {
        let low = Operand::ZERO;
        self.emit(Op::Confine { value, low, comparison: Comparison::Lt, high: length, check });
    }

    /// Returns the slot of the result.
    fn call(&mut self, expr: ExprId, callee: FunctionId, arguments: &[Argument]) -> u32 {
        let result: u32 = self.temporary();
        let first: u32 = result + 1;
        for argument in arguments {
            let to: u32 = self.temporary();
            if let Argument::Value(value) = *argument {
                self.evaluate_into(to, value);
            }
        }
        // Symbols are looked up last, since evaluating a value may assign a global or declare it anew.
        for (to, argument) in (first..).zip(arguments) {
            if let Argument::Array(symbol) | Argument::Shared(symbol) = argument {
                self.emit(Op::Alias { to, from: symbol.0 });
            }
        }
        self.want(callee);
        self.steps += 2 + self.program[callee].symbols.len() as u32 / 2;
        self.emit(Op::Call { callee, first, expr });
        for (from, argument) in (first..).zip(arguments) {
            if let Argument::Shared(symbol) = argument {
                self.emit(Op::Alias { to: symbol.0, from });
            }
        }
        result
    }

    /// Jumps if the condition's outcome is `when`, and otherwise goes on.
    pub(super) fn branch(&mut self, id: CondId, when: bool) -> Jumps {
        let free: u32 = self.free;
        self.steps += 1;
        let jumps: Jumps = match &self.program[id] {
            Cond::Constant(holds) if *holds == when => vec![self.jump()],
            Cond::Constant(_) => Vec::new(),
            Cond::Either => {
                let to: u32 = self.temporary();
                self.emit(Op::Choose { to, site: Site::Either(id) });
                vec![self.compare(Operand::slot(to), Comparison::Ne, Operand::ZERO, when, None)]
            }
            Cond::Compare(comparison, left, right) => {
                let (left, right) = self.operands(*left, *right);
                vec![self.compare(left, *comparison, right, when, Some(id))]
            }
            Cond::Not(inner) => self.branch(*inner, !when),
            Cond::All(parts) => self.chain(parts, false, when),
            Cond::Any(parts) => self.chain(parts, true, when),
            Cond::ForAll { index, from, to, body } => self.for_all(*index, *from, *to, *body, when),
        };
        self.free = free;
        jumps
    }

    fn compare(
        &mut self,
        left: Operand,
        comparison: Comparison,
        right: Operand,
        when: bool,
        cond: Option<CondId>,
    ) -> usize {
        self.emit(Op::Branch { left, comparison, right, when, target: 0, cond })
    }

    /// The first part whose outcome is `decisive` decides the whole chain.
    fn chain(&mut self, parts: &[CondId], decisive: bool, when: bool) -> Jumps {
        let Some((&last, earlier)) = parts.split_last() else { return Vec::new() };
        let mut decided: Jumps = Vec::new();
        for &part in earlier {
            decided.extend(self.branch(part, decisive));
        }
        let mut jumps: Jumps = self.branch(last, when);
        if decisive == when {
            jumps.extend(decided);
        } else {
            self.land(decided);
        }
        jumps
    }

    fn for_all(&mut self, index: SymbolId, from: ExprId, to: ExprId, body: CondId, when: bool) -> Jumps {
        let counter = Operand::slot(index.0);
        let end: u32 = self.temporary();
        self.evaluate_into(index.0, from);
        self.evaluate_into(end, to);
        let head: u32 = self.here();
        let all_hold: Jumps = vec![self.compare(counter, Comparison::Lt, Operand::slot(end), false, None)];
        let one_fails: Jumps = self.branch(body, false);
        self.increment(index.0);
        self.emit(Op::Repeat { target: head, live: self.free });
        let (jumps, others) = if when { (all_hold, one_fails) } else { (one_fails, all_hold) };
        self.land(others);
        jumps
    }

    pub(super) fn increment(&mut self, slot: u32) {
        let one = Operand::ONE;
        self.emit(Op::Binary { to: slot, operator: Binary::Add, left: Operand::slot(slot), right: one });
    }
}
