//! Wrap-around and overflow checks. Both fork off a side edge for each end of the range that the value
//! may pass, and leave the value on the main path as it is, with all its relations.

use super::Lowering;
use super::expr::Value;
use super::ranges::{End, values_of};
use crate::cfg::builder::Frontier;
use crate::cfg::{Action, Operation, Role};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};
use crate::program::{CheckId, ExprId, ExprKind, Operator, Type, Width};

/// A value that is to be wrapped around.
pub(super) enum Wrapping {
    /// It is in the range already.
    Fits(Value),
    /// It may be outside: its form, and all that it can be.
    MayTurn(Linear, Interval),
}

/// The multiple of `modulus` nearest to `value` is taken away, so that `x + 0xffffffff` is `x - 1`.
fn nearest_residue(value: &Number, modulus: &Number) -> Number {
    let residue: Number = value.modulo(modulus);
    if &residue + &residue > *modulus { &residue - modulus } else { residue }
}

impl Lowering<'_> {
    /// A temporary with an arbitrary value of a machine type.
    pub(super) fn arbitrary(&mut self, width: Width) -> Var {
        let var: Var = self.temporary(Type::Int);
        self.confine(var, values_of(Some(width)));
        self.state_small_ends(var);
        var
    }

    /// Something congruent to the expression modulo `2^bits`. Wraps inside a sum or a product change
    /// nothing that the wrap around it would not, so they are left out.
    fn residue(&mut self, id: ExprId, bits: u8) -> Value {
        match self.program[id].kind {
            ExprKind::Wrap(inner, width) if width.bits >= bits && self.is_ring_operation(inner) => {
                self.residue(inner, bits)
            }
            ExprKind::Negate(inner) => self.residue(inner, bits).negated(),
            ExprKind::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
                let first: Value = self.residue(left, bits);
                let first: Value = self.held(first, [right]);
                let second: Value = self.residue(right, bits);
                self.binary(operator, first, second)
            }
            _ => self.value(id),
        }
    }

    fn is_ring_operation(&self, id: ExprId) -> bool {
        matches!(
            self.program[id].kind,
            ExprKind::Read(_)
                | ExprKind::Negate(_)
                | ExprKind::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, ..)
        )
    }

    pub(super) fn start_wrap(&mut self, operand: ExprId, width: Width) -> Wrapping {
        let value: Value = self.residue(operand, width.bits);
        if value.spread == Interval::ALL {
            return Wrapping::Fits(Value::exactly(self.arbitrary(width)));
        }
        let form: Linear = self.settle(value);
        if let Some(constant) = form.as_constant() {
            return Wrapping::Fits(Value::exactly(width.wrap(constant)));
        }
        let (range, mut values) = (values_of(Some(width)), self.range_of(&form));
        if let ExprKind::Within(_, checked, _) = self.program[operand].kind {
            let checked: Interval = values_of(Some(checked));
            values = Interval {
                upper_bound: values.upper_bound.min(checked.upper_bound),
                negated_lower: values.negated_lower.min(checked.negated_lower),
            };
        }
        if End::BOTH.iter().all(|end| end.of(&values) <= end.of(&range)) {
            return Wrapping::Fits(Value::exactly(form));
        }
        let constant: Number = nearest_residue(form.constant(), &width.modulus());
        let moved: Number = &constant - form.constant();
        Wrapping::MayTurn(form.with_constant(constant), &values + &Interval::between(moved.clone(), moved))
    }

    pub(super) fn wrap(&mut self, operand: ExprId, width: Width) -> Value {
        match self.start_wrap(operand, width) {
            Wrapping::Fits(value) => value,
            Wrapping::MayTurn(form, values) => {
                let var: Var = self.temporary(Type::Int);
                self.confine(var, values_of(Some(width)));
                self.wrap_into(var, &form, &values, width);
                Value::exactly(var)
            }
        }
    }

    /// Assigns `form`, which lies among `values`, in one case for each way in which it may wrap.
    pub(super) fn wrap_into(&mut self, target: Var, form: &Linear, values: &Interval, width: Width) {
        let range: Interval = values_of(Some(width));
        self.state_operands(form, &range);
        let mut turned = Frontier::new();
        for end in End::BOTH {
            if end.of(values) <= end.of(&range) {
                continue;
            }
            let outside: Frontier = self.fork_at_end(form, end, &range, Role::Wraps);
            let inside: Frontier = std::mem::replace(&mut self.graph.frontier, outside);
            if *end.of(values) <= end.of(&range).plus(&width.modulus()) {
                let turn: Number = if end == End::Upper { -width.modulus() } else { width.modulus() };
                self.assign(target, form + turn);
            } else {
                let mark: usize = self.temporaries.len();
                let operation = Operation::Wrap { bits: width.bits, is_signed: width.is_signed };
                let result: Var = self.compute(operation, form.clone(), Linear::default());
                self.assign(target, result);
                self.release(mark);
            }
            turned.append(&mut self.graph.frontier);
            self.graph.frontier = inside;
        }
        self.assign(target, form);
        self.graph.frontier.append(&mut turned);
    }

    pub(super) fn within(&mut self, operand: ExprId, width: Width, check: CheckId) -> Value {
        let value: Value = self.value(operand);
        // Runs that overflow are then kept, which is sound and costs nothing.
        if !(self.is_pursued)(check) {
            self.unjudged.push(check);
            return value;
        }
        let form: Linear = self.settle(value);
        let (range, values) = (values_of(Some(width)), self.range_of(&form));
        let mut failing = Frontier::new();
        for end in End::BOTH {
            if end.of(&values) > end.of(&range) {
                failing.append(&mut self.fork_at_end(&form, end, &range, Role::Check(check)));
            }
        }
        self.conclude(check, failing);
        Value::exactly(form)
    }

    /// Goes on where `form` respects one end of `range`, and returns the edge on which it does not.
    fn fork_at_end(&mut self, form: &Linear, end: End, range: &Interval, role: Role) -> Frontier {
        let fits: Constraint = end.respected(form, range);
        let mut outside: Vec<Action> =
            Vec::from_iter(fits.negation().map(|beyond| Action::Assume(beyond, role)));
        outside.append(&mut self.ends_against(form, end));
        let is_cheap: bool = end.is_small_in(range) || fits.truth().is_some();
        let inside = Action::Assume(fits, if is_cheap { role } else { Role::SpareRange });
        self.graph.fork(vec![inside], outside)
    }
}
