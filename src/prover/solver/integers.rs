//! Lemmas against a solution in which an integer has a fractional value.
//!
//! The equalities in force are solved over the integers, as in Griggio (2012). That shows which values
//! each other sum can take, and its limits are rounded to those. Failing that, the search branches.

use super::clauses::Literal;
use super::problem::Problem;
use super::simplex::{Form, Limit, Unknown, Value, add_forms, position_in};
use crate::number::Number;
use crate::prover::logic::{Node, Term};

/// A sum with no more values than this is split until it has one, since it is likely a remainder.
const MAX_NARROW_RANGE: i64 = 16;

/// A clause that holds over the integers.
pub(super) type Cut = Vec<Literal>;

/// `form + constant`, and the literals on which its use depends.
#[derive(Clone)]
struct Expression {
    form: Form,
    constant: Number,
    reasons: Vec<Literal>,
}

impl Expression {
    fn content(&self) -> Number {
        self.form.iter().fold(Number::ZERO, |content, (_, coefficient)| content.gcd(coefficient))
    }

    /// `zero` has `unknown` with the coefficient one.
    fn eliminate(&mut self, unknown: usize, zero: &Self) {
        let Some(position) = position_in(&self.form, unknown) else { return };
        let factor: Number = -&self.form[position].1;
        self.form = add_forms(&self.form, &zero.form, &factor);
        self.constant = &self.constant + &(&zero.constant * &factor);
        self.reasons.extend(&zero.reasons);
        self.reasons.sort_unstable();
        self.reasons.dedup();
    }

    fn divide(&mut self, divisor: &Number) {
        for (_, coefficient) in &mut self.form {
            *coefficient = coefficient.over(divisor);
        }
        self.constant = self.constant.over(divisor);
    }

    fn denial(&self) -> Cut {
        self.reasons.iter().map(|reason| !*reason).collect()
    }
}

/// Equalities in solved form: each eliminates one unknown, in this order.
struct Solved {
    eliminations: Vec<(usize, Expression)>,
    next_parameter: usize,
}

impl Solved {
    fn reduce(&self, expression: &mut Expression) {
        for (unknown, zero) in &self.eliminations {
            expression.eliminate(*unknown, zero);
        }
    }

    /// Adds `zero == 0`, by Euclid's algorithm on its coefficients. The error says that it has no solution.
    fn add(&mut self, mut zero: Expression) -> Result<(), Cut> {
        self.reduce(&mut zero);
        if zero.form.is_empty() {
            return Ok(());
        }
        zero.divide(&zero.content());
        if !zero.constant.is_integer() {
            return Err(zero.denial());
        }
        while let Some((unknown, least)) =
            zero.form.iter().min_by_key(|(_, coefficient)| coefficient.abs()).cloned()
        {
            if least.abs() == Number::ONE {
                zero.divide(&least);
                self.eliminations.push((unknown, zero));
                break;
            }
            // A new parameter takes up the multiples of the least coefficient. It is a definition, with no reasons.
            let mut form: Form =
                zero.form.iter().map(|(part, coefficient)| (*part, coefficient.quotient(&least))).collect();
            form.retain(|(_, coefficient)| !coefficient.is_zero());
            form.push((self.next_parameter, -Number::ONE));
            self.next_parameter += 1;
            let definition = Expression { form, constant: Number::ZERO, reasons: Vec::new() };
            zero.eliminate(unknown, &definition);
            self.eliminations.push((unknown, definition));
        }
        Ok(())
    }
}

/// No cut means that every integer atom is whole. `rounds` counts the calls that gave one.
pub(super) fn cuts(problem: &mut Problem<'_>, rounds: &mut usize) -> Vec<Cut> {
    let is_fractional = |unknown: &usize| {
        let is_atom: bool =
            !matches!(problem.terms.node(problem.meanings[*unknown]), Node::Sum(..) | Node::Product(_));
        is_atom && problem.is_integer(*unknown) && !problem.simplex.unknowns[*unknown].value.is_whole()
    };
    let fractional: Vec<usize> = (0..problem.meanings.len()).filter(is_fractional).collect();
    if fractional.is_empty() {
        return Vec::new();
    }
    let round: usize = *rounds;
    *rounds += 1;
    let rounded: Vec<Cut> = round_limits(problem).unwrap_or_else(|conflict| vec![conflict]);
    if !rounded.is_empty() {
        return rounded;
    }
    // Inner terms come first and are the better choice, but taking turns keeps the search from running away.
    let unknown: usize = fractional[if round.is_multiple_of(2) { 0 } else { round / 2 % fractional.len() }];
    let literal: Option<Literal> = match round % 5 {
        2 => split_remainder(problem, unknown),
        4 => None,
        _ => split_residue(problem, unknown),
    };
    // A clause of a literal and its negation makes the search decide it.
    let literal: Literal = literal.unwrap_or_else(|| split(problem, unknown));
    vec![vec![literal, !literal]]
}

fn expression(problem: &mut Problem<'_>, unknown: usize) -> Expression {
    Expression { form: problem.form(problem.meanings[unknown]), constant: Number::ZERO, reasons: Vec::new() }
}

fn round_limits(problem: &mut Problem<'_>) -> Result<Vec<Cut>, Cut> {
    let integers: Vec<usize> =
        (0..problem.meanings.len()).filter(|unknown| problem.is_integer(*unknown)).collect();
    let mut solved = Solved { eliminations: Vec::new(), next_parameter: problem.meanings.len() };
    for &unknown in &integers {
        let own: &Unknown = &problem.simplex.unknowns[unknown];
        if let Some(value) = own.fixed_value() {
            let (constant, reasons) =
                (-value, own.lower.iter().chain(&own.upper).map(|limit| limit.reason).collect());
            solved.add(Expression { constant, reasons, ..expression(problem, unknown) })?;
        }
    }
    problem.terms.work += (integers.len() * (4 + solved.eliminations.len())) as u64;
    let mut cuts: Vec<Cut> = Vec::new();
    for unknown in integers {
        let own: &Unknown = &problem.simplex.unknowns[unknown];
        let (value, sides): (Value, [Option<Limit>; 2]) =
            (own.value.clone(), [own.lower.clone(), own.upper.clone()]);
        if solved.eliminations.is_empty() || sides.iter().all(Option::is_none) {
            continue;
        }
        let mut reduced: Expression = expression(problem, unknown);
        solved.reduce(&mut reduced);
        let stride: Number = reduced.content();
        if stride <= Number::ONE {
            continue;
        }
        for (limit, is_upper) in sides.into_iter().zip([false, true]) {
            let Some(limit) = limit else { continue };
            let steps: Number = (&limit.value.standard - &reduced.constant).over(&stride);
            let rounded: Number =
                &reduced.constant + &(&if is_upper { steps.floor() } else { steps.ceil() } * &stride);
            let conclusion: Literal = match is_upper {
                true if value.standard > rounded => problem.at_most(unknown, Value::exactly(rounded)),
                false if value.standard < rounded => {
                    !problem.at_most(unknown, Value::exactly(rounded - Number::ONE))
                }
                _ => continue,
            };
            cuts.push([reduced.denial(), vec![!limit.reason, conclusion]].concat());
        }
    }
    Ok(cuts)
}

/// A literal for an upper limit that parts the values of some integer, of which neither side has the current solution.
fn split(problem: &mut Problem<'_>, fractional: usize) -> Literal {
    let limit: Number = whole_part(&problem.simplex.unknowns[fractional].value);
    problem.at_most(fractional, Value::exactly(limit))
}

fn whole_part(value: &Value) -> Number {
    let is_just_under: bool = value.standard.is_integer() && value.infinitesimal.is_negative();
    value.standard.floor() - Number::from(i64::from(is_just_under))
}

/// Splits the unknown less the whole multiples of integers in its equation, as Gomory's cuts do. What is left
/// often has few values, though the unknown itself has many.
fn split_residue(problem: &mut Problem<'_>, fractional: usize) -> Option<Literal> {
    let unknowns: &[Unknown] = &problem.simplex.unknowns;
    let mut parts: Vec<(Term, Number)> = vec![(problem.meanings[fractional], Number::ONE)];
    let mut limit: Number = whole_part(&unknowns[fractional].value);
    for (part, coefficient) in unknowns[fractional].equation.as_ref()? {
        if problem.is_integer(*part) && unknowns[*part].value.is_whole() {
            let multiple: Number = (coefficient + &Number::ONE.over(&Number::from(2))).floor();
            limit = limit - &multiple * &unknowns[*part].value.standard;
            parts.push((problem.meanings[*part], -multiple));
        }
    }
    let excess: Term = problem.terms.combination(&parts, -limit);
    let condition: Term = problem.terms.at_most(excess, Term::ZERO);
    matches!(problem.terms.node(condition), Node::AtMostZero(_)).then(|| problem.literal(condition))
}

/// Splits a part of the unknown's equation that is likely a remainder, so that it will become an equality.
fn split_remainder(problem: &mut Problem<'_>, fractional: usize) -> Option<Literal> {
    for (part, coefficient) in problem.simplex.unknowns[fractional].equation.clone()? {
        if let Unknown { lower: Some(lower), upper: Some(upper), .. } = &problem.simplex.unknowns[part]
            && !coefficient.is_integer()
            && problem.is_integer(part)
        {
            let range: Number = &upper.value.standard - &lower.value.standard;
            if range.is_positive() && range <= Number::from(MAX_NARROW_RANGE) {
                let middle: Number = &lower.value.standard + &range.quotient(&Number::from(2));
                return Some(problem.at_most(part, Value::exactly(middle)));
            }
        }
    }
    None
}
