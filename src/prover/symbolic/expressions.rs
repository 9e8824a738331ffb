//! Expressions and conditions as terms.

use super::executor::{Abandoned, Executor, State, limits, number};
use super::names::Origin;
use crate::number::Number;
use crate::program::{
    CheckId, Comparison, Cond, CondId, ExprId, ExprKind, Operator, Place, SymbolId, Type, Width,
};
use crate::prover::logic::{Combiner, Limits, Term, Terms};
use crate::prover::reasoner::Purpose;

/// What evaluating one expression costs, beyond the terms that it makes.
const EXPRESSION_WORK: u64 = 2;

impl Executor<'_> {
    pub(super) fn evaluate(&mut self, id: ExprId) -> Result<Term, Abandoned> {
        self.spend(EXPRESSION_WORK)?;
        Ok(match self.task.program[id].kind {
            ExprKind::Literal(ref value) => self.terms().number(value.clone()),
            ExprKind::Read(Place::Scalar(symbol)) => self.value(self.slot(symbol)),
            ExprKind::Read(Place::Element { array, index, check }) => {
                let index: Term = self.locate(array, index, check)?;
                self.load(array, index)
            }
            ExprKind::Len(array) => self.value(self.slot(array) + 1),
            ExprKind::Negate(operand) => self.unary(operand, |terms, value| terms.scale(value, -1))?,
            ExprKind::Floor(operand) => self.unary(operand, Terms::floor)?,
            ExprKind::Abs(operand) => self.unary(operand, |terms, value| {
                let opposite: Term = terms.scale(value, -1);
                terms.larger(value, opposite)
            })?,
            ExprKind::Max(left, right) => {
                let (left, right): (Term, Term) = self.operands(left, right)?;
                self.terms().larger(left, right)
            }
            ExprKind::Min(left, right) => {
                let (left, right): (Term, Term) = self.operands(left, right)?;
                let is_left: Term = self.terms().at_most(left, right);
                self.terms().choice(is_left, left, right)
            }
            ExprKind::Binary(operator, left, right) => {
                let (left, right): (Term, Term) = self.operands(left, right)?;
                self.apply(operator, left, right)
            }
            ExprKind::Nondet => self.arbitrary(Origin::Expr(id), number("input", Type::Int, None)),
            ExprKind::Rand(lowest, highest) => self.rand(id, lowest, highest)?,
            ExprKind::Select(cond, then, otherwise) => self.select(cond, then, otherwise)?,
            ExprKind::Wrap(operand, width) => {
                let value: Term = self.evaluate(operand)?;
                self.wrap(value, width)
            }
            ExprKind::Within(operand, width, check) => {
                let value: Term = self.evaluate(operand)?;
                let fits: Term = self.terms().within(value, &limits(width));
                // That a product fits is seldom needed later, and would burden every query with the product.
                if self.is_open[check.index()] || self.terms().degree(value) <= 1 {
                    self.require(Some(check), fits);
                }
                value
            }
            ExprKind::Index { index, length, check } => {
                let (index, length): (Term, Term) = self.operands(index, length)?;
                let is_inside: Term = self.terms().between(Term::ZERO, index, length);
                self.require(Some(check), is_inside);
                index
            }
            ExprKind::Call(callee, ref arguments) => self.call(callee, arguments)?,
        })
    }

    fn unary(&mut self, operand: ExprId, operation: fn(&mut Terms, Term) -> Term) -> Result<Term, Abandoned> {
        let value: Term = self.evaluate(operand)?;
        Ok(operation(self.terms(), value))
    }

    fn operands(&mut self, left: ExprId, right: ExprId) -> Result<(Term, Term), Abandoned> {
        Ok((self.evaluate(left)?, self.evaluate(right)?))
    }

    fn rand(&mut self, id: ExprId, lowest: ExprId, highest: ExprId) -> Result<Term, Abandoned> {
        // Only literals can be the symbol's own limits, since it keeps them in every execution.
        let literal = |end: ExprId| match &self.task.program[end].kind {
            ExprKind::Literal(value) => Some(value.clone()),
            _ => None,
        };
        let fixed: Option<Limits> = literal(lowest).zip(literal(highest)).filter(|(low, high)| low <= high);
        let (lowest, highest): (Term, Term) = self.operands(lowest, highest)?;
        let value: Term = self.arbitrary(Origin::Expr(id), number("input", Type::Int, fixed.clone()));
        if fixed.is_none() {
            let end: Term = self.terms().offset(highest, 1);
            let is_inside: Term = self.terms().between(lowest, value, end);
            self.assume(is_inside);
        }
        Ok(value)
    }

    fn select(&mut self, cond: CondId, then: ExprId, otherwise: ExprId) -> Result<Term, Abandoned> {
        let condition: Term = self.test(cond)?;
        let condition: Term = self.decide_in_loops(condition);
        let if_true: Term = self.evaluate_if(condition, |this| this.evaluate(then))?.unwrap_or(Term::ZERO);
        let opposite: Term = self.terms().not(condition);
        let if_false: Term =
            self.evaluate_if(opposite, |this| this.evaluate(otherwise))?.unwrap_or(Term::ZERO);
        Ok(self.chooser()(self.terms(), condition, if_true, if_false))
    }

    /// Evaluates something in only those runs that satisfy `condition`, if there can be any.
    fn evaluate_if(
        &mut self,
        condition: Term,
        evaluate: impl FnOnce(&mut Self) -> Result<Term, Abandoned>,
    ) -> Result<Option<Term>, Abandoned> {
        let others: State = self.fork(condition);
        let value: Option<Term> = if self.is_dead() { None } else { Some(evaluate(self)?) };
        self.merge(others);
        Ok(value)
    }

    /// Closed forms are guessed from a loop's body, so there it pays to know which branches are never taken.
    pub(super) fn decide_in_loops(&mut self, condition: Term) -> Term {
        if self.names.counter().is_some() {
            self.reasoner.decide(self.state.path, condition)
        } else {
            condition
        }
    }

    fn wrap(&mut self, value: Term, width: Width) -> Term {
        let fits: Term = self.terms().within(value, &limits(width));
        if self.holds(fits) { value } else { self.terms().wrap(value, &limits(width)) }
    }

    fn holds(&mut self, condition: Term) -> bool {
        self.reasoner.proves(self.state.path, condition, Purpose::Simplification)
    }

    pub(super) fn apply(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        match operator {
            Operator::Add => self.terms().add(left, right),
            Operator::Subtract => self.terms().subtract(left, right),
            Operator::Multiply => self.terms().multiply(left, right),
            Operator::Quotient(check) => self.quotient(left, right, check),
            Operator::Remainder(check) => self.remainder(left, right, check),
            Operator::Divide(check) => {
                let is_defined: Term = self.terms().differ(right, Term::ZERO);
                self.require(check, is_defined);
                self.terms().ratio(left, right)
            }
            Operator::And => self.terms().combine(Combiner::And, &[left, right]),
            Operator::Or => self.terms().combine(Combiner::Or, &[left, right]),
            Operator::Xor => self.terms().combine(Combiner::Xor, &[left, right]),
            Operator::ShiftLeft(check) => {
                let power: Term = self.power(right, check);
                self.terms().multiply(left, power)
            }
            Operator::ShiftRight(check) => {
                let power: Term = self.power(right, check);
                self.terms().floor_quotient(left, power)
            }
        }
    }

    fn quotient(&mut self, dividend: Term, divisor: Term, check: Option<CheckId>) -> Term {
        let is_defined: Term = self.terms().differ(divisor, Term::ZERO);
        self.require(check, is_defined);
        let is_natural: Term = self.terms().at_most(Term::ZERO, dividend);
        let constant: Option<Number> =
            self.terms().as_number(divisor).filter(|value| value.is_positive()).cloned();
        match constant {
            Some(constant) if self.holds(is_natural) => self.terms().floor_divide(dividend, &constant),
            _ => self.terms().quotient(dividend, divisor),
        }
    }

    fn remainder(&mut self, dividend: Term, divisor: Term, check: Option<CheckId>) -> Term {
        let quotient: Term = self.quotient(dividend, divisor, check);
        // An index that goes round a ring passes the end at most once, which takes no product to say.
        let twice: Term = self.terms().scale(divisor, 2);
        let is_near: Term = self.terms().between(Term::ZERO, dividend, twice);
        if self.terms().as_number(divisor).is_none() && self.holds(is_near) {
            let terms: &mut Terms = self.terms();
            let (is_less, rest): (Term, Term) =
                (terms.less(dividend, divisor), terms.subtract(dividend, divisor));
            return terms.choice(is_less, dividend, rest);
        }
        let whole: Term = self.terms().multiply(quotient, divisor);
        self.terms().subtract(dividend, whole)
    }

    fn power(&mut self, count: Term, check: Option<CheckId>) -> Term {
        let is_natural: Term = self.terms().at_most(Term::ZERO, count);
        self.require(check, is_natural);
        self.terms().power(count)
    }

    /// Evaluates an index and checks it.
    pub(super) fn locate(
        &mut self,
        array: SymbolId,
        index: ExprId,
        check: Option<CheckId>,
    ) -> Result<Term, Abandoned> {
        let index: Term = self.evaluate(index)?;
        let length: Term = self.value(self.slot(array) + 1);
        let is_inside: Term = self.terms().between(Term::ZERO, index, length);
        if check.is_some() || self.terms().degree(index).max(self.terms().degree(length)) <= 1 {
            self.require(check, is_inside);
        }
        if self.names.counter().is_some() {
            self.indices.push(index);
        }
        Ok(index)
    }

    pub(super) fn load(&mut self, array: SymbolId, index: Term) -> Term {
        let elements: Term = self.value(self.slot(array));
        let element: Term = self.terms().read(elements, index);
        if self.unrolls() && self.names.counter().is_none() {
            return element;
        }
        self.reasoner.simplify(self.state.path, element)
    }

    pub(super) fn test(&mut self, id: CondId) -> Result<Term, Abandoned> {
        Ok(match self.task.program[id] {
            Cond::Constant(holds) => Term::truth(holds),
            Cond::Either => {
                let flag: Term = self.arbitrary(Origin::Cond(id), number("flag", Type::Int, None));
                self.terms().less(Term::ZERO, flag)
            }
            Cond::Compare(comparison, left, right) => {
                let (left, right): (Term, Term) = self.operands(left, right)?;
                let holds: Term = compare(self.terms(), comparison, left, right);
                self.terms().without_flag(holds)
            }
            Cond::Not(inner) => {
                let inner: Term = self.test(inner)?;
                self.terms().not(inner)
            }
            Cond::All(ref parts) => self.test_all(parts, true)?,
            Cond::Any(ref parts) => {
                let none: Term = self.test_all(parts, false)?;
                self.terms().not(none)
            }
            Cond::ForAll { index, from, to, body } => self.test_range(id, index, from, to, body)?,
        })
    }

    /// That every part comes out as `wanted`. A part is evaluated only if those before it do.
    fn test_all(&mut self, parts: &[CondId], wanted: bool) -> Result<Term, Abandoned> {
        let mut so_far: Term = Term::TRUE;
        for part in parts {
            let Some(holds) = self.evaluate_if(so_far, |this| this.test(*part))? else { break };
            let is_as_wanted: Term = if wanted { holds } else { self.terms().not(holds) };
            so_far = self.terms().all(&[so_far, is_as_wanted]);
        }
        Ok(so_far)
    }

    /// The body's checks are required of every index in the range, which is no fewer than a run tries.
    fn test_range(
        &mut self,
        id: CondId,
        index: SymbolId,
        from: ExprId,
        to: ExprId,
        body: CondId,
    ) -> Result<Term, Abandoned> {
        let (from, to): (Term, Term) = self.operands(from, to)?;
        let bound: Term =
            self.names.symbol(&mut self.reasoner.terms, Origin::Cond(id), number("k", Type::Int, None));
        let before: State = self.state.clone();
        let is_inside: Term = self.terms().between(from, bound, to);
        self.fork(is_inside);
        self.set(self.slot(index), bound);
        let holds: Term = self.test(body)?;
        self.state = before;
        let each: Term = self.terms().implies(&[is_inside], holds);
        Ok(self.terms().for_all(bound, each))
    }
}

fn compare(terms: &mut Terms, comparison: Comparison, left: Term, right: Term) -> Term {
    match comparison {
        Comparison::Eq => terms.equal(left, right),
        Comparison::Ne => terms.differ(left, right),
        Comparison::Lt => terms.less(left, right),
        Comparison::Le => terms.at_most(left, right),
        Comparison::Gt => terms.less(right, left),
        Comparison::Ge => terms.at_most(right, left),
    }
}
