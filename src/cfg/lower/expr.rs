//! Expressions. What is linear stays one form; the rest goes through temporaries.

use super::Lowering;
use super::ranges::Need;
use crate::cfg::builder::Frontier;
use crate::cfg::{Action, Arithmetic, Operation, Role};
use crate::linear::{Linear, Var};
use crate::number::{Bound, Interval, MAX_BOUND_BITS, Number};
use crate::program::{CondId, ExprId, ExprKind, Operator, Place, Type, Width};

/// The value of `form` plus any integer in `spread`.
pub(super) struct Value {
    pub(super) form: Linear,
    pub(super) spread: Interval,
}

impl Value {
    pub(super) fn exactly(form: impl Into<Linear>) -> Self {
        Self { form: form.into(), spread: Interval::ZERO }
    }

    pub(super) fn arbitrary() -> Self {
        Self { form: Linear::default(), spread: Interval::ALL }
    }

    pub(super) fn negated(self) -> Self {
        Self { form: -self.form, spread: -&self.spread }
    }

    pub(super) fn as_var(&self) -> Option<Var> {
        let var: Var = self.form.vars().next()?;
        if self.spread == Interval::ZERO && self.form == var.into() { Some(var) } else { None }
    }
}

/// The narrowest type that holds every value of `forms`.
pub(super) fn type_of(forms: &[&Linear]) -> Type {
    if forms.iter().all(|form| form.is_integer()) { Type::Int } else { Type::Real }
}

/// Folding constants stops at the size past which bounds are rounded anyway.
fn is_short(form: &Linear) -> bool {
    let factors = form.terms().iter().map(|(_, factor)| factor);
    factors.chain([form.constant()]).all(|number| number.bits() <= MAX_BOUND_BITS)
}

/// The machine type of a word or more whose values are just these.
fn wide_type_from(lowest: &Linear, highest: &Linear) -> Option<Width> {
    let (lowest, highest) = (lowest.as_constant()?, highest.as_constant()?);
    let mut widths = [32, 64].into_iter().map(|bits| Width { bits, is_signed: lowest.is_negative() });
    widths.find(|width| width.lowest() == *lowest && width.highest() == *highest)
}

impl Lowering<'_> {
    pub(super) fn emit_value(&mut self, var: Var, Value { form, spread }: Value) {
        let spread = if spread == Interval::ZERO { None } else { Some(Box::new(spread)) };
        self.graph.emit(Action::Assign(var, form, spread));
    }

    /// Assigns `value`, with what the ranges of its variables say beyond that of `var`.
    pub(super) fn store_value(&mut self, var: Var, value: Value) {
        self.state_operands(&value.form, &self.range(var));
        self.emit_value(var, value);
    }

    /// Makes the value's free choice, so that it can be used more than once.
    pub(super) fn settle(&mut self, value: Value) -> Linear {
        if value.spread == Interval::ZERO {
            return value.form;
        }
        let var: Var = self.temporary(type_of(&[&value.form]));
        self.store_value(var, value);
        var.into()
    }

    pub(super) fn form(&mut self, id: ExprId) -> Linear {
        let value: Value = self.value(id);
        self.settle(value)
    }

    pub(super) fn is_a_name(&self, id: ExprId) -> bool {
        matches!(self.program[id].kind, ExprKind::Read(Place::Scalar(_)))
    }

    pub(super) fn value(&mut self, id: ExprId) -> Value {
        let expr = &self.program[id];
        match expr.kind {
            ExprKind::Literal(ref number) => Value::exactly(number.clone()),
            ExprKind::Read(Place::Scalar(symbol)) | ExprKind::Len(symbol) => {
                Value::exactly(self.layout[symbol].var)
            }
            ExprKind::Read(Place::Element { array, index, check }) => {
                let index: Linear = self.locate(array, index, check);
                Value::exactly(self.load(array, &index))
            }
            ExprKind::Negate(inner) => self.value(inner).negated(),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = self.values(left, right);
                self.binary(operator, left, right)
            }
            ExprKind::Nondet => Value::arbitrary(),
            ExprKind::Rand(lowest, highest) => {
                let (lowest, highest) = self.forms(lowest, highest);
                self.rand(&lowest, &highest)
            }
            ExprKind::Abs(inner) => {
                let inner: Linear = self.form(inner);
                self.larger(&inner, &-&inner)
            }
            ExprKind::Max(a, b) => {
                let (a, b) = self.forms(a, b);
                self.larger(&a, &b)
            }
            ExprKind::Min(a, b) => {
                let (a, b) = self.forms(a, b);
                self.larger(&-a, &-b).negated()
            }
            ExprKind::Floor(inner) => {
                let inner: Linear = self.form(inner);
                self.floor(inner)
            }
            ExprKind::Select(cond, a, b) => Value::exactly(self.select(cond, [a, b], expr.ty)),
            ExprKind::Wrap(operand, width) => self.wrap(operand, width),
            ExprKind::Within(operand, width, check) => self.within(operand, width, check),
            ExprKind::Index { index, length, check } => {
                let (index, length) = self.forms(index, length);
                self.require(Some(check), [index.at_least(0), index.below(length)]);
                Value::exactly(index)
            }
            ExprKind::Call(callee, ref arguments) => match self.call(callee, arguments, expr.span) {
                Some(result) => Value::exactly(result),
                None => Value::exactly(0),
            },
        }
    }

    fn rand(&mut self, lowest: &Linear, highest: &Linear) -> Value {
        if self.ranges.need != Need::Nothing
            && let Some(width) = wide_type_from(lowest, highest)
        {
            return Value::exactly(self.arbitrary(width));
        }
        if let Some(span) = (highest - lowest).as_constant()
            && !span.is_negative()
        {
            return Value { form: lowest.clone(), spread: Interval::between(0, span.clone()) };
        }
        let var: Var = self.temporary(Type::Int);
        for constraint in [lowest.at_most(highest), var.at_least(lowest), var.at_most(highest)] {
            self.graph.emit(Action::Assume(constraint, Role::Defines(var)));
        }
        Value::exactly(var)
    }

    fn larger(&mut self, a: &Linear, b: &Linear) -> Value {
        let var: Var = self.temporary(type_of(&[a, b]));
        self.confine(var, self.range_of(a).hull(&self.range_of(b)));
        self.choose(a.at_least(b), |this| this.assign(var, a), |this| this.assign(var, b));
        Value::exactly(var)
    }

    fn select(&mut self, cond: CondId, arms: [ExprId; 2], ty: Type) -> Var {
        let var: Var = self.temporary(ty);
        let if_false: Frontier = self.cond(cond, Role::Branch);
        let first: Interval = self.select_arm(var, arms[0]);
        let mut after_first: Frontier = std::mem::replace(&mut self.graph.frontier, if_false);
        let second: Interval = self.select_arm(var, arms[1]);
        self.graph.frontier.append(&mut after_first);
        self.confine(var, first.hull(&second));
        var
    }

    /// Assigns one arm of a choice, and returns its range.
    fn select_arm(&mut self, var: Var, arm: ExprId) -> Interval {
        let mark: usize = self.temporaries.len();
        let value: Value = self.value(arm);
        let range: Interval = &self.range_of(&value.form) + &value.spread;
        self.state_operands(&value.form, &range);
        self.emit_value(var, value);
        self.release(mark);
        range
    }

    fn floor(&mut self, form: Linear) -> Value {
        if form.is_integer() {
            return Value::exactly(form);
        }
        let var: Var = self.temporary(Type::Int);
        let dropped = Interval { upper_bound: Bound::ZERO, negated_lower: Bound::Below(Number::ONE) };
        self.graph.emit(Action::Assign(var, form, Some(Box::new(dropped))));
        Value::exactly(var)
    }

    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let (operation, check) = match operator {
            Operator::Add => {
                return Value { form: left.form + right.form, spread: &left.spread + &right.spread };
            }
            Operator::Subtract => return self.binary(Operator::Add, left, right.negated()),
            Operator::Multiply => (Operation::Product, None),
            Operator::Quotient(check) => (Operation::Quotient, check),
            Operator::Remainder(check) => (Operation::Remainder, check),
            Operator::Divide(check) => (Operation::Ratio, check),
            Operator::And => (Operation::And, None),
            Operator::Or => (Operation::Or, None),
            Operator::Xor => (Operation::Xor, None),
            Operator::ShiftLeft(check) => (Operation::ShiftLeft, check),
            Operator::ShiftRight(check) => (Operation::ShiftRight, check),
        };
        let (left, right) = (self.settle(left), self.settle(right));
        if check.is_some() {
            let is_shift = matches!(operation, Operation::ShiftLeft | Operation::ShiftRight);
            self.require(check, [if is_shift { right.at_least(0) } else { right.differs_from(0) }]);
        }
        if is_short(&left)
            && is_short(&right)
            && let Some(folded) = operation.fold(&left, &right)
        {
            return Value::exactly(folded);
        }
        self.state_operands(&left, &Interval::ALL);
        self.state_operands(&right, &Interval::ALL);
        Value::exactly(self.compute(operation, left, right))
    }

    pub(super) fn compute(&mut self, operation: Operation, left: Linear, right: Linear) -> Var {
        let ty: Type = if operation == Operation::Ratio { Type::Real } else { type_of(&[&left, &right]) };
        let result: Var = self.temporary(ty);
        self.graph.emit(Action::Compute(Box::new(Arithmetic { result, operation, left, right })));
        result
    }
}
