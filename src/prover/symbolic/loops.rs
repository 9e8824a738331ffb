//! One iteration of a loop, and loops that are followed to their end.

use super::executor::{Abandoned, Executor, Jump, Mark, State};
use crate::program::{CondId, PointId, StmtId, StmtKind};
use crate::prover::logic::Term;

/// A loop is unrolled only if it ends within this many iterations,
const MAX_ITERATIONS: usize = 1100;
/// and if some runs leave it while others stay in no more than this many.
const MAX_EARLY_EXITS: usize = 34;

/// A loop without its first statement.
#[derive(Clone, Copy)]
pub(super) struct Loop<'a> {
    pub(super) id: StmtId,
    pub(super) head: PointId,
    pub(super) invariants: &'a [StmtId],
    pub(super) cond: CondId,
    pub(super) body: &'a [StmtId],
    pub(super) step: &'a [StmtId],
}

impl Executor<'_> {
    pub(super) fn repeat(&mut self, id: StmtId) -> Result<(), Abandoned> {
        let StmtKind::Loop { head, invariants, cond, step, body, .. } = &self.task.program[id].kind else {
            unreachable!("only a loop is repeated")
        };
        let parts = Loop { id, head: *head, invariants, cond: *cond, body, step: step.as_slice() };
        if self.is_dead() {
            return Ok(());
        }
        let first: usize = self.jumps.len();
        if !self.unrolls() || self.endless.contains(head) || !self.unroll(parts)? {
            self.summarise(parts)?;
        }
        self.land(Jump::Break, first);
        Ok(())
    }

    /// Goes from the head to the head again. Runs that leave the loop are among the jumps.
    pub(super) fn iterate(&mut self, parts: Loop<'_>, decides: bool) -> Result<(), Abandoned> {
        self.block(parts.invariants)?;
        let mut condition: Term = self.test(parts.cond)?;
        if decides {
            condition = self.reasoner.decide(self.state.path, condition);
        }
        if condition != Term::TRUE {
            let exit: State = self.fork(condition);
            self.jumps.push((Jump::Break, exit));
        }
        let first: usize = self.jumps.len();
        self.block(parts.body)?;
        self.land(Jump::Continue, first);
        self.block(parts.step)
    }

    /// Whether every run was followed out of the loop. If not, nothing has changed.
    fn unroll(&mut self, parts: Loop<'_>) -> Result<bool, Abandoned> {
        let (entry, mark, claims): (State, Mark, usize) =
            (self.state.clone(), self.mark(), self.reasoner.claims.len());
        for _ in 0..MAX_ITERATIONS {
            self.iterate(parts, true)?;
            if self.is_dead() {
                return Ok(true);
            }
            if self.jumps.len() - mark.jumps > MAX_EARLY_EXITS {
                break;
            }
        }
        self.state = entry;
        self.take_back(mark);
        self.reasoner.claims.truncate(claims);
        self.endless.insert(parts.head);
        Ok(false)
    }
}
