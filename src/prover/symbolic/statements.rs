//! What statements do to a symbolic state.

use super::executor::{Abandoned, Executor, Jump, State, number};
use super::names::Origin;
use crate::program::{CondId, Declarator, ExprId, Operator, Place, StmtId, StmtKind, SymbolId, Type};
use crate::prover::logic::Term;
use crate::prover::paths::Path;

const STATEMENT_WORK: u64 = 8;

impl Executor<'_> {
    pub(super) fn block(&mut self, block: &[StmtId]) -> Result<(), Abandoned> {
        for statement in block {
            if !self.is_dead() {
                self.execute(*statement)?;
            }
        }
        Ok(())
    }

    fn execute(&mut self, id: StmtId) -> Result<(), Abandoned> {
        self.spend(STATEMENT_WORK)?;
        match &self.task.program[id].kind {
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    self.declare(declarator)?;
                }
            }
            StmtKind::Assign { place, operator, value } => self.assign(*place, *operator, *value)?,
            StmtKind::Evaluate(value) => _ = self.evaluate(*value)?,
            StmtKind::Print(values) => {
                for value in values {
                    self.evaluate(*value)?;
                }
            }
            StmtKind::If { cond, then, otherwise } => self.branch(*cond, then, otherwise)?,
            StmtKind::Loop { init, .. } => {
                self.block(init.as_slice())?;
                self.repeat(id)?;
            }
            StmtKind::Labelled(label, body) => {
                let first: usize = self.jumps.len();
                self.block(body)?;
                self.land(Jump::Leave(*label), first);
            }
            StmtKind::Assume(cond) => {
                let condition: Term = self.test(*cond)?;
                self.assume(condition);
            }
            StmtKind::Assert(cond, check) => {
                let condition: Term = self.test(*cond)?;
                self.require(Some(*check), condition);
            }
            StmtKind::Leave(label) => self.jump(Jump::Leave(*label)),
            StmtKind::Break => self.jump(Jump::Break),
            StmtKind::Continue => self.jump(Jump::Continue),
            StmtKind::Return(value) => {
                if let Some(value) = value {
                    let value: Term = self.evaluate(*value)?;
                    self.set(self.frame.result, value);
                }
                self.jump(Jump::Return);
            }
            StmtKind::Halt => self.state.path = Path::DEAD,
            StmtKind::PrintAll | StmtKind::Skip => {}
        }
        Ok(())
    }

    fn branch(&mut self, cond: CondId, then: &[StmtId], otherwise: &[StmtId]) -> Result<(), Abandoned> {
        let mut condition: Term = self.test(cond)?;
        let ends_in_jump = |block: &[StmtId]| {
            let last: Option<&StmtKind> = block.last().map(|id| &self.task.program[*id].kind);
            matches!(last, Some(StmtKind::Break | StmtKind::Leave(_) | StmtKind::Return(_)))
        };
        // Unrolling ends only once it sees that a way out of the loop must be taken.
        if self.unrolls() && (ends_in_jump(then) || ends_in_jump(otherwise)) {
            condition = self.reasoner.decide(self.state.path, condition);
        } else {
            condition = self.decide_in_loops(condition);
        }
        let if_false: State = self.fork(condition);
        self.block(then)?;
        let after_then: State = std::mem::replace(&mut self.state, if_false);
        self.block(otherwise)?;
        self.merge(after_then);
        Ok(())
    }

    fn declare(&mut self, declarator: &Declarator) -> Result<(), Abandoned> {
        match *declarator {
            Declarator::Scalar { symbol, value: Some(value) } => {
                self.assign(Place::Scalar(symbol), None, value)?
            }
            Declarator::Scalar { symbol, value: None } => self.forget(symbol),
            Declarator::Array { symbol, size, check, fill } => {
                let length: Term = self.evaluate(size)?;
                let is_natural: Term = self.terms().at_most(Term::ZERO, length);
                self.require(check, is_natural);
                match fill {
                    Some(fill) => self.fill(symbol, fill)?,
                    None => self.forget(symbol),
                }
                self.note_declaration(symbol)?;
                self.set(self.slot(symbol) + 1, length);
            }
        }
        Ok(())
    }

    fn fill(&mut self, array: SymbolId, fill: ExprId) -> Result<(), Abandoned> {
        let element: Term = self.evaluate(fill)?;
        let origin = Origin::Length(self.frame.function, array);
        let index: Term = self.names.symbol(&mut self.reasoner.terms, origin, number("k", Type::Int, None));
        let elements: Term = self.terms().table(index, element);
        self.set(self.slot(array), elements);
        Ok(())
    }

    /// A new array takes the slots of the old one. That is wrong if the caller goes on using the old one.
    pub(super) fn note_declaration(&mut self, array: SymbolId) -> Result<(), Abandoned> {
        let function = &self.task.program[self.frame.function];
        if array.index() < function.arity {
            self.redeclarations += 1;
            if !function[array].is_shared {
                return Err(Abandoned);
            }
        }
        Ok(())
    }

    fn assign(&mut self, place: Place, operator: Option<Operator>, value: ExprId) -> Result<(), Abandoned> {
        let (Place::Scalar(symbol) | Place::Element { array: symbol, .. }) = place;
        let slot: usize = self.slot(symbol);
        let index: Option<Term> = match place {
            Place::Scalar(_) => None,
            Place::Element { index, check, .. } => Some(self.locate(symbol, index, check)?),
        };
        let redeclarations: usize = self.redeclarations;
        let mut new: Term = match operator {
            None => self.evaluate(value)?,
            Some(operator) => {
                let old: Term = index.map_or(self.value(slot), |index| self.load(symbol, index));
                let operand: Term = self.evaluate(value)?;
                self.apply(operator, old, operand)
            }
        };
        if let Some(index) = index {
            if self.redeclarations != redeclarations {
                return Err(Abandoned);
            }
            let elements: Term = self.value(slot);
            new = self.terms().write(elements, index, new);
        }
        self.set(slot, new);
        Ok(())
    }
}
