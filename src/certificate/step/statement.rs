//! Statements, and the points that control passes between them.

use super::expression::Location;
use super::{Step, Walk};
use crate::certificate::frame::Slot;
use crate::certificate::script::{Closed, Script};
use crate::certificate::term::Term;
use crate::program::{CondId, Declarator, ExprId, FunctionId, Operator, Place, PointId, StmtId, StmtKind};

/// How much of a statement a heading quotes.
const QUOTED_CHARACTERS: usize = 60;

/// Where control goes.
#[derive(Clone, Copy)]
enum Target {
    Point(PointId),
    /// To a loop's head, by way of the last part of its `for` header.
    Head(Option<StmtId>, PointId),
    /// Out of the function, with this result or an arbitrary one.
    Return(Option<ExprId>),
}

/// The ways out of a statement.
#[derive(Clone, Copy)]
struct Exits {
    next: Target,
    /// For `break` and for `continue`, inside a loop.
    jumps: Option<(Target, Target)>,
}

impl Walk<'_> {
    /// Shows that a run starts in a state that some context of this function allows.
    pub(in crate::certificate) fn start(self, script: &mut Script) {
        self.step(script, "A run starts, with arbitrary arguments.", None, |step| step.start());
    }

    pub(in crate::certificate) fn function(self, script: &mut Script) -> Result<(), Closed> {
        let (body, exits) = (&self.frame.function.body, Exits { next: Target::Return(None), jumps: None });
        self.step(script, &format!("On entry to {}", self.frame.title()), None, |step| {
            step.enter();
            step.go(self.first(body, exits.next));
        });
        self.block(body, exits, script)
    }

    fn point(self, stmt: StmtId) -> PointId {
        self.frame.report.program[stmt].point.expect("only the parts of a `for` header have no point")
    }

    fn first(self, block: &[StmtId], after: Target) -> Target {
        block.first().map_or(after, |stmt| Target::Point(self.point(*stmt)))
    }

    fn block(self, block: &[StmtId], exits: Exits, script: &mut Script) -> Result<(), Closed> {
        for (at, stmt) in block.iter().enumerate() {
            script.send_if_full()?;
            self.statement(*stmt, Exits { next: self.first(&block[at + 1..], exits.next), ..exits }, script)?;
        }
        Ok(())
    }

    fn step_from(self, point: PointId, stmt: StmtId, script: &mut Script, body: impl FnOnce(&mut Step<'_>)) {
        let text = &self.frame.report.source.text()[self.frame.report.program[stmt].span.range()];
        let line = text.chars().take_while(|c| !matches!(c, '\n' | '\r' | '{')).take(QUOTED_CHARACTERS);
        let quote: String = line.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let heading = format!("From {}: {}", self.frame.describe(point), quote.trim_end());
        self.step(script, &heading, Some(&self.triple.invariants[&point]), body);
    }

    fn statement(self, id: StmtId, exits: Exits, script: &mut Script) -> Result<(), Closed> {
        let point = self.point(id);
        let jumps = || exits.jumps.expect("the checker allows jumps only in loops");
        let target = match &self.frame.report.program[id].kind {
            StmtKind::If { cond, then, otherwise } => {
                self.fork(point, id, *cond, [then, otherwise].map(|arm| self.first(arm, exits.next)), script);
                self.block(then, exits, script)?;
                return self.block(otherwise, exits, script);
            }
            StmtKind::Loop { head, init, cond, step, body, .. } => {
                let again = Target::Head(*step, *head);
                self.step_from(point, id, script, |step| {
                    init.iter().for_each(|stmt| step.execute(*stmt));
                    step.start_refills(id);
                    step.go(Target::Point(*head));
                });
                self.fork(*head, id, *cond, [self.first(body, again), exits.next], script);
                return self.block(body, Exits { next: again, jumps: Some((exits.next, again)) }, script);
            }
            StmtKind::Break => jumps().0,
            StmtKind::Continue => jumps().1,
            StmtKind::Return(value) => Target::Return(*value),
            _ => exits.next,
        };
        self.step_from(point, id, script, |step| {
            step.execute(id);
            step.go(target);
        });
        Ok(())
    }

    fn fork(self, point: PointId, stmt: StmtId, cond: CondId, targets: [Target; 2], script: &mut Script) {
        self.step_from(point, stmt, script, |step| {
            let holds = step.condition(cond);
            step.branch(&holds, |step| step.go(targets[0]));
            step.branch(&holds.not(), |step| step.go(targets[1]));
        });
    }
}

impl Step<'_> {
    fn go(&mut self, target: Target) {
        match target {
            Target::Point(point) => {
                let place = self.frame.describe(point);
                self.reach(&self.triple.invariants[&point], format_args!("the invariant holds at {place}"));
            }
            Target::Head(header, head) => {
                header.into_iter().for_each(|stmt| self.execute(stmt));
                self.go(Target::Point(head));
            }
            Target::Return(_) if self.frame.id == FunctionId::TOP_LEVEL => {
                self.go(Target::Point(self.frame.report.program.exit_point()));
            }
            Target::Return(value) => self.leave(value),
        }
    }

    /// All that a statement does but move control.
    fn execute(&mut self, id: StmtId) {
        match &self.frame.report.program[id].kind {
            StmtKind::Declare(declarators) => {
                declarators.iter().for_each(|declarator| self.declare(declarator))
            }
            StmtKind::Assign { place, operator, value } => self.assign(*place, *operator, *value),
            StmtKind::Evaluate(call) => _ = self.evaluate(*call),
            StmtKind::Assume(cond) => {
                let holds = self.condition(*cond);
                self.assume(&holds);
            }
            StmtKind::Assert(cond, check) => {
                let holds = self.condition(*cond);
                self.check(*check, &holds);
            }
            StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) | StmtKind::Skip => {}
            StmtKind::If { .. } | StmtKind::Loop { .. } => unreachable!("a block is never part of one step"),
            _ => todo!(),
        }
    }

    fn declare(&mut self, declarator: &Declarator) {
        match *declarator {
            Declarator::Scalar { symbol, value: None } => {
                self.havoc(Slot::Number(self.frame.layout[symbol].var))
            }
            Declarator::Scalar { symbol, value: Some(value) } => {
                self.assign(Place::Scalar(symbol), None, value)
            }
            Declarator::Array { symbol, size, check: Some(check), fill: None } => {
                let size = self.evaluate(size);
                self.check(check, &size.compare(">=", &Term::int(0)));
                self.allocate(symbol, &size);
            }
            _ => todo!(),
        }
    }

    fn assign(&mut self, place: Place, operator: Option<Operator>, value: ExprId) {
        let location = self.locate(place);
        let old = operator.map(|operator| (operator, self.read(&location)));
        let mut value = self.evaluate(value);
        if let Some((operator, old)) = old {
            value = self.operate(operator, &old, &value);
        }
        match location {
            Location::Scalar(var) => self.set(Slot::Number(var), &value),
            Location::Element(array, index) => self.store(array, &index, &value),
        }
    }
}
