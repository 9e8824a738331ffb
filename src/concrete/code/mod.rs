//! A program as a flat list of instructions, which is what the machine runs.
//!
//! All state of a run is then data, with no native stack, so a run can pause, be copied and be undone.

mod emitter;
mod expressions;
mod instruction;
mod statements;

pub(super) use emitter::Stops;
pub(crate) use instruction::Moment;
pub(super) use instruction::{Code, Instruction, Op, Operand, Probe, Stop};

use super::choice::Site;
use crate::program::{FunctionId, Program, SymbolId};
use emitter::Emitter;

/// Translates the functions that `entry` can reach. A run starts at instruction 0. Needs the deep stack.
pub(super) fn compile(program: &Program, entry: FunctionId, stops: Stops) -> Code<'_> {
    let mut emitter = Emitter::new(program, entry, stops);
    for symbol in (0..program[entry].arity as u32).map(SymbolId) {
        if program[entry][symbol].is_array {
            let length: u32 = emitter.temporary();
            emitter.emit(Op::Choose { to: length, site: Site::Length(entry, symbol) });
            emitter.emit(Op::Declare { to: symbol.0, length: Operand::slot(length), fill: None });
        }
    }
    let prologue_size: u32 = emitter.frame_size;
    emitter.emit(Op::Begin);
    while let Some(function) = emitter.next_function() {
        emitter.function_body(function);
    }
    let mut code: Code<'_> = emitter.code;
    let frame_size: &mut u32 = &mut code.routines[entry.index()].frame_size;
    *frame_size = prologue_size.max(*frame_size);
    code
}
