//! How control moves within a step, until every run has got to a point or has ended.

use super::Step;
use crate::certificate::term::Term;
use crate::program::{CondId, ExprId, FunctionId, Label, PointId, StmtId, StmtKind};

/// Where some runs wait to go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
    Leave(Label),
    /// In the other arm of this `if`, or after it.
    Branch(StmtId),
}

/// What is left to do after a statement: the first thing, and a link to the rest.
#[derive(Clone, Copy)]
pub(super) enum Rest<'r> {
    Block(&'r [StmtId], &'r Rest<'r>),
    EndOfLabel(Label, &'r Rest<'r>),
    /// This loop is entered.
    EndOfInit(StmtId, &'r Rest<'r>),
    /// The last part of this loop's header runs.
    EndOfBody(StmtId, &'r Rest<'r>),
    /// This loop goes round again.
    EndOfRound(StmtId, &'r Rest<'r>),
    EndOfFunction,
}

impl Step<'_> {
    /// Does all that is left to do.
    pub(super) fn finish(&mut self, mut rest: Rest<'_>) {
        let program = &self.frame.report.program;
        while !self.running.is(false) || !self.waiting.is_empty() {
            rest = match rest {
                Rest::Block(stmts, after) => {
                    self.block(stmts);
                    *after
                }
                Rest::EndOfLabel(label, after) => {
                    self.resume(Jump::Leave(label));
                    *after
                }
                Rest::EndOfInit(id, after) => {
                    self.enter_loop(id);
                    *after
                }
                Rest::EndOfBody(id, after) => {
                    self.resume(Jump::Continue);
                    if let StmtKind::Loop { step, .. } = &program[id].kind {
                        self.block(step.as_slice());
                    }
                    Rest::EndOfRound(id, after)
                }
                Rest::EndOfRound(id, after) => {
                    self.arrive_at_head(id);
                    self.resume(Jump::Break);
                    *after
                }
                Rest::EndOfFunction => return self.leave_function(None),
            };
        }
    }

    /// From the head of a loop into its body.
    pub(super) fn test_loop(&mut self, invariants: &[StmtId], cond: CondId) {
        self.block(invariants);
        let holds: Term = self.condition(cond);
        self.split(&holds, Jump::Break);
    }

    fn block(&mut self, stmts: &[StmtId]) {
        for &id in stmts {
            if self.running.is(false) {
                return;
            }
            match self.frame.report.program[id].point {
                Some(point) => self.arrive(point),
                None => self.statement(id),
            }
        }
    }

    /// Runs a statement, from after its point if it has one.
    pub(super) fn statement(&mut self, id: StmtId) {
        self.narrow_to_running();
        match &self.frame.report.program[id].kind {
            StmtKind::If { cond, then, otherwise } => {
                let holds: Term = self.condition(*cond);
                self.split(&holds, Jump::Branch(id));
                self.block(then);
                let if_false: Term = self.stop_waiting(Jump::Branch(id));
                self.jump(Jump::Branch(id));
                self.running = if_false;
                self.block(otherwise);
                self.resume(Jump::Branch(id));
            }
            StmtKind::Loop { init, .. } => {
                self.block(init.as_slice());
                self.enter_loop(id);
            }
            StmtKind::Labelled(label, body) => {
                self.block(body);
                self.resume(Jump::Leave(*label));
            }
            StmtKind::Leave(label) => self.jump(Jump::Leave(*label)),
            StmtKind::Break => self.jump(Jump::Break),
            StmtKind::Continue => self.jump(Jump::Continue),
            StmtKind::Return(value) => self.leave_function(*value),
            StmtKind::Halt => self.running = Term::truth(false),
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    self.declare(declarator);
                }
            }
            StmtKind::Assign { place, operator, value } => self.assign(*place, *operator, *value),
            StmtKind::Evaluate(value) => _ = self.evaluate(*value),
            StmtKind::Print(values) => {
                for value in values {
                    self.evaluate(*value);
                }
            }
            StmtKind::Assume(cond) => {
                let holds: Term = self.condition(*cond);
                self.assume(&holds);
            }
            StmtKind::Assert(cond, check) => {
                let holds: Term = self.condition(*cond);
                self.check(Some(*check), &holds);
            }
            StmtKind::PrintAll | StmtKind::Skip => {}
        }
    }

    /// When no run is waiting, all the others have been dealt with. The script can then speak of the
    /// running ones alone, and its changes need no condition.
    fn narrow_to_running(&mut self) {
        if self.waiting.is_empty() && !self.running.is(false) {
            self.script.assert(&self.running);
            self.running = Term::truth(true);
        }
    }

    /// Goes on with the runs in which `condition` holds. The others wait.
    fn split(&mut self, condition: &Term, others: Jump) {
        let if_false: Term = Term::all([self.running.clone(), condition.not()]);
        let if_true: Term = Term::all([self.running.clone(), condition.clone()]);
        self.running = self.shortened(if_false);
        self.jump(others);
        self.running = self.shortened(if_true);
    }

    fn jump(&mut self, jump: Jump) {
        let runs: Term = std::mem::replace(&mut self.running, Term::truth(false));
        if !runs.is(false) {
            self.waiting.push((jump, runs));
        }
    }

    fn stop_waiting(&mut self, jump: Jump) -> Term {
        Term::any(self.waiting.extract_if(.., |(own, _)| *own == jump).map(|(_, runs)| runs))
    }

    fn resume(&mut self, jump: Jump) {
        let runs: Term = Term::any([self.stop_waiting(jump), self.running.clone()]);
        self.running = self.shortened(runs);
    }

    fn arrive(&mut self, point: PointId) {
        if !self.running.is(false) {
            let place: String = self.frame.describe(point);
            self.reach(&self.triple.invariants[&point], format_args!("the invariant holds at {place}"));
            self.running = Term::truth(false);
        }
    }

    fn arrive_at_head(&mut self, id: StmtId) {
        if let StmtKind::Loop { head, .. } = self.frame.report.program[id].kind
            && !self.running.is(false)
        {
            self.recall_first_proof(head, &self.triple.invariants[&head]);
            self.arrive(head);
        }
    }

    fn enter_loop(&mut self, id: StmtId) {
        if !self.running.is(false) {
            self.start_refills(id);
            self.arrive_at_head(id);
        }
    }

    fn leave_function(&mut self, value: Option<ExprId>) {
        self.narrow_to_running();
        let value: Option<Term> = value.map(|value| self.evaluate(value));
        if self.frame.id == FunctionId::TOP_LEVEL {
            self.arrive(self.frame.report.program.exit_point());
        } else {
            self.give_back(value);
            self.running = Term::truth(false);
        }
    }
}
