//! Collects instructions, and keeps track of temporaries, steps and jumps whose target is still to come.

use super::instruction::{Code, Instruction, Op, Operand, Read, Routine};
use crate::number::Number;
use crate::program::{FunctionId, Label, Program, Span, StmtId, SymbolId};

/// The moments at which a run is to stop and be looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::concrete) enum Stops {
    Nowhere,
    LoopsAndCalls,
    #[cfg(test)]
    EveryPoint,
}

/// Jumps that wait for the same target.
pub(super) type Jumps = Vec<usize>;

/// What a statement can jump to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Break,
    Continue,
    Leave(Label),
}

pub(super) struct Emitter<'p> {
    pub(super) program: &'p Program,
    pub(super) code: Code<'p>,
    pub(super) stops: Stops,
    pub(super) function: FunctionId,
    pub(super) statement: Option<StmtId>,
    /// The first slot that is not in use. Temporaries are freed by setting it back.
    pub(super) free: u32,
    pub(super) frame_size: u32,
    /// Steps that the next instruction takes on.
    pub(super) steps: u32,
    /// The exits around the current statement, innermost last.
    pub(super) exits: Vec<(Exit, Jumps)>,
    /// For each function, whether it has been put among the `wanted`.
    is_called: Vec<bool>,
    wanted: Vec<FunctionId>,
}

impl<'p> Emitter<'p> {
    pub(super) fn new(program: &'p Program, entry: FunctionId, stops: Stops) -> Self {
        let code = Code {
            program,
            entry,
            instructions: Vec::new(),
            statements: Vec::new(),
            constants: vec![Number::ZERO, Number::ONE],
            routines: vec![Routine::default(); program.functions.len()],
            reads: Vec::new(),
        };
        let symbols = program[entry].symbols.len() as u32;
        let mut emitter = Self {
            program,
            code,
            stops,
            function: entry,
            statement: None,
            free: symbols,
            frame_size: symbols,
            steps: 0,
            exits: Vec::new(),
            is_called: vec![false; program.functions.len()],
            wanted: Vec::new(),
        };
        emitter.want(entry);
        emitter
    }

    /// Notes that a function needs translating.
    pub(super) fn want(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.is_called[function.index()], true) {
            self.wanted.push(function);
        }
    }

    pub(super) fn next_function(&mut self) -> Option<FunctionId> {
        self.wanted.pop()
    }

    /// Returns the instruction's position.
    pub(super) fn emit(&mut self, op: Op) -> usize {
        self.code.instructions.push(Instruction { op, steps: std::mem::take(&mut self.steps) });
        self.code.statements.push(self.statement);
        self.code.instructions.len() - 1
    }

    /// The position of the next instruction, as a target. Steps from before must not be charged to
    /// those who jump here.
    pub(super) fn here(&mut self) -> u32 {
        if self.steps > 0 {
            self.emit(Op::Pass);
        }
        self.code.instructions.len() as u32
    }

    pub(super) fn jump(&mut self) -> usize {
        self.emit(Op::Jump { target: 0 })
    }

    /// Makes the jumps go to the next instruction.
    pub(super) fn land(&mut self, jumps: Jumps) {
        for jump in jumps {
            let here: u32 = self.here();
            if let Op::Jump { target } | Op::Branch { target, .. } = &mut self.code.instructions[jump].op {
                *target = here;
            }
        }
    }

    pub(super) fn temporary(&mut self) -> u32 {
        self.free += 1;
        self.frame_size = self.frame_size.max(self.free);
        self.free - 1
    }

    pub(super) fn constant(&mut self, value: Number) -> Operand {
        self.code.constants.push(value);
        Operand::constant(self.code.constants.len() - 1)
    }

    /// Notes that the next instruction reads the symbol through the text at `span`.
    pub(super) fn note_read(&mut self, symbol: SymbolId, span: Span) {
        self.code.reads.push(Read { instruction: self.code.instructions.len() as u32, slot: symbol.0, span });
    }
}
