//! One step from each point of a function.

use super::control::Rest;
use super::{Step, Walk};
use crate::certificate::script::{Closed, Script};
use crate::program::{PointId, Stmt, StmtId, StmtKind};

/// How much of a statement a heading quotes.
const QUOTED_CHARACTERS: usize = 60;

impl Walk<'_> {
    /// Shows that a run starts in a state that some context of this function allows.
    pub(in crate::certificate) fn start(self, script: &mut Script) {
        self.step(script, "A run starts, with arbitrary arguments.", None, |step| step.start());
    }

    pub(in crate::certificate) fn function(self, script: &mut Script) -> Result<(), Closed> {
        let body: &[StmtId] = &self.frame.function.body;
        self.step(script, &format!("On entry to {}", self.frame.title()), None, |step| {
            step.enter();
            step.finish(Rest::Block(body, &Rest::EndOfFunction));
        });
        self.block(body, &Rest::EndOfFunction, script)
    }

    fn block(self, block: &[StmtId], rest: &Rest<'_>, script: &mut Script) -> Result<(), Closed> {
        for (at, stmt) in block.iter().enumerate() {
            script.send_if_full()?;
            self.statement(*stmt, &Rest::Block(&block[at + 1..], rest), script)?;
        }
        Ok(())
    }

    fn statement(self, id: StmtId, rest: &Rest<'_>, script: &mut Script) -> Result<(), Closed> {
        let stmt: &Stmt = &self.frame.report.program[id];
        if let Some(point) = stmt.point {
            self.step_from(point, stmt, script, |step| {
                step.statement(id);
                step.finish(*rest);
            });
        }
        match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                self.block(then, rest, script)?;
                self.block(otherwise, rest, script)
            }
            StmtKind::Labelled(label, body) => self.block(body, &Rest::EndOfLabel(*label, rest), script),
            StmtKind::Loop { head, init, invariants, cond, step, body } => {
                let end_of_body = Rest::EndOfBody(id, rest);
                self.block(init.as_slice(), &Rest::EndOfInit(id, rest), script)?;
                self.step_from(*head, stmt, script, |step| {
                    step.test_loop(invariants, *cond);
                    step.finish(Rest::Block(body, &end_of_body));
                });
                self.block(body, &end_of_body, script)?;
                self.block(step.as_slice(), &Rest::EndOfRound(id, rest), script)
            }
            _ => Ok(()),
        }
    }

    fn step_from(self, point: PointId, stmt: &Stmt, script: &mut Script, body: impl FnOnce(&mut Step<'_>)) {
        let text: &str = self.frame.report.source.text().get(stmt.span.range()).unwrap_or_default();
        let line = text.chars().take_while(|c| !matches!(c, '\n' | '\r' | '{')).take(QUOTED_CHARACTERS);
        let quote: String = line.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let heading: String = format!("From {}: {}", self.frame.describe(point), quote.trim_end());
        self.step(script, &heading, Some(&self.triple.invariants[&point]), body);
    }
}
