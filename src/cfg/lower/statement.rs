//! Statements.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::expr::Value;
use super::machine::Wrapping;
use super::ranges::values_of;
use crate::cfg::builder::Frontier;
use crate::cfg::{Action, Role, refills};
use crate::linear::{Constraint, Linear, Var};
use crate::program::*;

/// The edges of the jumps whose targets are still to come.
#[derive(Default)]
pub(super) struct Jumps {
    breaks: Frontier,
    continues: Frontier,
    leaves: FxHashMap<Label, Frontier>,
    pub(super) returns: Frontier,
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: &[StmtId]) {
        for stmt in block {
            self.stmt(*stmt);
        }
    }

    fn stmt(&mut self, id: StmtId) {
        let stmt: &Stmt = &self.program[id];
        if let Some(point) = stmt.point {
            self.point_nodes[point.index()] = self.graph.point();
        }
        let nearby: usize = self.ranges.nearby.len();
        match &stmt.kind {
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    self.declare(declarator);
                }
            }
            StmtKind::Assign { place, operator, value } => self.update(*place, *operator, *value),
            StmtKind::Evaluate(value) => _ = self.value(*value),
            StmtKind::If { cond, then, otherwise } => {
                let if_false: Frontier = self.cond(*cond, Role::Branch);
                self.block(then);
                let mut after_then: Frontier = std::mem::replace(&mut self.graph.frontier, if_false);
                self.block(otherwise);
                self.graph.frontier.append(&mut after_then);
            }
            StmtKind::Loop { head, init, invariants, cond, step, body } => {
                self.block(init.as_slice());
                for (array, [from_start, to_end]) in refills(self.program, self.layout, id) {
                    self.when(from_start, |this| this.when(to_end, |this| this.forget_contents(array)));
                }
                self.repeat(*head, invariants, *cond, body, *step);
            }
            StmtKind::Labelled(label, body) => {
                self.block(body);
                self.graph.frontier.extend(self.jumps.leaves.remove(label).unwrap_or_default());
            }
            StmtKind::Leave(label) => {
                self.jumps.leaves.entry(*label).or_default().append(&mut self.graph.frontier);
            }
            StmtKind::Assume(cond) => self.assume(*cond),
            StmtKind::Assert(cond, check) => {
                let if_false: Frontier = self.cond(*cond, Role::Check(*check));
                self.conclude(*check, if_false);
            }
            StmtKind::Break => self.jumps.breaks.append(&mut self.graph.frontier),
            StmtKind::Continue => self.jumps.continues.append(&mut self.graph.frontier),
            StmtKind::Return(value) => self.leave_function(*value),
            StmtKind::Halt => {
                // No state takes this edge, but with it a branch that halts is a branch like any other.
                self.graph.emit(Action::Assume(Constraint::constant(false), Role::Branch));
                self.jumps.returns.append(&mut self.graph.frontier);
            }
            StmtKind::Print(values) => {
                for value in values {
                    self.value(*value);
                }
            }
            StmtKind::PrintAll | StmtKind::Skip => {}
        }
        self.release(0);
        self.ranges.nearby.truncate(nearby);
        for array in self.layout.last_uses.get(&id).into_iter().flatten() {
            self.drop_ghosts(*array);
        }
    }

    fn repeat(
        &mut self,
        point: PointId,
        invariants: &[StmtId],
        cond: CondId,
        body: &[StmtId],
        step: Option<StmtId>,
    ) {
        let head = self.graph.open_loop(point);
        self.point_nodes[point.index()] = head;
        self.block(invariants);
        let if_false: Frontier = self.cond(cond, Role::Branch);
        let outer_breaks: Frontier = std::mem::replace(&mut self.jumps.breaks, if_false);
        let outer_continues: Frontier = std::mem::take(&mut self.jumps.continues);
        self.block(body);
        self.graph.frontier.append(&mut self.jumps.continues);
        self.block(step.as_slice());
        self.graph.close_loop(head);
        self.graph.frontier = std::mem::replace(&mut self.jumps.breaks, outer_breaks);
        self.jumps.continues = outer_continues;
    }

    fn leave_function(&mut self, value: Option<ExprId>) {
        match (value, self.layout.result) {
            (Some(value), Some(result)) => self.evaluate_into(result, value),
            (Some(value), None) => _ = self.value(value),
            (None, _) => {}
        }
        self.release(0);
        self.jumps.returns.append(&mut self.graph.frontier);
    }

    fn declare(&mut self, declarator: &Declarator) {
        match *declarator {
            Declarator::Scalar { symbol, value: None } => {
                self.graph.emit(Action::Forget(self.layout[symbol].var));
                self.state_small_ends(self.layout[symbol].var);
                self.forget_indexed(symbol);
            }
            Declarator::Scalar { symbol, value: Some(value) } => self.update_scalar(symbol, None, value),
            Declarator::Array { symbol, size, check, fill } => self.allocate(symbol, size, check, fill),
        }
        self.release(0);
    }

    /// A wrap goes straight into the variable, so that `i++` on an unsigned is still a step of `i`.
    fn evaluate_into(&mut self, var: Var, id: ExprId) {
        if let ExprKind::Wrap(operand, width) = self.program[id].kind {
            match self.start_wrap(operand, width) {
                Wrapping::Fits(value) => self.store_value(var, value),
                Wrapping::MayTurn(form, values) => self.wrap_into(var, &form, &values, width),
            }
        } else {
            let value: Value = self.value(id);
            self.store_value(var, value);
        }
    }

    fn update(&mut self, place: Place, operator: Option<Operator>, value: ExprId) {
        match place {
            Place::Scalar(symbol) => self.update_scalar(symbol, operator, value),
            Place::Element { array, index, check } => {
                let index: Linear = self.locate(array, index, check);
                self.update_element(array, index, operator, value);
            }
        }
    }

    fn update_scalar(&mut self, symbol: SymbolId, operator: Option<Operator>, value: ExprId) {
        let var: Var = self.layout[symbol].var;
        if let Some(operator) = operator {
            let old: Value = self.held(Value::exactly(var), [value]);
            let value: Value = self.value(value);
            let new: Value = self.binary(operator, old, value);
            self.store_value(var, new);
        } else {
            self.evaluate_into(var, value);
        }
        self.forget_indexed(symbol);
    }

    fn update_element(&mut self, array: SymbolId, index: Linear, operator: Option<Operator>, value: ExprId) {
        let old: Option<(Operator, Var)> = operator.map(|operator| (operator, self.load(array, &index)));
        let index: Linear = self.held(Value::exactly(index), [value]).form;
        let mut new: Value = self.value(value);
        if let Some((operator, old)) = old {
            new = self.binary(operator, Value::exactly(old), new);
        }
        let new: Linear = self.settle(new);
        if self.effects.rebinds(self.program, Piece::Expr(value), array) {
            // The name may be another array by now, so nothing says where the value goes.
            for name in self.layout.contents(array).aliases.iter().chain([&array]) {
                self.forget_contents(*name);
            }
        } else {
            self.state_operands(&new, &values_of(self.function[array].width));
            self.store(array, &index, &new);
        }
    }
}
