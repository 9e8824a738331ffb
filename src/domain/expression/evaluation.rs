//! Turns an expression into a linear form, over temporaries that the state learns about on the way.

use std::collections::BTreeSet;

use super::tree::{Expression, Guard, Node};
use crate::domain::Domain;
use crate::domain::arithmetic::{Operation, compute, floor, truncate};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Bound, Interval};

/// A state with temporaries in it. [`Self::finish`] takes them out again.
pub(in crate::domain) struct Evaluation<'a, D> {
    pub(in crate::domain) state: &'a mut D,
    /// Whether the state knows anything of a variable.
    constrains: fn(&D, Var) -> bool,
    /// The client's variables that the operation mentions, and the temporaries.
    taken: BTreeSet<Var>,
    /// Oldest first.
    temporaries: Vec<Var>,
}

/// An operand that is waiting for its operator.
struct Operand {
    form: Linear,
    /// The temporaries from this position on were made for it.
    first_temporary: usize,
}

impl<'a, D: Domain> Evaluation<'a, D> {
    pub(in crate::domain) fn new(
        state: &'a mut D,
        constrains: fn(&D, Var) -> bool,
        mentioned: impl IntoIterator<Item = Var>,
    ) -> Self {
        Self { state, constrains, taken: mentioned.into_iter().collect(), temporaries: Vec::new() }
    }

    pub(in crate::domain) fn finish(mut self) {
        self.release(0, &Linear::default());
    }

    /// A variable that is not in use. Clients count upward, so the search goes down.
    pub(in crate::domain) fn temporary(&mut self, is_integer: bool) -> Var {
        let with_index: fn(u32) -> Var = if is_integer { Var::int } else { Var::real };
        let mut index: u32 = u32::MAX - self.temporaries.len() as u32;
        while self.taken.contains(&with_index(index)) || (self.constrains)(self.state, with_index(index)) {
            index -= 1;
        }
        self.taken.insert(with_index(index));
        self.temporaries.push(with_index(index));
        with_index(index)
    }

    /// Forgets the temporaries from position `first` on, except those of `kept`.
    fn release(&mut self, first: usize, kept: &Linear) {
        for var in self.temporaries.split_off(first) {
            if kept.terms().binary_search_by_key(&var, |(var, _)| *var).is_ok() {
                self.temporaries.push(var);
            } else {
                self.state.forget(var);
                self.taken.remove(&var);
            }
        }
    }

    pub(in crate::domain) fn constraint(&mut self, guard: &Guard) -> Constraint {
        let constraint: Constraint = Constraint::new(self.form(&guard.expression), guard.relation.clone());
        if guard.is_negated { !constraint } else { constraint }
    }

    /// The value that `var` gets from an assignment of `expression`.
    pub(in crate::domain) fn form_for(&mut self, var: Var, expression: &Expression) -> Linear {
        let form: Linear = self.form(expression);
        if var.is_integer() { self.rounded(form, truncate) } else { form }
    }

    pub(in crate::domain) fn form(&mut self, expression: &Expression) -> Linear {
        let mut stack: Vec<Operand> = Vec::new();
        let pop = |stack: &mut Vec<Operand>| stack.pop().expect("operands come before their operator");
        for node in &expression.nodes {
            let mut first_temporary: usize = self.temporaries.len();
            let mut operand = || {
                let operand: Operand = pop(&mut stack);
                first_temporary = operand.first_temporary;
                operand.form
            };
            let form: Linear = match node {
                Node::Form(form) => form.clone(),
                Node::Any { range, is_integer } => {
                    let var: Var = self.temporary(*is_integer);
                    self.state.assign_within(var, &Linear::default(), range);
                    var.into()
                }
                Node::Sum => {
                    let right: Linear = operand();
                    operand() + right
                }
                Node::Apply(operation) => {
                    let right: Linear = operand();
                    self.apply(*operation, operand(), right)
                }
                Node::Floor => self.rounded(operand(), floor),
                Node::Truncate => self.rounded(operand(), truncate),
            };
            self.release(first_temporary, &form);
            stack.push(Operand { form, first_temporary });
        }
        pop(&mut stack).form
    }

    fn rounded(&mut self, form: Linear, round: fn(&mut D, Var, &Linear)) -> Linear {
        if form.is_integer() {
            return form;
        }
        let result: Var = self.temporary(true);
        round(self.state, result, &form);
        result.into()
    }

    /// Applies an operation to operands of any type.
    fn apply(&mut self, operation: Operation, left: Linear, right: Linear) -> Linear {
        let round: fn(&mut D, Var, &Linear) = match operation {
            _ if left.is_integer() && right.is_integer() => return self.compute(operation, &left, &right),
            Operation::Product | Operation::Ratio => return self.compute(operation, &left, &right),
            Operation::Quotient | Operation::Remainder => truncate,
            Operation::FloorQuotient | Operation::Modulo => floor,
            _ => {
                let left: Linear = self.rounded(left, truncate);
                let right: Linear = self.rounded(right, truncate);
                return self.compute(operation, &left, &right);
            }
        };
        let ratio: Linear = self.compute(Operation::Ratio, &left, &right);
        let quotient: Linear = self.rounded(ratio, round);
        match operation {
            Operation::Remainder => self.left_over(&left, &right, &quotient, &left),
            Operation::Modulo => self.left_over(&left, &right, &quotient, &right),
            _ => quotient,
        }
    }

    /// What a whole `quotient` leaves of `dividend`. It is smaller than `divisor`, with the sign of `model`.
    fn left_over(
        &mut self,
        dividend: &Linear,
        divisor: &Linear,
        quotient: &Linear,
        model: &Linear,
    ) -> Linear {
        let value: Linear = dividend - self.compute(Operation::Product, divisor, quotient);
        let result: Var = self.temporary(false);
        self.state.assign_within(result, &value, &Interval::ZERO);
        for (result, model) in [(result.into(), model.clone()), (-result, -model)] {
            let divisors: Interval = self.state.bounds(divisor);
            if self.state.bounds(&model).upper_bound <= Bound::ZERO {
                self.state.assume(&Linear::at_most(&result, 0));
            } else if let Some(size) = divisors.upper_bound.max(divisors.negated_lower).value() {
                self.state.assume(&Linear::below(&result, size));
            }
        }
        result.into()
    }

    /// Applies an operation to operands of the types that it expects.
    fn compute(&mut self, operation: Operation, left: &Linear, right: &Linear) -> Linear {
        if let Some(form) = operation.fold(left, right) {
            return form;
        }
        let result: Var =
            self.temporary(operation != Operation::Ratio && left.is_integer() && right.is_integer());
        compute(self.state, result, operation, left, right);
        result.into()
    }
}
