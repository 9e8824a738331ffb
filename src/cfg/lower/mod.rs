//! From a checked program to its graphs. This file has the statements.

mod array;
mod call;
mod cond;
mod expr;

use petgraph::graph::NodeIndex;

use self::expr::Value;
use super::builder::{Builder, Frontier};
use super::layout::{Layout, typed};
use super::survey::survey;
use super::{Action, Cfg, Role, Routine, refills};
use crate::linear::{Linear, Var};
use crate::program::*;

/// The graphs for an analysis that starts at `entry`, and each function's variables.
pub(crate) fn lower(program: &Program, entry: FunctionId) -> (Cfg, Vec<Layout>) {
    let functions = program.functions.iter().zip(survey(program, entry));
    let layouts: Vec<_> = functions.map(|(function, usages)| Layout::new(function, usages)).collect();
    let mut point_nodes = vec![NodeIndex::end(); program.points.len()];
    let lower_function = |(function, layout): (_, &Layout)| {
        let lowering = Lowering {
            program,
            layouts: &layouts,
            layout,
            graph: Builder::new(),
            point_nodes: &mut point_nodes,
            temporaries: Vec::new(),
            next_temporary: layout.first_temporary(),
            jumps: Jumps::default(),
        };
        lowering.function(function)
    };
    let routines: Vec<_> = program.functions.iter().zip(&layouts).map(lower_function).collect();
    point_nodes[program.exit_point().index()] = routines[FunctionId::TOP_LEVEL.index()].exit();
    let precondition = array::nothing_summed_up(&layouts[entry.index()], program[entry].arity);
    (Cfg { routines, entry, precondition, point_nodes }, layouts)
}

struct Lowering<'a> {
    program: &'a Program,
    layouts: &'a [Layout],
    layout: &'a Layout,
    graph: Builder,
    point_nodes: &'a mut [NodeIndex],
    /// Those still in use. None is ever reused, so that slicing sees no false dependencies.
    temporaries: Vec<Var>,
    next_temporary: u32,
    jumps: Jumps,
}

#[derive(Default)]
struct Jumps {
    breaks: Frontier,
    continues: Frontier,
    returns: Frontier,
}

impl Lowering<'_> {
    fn function(mut self, function: &Function) -> Routine {
        for &(var, initial) in self.layout.initials.iter().filter(|(var, initial)| var != initial) {
            self.assign(var, initial);
        }
        for storage in &self.layout.storage {
            if storage.contents.as_ref().is_some_and(|contents| contents.starts_empty) {
                self.assign(storage.var, 0);
            }
        }
        self.block(&function.body);
        self.graph.frontier.append(&mut self.jumps.returns);
        Routine { interface: self.layout.interface(function.arity), ..self.graph.finish() }
    }

    fn temporary(&mut self, ty: Type) -> Var {
        let var = typed(ty, self.next_temporary);
        self.next_temporary += 1;
        self.temporaries.push(var);
        var
    }

    /// Ends the temporaries made since there were `mark` of them.
    fn release(&mut self, mark: usize) {
        for var in self.temporaries.split_off(mark) {
            self.graph.emit(Action::Forget(var));
        }
    }

    fn assign(&mut self, var: Var, form: impl Into<Linear>) {
        self.graph.emit(Action::Assign(var, form.into(), None));
    }

    fn block(&mut self, block: &[StmtId]) {
        block.iter().for_each(|stmt| self.stmt(*stmt));
    }

    fn stmt(&mut self, id: StmtId) {
        let stmt = &self.program[id];
        if let Some(point) = stmt.point {
            self.point_nodes[point.index()] = self.graph.point();
        }
        match &stmt.kind {
            StmtKind::Declare(declarators) => {
                declarators.iter().for_each(|declarator| self.declare(declarator))
            }
            StmtKind::Assign { place, operator, value } => self.update(*place, *operator, *value),
            StmtKind::Evaluate(value) => _ = self.value(*value),
            StmtKind::If { cond, then, otherwise } => {
                let if_false = self.cond(*cond, Role::Branch);
                self.block(then);
                let mut after_then = std::mem::replace(&mut self.graph.frontier, if_false);
                self.block(otherwise);
                self.graph.frontier.append(&mut after_then);
            }
            StmtKind::Loop { head, init, cond, step, body, .. } => {
                self.block(init.as_slice());
                for (array, [from_start, to_end]) in refills(self.program, self.layout, id) {
                    self.when(from_start, |this| this.when(to_end, |this| this.forget_contents(array)));
                }
                self.repeat(*head, *cond, body, *step);
            }
            StmtKind::Assume(cond) => self.assume(*cond),
            StmtKind::Assert(cond, check) => {
                let if_false = self.cond(*cond, Role::Check(*check));
                self.conclude(*check, if_false);
            }
            StmtKind::Break => self.jumps.breaks.append(&mut self.graph.frontier),
            StmtKind::Continue => self.jumps.continues.append(&mut self.graph.frontier),
            StmtKind::Return(value) => {
                if let (Some(value), Some(result)) =
                    (value.map(|value| self.value(value)), self.layout.result)
                {
                    self.store_value(result, value);
                }
                self.release(0);
                self.jumps.returns.append(&mut self.graph.frontier);
            }
            StmtKind::Skip => {}
            _ => todo!(),
        }
        self.release(0);
    }

    fn repeat(&mut self, point: PointId, cond: CondId, body: &[StmtId], step: Option<StmtId>) {
        let head = self.graph.open_loop(point);
        self.point_nodes[point.index()] = head;
        let if_false = self.cond(cond, Role::Branch);
        let outer_breaks = std::mem::replace(&mut self.jumps.breaks, if_false);
        let outer_continues = std::mem::take(&mut self.jumps.continues);
        self.block(body);
        self.graph.frontier.append(&mut self.jumps.continues);
        self.block(step.as_slice());
        self.graph.close_loop(head);
        self.graph.frontier = std::mem::replace(&mut self.jumps.breaks, outer_breaks);
        self.jumps.continues = outer_continues;
    }

    fn declare(&mut self, declarator: &Declarator) {
        match *declarator {
            Declarator::Scalar { symbol, value: None } => {
                self.graph.emit(Action::Forget(self.layout[symbol].var));
                self.forget_indexed(symbol);
            }
            Declarator::Scalar { symbol, value: Some(value) } => {
                self.update(Place::Scalar(symbol), None, value)
            }
            Declarator::Array { symbol, size, check: Some(check), fill: None } => {
                self.allocate(symbol, size, check)
            }
            _ => todo!(),
        }
        self.release(0);
    }

    fn update(&mut self, place: Place, operator: Option<Operator>, value: ExprId) {
        let combined = |this: &mut Self, old: Option<Var>| {
            let value = this.value(value);
            match operator.zip(old) {
                Some((operator, old)) => this.binary(operator, Value::exactly(old), value),
                None => value,
            }
        };
        match place {
            Place::Scalar(symbol) => {
                let var = self.layout[symbol].var;
                let value = combined(self, Some(var));
                self.store_value(var, value);
                self.forget_indexed(symbol);
            }
            Place::Element { array, index, check: Some(check) } => {
                let index = self.locate(array, index, check);
                let old = operator.map(|_| self.load(array, &index));
                let value = combined(self, old);
                let value = self.settle(value);
                self.store(array, &index, &value);
            }
            _ => todo!(),
        }
    }
}
