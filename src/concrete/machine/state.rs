//! The state of a run, and what can be done to it from outside.

use std::cell::RefCell;
use std::rc::Rc;

use crate::concrete::array::{Array, SLOT_BYTES, heap_bytes};
use crate::concrete::choice::Request;
use crate::concrete::code::{Code, Op, Operand, Probe, Stop};
use crate::concrete::outcome::{Outcome, RunLimit};
use crate::concrete::store::{Slot, Store};
use crate::number::Number;
use crate::program::{Comparison, ExprId, FunctionId, StmtId};

/// One evaluation of a comparison.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) struct Test {
    pub(in crate::concrete) probe: Probe,
    pub(in crate::concrete) comparison: Comparison,
    pub(in crate::concrete) function: FunctionId,
    pub(in crate::concrete) statement: StmtId,
}

/// Sees the comparisons of a run.
pub(in crate::concrete) trait Watcher {
    fn tested(&mut self, test: Test, left: &Number, right: &Number, holds: bool);
}

/// What a run may use.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) struct Allowance {
    pub(in crate::concrete) steps: u64,
    /// How many times loops go round before the first [`Pause::LongLoop`].
    pub(in crate::concrete) turns_before_leap: u64,
}

/// Why the machine stopped.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) enum Pause {
    /// [`Machine::request`] must be answered before the run goes on.
    Choice,
    Stop(Stop),
    /// Loops have gone round for a while, and the run is at the head of one. Of the current frame, only
    /// the first `live` slots matter.
    LongLoop {
        live: u32,
    },
    /// See [`Machine::outcome`]. The machine shows the state at that moment.
    Ended,
}

/// Where a chosen value goes. Slots are counted from the start of the store.
#[derive(Debug, Clone)]
pub(in crate::concrete) enum Target {
    Slot(usize),
    Cell(usize, Number),
}

/// A caller that waits for its callee.
#[derive(Debug, Clone, Copy)]
pub(in crate::concrete) struct Caller {
    pub(in crate::concrete) call: ExprId,
    pub(in crate::concrete) function: FunctionId,
    pub(in crate::concrete) base: usize,
    pub(in crate::concrete) resume_at: usize,
}

/// Where a run is, apart from its store and its choices.
#[derive(Debug, Clone)]
pub(in crate::concrete) struct Control {
    /// The next instruction, or the one that ended the run.
    pub(in crate::concrete) at: usize,
    pub(in crate::concrete) function: FunctionId,
    /// Where the current frame starts in the store.
    pub(in crate::concrete) base: usize,
    /// Outermost first.
    pub(in crate::concrete) callers: Vec<Caller>,
    pub(in crate::concrete) steps_left: u64,
    /// The turns of loops until the next [`Pause::LongLoop`].
    pub(in crate::concrete) turns_left: u64,
    /// How many leaps in a row were of no use.
    pub(in crate::concrete) failed_leaps: u32,
    pub(in crate::concrete) pending: Option<(Request, Target)>,
}

/// A moment that a machine can return to.
pub(in crate::concrete) struct Mark {
    control: Control,
    choices: usize,
    other_bytes: u64,
    steps_allowed: u64,
}

pub(in crate::concrete) struct Machine<'c> {
    pub(in crate::concrete) code: &'c Code<'c>,
    pub(in crate::concrete) control: Control,
    pub(in crate::concrete) store: Store,
    pub(in crate::concrete) choices: Vec<Number>,
    /// Meaningless until the run has ended.
    pub(in crate::concrete) outcome: Outcome,
    steps_allowed: u64,
}

impl<'c> Machine<'c> {
    pub(in crate::concrete) fn new(code: &'c Code<'c>, allowance: Allowance) -> Self {
        let mut store = Store::default();
        store.reach(code.routines[code.entry.index()].frame_size as usize);
        let control = Control {
            at: 0,
            function: code.entry,
            base: 0,
            callers: Vec::new(),
            steps_left: allowance.steps,
            turns_left: allowance.turns_before_leap,
            failed_leaps: 0,
            pending: None,
        };
        Self {
            code,
            control,
            store,
            choices: Vec::new(),
            outcome: Outcome::Finished,
            steps_allowed: allowance.steps,
        }
    }

    /// The steps taken since the start of the run.
    pub(in crate::concrete) fn steps(&self) -> u64 {
        self.steps_allowed - self.control.steps_left
    }

    pub(in crate::concrete) fn next_op(&self) -> Op {
        self.code.instructions[self.control.at].op
    }

    /// The symbols of the current call.
    pub(in crate::concrete) fn frame(&self) -> &[Slot] {
        &self.store.slots()[self.control.base..][..self.code.program[self.control.function].symbols.len()]
    }

    /// An operand's value, unless it is yet to be chosen.
    #[inline(always)]
    pub(in crate::concrete) fn peek(&self, operand: Operand) -> Option<&Number> {
        if operand.is_constant() {
            return Some(&self.code.constants[operand.index()]);
        }
        match self.store.get(self.control.base + operand.index()) {
            Slot::Number(value) => Some(value),
            _ => None,
        }
    }

    /// What a run that paused for a choice needs.
    pub(in crate::concrete) fn request(&self) -> &Request {
        &self.control.pending.as_ref().expect("the run paused for a choice").0
    }

    /// Makes the choice that the run paused for. `value` must be in the range of the request.
    pub(in crate::concrete) fn answer(&mut self, value: Number) -> Result<(), Pause> {
        let (_, target) = self.control.pending.take().expect("the run paused for a choice");
        let mut bytes: u64 = SLOT_BYTES + heap_bytes(&value);
        self.store.other_bytes += bytes;
        self.choices.push(value.clone());
        match target {
            Target::Slot(at) => self.store.set(at, Slot::Number(value)),
            Target::Cell(at, index) => bytes += self.store.set_cell(at, &index, value),
        }
        self.allocate(bytes)
    }

    #[cold]
    pub(in crate::concrete) fn end(&mut self, outcome: Outcome) -> Pause {
        self.outcome = outcome;
        Pause::Ended
    }

    #[inline]
    pub(in crate::concrete) fn spend(&mut self, steps: u64) -> Result<(), Pause> {
        match self.control.steps_left.checked_sub(steps) {
            Some(left) => self.control.steps_left = left,
            None => return Err(self.exceed(RunLimit::Steps)),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn allocate(&mut self, bytes: u64) -> Result<(), Pause> {
        if self.store.allocate(bytes) { Ok(()) } else { Err(self.exceed(RunLimit::Memory)) }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn exceed(&mut self, limit: RunLimit) -> Pause {
        self.end(Outcome::Limit(limit))
    }

    pub(super) fn declare(&mut self, at: usize, length: Number, fill: Option<Number>) -> Result<(), Pause> {
        let array = Array::new(length, fill);
        self.allocate(array.bytes())?;
        self.store.set(at, Slot::Array(Rc::new(RefCell::new(array))));
        Ok(())
    }

    /// Lets the run take `steps` more steps from here, whatever it had left.
    pub(in crate::concrete) fn allow(&mut self, steps: u64) {
        self.steps_allowed = self.steps().saturating_add(steps);
        self.control.steps_left = steps;
    }

    /// Starts a detour. Only one may be under way.
    pub(in crate::concrete) fn mark(&mut self) -> Mark {
        self.store.start_journal();
        Mark {
            control: self.control.clone(),
            choices: self.choices.len(),
            other_bytes: self.store.other_bytes,
            steps_allowed: self.steps_allowed,
        }
    }

    /// Undoes a detour, in time that depends only on its length.
    pub(in crate::concrete) fn return_to(&mut self, mark: Mark) {
        self.store.roll_back();
        self.store.other_bytes = mark.other_bytes;
        self.choices.truncate(mark.choices);
        self.control = mark.control;
        self.steps_allowed = mark.steps_allowed;
    }

    /// A machine that goes on from the same state by itself. Its list of choices starts empty.
    pub(in crate::concrete) fn fork(&self) -> Self {
        let frame_end = |function: FunctionId, base: usize| {
            base + self.code.routines[function.index()].frame_size as usize
        };
        let ends = self.control.callers.iter().map(|caller| frame_end(caller.function, caller.base));
        let end: usize = ends.fold(frame_end(self.control.function, self.control.base), usize::max);
        Self {
            code: self.code,
            control: self.control.clone(),
            store: self.store.copy(end),
            choices: Vec::new(),
            outcome: Outcome::Finished,
            steps_allowed: self.steps_allowed,
        }
    }
}
