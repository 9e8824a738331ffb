//! Calls. A callee is executed in place, unless it is recursive: then only its contract is used.

use std::rc::Rc;

use super::executor::{Abandoned, Executor, Frame, Jump, State, limits, number};
use super::names::Origin;
use crate::program::{Argument, CheckRole, Function, FunctionId, Piece, StmtId, StmtKind, SymbolId};
use crate::prover::logic::Term;
use crate::prover::outline::{changes, pieces};
use crate::prover::paths::Path;

/// Calls are executed in place down to this depth.
const MAX_DEPTH: usize = 200;

/// What a parameter is given.
#[derive(Clone, Copy)]
enum Passed {
    Value(Term),
    Slot(usize),
}

impl Executor<'_> {
    /// Executes `function` with any arguments that the program can give it.
    pub(super) fn execute_function(&mut self, id: FunctionId) -> Result<(), Abandoned> {
        let function: &Function = &self.task.program[id];
        self.state = State { path: Path::START, values: Rc::default() };
        self.enter(id, &[]);
        for parameter in (0..function.arity as u32).map(SymbolId).filter(|symbol| function[*symbol].is_array)
        {
            // Each array gets slots of its own, so none may be changed under another name.
            let contents = self.task.layouts[id.index()].contents(parameter);
            if contents.is_stored_to && !contents.aliases.is_empty() {
                return Err(Abandoned);
            }
            self.forget_length(parameter);
        }
        let arguments: Rc<Vec<Term>> = self.state.values.clone();
        self.assume_entry(&arguments);
        // A run that starts in the function has no call to answer for its preconditions.
        let preconditions: usize = if id == self.task.entry { 0 } else { self.count_preconditions(function) };
        let obligations: usize = self.findings.obligations.len();
        self.block(&function.body[..preconditions])?;
        self.findings.obligations.truncate(obligations);
        self.block(&function.body[preconditions..])?;
        self.jumps.clear();
        Ok(())
    }

    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Argument]) -> Result<Term, Abandoned> {
        let passed: Vec<Passed> = self.pass(callee, arguments)?;
        if self.is_dead() {
            return Ok(Term::ZERO);
        }
        let caller: Frame = self.frame.clone();
        let (slots, jumps): (usize, usize) = (self.state.values.len(), self.jumps.len());
        self.enter(callee, &passed);
        let arguments: Rc<Vec<Term>> = self.state.values.clone();
        let is_recursive: bool = self.calls.is_recursive(callee);
        if is_recursive {
            self.pass_over(&self.task.program[callee])?;
        } else {
            self.block(&self.task.program[callee].body)?;
        }
        self.land(Jump::Return, jumps);
        if is_recursive {
            self.assume_summary(&arguments);
        }
        let result: Term = self.value(self.frame.result);
        Rc::make_mut(&mut self.state.values).truncate(slots);
        self.frame = caller;
        Ok(result)
    }

    fn pass(&mut self, callee: FunctionId, arguments: &[Argument]) -> Result<Vec<Passed>, Abandoned> {
        let redeclarations: usize = self.redeclarations;
        let mut passed: Vec<Passed> = Vec::new();
        let mut arrays: Vec<(usize, bool)> = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&self.task.program[callee].symbols) {
            match *argument {
                Argument::Value(value) => passed.push(Passed::Value(self.evaluate(value)?)),
                Argument::Array(symbol) | Argument::Shared(symbol) => {
                    passed.push(Passed::Slot(self.slot(symbol)));
                    if parameter.is_array {
                        arrays.push((self.slot(symbol), parameter.is_shared));
                    }
                }
            }
        }
        // An array that is declared anew loses its slots, so it must have no other name at that time.
        let is_renamed = |(slot, is_shared): &(usize, bool)| {
            *is_shared && arrays.iter().filter(|(other, _)| other == slot).count() > 1
        };
        let has_changed: bool = !arrays.is_empty() && self.redeclarations != redeclarations;
        if has_changed || arrays.iter().any(is_renamed) || self.frame.depth >= MAX_DEPTH {
            return Err(Abandoned);
        }
        Ok(passed)
    }

    /// Opens a frame. Whatever is not passed is arbitrary, and an array is empty until it is declared.
    fn enter(&mut self, id: FunctionId, passed: &[Passed]) {
        let function: &Function = &self.task.program[id];
        let values: &mut Vec<Term> = Rc::make_mut(&mut self.state.values);
        self.reasoner.terms.work += (values.len() / 16 + 4 * function.symbols.len()) as u64;
        let mut slots: Vec<usize> = Vec::new();
        for (position, symbol) in function.symbols.iter().enumerate() {
            slots.push(values.len());
            match passed.get(position) {
                Some(Passed::Slot(slot)) => slots[position] = *slot,
                Some(Passed::Value(value)) => values.push(*value),
                None => values.resize(values.len() + 1 + usize::from(symbol.is_array), Term::ZERO),
            }
        }
        values.push(Term::ZERO);
        self.frame = Frame {
            function: id,
            slots: slots.into(),
            result: values.len() - 1,
            depth: self.frame.depth + 1,
        };
        for symbol in passed.len()..function.symbols.len() {
            self.forget(SymbolId(symbol as u32));
        }
        if let Some(ty) = function.result {
            let result: Term =
                self.arbitrary(Origin::Result(id), number("result", ty, function.result_width.map(limits)));
            self.set(self.frame.result, result);
        }
    }

    fn role(&self, statement: StmtId) -> Option<CheckRole> {
        match self.task.program[statement].kind {
            StmtKind::Assert(_, check) => Some(self.task.program[check].role),
            _ => None,
        }
    }

    /// How many statements at the start of the body are preconditions that make no call.
    fn count_preconditions(&self, function: &Function) -> usize {
        let is_plain = |id: &&StmtId| self.role(**id) == Some(CheckRole::Requires) && self.is_simple(**id);
        function.body.iter().take_while(is_plain).count()
    }

    /// Whether a statement is free of calls, loops and jumps within it.
    pub(super) fn is_simple(&self, statement: StmtId) -> bool {
        use crate::program::ExprKind::Call;
        pieces(self.task.program, &[statement]).into_iter().skip(1).all(|piece| match piece {
            Piece::Stmt(_) => false,
            Piece::Expr(id) => !matches!(self.task.program[id].kind, Call(..)),
            Piece::Cond(_) | Piece::Symbol(_) => true,
        })
    }

    /// Stands in for the body of a recursive function, whose checks are dealt with once for all calls.
    /// The caller must meet the preconditions. A run that returns has passed the postconditions.
    fn pass_over(&mut self, function: &Function) -> Result<(), Abandoned> {
        let preconditions: usize = self.count_preconditions(function);
        self.block(&function.body[..preconditions])?;
        let mark = self.mark();
        let mut rest: &[StmtId] = &function.body[preconditions..];
        while let Some((&statement, later)) = rest.split_first() {
            let is_return = |piece: &Piece| matches!(piece, Piece::Stmt(id) if matches!(self.task.program[*id].kind, StmtKind::Return(_)));
            if self.is_simple(statement)
                && !matches!(self.task.program[statement].kind, StmtKind::Loop { .. })
            {
                self.block(&[statement])?;
            } else if pieces(self.task.program, &[statement]).iter().any(is_return) {
                // The result stays as arbitrary as it started.
                self.forget_changes(rest)?;
                break;
            } else {
                self.forget_changes(&[statement])?;
            }
            rest = later;
        }
        self.findings.obligations.truncate(mark.obligations);
        Ok(())
    }

    fn forget_changes(&mut self, block: &[StmtId]) -> Result<(), Abandoned> {
        let pieces: Vec<Piece> = pieces(self.task.program, block);
        self.spend(pieces.len() as u64)?;
        for (symbol, is_declared) in changes(self.task, &pieces) {
            self.forget(symbol);
            if is_declared {
                self.note_declaration(symbol)?;
                self.forget_length(symbol);
            }
        }
        Ok(())
    }
}
