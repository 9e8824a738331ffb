//! Translates functions and statements.

use super::emitter::{Emitter, Exit, Jumps, Stops};
use super::instruction::{Moment, Op, Operand, Routine, Stop};
use crate::program::{
    CheckId, Comparison, CondId, Declarator, ExprId, FunctionId, Operator, Place, PointId, PointKind, StmtId,
    StmtKind,
};

impl Emitter<'_> {
    pub(super) fn function_body(&mut self, function: FunctionId) {
        self.function = function;
        self.free = self.program[function].symbols.len() as u32;
        self.frame_size = self.free;
        let start: u32 = self.here();
        self.stop_at(Moment::Entry);
        self.block(&self.program[function].body);
        self.leave_function(None);
        self.code.routines[function.index()] = Routine { start, frame_size: self.frame_size };
    }

    fn stop_at(&mut self, moment: Moment) {
        let is_wanted: bool = match (self.stops, moment) {
            (Stops::Nowhere, _) => false,
            (Stops::LoopsAndCalls, Moment::Point(point)) => self.program[point].kind == PointKind::LoopHead,
            _ => true,
        };
        if is_wanted {
            self.emit(Op::Stop(Stop::At(moment)));
        }
    }

    fn leave_function(&mut self, result: Option<ExprId>) {
        let mut value: Option<Operand> = None;
        if let Some(result) = result {
            let to: u32 = self.temporary();
            self.evaluate_into(to, result);
            value = Some(Operand::slot(to));
        }
        if self.function == FunctionId::TOP_LEVEL {
            self.stop_at(Moment::Point(self.program.exit_point()));
        }
        self.stop_at(Moment::Return);
        self.emit(Op::Return { value });
    }

    fn block(&mut self, block: &[StmtId]) {
        for &statement in block {
            self.statement(statement, None);
        }
    }

    /// `iterations` is the counter of the loop whose invariant this is.
    fn statement(&mut self, id: StmtId, iterations: Option<u32>) {
        let statement = &self.program[id];
        let outer: Option<StmtId> = self.statement.replace(id);
        let free: u32 = self.free;
        self.steps += 1;
        if let Some(point) = statement.point {
            self.stop_at(Moment::Point(point));
        }
        match &statement.kind {
            StmtKind::Declare(declarators) => {
                declarators.iter().for_each(|declarator| self.declare(declarator))
            }
            StmtKind::Assign { place, operator, value } => self.assign(*place, *operator, *value),
            StmtKind::Evaluate(value) => {
                let unused: u32 = self.temporary();
                self.evaluate_into(unused, *value);
            }
            StmtKind::If { cond, then, otherwise } => self.choice_of_blocks(*cond, then, otherwise),
            StmtKind::Loop { head, init, invariants, cond, step, body } => {
                self.block(init.as_slice());
                self.repetition(*head, invariants, *cond, step.as_slice(), body);
            }
            StmtKind::Labelled(label, block) => self.block_with_exit(Exit::Leave(*label), block),
            StmtKind::Leave(label) => self.exit(Exit::Leave(*label)),
            StmtKind::Break => self.exit(Exit::Break),
            StmtKind::Continue => self.exit(Exit::Continue),
            StmtKind::Assume(cond) => self.unless(*cond, Op::Discard),
            StmtKind::Assert(cond, check) => self.unless(*cond, Op::Fail { check: *check, iterations }),
            StmtKind::Return(value) => self.leave_function(*value),
            StmtKind::Halt => _ = self.emit(Op::Halt),
            StmtKind::Print(values) => self.print(values),
            StmtKind::PrintAll => self.print(&[]),
            StmtKind::Skip => {}
        }
        self.free = free;
        self.statement = outer;
    }

    fn declare(&mut self, declarator: &Declarator) {
        self.steps += 1;
        match *declarator {
            Declarator::Scalar { symbol, value: Some(value) } => self.evaluate_into(symbol.0, value),
            Declarator::Scalar { symbol, value: None } => _ = self.emit(Op::Unset { to: symbol.0 }),
            Declarator::Array { symbol, size, check, fill } => {
                let length: Operand = self.size(size, check, fill);
                let fill: Option<Operand> = fill.map(|fill| self.operand(fill));
                self.emit(Op::Declare { to: symbol.0, length, fill });
            }
        }
    }

    fn size(&mut self, size: ExprId, check: Option<CheckId>, fill: Option<ExprId>) -> Operand {
        let value: Operand = self.operand(size);
        self.emit(Op::Require { value, comparison: Comparison::Ge, check });
        fill.map_or(value, |fill| self.hold(value, fill))
    }

    fn assign(&mut self, place: Place, operator: Option<Operator>, value: ExprId) {
        match (place, operator) {
            (Place::Scalar(symbol), None) => self.evaluate_into(symbol.0, value),
            (Place::Scalar(symbol), Some(operator)) => {
                self.apply(symbol.0, operator, Operand::slot(symbol.0), value)
            }
            (Place::Element { array, index, check }, _) => {
                let index: Operand = self.locate(array, index, check);
                let index: Operand = self.hold(index, value);
                let value: Operand = match operator {
                    None => self.operand(value),
                    Some(operator) => {
                        let to: u32 = self.temporary();
                        self.emit(Op::Load { to, array: array.0, index });
                        self.apply(to, operator, Operand::slot(to), value);
                        Operand::slot(to)
                    }
                };
                self.emit(Op::Store { array: array.0, index, value });
            }
        }
    }

    fn choice_of_blocks(&mut self, cond: CondId, then: &[StmtId], otherwise: &[StmtId]) {
        let mut to_end: Jumps = self.branch(cond, false);
        self.block(then);
        if !otherwise.is_empty() {
            let to_otherwise: Jumps = std::mem::replace(&mut to_end, vec![self.jump()]);
            self.land(to_otherwise);
            self.block(otherwise);
        }
        self.land(to_end);
    }

    fn repetition(
        &mut self,
        head: PointId,
        invariants: &[StmtId],
        cond: CondId,
        step: &[StmtId],
        body: &[StmtId],
    ) {
        let mut iterations: Option<u32> = None;
        if !invariants.is_empty() {
            let to: u32 = self.temporary();
            self.emit(Op::Copy { to, from: Operand::ZERO });
            iterations = Some(to);
        }
        let target: u32 = self.here();
        self.stop_at(Moment::Point(head));
        for &invariant in invariants {
            self.statement(invariant, iterations);
        }
        let to_end: Jumps = self.branch(cond, false);
        self.exits.push((Exit::Break, to_end));
        self.block_with_exit(Exit::Continue, body);
        self.block(step);
        if let Some(counter) = iterations {
            self.increment(counter);
        }
        self.emit(Op::Repeat { target, live: self.free });
        self.close_exit();
    }

    fn block_with_exit(&mut self, exit: Exit, block: &[StmtId]) {
        self.exits.push((exit, Jumps::new()));
        self.block(block);
        self.close_exit();
    }

    fn close_exit(&mut self) {
        if let Some((_, jumps)) = self.exits.pop() {
            self.land(jumps);
        }
    }

    fn exit(&mut self, exit: Exit) {
        let jump: usize = self.jump();
        let around = self.exits.iter_mut().rfind(|(candidate, _)| *candidate == exit);
        around.expect("a front end leaves only what encloses the statement").1.push(jump);
    }

    fn unless(&mut self, cond: CondId, ending: Op) {
        let holds: Jumps = self.branch(cond, true);
        self.emit(ending);
        self.land(holds);
    }

    fn print(&mut self, values: &[ExprId]) {
        let first: u32 = self.free;
        for &value in values {
            let to: u32 = self.temporary();
            self.evaluate_into(to, value);
        }
        self.emit(Op::Stop(Stop::Print { first }));
    }
}
