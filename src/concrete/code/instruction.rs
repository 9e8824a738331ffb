//! The instructions. They work on a frame of slots: a function's symbols, and then its temporaries.

use crate::concrete::arithmetic::{Binary, Unary};
use crate::concrete::choice::Site;
use crate::number::Number;
use crate::program::{CheckId, Comparison, CondId, ExprId, FunctionId, PointId, Program, Span, StmtId};

/// A slot of the current frame or a constant. Reading a variable that has no value yet chooses one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::concrete) struct Operand(u32);

impl Operand {
    const CONSTANT_BIT: u32 = 1 << 31;
    /// Every table of constants starts with these two.
    pub(in crate::concrete) const ZERO: Self = Self(Self::CONSTANT_BIT);
    pub(super) const ONE: Self = Self(Self::CONSTANT_BIT + 1);

    pub(in crate::concrete) fn slot(slot: u32) -> Self {
        Self(slot)
    }

    pub(super) fn constant(index: usize) -> Self {
        Self(index as u32 | Self::CONSTANT_BIT)
    }

    #[inline]
    pub(in crate::concrete) fn is_constant(self) -> bool {
        self.0 & Self::CONSTANT_BIT != 0
    }

    /// Its place in the frame, or among the constants.
    #[inline]
    pub(in crate::concrete) fn index(self) -> usize {
        (self.0 & !Self::CONSTANT_BIT) as usize
    }
}

/// Names a comparison that the program spells out or that a check implies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::concrete) enum Probe {
    Cond(CondId),
    /// A divisor, an index or a size against zero, or a value against the low end of its type.
    Lower(CheckId),
    /// An index against the length, or a value against the high end of its type.
    Upper(CheckId),
}

/// When a run can be looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Moment {
    Point(PointId),
    /// Before the first statement of a function.
    Entry,
    /// Just before a function returns, with its result evaluated.
    Return,
}

/// Why an instruction hands control to whoever drives the run.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) enum Stop {
    At(Moment),
    /// A `print` whose values are in the slots from `first` on, or a `print_all`.
    Print {
        first: u32,
    },
}

/// Operands are read from left to right, before anything is changed.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) enum Op {
    /// Does nothing but take its steps.
    Pass,
    Copy {
        to: u32,
        from: Operand,
    },
    /// Copies what a slot holds, which may be an array or nothing yet.
    Alias {
        to: u32,
        from: u32,
    },
    Unset {
        to: u32,
    },
    Unary {
        to: u32,
        operator: Unary,
        from: Operand,
    },
    Binary {
        to: u32,
        operator: Binary,
        left: Operand,
        right: Operand,
    },
    /// Chooses in the range that the site implies.
    Choose {
        to: u32,
        site: Site,
    },
    /// Chooses from `low` to `high`, or discards the run if nothing is there.
    Rand {
        to: u32,
        expr: ExprId,
        low: Operand,
        high: Operand,
    },
    Declare {
        to: u32,
        length: Operand,
        fill: Option<Operand>,
    },
    /// Fetches an array's length. `index` is that of an access about to be checked, for reports.
    Length {
        to: u32,
        array: u32,
        index: Option<Operand>,
    },
    Load {
        to: u32,
        array: u32,
        index: Operand,
    },
    Store {
        array: u32,
        index: Operand,
        value: Operand,
    },
    /// Ends the run unless `value` compares so with zero. Without a check, the run is discarded.
    Require {
        value: Operand,
        comparison: Comparison,
        check: Option<CheckId>,
    },
    /// The same, unless `low <= value` and `value` compares so with `high`.
    Confine {
        value: Operand,
        low: Operand,
        comparison: Comparison,
        high: Operand,
        check: Option<CheckId>,
    },
    /// Jumps if the comparison's outcome is `when`. Those that the program does not spell have no `cond`.
    Branch {
        left: Operand,
        comparison: Comparison,
        right: Operand,
        when: bool,
        target: u32,
        cond: Option<CondId>,
    },
    Jump {
        target: u32,
    },
    /// Jumps back to the head of a loop, where only the first `live` slots of the frame matter.
    Repeat {
        target: u32,
        live: u32,
    },
    /// The callee's frame starts at `first`, where its arguments are. The result goes just before that.
    Call {
        callee: FunctionId,
        first: u32,
        expr: ExprId,
    },
    Return {
        value: Option<Operand>,
    },
    /// Jumps to the entry function.
    Begin,
    Stop(Stop),
    /// For a loop invariant, `iterations` is the slot that counts them.
    Fail {
        check: CheckId,
        iterations: Option<u32>,
    },
    Discard,
    Halt,
}

impl Op {
    /// The operands that it reads, leaving out a constant lower end.
    pub(in crate::concrete) fn operands(self) -> [Option<Operand>; 2] {
        match self {
            Self::Copy { from: only, .. }
            | Self::Unary { from: only, .. }
            | Self::Load { index: only, .. }
            | Self::Require { value: only, .. } => [Some(only), None],
            Self::Binary { left, right, .. }
            | Self::Rand { low: left, high: right, .. }
            | Self::Store { index: left, value: right, .. }
            | Self::Confine { value: left, high: right, .. }
            | Self::Branch { left, right, .. } => [Some(left), Some(right)],
            Self::Declare { length, fill, .. } => [Some(length), fill],
            Self::Length { index: optional, .. } | Self::Return { value: optional } => [optional, None],
            _ => [None, None],
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) struct Instruction {
    pub(in crate::concrete) op: Op,
    /// The statements, operands and operators that it completes.
    pub(in crate::concrete) steps: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::concrete) struct Routine {
    pub(in crate::concrete) start: u32,
    pub(in crate::concrete) frame_size: u32,
}

/// Where the text reads a variable or an element, in case that makes a choice.
#[derive(Debug, Clone, Copy)]
pub(super) struct Read {
    pub(super) instruction: u32,
    pub(super) slot: u32,
    pub(super) span: Span,
}

pub(in crate::concrete) struct Code<'p> {
    pub(in crate::concrete) program: &'p Program,
    pub(in crate::concrete) entry: FunctionId,
    pub(in crate::concrete) instructions: Vec<Instruction>,
    /// For each instruction, the innermost statement that it belongs to.
    pub(in crate::concrete) statements: Vec<Option<StmtId>>,
    pub(in crate::concrete) constants: Vec<Number>,
    /// It has an entry for each function.
    pub(in crate::concrete) routines: Vec<Routine>,
    /// In the order of their instructions.
    pub(super) reads: Vec<Read>,
}

impl Code<'_> {
    /// The statement of an instruction, or an empty span for one outside all statements.
    pub(in crate::concrete) fn statement_span(&self, instruction: usize) -> Span {
        self.statements[instruction].map_or(Span::default(), |statement| self.program[statement].span)
    }

    /// The expression through which an instruction reads a slot.
    pub(in crate::concrete) fn read_span(&self, instruction: usize, slot: u32) -> Span {
        let first: usize = self.reads.partition_point(|read| (read.instruction as usize) < instruction);
        let mut reads =
            self.reads[first..].iter().take_while(|read| read.instruction as usize == instruction);
        reads
            .find(|read| read.slot == slot)
            .map_or_else(|| self.statement_span(instruction), |read| read.span)
    }
}
