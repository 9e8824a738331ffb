//! Bit operators, on two's complement of unbounded width. Each is encoded exactly: in linear arithmetic
//! where one operand is a literal, and otherwise by a recursive definition.

use std::fmt::Write;

use super::script::Script;
use super::term::{Sort, Term};
use crate::number::Number;
use crate::program::{ExprKind, Operator, Program, StmtKind};

const AND: &str = include_str!("and.smt2");

/// A shift by a variable has a linear case for each count up to this.
const LINEAR_COUNTS: u64 = 64;
/// A shift by a larger literal is left to the recursive definition, which keeps the script short.
const MAX_LITERAL_COUNT: i64 = 4096;

/// Defines what `program` needs, and no more: a recursive definition slows a solver down.
pub(super) fn define_operators(program: &Program, script: &mut Script) {
    let operators = || {
        let in_exprs = program.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::Binary(operator, ..) => Some(operator),
            _ => None,
        });
        in_exprs.chain(program.stmts.iter().filter_map(|stmt| match stmt.kind {
            StmtKind::Assign { operator, .. } => operator,
            _ => None,
        }))
    };
    if operators().any(|operator| matches!(operator, Operator::And | Operator::Or | Operator::Xor)) {
        script.line(format_args!("\n{}", AND.trim_end()));
    }
    if operators().any(|operator| matches!(operator, Operator::ShiftLeft(_) | Operator::ShiftRight(_))) {
        script.heading("Shifts by a variable. The usual counts are spelled out, so that they stay linear.");
        script.line("(define-fun-rec power ((n Int)) Int (ite (<= n 0) 1 (* 2 (power (- n 1)))))");
        script.line(shift_definition("shift.left", "*"));
        script.line(shift_definition("shift.right", "div"));
    }
}

fn shift_definition(name: &str, operator: &str) -> String {
    let mut text: String = format!("(define-fun {name} ((a Int) (n Int)) Int");
    for count in 0..LINEAR_COUNTS {
        let separator: &str = if count % 2 == 0 { "\n  " } else { " " };
        _ = write!(text, "{separator}(ite (= n {count}) ({operator} a {})", Number::power_of_two(count));
    }
    text + &format!("\n  ({operator} a (power n)){})", ")".repeat(LINEAR_COUNTS as usize))
}

fn integer(value: &Number) -> Term {
    Term::number(value, Sort::Int)
}

/// Sums of literals are folded, so that a mask such as `(1 << 4) - 1` is a literal too.
pub(super) fn plus(left: &Term, right: &Term) -> Term {
    match (left.as_integer(), right.as_integer()) {
        (Some(left), Some(right)) => integer(&(left + right)),
        _ => left.combine("+", right),
    }
}

pub(super) fn minus(left: &Term, right: &Term) -> Term {
    match (left.as_integer(), right.as_integer()) {
        (Some(left), Some(right)) => integer(&(left - right)),
        _ => left.combine("-", right),
    }
}

pub(super) fn negated(term: &Term) -> Term {
    term.as_integer().map_or_else(|| term.negated(), |value| integer(&-value))
}

pub(super) fn and(left: &Term, right: &Term, script: &mut Script) -> Term {
    for (mask, value) in [(right, left), (left, right)] {
        if let Some(mask) = mask.as_integer() {
            return masked(value, &mask);
        }
    }
    let both: Term = script.share("and", Term::apply("bit.and", [left, right], Sort::Int));
    script.assert(&Term::apply("bit.and.facts", [left, right, &both], Sort::Bool));
    both
}

/// The sum counts twice each bit that both operands have.
pub(super) fn or(left: &Term, right: &Term, script: &mut Script) -> Term {
    minus(&plus(left, right), &and(left, right, script))
}

pub(super) fn xor(left: &Term, right: &Term, script: &mut Script) -> Term {
    let both: Term = and(left, right, script);
    let both: Term = script.share("and", both);
    minus(&plus(left, right), &plus(&both, &both))
}

/// `value & mask`. Each run of ones in the mask keeps the difference of two remainders.
fn masked(value: &Term, mask: &Number) -> Term {
    if mask.is_negative() {
        return minus(value, &masked(value, &(-mask - Number::ONE)));
    }
    let low_bits = |position: u64| {
        let modulus: Number = Number::power_of_two(position);
        match value.as_integer() {
            Some(value) => integer(&value.modulo(&modulus)),
            None => value.combine("mod", &integer(&modulus)),
        }
    };
    let two = Number::from(2);
    let mut kept: Option<Term> = None;
    let mut start_of_run: Option<u64> = None;
    let mut rest: Number = mask.clone();
    for position in 0..=mask.bits() {
        let is_one: bool = !rest.modulo(&two).is_zero();
        if is_one {
            start_of_run.get_or_insert(position);
        } else if let Some(start) = start_of_run.take() {
            let run: Term =
                if start == 0 { low_bits(position) } else { minus(&low_bits(position), &low_bits(start)) };
            kept = Some(match kept {
                Some(lower) => plus(&lower, &run),
                None => run,
            });
        }
        rest = rest.quotient(&two);
    }
    kept.unwrap_or(Term::int(0))
}

fn literal_power(count: &Term) -> Option<Number> {
    let count: i64 = count.as_integer()?.to_i64()?;
    if (0..=MAX_LITERAL_COUNT).contains(&count) { Some(Number::power_of_two(count as u64)) } else { None }
}

pub(super) fn shift_left(value: &Term, count: &Term) -> Term {
    match (value.as_integer(), literal_power(count)) {
        (Some(value), Some(power)) => integer(&(value * power)),
        (None, Some(power)) => value.combine("*", &integer(&power)),
        (_, None) => value.combine("shift.left", count),
    }
}

pub(super) fn shift_right(value: &Term, count: &Term) -> Term {
    match literal_power(count) {
        Some(power) => value.combine("div", &integer(&power)),
        None => value.combine("shift.right", count),
    }
}
