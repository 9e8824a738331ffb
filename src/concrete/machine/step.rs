//! The meaning of each instruction.

use super::state::{Caller, Machine, Pause, Target, Test, Watcher};
use crate::concrete::arithmetic::{Binary, Unary, price};
use crate::concrete::array::heap_bytes;
use crate::concrete::choice::{Range, Request, Site};
use crate::concrete::code::{Instruction, Op, Operand, Probe};
use crate::concrete::outcome::{MAX_DEPTH, Outcome, RunLimit};
use crate::concrete::store::Slot;
use crate::number::Number;
use crate::program::{CheckId, Comparison, ExprId, FunctionId, Span, SymbolId, Type};

type Watching<'a, 'w> = &'a mut Option<&'w mut dyn Watcher>;

impl Machine<'_> {
    /// Runs until the next pause.
    pub(in crate::concrete) fn resume(&mut self, mut watcher: Option<&mut dyn Watcher>) -> Pause {
        loop {
            if let Err(pause) = self.execute(&mut watcher) {
                return pause;
            }
        }
    }

    /// Runs one instruction. One that reads a value yet to be chosen pauses first, and is then run anew.
    pub(in crate::concrete) fn step(&mut self, mut watcher: Option<&mut dyn Watcher>) -> Result<(), Pause> {
        self.execute(&mut watcher)
    }

    #[inline(always)]
    fn execute(&mut self, watcher: Watching<'_, '_>) -> Result<(), Pause> {
        let Instruction { ref op, steps } = self.code.instructions[self.control.at];
        self.spend(steps.into())?;
        let base: usize = self.control.base;
        match *op {
            Op::Pass => {}
            Op::Copy { to, from } => {
                let value: Number = self.read(from)?;
                self.write(to, value);
            }
            Op::Alias { to, from } => {
                self.store.set(base + to as usize, self.store.get(base + from as usize).clone())
            }
            Op::Unset { to } => self.store.set(base + to as usize, Slot::Unset),
            Op::Unary { to, operator, from } => match self.word(from).and_then(|word| operator.on_word(word))
            {
                Some(word) => self.write(to, word.into()),
                None => self.unary(to, operator, from)?,
            },
            Op::Binary { to, operator, left, right } => {
                match self
                    .word(left)
                    .zip(self.word(right))
                    .and_then(|(left, right)| operator.on_words(left, right))
                {
                    Some(word) => self.write(to, word.into()),
                    None => self.binary(to, operator, left, right)?,
                }
            }
            Op::Choose { to, site } => return Err(self.choose(to, site)),
            Op::Rand { to, expr, low, high } => return self.rand(to, expr, low, high),
            Op::Declare { to, length, fill } => {
                let length: Number = self.read(length)?;
                let fill: Option<Number> = fill.map(|fill| self.read(fill)).transpose()?;
                self.declare(base + to as usize, length, fill)?;
            }
            Op::Length { to, array, index } => {
                if let Some(index) = index {
                    let index: Number = self.read(index)?;
                    self.store.set_latest(base + array as usize, index);
                }
                self.write(to, self.store.length(base + array as usize));
            }
            Op::Load { to, array, index } => {
                let index: Number = self.read(index)?;
                match self.store.cell(base + array as usize, &index) {
                    Some(value) => self.write(to, value),
                    None => return Err(self.need(array, Some(index))),
                }
            }
            Op::Store { array, index, value } => {
                let index: Number = self.read(index)?;
                let value: Number = self.read(value)?;
                let grown: u64 = self.store.set_cell(base + array as usize, &index, value);
                self.allocate(grown)?;
            }
            Op::Require { value, comparison, check } => {
                if !self.test(value, comparison, Operand::ZERO, check.map(Probe::Lower), watcher)? {
                    return Err(self.fail(check));
                }
            }
            Op::Confine { value, low, comparison, high, check } => {
                if self.peek(high).is_none() {
                    self.read(value)?;
                    self.read(high)?;
                }
                if !self.test(value, Comparison::Ge, low, check.map(Probe::Lower), watcher)?
                    || !self.test(value, comparison, high, check.map(Probe::Upper), watcher)?
                {
                    return Err(self.fail(check));
                }
            }
            Op::Branch { left, comparison, right, when, target, cond } => {
                if self.test(left, comparison, right, cond.map(Probe::Cond), watcher)? == when {
                    self.control.at = target as usize;
                    return Ok(());
                }
            }
            Op::Jump { target } => {
                self.control.at = target as usize;
                return Ok(());
            }
            Op::Repeat { target, live } => {
                self.control.at = target as usize;
                if self.control.turns_left == 0 {
                    return Err(Pause::LongLoop { live });
                }
                self.control.turns_left -= 1;
                return Ok(());
            }
            Op::Call { callee, first, expr } => return self.call(callee, first, expr),
            Op::Return { value } => return self.leave(value),
            Op::Begin => {
                self.control.at = self.code.routines[self.code.entry.index()].start as usize;
                return Ok(());
            }
            Op::Stop(stop) => {
                self.control.at += 1;
                return Err(Pause::Stop(stop));
            }
            Op::Fail { check, .. } => return Err(self.fail(Some(check))),
            Op::Discard => return Err(self.fail(None)),
            Op::Halt => return Err(self.end(Outcome::Finished)),
        }
        self.control.at += 1;
        Ok(())
    }

    #[inline(always)]
    fn word(&self, operand: Operand) -> Option<i64> {
        self.peek(operand)?.to_i64()
    }

    #[inline(always)]
    fn read(&mut self, operand: Operand) -> Result<Number, Pause> {
        match self.peek(operand) {
            Some(value) => Ok(value.clone()),
            None => Err(self.need(operand.index() as u32, None)),
        }
    }

    #[inline(always)]
    fn write(&mut self, to: u32, value: Number) {
        self.store.set(self.control.base + to as usize, Slot::Number(value));
    }

    #[cold]
    fn fail(&mut self, check: Option<CheckId>) -> Pause {
        let discarded = || Outcome::Discarded(self.code.statement_span(self.control.at));
        self.end(check.map_or_else(discarded, Outcome::Failed))
    }

    #[inline(always)]
    fn test(
        &mut self,
        left: Operand,
        comparison: Comparison,
        right: Operand,
        probe: Option<Probe>,
        watcher: Watching<'_, '_>,
    ) -> Result<bool, Pause> {
        match (self.word(left), self.word(right), &watcher) {
            (Some(left), Some(right), None) => Ok(comparison.holds(left.cmp(&right))),
            _ => self.test_in_full(left, comparison, right, probe, watcher),
        }
    }

    #[inline(never)]
    fn test_in_full(
        &mut self,
        left: Operand,
        comparison: Comparison,
        right: Operand,
        probe: Option<Probe>,
        watcher: Watching<'_, '_>,
    ) -> Result<bool, Pause> {
        let left: Number = self.read(left)?;
        let right: Number = self.read(right)?;
        if left.to_i64().is_none() || right.to_i64().is_none() {
            self.pay(None, &left, &right)?;
        }
        let outcome: bool = comparison.holds(left.cmp(&right));
        if let (Some(watcher), Some(probe), Some(statement)) =
            (watcher, probe, self.code.statements[self.control.at])
        {
            watcher.tested(
                Test { probe, comparison, function: self.control.function, statement },
                &left,
                &right,
                outcome,
            );
        }
        Ok(outcome)
    }

    #[cold]
    fn pay(&mut self, operator: Option<Binary>, left: &Number, right: &Number) -> Result<(), Pause> {
        self.spend(price(operator, left, right))
    }

    #[inline(never)]
    fn unary(&mut self, to: u32, operator: Unary, from: Operand) -> Result<(), Pause> {
        let value: Number = self.read(from)?;
        self.pay(None, &value, &Number::ZERO)?;
        self.write(to, operator.apply(&value));
        self.allocate(heap_bytes(&value))
    }

    #[inline(never)]
    fn binary(&mut self, to: u32, operator: Binary, left: Operand, right: Operand) -> Result<(), Pause> {
        let left: Number = self.read(left)?;
        let right: Number = self.read(right)?;
        if right.is_zero() && matches!(operator, Binary::Quotient | Binary::Remainder | Binary::Divide) {
            // Only a division that has no check of its own gets here.
            return Err(self.fail(None));
        }
        if operator.is_too_large(&left, &right) {
            return Err(self.exceed(RunLimit::NumberSize));
        }
        self.pay(Some(operator), &left, &right)?;
        let result: Number = operator.apply(&left, &right);
        self.allocate(heap_bytes(&result))?;
        self.write(to, result);
        Ok(())
    }

    /// Asks for the value of a variable or an element, and gives back the steps of the instruction,
    /// which runs again afterwards.
    #[inline(never)]
    fn need(&mut self, slot: u32, index: Option<Number>) -> Pause {
        let control = &mut self.control;
        control.steps_left += u64::from(self.code.instructions[control.at].steps);
        let Some(symbol) = self.code.program[control.function].symbols.get(slot as usize) else {
            unreachable!("a temporary is written before it is read");
        };
        let at: usize = control.base + slot as usize;
        if symbol.is_array && !matches!(self.store.get(at), Slot::Array(_)) {
            // A callee took the array away between the check of the index and its use.
            return self.fail(None);
        }
        let target: Target = index.clone().map_or(Target::Slot(at), |index| Target::Cell(at, index));
        let request = Request {
            site: Site::Symbol(control.function, SymbolId(slot)),
            index,
            range: Range::of(symbol.ty, symbol.width),
            span: self.code.read_span(control.at, slot),
        };
        control.pending = Some((request, target));
        Pause::Choice
    }

    /// Asks for the value of a slot of the current frame.
    fn ask(&mut self, to: usize, site: Site, range: Range, span: Span) -> Pause {
        self.control.pending =
            Some((Request { site, index: None, range, span }, Target::Slot(self.control.base + to)));
        Pause::Choice
    }

    #[inline(never)]
    fn choose(&mut self, to: u32, site: Site) -> Pause {
        let (range, span): (Range, Span) = match site {
            Site::Length(function, _) => (Range::Natural, self.code.program[function].span),
            Site::Nondet(expr) => (Range::Any(Type::Int), self.code.program[expr].span),
            _ => (Range::Flag, self.code.statement_span(self.control.at)),
        };
        self.control.at += 1;
        self.ask(to as usize, site, range, span)
    }

    #[inline(never)]
    fn rand(&mut self, to: u32, expr: ExprId, low: Operand, high: Operand) -> Result<(), Pause> {
        let low: Number = self.read(low)?;
        let high: Number = self.read(high)?;
        if low.to_i64().is_none() || high.to_i64().is_none() {
            self.pay(None, &low, &high)?;
        }
        let span: Span = self.code.program[expr].span;
        if low > high {
            return Err(self.end(Outcome::Discarded(span)));
        }
        self.control.at += 1;
        Err(self.ask(to as usize, Site::Rand(expr), Range::Between(low, high), span))
    }

    #[inline(never)]
    fn call(&mut self, callee: FunctionId, first: u32, call: ExprId) -> Result<(), Pause> {
        if self.control.callers.len() >= MAX_DEPTH {
            return Err(self.exceed(RunLimit::Depth));
        }
        let routine = self.code.routines[callee.index()];
        let base: usize = self.control.base + first as usize;
        let grown: u64 = self.store.reach(base + routine.frame_size as usize);
        self.allocate(grown)?;
        let function = &self.code.program[callee];
        for local in base + function.arity..base + function.symbols.len() {
            self.store.set(local, Slot::Unset);
        }
        let control = &mut self.control;
        control.callers.push(Caller {
            call,
            function: control.function,
            base: control.base,
            resume_at: control.at + 1,
        });
        control.function = callee;
        control.base = base;
        control.at = routine.start as usize;
        Ok(())
    }

    #[inline(never)]
    fn leave(&mut self, value: Option<Operand>) -> Result<(), Pause> {
        let value: Option<Number> = value.map(|value| self.read(value)).transpose()?;
        let Some(caller) = self.control.callers.pop() else { return Err(self.end(Outcome::Finished)) };
        let callee: FunctionId = self.control.function;
        let result: usize = self.control.base - 1 - caller.base;
        self.control.function = caller.function;
        self.control.base = caller.base;
        self.control.at = caller.resume_at;
        let program = self.code.program;
        match (value, program[callee].result) {
            (Some(value), _) => self.write(result as u32, value),
            (None, Some(ty)) => {
                let range = Range::of(ty, program[callee].result_width);
                return Err(self.ask(result, Site::Result(callee), range, program[caller.call].span));
            }
            (None, None) => {}
        }
        Ok(())
    }
}
