//! Expressions whose values are integers, and expressions whose values are dropped.

use super::Lowering;
use super::conditions::Test;
use super::pointers::Location;
use super::pointers::Pointer;
use crate::c::refusal::Outcome;
use crate::c::tree::{self, Assignment, Expr, ExprKind, PlaceKind};
use crate::c::types::{Integer, limits, wrap};
use crate::program::{self, CheckId, CheckKind, Comparison, CondId, ExprId, Operator, Span, StmtKind, Width};

fn width_of(expr: &Expr) -> Option<Width> {
    expr.ty.integer().and_then(Integer::width)
}

impl Lowering<'_> {
    pub(super) fn number(&mut self, expr: &Expr) -> Outcome<ExprId> {
        self.build.span = expr.span;
        match &expr.kind {
            ExprKind::Constant(value) => Ok(self.build.literal(*value)),
            ExprKind::Read(place) => {
                if let PlaceKind::Variable(variable) = place.kind
                    && let Some(&value) = self.bindings.get(&variable)
                {
                    return Ok(value);
                }
                let location: Location = self.locate(place)?;
                self.build.span = expr.span;
                Ok(self.load_number(&location))
            }
            ExprKind::Current => {
                let location: Location = self.current();
                Ok(self.load_number(&location))
            }
            ExprKind::Convert(inner) if expr.ty.integer() == Some(Integer::Bool) => self.flag(inner),
            ExprKind::Convert(inner) if inner.ty.is_pointer() => {
                self.pointer_as_number(expr.span, inner, expr.ty.integer().unwrap_or(Integer::INT))
            }
            ExprKind::Convert(inner) => {
                let value: ExprId = self.number(inner)?;
                Ok(width_of(expr).map_or(value, |width| self.build.wrap(value, width)))
            }
            ExprKind::Negate(inner) | ExprKind::Complement(inner) | ExprKind::Absolute(inner) => {
                let operand: ExprId = self.number(inner)?;
                Ok(self.unary(expr, operand))
            }
            ExprKind::Binary(operator, left, right) => {
                let [left, right] = self.both_numbers(left, right)?;
                self.build.span = expr.span;
                Ok(self.binary(expr, *operator, left, right))
            }
            ExprKind::Compare(..)
            | ExprKind::Not(_)
            | ExprKind::All(_)
            | ExprKind::Any(_)
            | ExprKind::ForAll(..) => self.flag(expr),
            ExprKind::Select(cond, then, otherwise) => {
                let [value] =
                    self.either(cond, [then, otherwise], |this, branch| Ok([this.number(branch)?]))?;
                Ok(value)
            }
            ExprKind::Distance(left, right) => {
                let distance: ExprId = self.distance(expr.site(), left, right)?;
                Ok(self.bring_into(distance, expr))
            }
            ExprKind::Count(ty) => Ok(self.count(ty)),
            ExprKind::Assign { place, value, form } => self.assigned_number(place, value, *form),
            ExprKind::After(block, value) => {
                self.block(block)?;
                self.number(value)
            }
            ExprKind::Call(callee, arguments) => match self.call(expr.span, *callee, arguments)? {
                Some(call) => Ok(call),
                None => Ok(self.build.input(width_of(expr).map_or((0, 0), limits))),
            },
            ExprKind::Input { lowest, highest, function } => {
                let input: ExprId = self.build.input((*lowest, *highest));
                if let Some(function) = function {
                    self.build.program.inputs.push((input, function.clone()));
                }
                Ok(input)
            }
            _ => unreachable!("nothing else has the type of an integer"),
        }
    }

    pub(super) fn current(&self) -> Location {
        self.assigned.last().expect("only a compound assignment speaks of its current value").clone()
    }

    pub(super) fn both_numbers(&mut self, left: &Expr, right: &Expr) -> Outcome<[ExprId; 2]> {
        let mut left: [ExprId; 1] = [self.number(left)?];
        let mark: usize = self.out.len();
        let right: ExprId = self.number(right)?;
        self.keep(mark, &mut left);
        Ok([left[0], right])
    }

    /// The result of an operation in a type: signed ones must fit, and unsigned ones wrap around.
    fn bring_into(&mut self, exact: ExprId, operation: &Expr) -> ExprId {
        match width_of(operation) {
            Some(width) if width.is_signed => self.build.within(exact, width, operation.site()),
            Some(width) => self.build.wrap(exact, width),
            None => exact,
        }
    }

    /// An operand of `+`, `-` or `*`. Where the result wraps around, the operand need not.
    fn unwrapped(&mut self, operand: ExprId, width: Option<Width>) -> ExprId {
        match width {
            Some(width) if !width.is_signed => self.build.modulo(operand, width.bits),
            _ => operand,
        }
    }

    fn unary(&mut self, expr: &Expr, operand: ExprId) -> ExprId {
        let width: Option<Width> = width_of(expr);
        self.build.span = expr.span;
        let exact: ExprId = match expr.kind {
            ExprKind::Negate(_) => {
                let operand: ExprId = self.unwrapped(operand, width);
                self.build.negate(operand)
            }
            ExprKind::Complement(_) => {
                let all_ones: ExprId = self.build.literal(width.map_or(-1, |width| wrap(-1, width)));
                self.build.subtract(all_ones, operand)
            }
            _ => self.build.absolute(operand),
        };
        self.bring_into(exact, expr)
    }

    fn binary(&mut self, expr: &Expr, operator: tree::Operator, left: ExprId, right: ExprId) -> ExprId {
        let width: Option<Width> = width_of(expr);
        let exact: ExprId = match operator {
            tree::Operator::Add | tree::Operator::Subtract | tree::Operator::Multiply => {
                let (left, mut right) = (self.unwrapped(left, width), self.unwrapped(right, width));
                // `u + -1` has become `u + 4294967295`, which would always wrap around.
                if let (Some(width), Some(value)) = (width, self.build.value(right))
                    && !width.is_signed
                    && value > limits(width).1 / 4 * 3
                    && operator != tree::Operator::Multiply
                {
                    right = self.build.literal(wrap(value, Width { is_signed: true, ..width }));
                }
                match operator {
                    tree::Operator::Add => self.build.add(left, right),
                    tree::Operator::Subtract => self.build.subtract(left, right),
                    _ => self.build.multiply(left, right),
                }
            }
            tree::Operator::Quotient | tree::Operator::Remainder => {
                let check: Option<CheckId> = self.build.divisor_check(right, expr.site());
                if operator == tree::Operator::Quotient {
                    self.build.binary(Operator::Quotient(check), left, right)
                } else {
                    let [left, right] = self.check_quotient(expr, left, right);
                    self.build.binary(Operator::Remainder(check), left, right)
                }
            }
            tree::Operator::And => self.build.binary(Operator::And, left, right),
            tree::Operator::Or => self.build.binary(Operator::Or, left, right),
            tree::Operator::Xor => self.build.binary(Operator::Xor, left, right),
            tree::Operator::Min => self.build.extreme(program::ExprKind::Min, left, right),
            tree::Operator::Max => self.build.extreme(program::ExprKind::Max, left, right),
            tree::Operator::ShiftLeft | tree::Operator::ShiftRight => {
                return self.shift(expr, operator, left, right);
            }
        };
        self.bring_into(exact, expr)
    }

    /// `INT_MIN % -1` is undefined, because the quotient overflows.
    fn check_quotient(&mut self, expr: &Expr, mut left: ExprId, mut right: ExprId) -> [ExprId; 2] {
        let Some((lowest @ ..0, _)) = width_of(expr).map(limits) else { return [left, right] };
        if self.build.may_be(left, lowest) && self.build.may_be(right, -1) {
            if !self.build.is_reusable(left) || !self.build.is_reusable(right) {
                left = self.pin(left);
                right = self.pin(right);
            }
            let ways: Vec<CondId> = vec![
                self.build.compare_with(Comparison::Ne, left, lowest),
                self.build.compare_with(Comparison::Ne, right, -1),
            ];
            let fits: CondId = self.build.connect(false, ways);
            self.require(fits, CheckKind::Overflow, expr.site());
        }
        [left, right]
    }

    fn shift(&mut self, expr: &Expr, operator: tree::Operator, left: ExprId, count: ExprId) -> ExprId {
        let width: Option<Width> = width_of(expr);

        // The counts that C allows are the numbers of 5 bits for a type of 32, and of 6 bits for one of 64.
        let count_bits: u8 = width.map_or(7, |width| width.bits.next_power_of_two().trailing_zeros() as u8);
        let count: ExprId =
            self.build.within(count, Width { bits: count_bits, is_signed: false }, expr.site());
        if operator == tree::Operator::ShiftRight {
            return self.build.binary(Operator::ShiftRight(None), left, count);
        }
        let left: ExprId = self.unwrapped(left, width);
        let exact: ExprId = match self.build.value(count) {
            Some(count @ ..100) => {
                let factor: ExprId = self.build.literal(1 << count);
                self.build.multiply(left, factor)
            }
            _ => self.build.binary(Operator::ShiftLeft(None), left, count),
        };
        match width {
            // Shifting a negative number is undefined too.
            Some(Width { bits, is_signed: true }) => {
                self.build.within(exact, Width { bits: bits - 1, is_signed: false }, expr.site())
            }
            _ => self.bring_into(exact, expr),
        }
    }

    /// The value of an assignment, which may be read after the place has changed again.
    fn assigned_number(&mut self, place: &tree::Place, value: &Expr, form: Assignment) -> Outcome<ExprId> {
        let location: Location = self.locate(place)?;
        let location: Location = self.pin_location(location);
        if form == Assignment::Postfix {
            let old: ExprId = self.load_number(&location);
            let old: ExprId = self.pin(old);
            self.assign_number(location, value, false)?;
            return Ok(old);
        }
        if matches!(place.kind, PlaceKind::Variable(_)) && !place.ty.is_volatile {
            self.assign_number(location.clone(), value, false)?;
            return Ok(self.load_number(&location));
        }
        self.assign_number(location, value, true)
    }

    /// Gives what was stored, which may be used again only if `is_used`.
    fn assign_number(&mut self, mut location: Location, value: &Expr, is_used: bool) -> Outcome<ExprId> {
        let (mark, span): (usize, Span) = (self.out.len(), value.span);
        self.assigned.push(location.clone());
        let mut value: ExprId = self.number(value)?;
        self.assigned.pop();
        if is_used {
            value = self.pin(value);
        } else if location.pointer.targets.regions.len() > 1 {
            value = self.reusable(value);
        }
        self.keep(mark, &mut location.pointer.parts[..2]);
        self.build.span = span;
        self.store_number(&location, value)?;
        Ok(value)
    }

    /// Evaluates an expression of any type for its effects and its checks.
    pub(super) fn effect(&mut self, expr: &Expr) -> Outcome<()> {
        self.build.span = expr.span;
        match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Input { function: None, .. } => {}
            ExprKind::Convert(inner) => self.effect(inner)?,
            ExprKind::After(block, value) => {
                self.block(block)?;
                self.effect(value)?;
            }
            ExprKind::Assign { place, value, .. } if place.ty.is_struct() => {
                drop(self.assign_struct(place, value)?)
            }
            ExprKind::Assign { place, value, .. } => {
                let location: Location = self.locate(place)?;
                if place.ty.is_pointer() {
                    self.assign_pointer(location, value)?;
                } else {
                    self.assign_number(location, value, false)?;
                }
            }
            ExprKind::Select(cond, then, otherwise) => {
                match (self.funnels.failure(then), self.funnels.failure(otherwise)) {
                    (Some(span), _) => self.assert_then(cond, false, span, |this| this.effect(otherwise))?,
                    (_, Some(span)) => self.assert_then(cond, true, span, |this| this.effect(then))?,
                    _ => self.branch(cond, |this| this.effect(then), |this| this.effect(otherwise))?,
                }
            }
            ExprKind::All(_) | ExprKind::Any(_) => self.branch(expr, |_| Ok(()), |_| Ok(()))?,
            ExprKind::Call(callee, arguments) => {
                if let Some(call) = self.call(expr.span, *callee, arguments)? {
                    self.emit(StmtKind::Evaluate(call));
                }
            }
            ExprKind::Scramble(pointer) => {
                let pointer: Pointer = self.pointer(pointer)?;
                self.scramble(expr.span, pointer)?;
            }
            ExprKind::Assert(cond) => self.assert_then(cond, true, expr.span, |_| Ok(()))?,
            ExprKind::Hint(cond, role) => {
                self.is_in_hint = true;
                let test: Test = self.test(cond)?;
                self.is_in_hint = false;
                self.build.span = expr.span;
                let check: CheckId = self.build.new_check(CheckKind::Assert, *role, expr.span);
                self.emit(StmtKind::Assert(test.cond, check));
            }
            ExprKind::Assume(cond) => {
                let test: Test = self.test(cond)?;
                self.build.span = expr.span;
                self.assume(test);
            }
            ExprKind::Halt => self.emit(StmtKind::Halt),
            ExprKind::Read(place) if expr.ty.is_struct() => {
                let location: Location = self.locate(place)?;
                self.discard_pointer(&location.pointer);
            }
            _ if expr.ty.is_pointer() => {
                let pointer: Pointer = self.pointer(expr)?;
                self.discard_pointer(&pointer);
            }
            _ => {
                let value: ExprId = self.number(expr)?;
                self.discard(value);
            }
        }
        Ok(())
    }
}
