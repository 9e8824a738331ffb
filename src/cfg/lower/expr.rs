//! Expressions. What is linear stays one form; the rest goes through temporaries.

use super::Lowering;
use crate::cfg::{Action, Arithmetic, Operation, Role};
use crate::linear::{Linear, Var};
use crate::number::{Bound, Interval, MAX_BOUND_BITS, Number};
use crate::program::{ExprId, ExprKind, Operator, Place, Type};

/// The value of `form` plus any integer in `spread`.
pub(super) struct Value {
    form: Linear,
    pub(super) spread: Interval,
}

impl Value {
    pub(super) fn exactly(form: impl Into<Linear>) -> Self {
        Self { form: form.into(), spread: Interval::ZERO }
    }

    fn negated(self) -> Self {
        Self { form: -self.form, spread: -&self.spread }
    }
}

/// The narrowest type that holds every value of `forms`.
fn type_of(forms: &[&Linear]) -> Type {
    if forms.iter().all(|form| form.is_integer()) { Type::Int } else { Type::Real }
}

/// Folding constants stops at the size past which bounds are rounded anyway.
fn is_short(form: &Linear) -> bool {
    form.terms()
        .iter()
        .map(|(_, factor)| factor)
        .chain([form.constant()])
        .all(|number| number.bits() <= MAX_BOUND_BITS)
}

impl Lowering<'_> {
    pub(super) fn store_value(&mut self, var: Var, Value { form, spread }: Value) {
        self.graph.emit(Action::Assign(var, form, (spread != Interval::ZERO).then(|| Box::new(spread))));
    }

    /// Makes the value's free choice, so that it can be used more than once.
    pub(super) fn settle(&mut self, value: Value) -> Linear {
        if value.spread == Interval::ZERO {
            return value.form;
        }
        let var = self.temporary(type_of(&[&value.form]));
        self.store_value(var, value);
        var.into()
    }

    pub(super) fn form(&mut self, id: ExprId) -> Linear {
        let value = self.value(id);
        self.settle(value)
    }

    pub(super) fn value(&mut self, id: ExprId) -> Value {
        let expr = &self.program[id];
        match expr.kind {
            ExprKind::Literal(ref number) => Value::exactly(number.clone()),
            ExprKind::Read(Place::Scalar(symbol)) | ExprKind::Len(symbol) => {
                Value::exactly(self.layout[symbol].var)
            }
            ExprKind::Read(Place::Element { array, index, check: Some(check) }) => {
                let index = self.locate(array, index, check);
                Value::exactly(self.load(array, &index))
            }
            ExprKind::Negate(inner) => self.value(inner).negated(),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.binary(operator, left, right)
            }
            ExprKind::Nondet => Value { form: Linear::default(), spread: Interval::ALL },
            ExprKind::Rand(lowest, highest) => {
                let (lowest, highest) = (self.form(lowest), self.form(highest));
                self.rand(&lowest, &highest)
            }
            ExprKind::Abs(inner) => {
                let inner = self.form(inner);
                self.larger(&inner, &-&inner)
            }
            ExprKind::Max(a, b) => {
                let (a, b) = (self.form(a), self.form(b));
                self.larger(&a, &b)
            }
            ExprKind::Min(a, b) => {
                let (a, b) = (self.form(a), self.form(b));
                self.larger(&-a, &-b).negated()
            }
            ExprKind::Floor(inner) => {
                let inner = self.form(inner);
                self.floor(inner)
            }
            ExprKind::Call(callee, ref arguments) => {
                self.call(callee, arguments, expr.span).map_or_else(|| Value::exactly(0), Value::exactly)
            }
            _ => todo!(),
        }
    }

    fn rand(&mut self, lowest: &Linear, highest: &Linear) -> Value {
        if let Some(width) = (highest - lowest).as_constant().filter(|width| !width.is_negative()) {
            return Value { form: lowest.clone(), spread: Interval::between(0, width.clone()) };
        }
        let var = self.temporary(Type::Int);
        for constraint in [lowest.at_most(highest), var.at_least(lowest), var.at_most(highest)] {
            self.graph.emit(Action::Assume(constraint, Role::Defines(var)));
        }
        Value::exactly(var)
    }

    fn larger(&mut self, a: &Linear, b: &Linear) -> Value {
        let var = self.temporary(type_of(&[a, b]));
        self.choose(a.at_least(b), |this| this.assign(var, a), |this| this.assign(var, b));
        Value::exactly(var)
    }

    fn floor(&mut self, form: Linear) -> Value {
        if form.is_integer() {
            return Value::exactly(form);
        }
        let var = self.temporary(Type::Int);
        let dropped = Interval { above: Bound::ZERO, below: Bound::Below(Number::ONE) };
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
            _ => todo!(),
        };
        let (left, right) = (self.settle(left), self.settle(right));
        if let Some(check) = check {
            self.require(check, [right.differs_from(0)]);
        }
        let divisor = right.as_constant().filter(|divisor| !divisor.is_zero());
        let folded = match (operation, left.as_constant(), divisor) {
            _ if !is_short(&left) || !is_short(&right) => None,
            (Operation::Product, Some(factor), _) => Some(right.times(factor)),
            (Operation::Product, ..) => right.as_constant().map(|factor| left.times(factor)),
            (Operation::Ratio, _, Some(divisor)) => Some(left.over(divisor)),
            (Operation::Quotient, Some(dividend), Some(divisor)) => Some(dividend.quotient(divisor).into()),
            (Operation::Remainder, Some(dividend), Some(divisor)) => Some(dividend.remainder(divisor).into()),
            _ => None,
        };
        Value::exactly(folded.unwrap_or_else(|| {
            let ty = if operation == Operation::Ratio { Type::Real } else { type_of(&[&left, &right]) };
            let result = self.temporary(ty);
            self.graph.emit(Action::Compute(Box::new(Arithmetic { result, operation, left, right })));
            result.into()
        }))
    }
}
