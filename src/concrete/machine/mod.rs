//! The interpreter: its state, and the meaning of statements and calls.

mod expression;

use super::choice::{Range, Request, Site};
use super::store::{Meter, SLOT_BYTES, Slot, heap_bytes};
use super::{BadChoice, Outcome, RunLimit};
use crate::number::Number;
use crate::program::{
    Argument, CheckId, Comparison, CondId, Declarator, ExprId, FunctionId, Operator, Place, PointId, Program,
    Span, StmtId, StmtKind, SymbolId,
};

/// Calls, blocks and operators open at once. Checked at calls only, since trees have their own bound.
/// The deep stack leaves 4 KiB for each level, which an unoptimized build stays within.
pub(super) const MAX_DEPTH: u32 = 200_000;
pub(super) const MAX_BITS: u64 = 1 << 20;

/// Answers a run's requests, and may watch it.
pub(super) trait Driver: Sized {
    /// A value in the range of `request`.
    fn choose(&mut self, request: &Request<'_>) -> Result<Number, Box<BadChoice>>;

    #[inline]
    fn tested(&mut self, _test: Test, _left: &Number, _right: &Number, _holds: bool) {}

    #[inline]
    fn visit<'p>(_machine: &mut Machine<'p, Self>, _point: PointId) -> Result<(), Halt>
    where
        Self: 'p,
    {
        Ok(())
    }
}

/// A comparison that the program spells out or that a check implies.
#[derive(Debug, Clone, Copy)]
pub(super) struct Test {
    pub(super) probe: Probe,
    pub(super) comparison: Comparison,
    pub(super) function: FunctionId,
    pub(super) statement: StmtId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Probe {
    Cond(CondId),
    /// A divisor, an index or a size against zero.
    Sign(CheckId),
    /// An index against the length.
    Length(CheckId),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Allowance {
    pub(super) steps: u64,
    pub(super) depth: u32,
}

/// The run is over, for the reason in [`Machine::outcome`]. Nothing is undone on the way out, so the
/// machine shows the state at that moment.
#[derive(Debug)]
pub(super) struct Halt;

enum Flow {
    Next,
    Break,
    Continue,
    /// Any value is in [`Machine::returned`].
    Return,
}

pub(super) struct Machine<'p, D> {
    pub(super) program: &'p Program,
    pub(super) driver: D,
    pub(super) outcome: Outcome,
    pub(super) choices: Vec<Number>,
    pub(super) left: Allowance,
    pub(super) function: FunctionId,
    /// The innermost statement under way; meaningless until one has started.
    pub(super) statement: StmtId,
    /// The calls under way, outermost first.
    pub(super) calls: Vec<ExprId>,
    /// The symbols of every call under way. The current one's start at `base`.
    slots: Vec<Slot>,
    base: usize,
    depth: u32,
    returned: Option<Number>,
    meter: Meter,
}

impl<'p, D: Driver + 'p> Machine<'p, D> {
    /// Runs `entry` until it ends or halts.
    pub(super) fn run(program: &'p Program, entry: FunctionId, allowance: Allowance, driver: D) -> Self {
        let mut machine = Self {
            program,
            driver,
            outcome: Outcome::Finished,
            choices: Vec::new(),
            left: allowance,
            function: entry,
            statement: StmtId(u32::MAX),
            calls: Vec::new(),
            slots: vec![Slot::Unset; program[entry].symbols.len()],
            base: 0,
            depth: 0,
            returned: None,
            meter: Meter::default(),
        };
        let (Ok(()) | Err(Halt)) = machine.start();
        machine
    }

    /// The symbols of the current call.
    pub(super) fn frame(&self) -> &[Slot] {
        &self.slots[self.base..][..self.program[self.function].symbols.len()]
    }

    fn start(&mut self) -> Result<(), Halt> {
        let function = &self.program[self.function];
        for symbol in (0..function.arity as u32).map(SymbolId).filter(|&symbol| function[symbol].is_array) {
            let length = self.choose(Site::Length(self.function, symbol), Range::Natural, function.span)?;
            *self.slot(symbol) = Slot::array(length);
        }
        self.block(&function.body)?;
        if self.function == FunctionId::TOP_LEVEL {
            D::visit(self, self.program.exit_point())?;
        }
        Ok(())
    }

    #[cold]
    fn halt<T>(&mut self, outcome: Outcome) -> Result<T, Halt> {
        self.outcome = outcome;
        Err(Halt)
    }

    #[cold]
    #[inline(never)]
    fn exceed(&mut self, limit: RunLimit) -> Result<(), Halt> {
        self.halt(Outcome::Limit(limit))
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        let Some(left) = self.left.steps.checked_sub(steps) else { return self.exceed(RunLimit::Steps) };
        self.left.steps = left;
        Ok(())
    }

    #[inline]
    fn allocate(&mut self, bytes: u64) -> Result<(), Halt> {
        if self.meter.allocate(bytes, &self.slots) { Ok(()) } else { self.exceed(RunLimit::Memory) }
    }

    #[inline]
    fn slot(&mut self, symbol: SymbolId) -> &mut Slot {
        &mut self.slots[self.base + symbol.index()]
    }

    fn choose(&mut self, site: Site, range: Range<'_>, span: Span) -> Result<Number, Halt> {
        self.request(&Request { site, index: None, range, span })
    }

    #[inline(never)]
    fn request(&mut self, request: &Request<'_>) -> Result<Number, Halt> {
        let value = match self.driver.choose(request) {
            Ok(value) => value,
            Err(bad) => return self.halt(Outcome::BadChoice(*bad)),
        };
        self.choices.push(value.clone());
        let bytes = SLOT_BYTES + heap_bytes(&value);
        self.meter.outside_slots += bytes;
        self.allocate(bytes)?;
        Ok(value)
    }

    fn block(&mut self, block: &[StmtId]) -> Result<Flow, Halt> {
        self.depth += 1;
        let mut flow = Flow::Next;
        for &statement in block {
            flow = self.execute(statement)?;
            if !matches!(flow, Flow::Next) {
                break;
            }
        }
        self.depth -= 1;
        Ok(flow)
    }

    #[inline]
    fn execute(&mut self, id: StmtId) -> Result<Flow, Halt> {
        let statement = &self.program[id];
        self.statement = id;
        self.spend(1)?;
        if let Some(point) = statement.point {
            D::visit(self, point)?;
        }
        match &statement.kind {
            StmtKind::Declare(declarators) => self.declare(declarators)?,
            StmtKind::Assign { place, operator, value } => self.assign(*place, *operator, *value)?,
            StmtKind::Evaluate(call) => drop(self.evaluate(*call)?),
            StmtKind::If { cond, then, otherwise } => {
                let branch = if self.decide(*cond)? { then } else { otherwise };
                return if branch.is_empty() { Ok(Flow::Next) } else { self.block(branch) };
            }
            StmtKind::Loop { head, init, cond, step, body, .. } => {
                self.block(init.as_slice())?;
                return self.repeat(id, *head, *cond, step.as_slice(), body);
            }
            StmtKind::Assume(cond) => {
                if !self.decide(*cond)? {
                    return self.halt(Outcome::Discarded(statement.span));
                }
            }
            StmtKind::Assert(cond, check) => {
                if !self.decide(*cond)? {
                    return self.halt(Outcome::Failed(*check));
                }
            }
            StmtKind::Break => return Ok(Flow::Break),
            StmtKind::Continue => return Ok(Flow::Continue),
            StmtKind::Return(value) => {
                self.returned = value.map(|value| self.evaluate(value)).transpose()?;
                return Ok(Flow::Return);
            }
            StmtKind::Skip => {}
            _ => todo!(),
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        id: StmtId,
        head: PointId,
        cond: CondId,
        step: &[StmtId],
        body: &[StmtId],
    ) -> Result<Flow, Halt> {
        loop {
            self.statement = id;
            D::visit(self, head)?;
            if !self.decide(cond)? {
                return Ok(Flow::Next);
            }
            match self.block(body)? {
                Flow::Break => return Ok(Flow::Next),
                Flow::Return => return Ok(Flow::Return),
                Flow::Next | Flow::Continue if step.is_empty() => {}
                Flow::Next | Flow::Continue => _ = self.block(step)?,
            }
        }
    }

    #[inline(never)]
    fn declare(&mut self, declarators: &[Declarator]) -> Result<(), Halt> {
        for declarator in declarators {
            let (symbol, content) = match *declarator {
                Declarator::Scalar { symbol, value: Some(value) } => {
                    (symbol, Slot::Number(self.evaluate(value)?))
                }
                Declarator::Scalar { symbol, value: None } => (symbol, Slot::Unset),
                Declarator::Array { symbol, size, check: Some(check), fill: None } => {
                    let length = self.evaluate(size)?;
                    self.require(Probe::Sign(check), check, &length, Comparison::Ge, &Number::ZERO)?;
                    (symbol, Slot::array(length))
                }
                _ => todo!(),
            };
            self.spend(1)?;
            self.allocate(content.bytes())?;
            *self.slot(symbol) = content;
        }
        Ok(())
    }

    #[inline]
    fn assign(&mut self, place: Place, operator: Option<Operator>, value: ExprId) -> Result<(), Halt> {
        let index = self.locate(place)?;
        let (Place::Scalar(symbol) | Place::Element { array: symbol, .. }) = place;
        let value = match operator {
            Some(operator) => {
                let old = self.read(symbol, index.as_ref(), self.program[self.statement].span)?;
                let operand = self.evaluate_beside(&old, value)?;
                self.apply(operator, &old, &operand)?
            }
            None => self.evaluate(value)?,
        };
        self.write(symbol, index, value)
    }

    #[inline(never)]
    fn call(&mut self, id: ExprId, callee: FunctionId, arguments: &[Argument]) -> Result<Number, Halt> {
        let (function, base) = (&self.program[callee], self.slots.len());
        for argument in arguments {
            let content = match *argument {
                Argument::Value(value) => Slot::Number(self.evaluate(value)?),
                Argument::Array(array) => self.slot(array).clone(),
                _ => todo!(),
            };
            self.slots.push(content);
        }
        if self.depth >= self.left.depth {
            self.exceed(RunLimit::Depth)?;
        }
        let size = function.symbols.len();
        self.spend(2 + size as u64 / 2)?;
        self.allocate(SLOT_BYTES * size as u64)?;
        self.slots.resize(base + size, Slot::Unset);

        let caller = (self.function, self.statement, self.base);
        (self.function, self.base) = (callee, base);
        self.calls.push(id);
        self.block(&function.body)?;
        self.calls.pop();
        self.slots.truncate(base);
        (self.function, self.statement, self.base) = caller;

        match (self.returned.take(), function.result) {
            (Some(value), _) => Ok(value),
            (None, Some(ty)) => self.choose(Site::Result(callee), Range::Any(ty), self.program[id].span),
            (None, None) => Ok(Number::ZERO),
        }
    }
}
