//! Expressions and conditions, evaluated from left to right.

use super::{Guard, Step};
use crate::certificate::bits;
use crate::certificate::frame::Slot;
use crate::certificate::term::{Sort, Term};
use crate::linear::Var;
use crate::program::{Comparison, Cond, CondId, ExprId, ExprKind, Operator, Place, SymbolId, Width};

/// A place whose index has been evaluated and checked.
pub(super) enum Location {
    Scalar(Var),
    Element(SymbolId, Term),
}

fn is_inside(index: &Term, length: &Term) -> Term {
    Term::all([Term::int(0).compare("<=", index), index.compare("<", length)])
}

impl Step<'_> {
    pub(super) fn shortened(&mut self, term: Term) -> Term {
        if term.as_integer().is_none() && term.size() > self.frame.subject.grain.term_bytes {
            self.script.share("part", term)
        } else {
            term
        }
    }

    pub(super) fn locate(&mut self, place: Place) -> Location {
        match place {
            Place::Scalar(symbol) => Location::Scalar(self.frame.layout[symbol].var),
            Place::Element { array, index, check } => {
                let index: Term = self.evaluate(index);
                self.check(check, &is_inside(&index, &self.length(array)));
                Location::Element(array, index)
            }
        }
    }

    pub(super) fn read(&mut self, location: &Location) -> Term {
        match location {
            Location::Scalar(var) => self.value(*var),
            Location::Element(array, index) => self.load(*array, index),
        }
    }

    pub(super) fn evaluate(&mut self, id: ExprId) -> Term {
        let expr = &self.frame.report.program[id];
        let term = match expr.kind {
            ExprKind::Literal(ref value) => Term::number(value, expr.ty.into()),
            ExprKind::Read(place) => {
                let location = self.locate(place);
                self.read(&location)
            }
            ExprKind::Negate(inner) => bits::negated(&self.evaluate(inner)),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.evaluate(left), self.evaluate(right));
                self.operate(operator, &left, &right)
            }
            ExprKind::Nondet => self.script.arbitrary("nondet", Sort::Int),
            ExprKind::Rand(lowest, highest) => {
                let (lowest, highest) = (self.evaluate(lowest), self.evaluate(highest));
                let value = self.script.arbitrary("rand", Sort::Int);
                self.assume(&Term::apply("<=", [&lowest, &value, &highest], Sort::Bool));
                value
            }
            ExprKind::Abs(inner) => {
                let inner = self.evaluate(inner);
                inner.max(&inner.negated())
            }
            ExprKind::Min(a, b) => self.evaluate(a).min(&self.evaluate(b)),
            ExprKind::Max(a, b) => self.evaluate(a).max(&self.evaluate(b)),
            ExprKind::Floor(inner) => match self.evaluate(inner) {
                whole if whole.sort == Sort::Int => whole,
                real => Term::apply("to_int", [&real], Sort::Int),
            },
            ExprKind::Len(array) => self.length(array),
            ExprKind::Call(callee, ref arguments) => self.call(callee, arguments),
            ExprKind::Select(cond, a, b) => {
                let holds: Term = self.condition(cond);
                let first: Term = self.guarded(holds.clone(), |step| step.evaluate(a));
                let second: Term = self.guarded(holds.not(), |step| step.evaluate(b));
                holds.choose(&first, &second)
            }
            ExprKind::Wrap(operand, width) => self.wrap(operand, width),
            ExprKind::Within(operand, width, check) => {
                let value: Term = self.evaluate(operand);
                self.check(Some(check), &value.fits(Some(width)));
                value
            }
            ExprKind::Index { index, length, check } => {
                let (index, length) = (self.evaluate(index), self.evaluate(length));
                self.check(Some(check), &is_inside(&index, &length));
                index
            }
        };
        self.shortened(term)
    }

    fn wrap(&mut self, operand: ExprId, width: Width) -> Term {
        if matches!(self.frame.report.program[operand].kind, ExprKind::Nondet) {
            let value: Term = self.evaluate(operand);
            self.script.assert(&value.fits(Some(width)));
            return value;
        }
        let value: Term = self.evaluate(operand);
        if let Some(constant) = value.as_integer() {
            return Term::number(&width.wrap(&constant), Sort::Int);
        }
        let [lowest, modulus] =
            [width.lowest(), width.modulus()].map(|number| Term::number(&number, Sort::Int));
        Term::apply("wrap", [&value, &lowest, &modulus], Sort::Int)
    }

    pub(super) fn operate(&mut self, operator: Operator, left: &Term, right: &Term) -> Term {
        match operator {
            Operator::Quotient(Some(check))
            | Operator::Remainder(Some(check))
            | Operator::Divide(Some(check)) => {
                self.check(Some(check), &right.compare("distinct", &Term::int(0)));
            }
            Operator::ShiftLeft(Some(check)) | Operator::ShiftRight(Some(check)) => {
                self.check(Some(check), &right.compare(">=", &Term::int(0)));
            }
            _ => {}
        }
        match operator {
            Operator::Add => bits::plus(left, right),
            Operator::Subtract => bits::minus(left, right),
            Operator::Multiply => left.combine("*", right),
            Operator::Quotient(_) => left.combine("quotient", right),
            Operator::Remainder(_) => left.combine("remainder", right),
            Operator::Divide(_) => left.widened(Sort::Real).combine("/", right),
            Operator::And => bits::and(left, right, self.script),
            Operator::Or => bits::or(left, right, self.script),
            Operator::Xor => bits::xor(left, right, self.script),
            Operator::ShiftLeft(_) => bits::shift_left(left, right),
            Operator::ShiftRight(_) => bits::shift_right(left, right),
        }
    }

    pub(super) fn condition(&mut self, id: CondId) -> Term {
        let term = match &self.frame.report.program[id] {
            Cond::Constant(holds) => Term::truth(*holds),
            Cond::Either => self.script.arbitrary("either", Sort::Bool),
            Cond::Compare(comparison, left, right) => {
                let operator = match comparison {
                    Comparison::Eq => "=",
                    Comparison::Ne => "distinct",
                    order => order.sign(),
                };
                let (left, right) = (self.evaluate(*left), self.evaluate(*right));
                self.hint_at_products(&left, *comparison, &right);
                left.compare(operator, &right)
            }
            Cond::Not(inner) => self.condition(*inner).not(),
            Cond::All(parts) => Term::all(self.short_circuit(parts, true)),
            Cond::Any(parts) => Term::any(self.short_circuit(parts, false)),
            Cond::ForAll { index, from, to, body } => self.for_all(*index, *from, *to, *body),
        };
        self.shortened(term)
    }

    /// It may come out true on any run, which is more than the language allows and so is sound. It comes
    /// out false, or fails a check, only with some index to witness that.
    fn for_all(&mut self, index: SymbolId, from: ExprId, to: ExprId, body: CondId) -> Term {
        let (from, to) = (self.evaluate(from), self.evaluate(to));
        let holds: Term = self.script.arbitrary("forall", Sort::Bool);
        let var: Var = self.frame.layout[index].var;
        self.guarded(holds.not(), |step| {
            step.havoc(Slot::Number(var));
            let witness: Term = step.value(var);
            step.assume(&Term::all([from.compare("<=", &witness), witness.compare("<", &to)]));
            let is_fine: Term = step.condition(body);
            step.assume(&is_fine.not());
        });
        holds
    }

    /// States a tautology that solvers do not think of: where a comparison turns, its two sides are
    /// equal, and so are their products with each factor that the invariants use.
    fn hint_at_products(&mut self, left: &Term, comparison: Comparison, right: &Term) {
        if self.triple.factors.is_empty() || left.sort != Sort::Int || right.sort != Sort::Int {
            return;
        }
        let turn = match comparison {
            Comparison::Le => right.combine("+", &Term::int(1)),
            Comparison::Ge => right.combine("-", &Term::int(1)),
            _ => right.clone(),
        };
        let factors = self.triple.factors.iter().map(|factor| self.value(*factor));
        let products =
            factors.map(|factor| left.combine("*", &factor).compare("=", &turn.combine("*", &factor)));
        let hint = left.compare("=", &turn).implies(&Term::all(products));
        self.script.assert(&hint);
    }

    /// Each part takes effect only if all before it came out as `goes_on`.
    fn short_circuit(&mut self, parts: &[CondId], goes_on: bool) -> Vec<Term> {
        let depth = self.guards.len();
        let mut outcomes: Vec<Term> = Vec::with_capacity(parts.len());
        for part in parts {
            let holds: Term = self.condition(*part);
            let outcome: Term = if goes_on { holds.clone() } else { holds.not() };
            self.guards.push(Guard { outcome, so_far: None });
            outcomes.push(holds);
        }
        self.guards.truncate(depth);
        outcomes
    }
}
