//! Finds the range of each variable of a `\forall`, so that a run can test the claim.

use lang_c::ast::{BinaryOperator, Expression, Identifier, UnaryOperator};
use lang_c::span::{Node, Span};
use lang_c::visit::Visit;

use super::build::{Term, call, made_binary, not, number, variable};
use crate::program::quote;

/// The claim for all values of `names`, as one call of `\forall` for each of them.
pub(super) fn bounded(names: &[Node<Identifier>], claim: Term, span: Span) -> Result<Term, String> {
    let mut guards: Vec<Term> = Vec::new();
    let mut conclusions: Vec<Term> = Vec::new();
    split(claim, &mut guards, &mut conclusions);
    let orders: Vec<Order<'_>> = guards.iter().filter_map(Order::of).collect();
    let mut ranges: Vec<(Term, Term)> = Vec::new();
    let mut is_used: Vec<bool> = vec![false; guards.len()];
    for (position, name) in names.iter().enumerate() {
        let unbound: &[Node<Identifier>] = &names[position..];
        let (Some(from), Some(to)) = (End::Lower.find(&orders, unbound), End::Upper.find(&orders, unbound))
        else {
            return Err(format!("{} needs a lower and an upper bound", quote(&name.node.name)));
        };
        for (guard, is_used) in guards.iter().zip(&mut is_used) {
            *is_used |= [from.said_by, to.said_by].iter().flatten().any(|&said| std::ptr::eq(said, guard));
        }
        ranges.push((from.term, to.term));
    }
    let further_guards = guards.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let mut body: Term = further_guards
        .map(|(guard, _)| not(guard.clone()))
        .chain(conclusions)
        .reduce(|left, right| made_binary(BinaryOperator::LogicalOr, left, right))
        .unwrap_or_else(|| number("0", span));
    for (name, (from, to)) in names.iter().zip(ranges).rev() {
        body = call("\\forall", vec![variable(name.clone()), from, to, body], span);
    }
    Ok(body)
}

/// Reads `claim` as "if all `guards` hold, one of `conclusions` does". A negation after a conclusion stays a
/// conclusion, so that the order of evaluation is kept.
fn split(claim: Term, guards: &mut Vec<Term>, conclusions: &mut Vec<Term>) {
    match claim.node {
        Expression::BinaryOperator(or) if or.node.operator.node == BinaryOperator::LogicalOr => {
            split(*or.node.lhs, guards, conclusions);
            split(*or.node.rhs, guards, conclusions);
        }
        Expression::UnaryOperator(not)
            if not.node.operator.node == UnaryOperator::Negate && conclusions.is_empty() =>
        {
            add_conjuncts(*not.node.operand, guards);
        }
        node => conclusions.push(Node::new(node, claim.span)),
    }
}

fn add_conjuncts(term: Term, conjuncts: &mut Vec<Term>) {
    match term.node {
        Expression::BinaryOperator(and) if and.node.operator.node == BinaryOperator::LogicalAnd => {
            add_conjuncts(*and.node.lhs, conjuncts);
            add_conjuncts(*and.node.rhs, conjuncts);
        }
        node => conjuncts.push(Node::new(node, term.span)),
    }
}

/// A guard that says `low < high` or `low <= high`.
struct Order<'a> {
    guard: &'a Term,
    low: &'a Term,
    high: &'a Term,
    is_strict: bool,
}

impl<'a> Order<'a> {
    fn of(guard: &'a Term) -> Option<Self> {
        let Expression::BinaryOperator(comparison) = &guard.node else {
            return None;
        };
        let (left, right): (&Term, &Term) = (&comparison.node.lhs, &comparison.node.rhs);
        match comparison.node.operator.node {
            BinaryOperator::Less => Some(Self { guard, low: left, high: right, is_strict: true }),
            BinaryOperator::LessOrEqual => Some(Self { guard, low: left, high: right, is_strict: false }),
            BinaryOperator::Greater => Some(Self { guard, low: right, high: left, is_strict: true }),
            BinaryOperator::GreaterOrEqual => Some(Self { guard, low: right, high: left, is_strict: false }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// The least value of a variable.
    Lower,
    /// One more than its greatest value.
    Upper,
}

struct Bound<'a> {
    term: Term,
    /// The guard that says just this, and so need not be tested again.
    said_by: Option<&'a Term>,
}

impl End {
    /// A bound for the first of `unbound` that names none of them. In `0 <= i < j < n`, the upper bound of
    /// `i` is found by way of `j`.
    fn find<'a>(self, orders: &[Order<'a>], unbound: &[Node<Identifier>]) -> Option<Bound<'a>> {
        let mut name: &str = &unbound[0].node.name;
        for step in 0..unbound.len() {
            let mut next: Option<&str> = None;
            for order in orders {
                let (near, far) =
                    if self == Self::Lower { (order.high, order.low) } else { (order.low, order.high) };
                if name_of(near) != Some(name) {
                    continue;
                }
                if mentions(far, unbound) {
                    next = next.or(name_of(far));
                    continue;
                }
                let mut term: Term = far.clone();
                if order.is_strict == (self == Self::Lower) {
                    term = made_binary(BinaryOperator::Plus, term, number("1", far.span));
                }
                return Some(Bound { term, said_by: (step == 0).then_some(order.guard) });
            }
            name = next?;
        }
        None
    }
}

fn name_of(term: &Term) -> Option<&str> {
    match &term.node {
        Expression::Identifier(identifier) => Some(&identifier.node.name),
        _ => None,
    }
}

fn mentions(term: &Term, names: &[Node<Identifier>]) -> bool {
    struct Search<'a> {
        names: &'a [Node<Identifier>],
        is_found: bool,
    }
    impl<'tree> Visit<'tree> for Search<'_> {
        fn visit_identifier(&mut self, identifier: &'tree Identifier, _: &'tree Span) {
            self.is_found |= self.names.iter().any(|name| name.node == *identifier);
        }
    }
    let mut search: Search<'_> = Search { names, is_found: false };
    search.visit_expression(&term.node, &term.span);
    search.is_found
}
