//! The meaning of expressions, conditions and places.

use super::{Driver, Halt, MAX_BITS, Machine, Probe, Test};
use crate::concrete::choice::{Range, Request, Site};
use crate::concrete::store::{Slot, heap_bytes};
use crate::concrete::{Outcome, RunLimit};
use crate::number::Number;
use crate::program::{
    CheckId, Comparison, Cond, CondId, ExprId, ExprKind, Operator, Place, Span, SymbolId, Type,
};

impl Test {
    #[inline]
    pub(in crate::concrete) fn holds(&self, left: &Number, right: &Number) -> bool {
        let order = left.cmp(right);
        match self.comparison {
            Comparison::Eq => order.is_eq(),
            Comparison::Ne => order.is_ne(),
            Comparison::Lt => order.is_lt(),
            Comparison::Le => order.is_le(),
            Comparison::Gt => order.is_gt(),
            Comparison::Ge => order.is_ge(),
        }
    }
}

/// The steps that an operation beyond machine words is charged, so that steps bound time.
/// Without an operator it is a comparison or a built-in.
fn price(left: &Number, right: &Number, operator: Option<Operator>) -> u64 {
    let (a, b) = (left.bits() / 64 + 1, right.bits() / 64 + 1);
    if matches!(operator, Some(Operator::Divide(_))) || !left.is_integer() || !right.is_integer() {
        // Reducing to lowest terms takes a pass for each bit.
        60 + (left.bits() + right.bits()) * (4 + (a + b) / 4)
    } else if matches!(operator, None | Some(Operator::Add | Operator::Subtract)) {
        40 + a + b
    } else {
        40 + a + b + a * b / 4
    }
}

#[inline]
fn apply_to_words(operator: Operator, left: &Number, right: &Number) -> Option<i64> {
    let (a, b) = (left.to_i64()?, right.to_i64()?);
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Quotient(_) => a.checked_div(b),
        Operator::Remainder(_) => a.checked_rem(b),
        Operator::Divide(_) => (a.checked_rem(b)? == 0).then(|| a / b),
        _ => todo!(),
    }
}

impl<'p, D: Driver + 'p> Machine<'p, D> {
    pub(in crate::concrete) fn decide(&mut self, id: CondId) -> Result<bool, Halt> {
        self.spend(1)?;
        self.depth += 1;
        let holds = match &self.program[id] {
            Cond::Constant(holds) => *holds,
            Cond::Either => {
                !self.choose(Site::Either(id), Range::Flag, self.program[self.statement].span)?.is_zero()
            }
            Cond::Compare(comparison, left, right) => {
                let (left, right) = self.operands(*left, *right)?;
                self.test(Probe::Cond(id), &left, *comparison, &right)?
            }
            Cond::Not(inner) => !self.decide(*inner)?,
            Cond::All(parts) => !self.any_is(false, parts)?,
            Cond::Any(parts) => self.any_is(true, parts)?,
            _ => todo!(),
        };
        self.depth -= 1;
        Ok(holds)
    }

    fn any_is(&mut self, wanted: bool, parts: &[CondId]) -> Result<bool, Halt> {
        for &part in parts {
            if self.decide(part)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn test(
        &mut self,
        probe: Probe,
        left: &Number,
        comparison: Comparison,
        right: &Number,
    ) -> Result<bool, Halt> {
        self.pay_for(left, right)?;
        let test = Test { probe, comparison, function: self.function, statement: self.statement };
        let holds = test.holds(left, right);
        self.driver.tested(test, left, right, holds);
        Ok(holds)
    }

    /// Fails `check` unless the comparison holds.
    #[inline]
    pub(super) fn require(
        &mut self,
        probe: Probe,
        check: CheckId,
        left: &Number,
        comparison: Comparison,
        right: &Number,
    ) -> Result<(), Halt> {
        if self.test(probe, left, comparison, right)? { Ok(()) } else { self.halt(Outcome::Failed(check)) }
    }

    /// Most operands are literals or assigned variables, which take no call.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, id: ExprId) -> Result<Number, Halt> {
        self.spend(1)?;
        match &self.program[id].kind {
            ExprKind::Literal(value) => return Ok(value.clone()),
            ExprKind::Read(Place::Scalar(symbol)) => {
                if let Slot::Number(value) = self.slot(*symbol) {
                    return Ok(value.clone());
                }
            }
            _ => {}
        }
        self.compute(id)
    }

    fn compute(&mut self, id: ExprId) -> Result<Number, Halt> {
        let expr = &self.program[id];
        self.depth += 1;
        let value = match expr.kind {
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = self.operands(left, right)?;
                self.apply(operator, &left, &right)
            }
            ExprKind::Literal(ref value) => Ok(value.clone()),
            ExprKind::Read(place @ (Place::Scalar(symbol) | Place::Element { array: symbol, .. })) => {
                let index = self.locate(place)?;
                self.read(symbol, index.as_ref(), expr.span)
            }
            ExprKind::Negate(operand) => self.unary(operand, |value| -value),
            ExprKind::Abs(operand) => self.unary(operand, Number::abs),
            ExprKind::Floor(operand) => self.unary(operand, Number::floor),
            ExprKind::Min(left, right) => self.extreme(left, right, Ord::min),
            ExprKind::Max(left, right) => self.extreme(left, right, Ord::max),
            ExprKind::Nondet => self.choose(Site::Nondet(id), Range::Any(Type::Int), expr.span),
            ExprKind::Rand(low, high) => self.rand(id, low, high),
            ExprKind::Len(array) => Ok(self.length(array)),
            ExprKind::Call(callee, ref arguments) => self.call(id, callee, arguments),
            _ => todo!(),
        };
        self.depth -= 1;
        value
    }

    #[inline(always)]
    fn operands(&mut self, left: ExprId, right: ExprId) -> Result<(Number, Number), Halt> {
        let left = self.evaluate(left)?;
        let right = self.evaluate_beside(&left, right)?;
        Ok((left, right))
    }

    /// Evaluates `id` while `waiting` takes up memory outside every slot.
    #[inline(always)]
    pub(super) fn evaluate_beside(&mut self, waiting: &Number, id: ExprId) -> Result<Number, Halt> {
        let bytes = heap_bytes(waiting);
        self.meter.outside_slots += bytes;
        let value = self.evaluate(id);
        self.meter.outside_slots -= bytes;
        value
    }

    #[inline]
    fn pay_for(&mut self, left: &Number, right: &Number) -> Result<(), Halt> {
        if left.to_i64().is_some() && right.to_i64().is_some() {
            return Ok(());
        }
        self.pay_for_big(left, right, None)
    }

    #[cold]
    fn pay_for_big(&mut self, left: &Number, right: &Number, operator: Option<Operator>) -> Result<(), Halt> {
        self.spend(price(left, right, operator))?;
        self.allocate(heap_bytes(left) + heap_bytes(right))
    }

    #[inline(never)]
    fn unary(&mut self, operand: ExprId, operation: fn(&Number) -> Number) -> Result<Number, Halt> {
        let value = self.evaluate(operand)?;
        self.pay_for(&value, &Number::ZERO)?;
        Ok(operation(&value))
    }

    #[inline(never)]
    fn extreme(
        &mut self,
        left: ExprId,
        right: ExprId,
        pick: fn(Number, Number) -> Number,
    ) -> Result<Number, Halt> {
        let (left, right) = self.operands(left, right)?;
        self.pay_for(&left, &right)?;
        Ok(pick(left, right))
    }

    #[inline(never)]
    fn rand(&mut self, id: ExprId, low: ExprId, high: ExprId) -> Result<Number, Halt> {
        let (low, high) = self.operands(low, high)?;
        self.pay_for(&low, &high)?;
        let span = self.program[id].span;
        if low > high {
            return self.halt(Outcome::Discarded(span));
        }
        self.choose(Site::Rand(id), Range::Between(&low, &high), span)
    }

    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: &Number,
        right: &Number,
    ) -> Result<Number, Halt> {
        if let Operator::Quotient(Some(check))
        | Operator::Remainder(Some(check))
        | Operator::Divide(Some(check)) = operator
        {
            self.require(Probe::Sign(check), check, right, Comparison::Ne, &Number::ZERO)?;
        }
        match apply_to_words(operator, left, right) {
            Some(word) => Ok(word.into()),
            None => self.apply_to_big(operator, left, right),
        }
    }

    #[cold]
    fn apply_to_big(&mut self, operator: Operator, left: &Number, right: &Number) -> Result<Number, Halt> {
        if left.bits().max(right.bits()) > MAX_BITS
            || matches!(operator, Operator::Multiply) && left.bits() + right.bits() > MAX_BITS + 1
        {
            self.exceed(RunLimit::NumberSize)?;
        }
        self.pay_for_big(left, right, Some(operator))?;
        Ok(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Quotient(_) => left.quotient(right),
            Operator::Remainder(_) => left.remainder(right),
            Operator::Divide(_) => left.over(right),
            _ => todo!(),
        })
    }

    fn length(&mut self, array: SymbolId) -> Number {
        match self.slot(array) {
            Slot::Array(array) => array.borrow().length.clone(),
            _ => Number::ZERO,
        }
    }

    /// The index of an element, checked against its array; `None` for a variable.
    #[inline(always)]
    pub(super) fn locate(&mut self, place: Place) -> Result<Option<Number>, Halt> {
        match place {
            Place::Scalar(_) => Ok(None),
            Place::Element { array, index, check: Some(check) } => self.index(array, index, check).map(Some),
            _ => todo!(),
        }
    }

    #[inline(never)]
    fn index(&mut self, array: SymbolId, index: ExprId, check: CheckId) -> Result<Number, Halt> {
        let (index, length) = (self.evaluate(index)?, self.length(array));
        self.spend(4)?;
        if let Slot::Array(array) = self.slot(array) {
            array.borrow_mut().latest = Some(index.clone());
        }
        self.require(Probe::Sign(check), check, &index, Comparison::Ge, &Number::ZERO)?;
        self.require(Probe::Length(check), check, &index, Comparison::Lt, &length)?;
        Ok(index)
    }

    /// Reads a located place, choosing its value if it has none yet.
    #[inline]
    pub(super) fn read(
        &mut self,
        symbol: SymbolId,
        index: Option<&Number>,
        span: Span,
    ) -> Result<Number, Halt> {
        let known = match (&*self.slot(symbol), index) {
            (Slot::Number(value), _) => Some(value.clone()),
            (Slot::Array(array), Some(index)) => array.borrow().cells.get(index).cloned(),
            _ => None,
        };
        known.map_or_else(|| self.pin(symbol, index, span), Ok)
    }

    #[inline(never)]
    fn pin(&mut self, symbol: SymbolId, index: Option<&Number>, span: Span) -> Result<Number, Halt> {
        let range = Range::Any(self.program[self.function][symbol].ty);
        let value =
            self.request(&Request { site: Site::Symbol(self.function, symbol), index, range, span })?;
        self.write(symbol, index.cloned(), value.clone())?;
        Ok(value)
    }

    #[inline]
    pub(super) fn write(
        &mut self,
        symbol: SymbolId,
        index: Option<Number>,
        value: Number,
    ) -> Result<(), Halt> {
        let grown = match (self.slot(symbol), index) {
            (Slot::Array(array), Some(index)) => array.borrow_mut().write(index, value),
            (slot, _) => {
                *slot = Slot::Number(value);
                return Ok(());
            }
        };
        self.allocate(grown)
    }
}
