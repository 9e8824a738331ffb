//! The linear forms that stand behind a run's values. A value without one is a constant.
//!
//! A form is exact on the current path, except that a product of unknowns is replaced by its tangent and
//! that other operators without a linear meaning give constants.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::condition::Condition;
use super::path::Path;
use crate::concrete::arithmetic::{Binary, Unary};
use crate::concrete::array::Array;
use crate::concrete::code::{Op, Operand};
use crate::concrete::machine::{Machine, Target};
use crate::concrete::store::{SharedArray, Slot};
use crate::linear::{Linear, Var};
use crate::number::Number;
use crate::program::Comparison;

/// A longer form keeps only its latest unknowns.
const MAX_TERMS: usize = 12;
/// A form with a larger coefficient is given up.
const MAX_FACTOR_BITS: u64 = 128;

struct ArrayForms {
    /// Keeps the array's address from being used again.
    _array: SharedArray,
    length: Option<Linear>,
    cells: FxHashMap<Number, Linear>,
}

#[derive(Default)]
pub(super) struct Shadow {
    /// For each slot, counted from the start of the store.
    slots: Vec<Option<Linear>>,
    arrays: FxHashMap<*const RefCell<Array>, ArrayForms>,
    /// What must hold for the latest form to be right, such as that a value does not wrap around.
    pub(super) side_conditions: Vec<Condition>,
}

/// An operand's value and form.
struct Term {
    value: Number,
    form: Linear,
}

impl Shadow {
    pub(super) fn form(&self, machine: &Machine<'_>, operand: Operand) -> Option<&Linear> {
        if operand.is_constant() {
            return None;
        }
        self.slots.get(machine.control.base + operand.index())?.as_ref()
    }

    /// The operand must have a value.
    pub(super) fn form_or_constant(&self, machine: &Machine<'_>, operand: Operand) -> Linear {
        let constant = || machine.peek(operand).cloned().unwrap_or_default().into();
        self.form(machine, operand).cloned().unwrap_or_else(constant)
    }

    fn term(&self, machine: &Machine<'_>, operand: Operand) -> Term {
        Term {
            value: machine.peek(operand).cloned().unwrap_or_default(),
            form: self.form_or_constant(machine, operand),
        }
    }

    pub(super) fn set(&mut self, machine: &Machine<'_>, target: Target, form: Option<Linear>) {
        match (target, form) {
            (Target::Slot(at), form) => {
                if at >= self.slots.len() {
                    self.slots.resize(at + 1, None);
                }
                self.slots[at] = form;
            }
            (Target::Cell(at, index), form) => match (self.array(machine, at), form) {
                (Some(forms), Some(form)) => _ = forms.cells.insert(index, form),
                (Some(forms), None) => _ = forms.cells.remove(&index),
                (None, _) => {}
            },
        }
    }

    fn array(&mut self, machine: &Machine<'_>, at: usize) -> Option<&mut ArrayForms> {
        let Slot::Array(array) = machine.store.get(at) else { return None };
        let unknown = || ArrayForms { _array: Rc::clone(array), length: None, cells: FxHashMap::default() };
        Some(self.arrays.entry(Rc::as_ptr(array)).or_insert_with(unknown))
    }

    /// To be called once the declaration has run.
    pub(super) fn set_length(&mut self, machine: &Machine<'_>, at: usize, length: Option<Linear>) {
        if let Some(forms) = self.array(machine, at) {
            forms.length = length;
        }
    }

    /// Notes what an instruction is about to write. Its operands must have values.
    pub(super) fn follow(&mut self, machine: &Machine<'_>, path: &mut Path, op: Op) {
        let base: usize = machine.control.base;
        let (to, form): (u32, Option<Linear>) = match op {
            Op::Copy { to, from } => (to, self.form(machine, from).cloned()),
            Op::Alias { to, from } => {
                let from = Operand::slot(from);
                (to, machine.peek(from).and(self.form(machine, from)).cloned())
            }
            Op::Unary { to, operator, from } if self.form(machine, from).is_some() => {
                (to, Some(self.unary(path, operator, self.term(machine, from))))
            }
            Op::Binary { to, operator, left, right }
                if self.form(machine, left).or(self.form(machine, right)).is_some() =>
            {
                (to, self.binary(path, operator, self.term(machine, left), self.term(machine, right)))
            }
            Op::Unary { to, .. } | Op::Binary { to, .. } => (to, None),
            Op::Length { to, array, .. } => {
                (to, self.array(machine, base + array as usize).and_then(|forms| forms.length.clone()))
            }
            Op::Load { to, array, index } => {
                let forms: Option<&mut ArrayForms> = self.array(machine, base + array as usize);
                (
                    to,
                    forms.zip(machine.peek(index)).and_then(|(forms, index)| forms.cells.get(index).cloned()),
                )
            }
            Op::Store { array, index, value } => {
                let cell =
                    Target::Cell(base + array as usize, machine.peek(index).cloned().unwrap_or_default());
                return self.set(machine, cell, self.form(machine, value).cloned());
            }
            Op::Return { value: Some(value) } if base > 0 => {
                return self.set(machine, Target::Slot(base - 1), self.form(machine, value).cloned());
            }
            _ => return,
        };
        self.set(machine, Target::Slot(base + to as usize), form.and_then(|form| shorten(path, form)));
    }

    fn require(&mut self, difference: Linear, comparison: Comparison) {
        self.side_conditions.push(Condition::new(difference, comparison));
    }

    /// Tells whether the term is negative, and requires that it stays on its side of zero.
    fn is_negative(&mut self, term: &Term) -> bool {
        self.require(
            term.form.clone(),
            if term.value.is_negative() { Comparison::Lt } else { Comparison::Ge },
        );
        term.value.is_negative()
    }

    fn unary(&mut self, path: &mut Path, operator: Unary, term: Term) -> Linear {
        match operator {
            Unary::Negate => -term.form,
            Unary::Abs if self.is_negative(&term) => -term.form,
            Unary::Abs => term.form,
            Unary::Floor if term.form.is_integer() => term.form,
            Unary::Floor => floor_quotient(path, &term, &Number::ONE).into(),
            Unary::Wrap(width) => {
                let wrapped: Linear = term.form + (operator.apply(&term.value) - term.value);
                self.require(wrapped.clone() - width.lowest(), Comparison::Ge);
                self.require(wrapped.clone() - width.highest(), Comparison::Le);
                wrapped
            }
        }
    }

    fn binary(&mut self, path: &mut Path, operator: Binary, left: Term, right: Term) -> Option<Linear> {
        let power = || {
            right
                .value
                .to_i64()
                .filter(|count| (0..=64).contains(count))
                .map(|count| Number::power_of_two(count as u64))
        };
        Some(match operator {
            Binary::Add => left.form + right.form,
            Binary::Subtract => left.form - right.form,
            Binary::Multiply => {
                left.form.times(&right.value) + right.form.times(&left.value) - &left.value * &right.value
            }
            Binary::Divide | Binary::Quotient | Binary::Remainder if right.value.is_zero() => return None,
            Binary::Divide => left.form.over(&right.value),
            Binary::Quotient => self.quotient(path, &left, &right.value),
            Binary::Remainder => {
                left.form.clone() - self.quotient(path, &left, &right.value).times(&right.value)
            }
            Binary::ShiftLeft => left.form.times(&power()?),
            Binary::ShiftRight => floor_quotient(path, &left, &power()?).into(),
            Binary::And if right.form.as_constant().is_some() => low_bits(path, &left, &right.value)?,
            Binary::And if left.form.as_constant().is_some() => low_bits(path, &right, &left.value)?,
            Binary::And | Binary::Or | Binary::Xor => return None,
            Binary::Min | Binary::Max => {
                let gap =
                    Term { value: &left.value - &right.value, form: left.form.clone() - right.form.clone() };
                if self.is_negative(&gap) == (operator == Binary::Min) { left.form } else { right.form }
            }
        })
    }

    /// Truncates toward zero.
    fn quotient(&mut self, path: &mut Path, dividend: &Term, divisor: &Number) -> Linear {
        let is_negative: bool = self.is_negative(dividend);
        let sign = Number::from(if is_negative { -1 } else { 1 });
        let magnitude = Term { value: dividend.value.abs(), form: dividend.form.times(&sign) };
        let quotient = Linear::from(floor_quotient(path, &magnitude, &divisor.abs()));
        if is_negative == divisor.is_negative() { quotient } else { -quotient }
    }
}

/// A new unknown for the quotient by a positive number, rounded down.
fn floor_quotient(path: &mut Path, dividend: &Term, divisor: &Number) -> Var {
    let remainder: Number = dividend.value.modulo(divisor);
    path.add_unknown((&dividend.value - &remainder).over(divisor), true, None, |quotient| {
        let remainder: Linear = dividend.form.clone() - Linear::from(quotient).times(divisor);
        vec![
            Condition::new(remainder.clone(), Comparison::Ge),
            Condition::new(remainder - divisor.clone(), Comparison::Lt),
        ]
    })
}

/// `term & mask`, if the bits of the mask are next to each other.
fn low_bits(path: &mut Path, term: &Term, mask: &Number) -> Option<Linear> {
    let mask = u64::try_from(mask.to_i128()?).ok().filter(|&mask| mask != 0)?;
    let lowest = i128::from(mask & mask.wrapping_neg());
    let end: i128 = i128::from(mask) + lowest;
    if end.count_ones() != 1 {
        return None;
    }
    let mut rounded_to = |unit: i128| match unit {
        1 => term.form.clone(),
        _ => Linear::from(floor_quotient(path, term, &unit.into())).times(&unit.into()),
    };
    Some(rounded_to(lowest) - rounded_to(end))
}

fn shorten(path: &Path, form: Linear) -> Option<Linear> {
    if form.as_constant().is_some() || form.terms().iter().any(|(_, factor)| factor.bits() > MAX_FACTOR_BITS)
    {
        return None;
    }
    let Some(surplus @ 1..) = form.terms().len().checked_sub(MAX_TERMS) else { return Some(form) };
    let (dropped, kept) = form.terms().split_at(surplus);
    let constant: Number = path.evaluate(&Linear::new(dropped.iter().cloned(), form.constant().clone()));
    Some(Linear::new(kept.iter().cloned(), constant))
}
