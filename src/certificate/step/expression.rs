//! Expressions and conditions, evaluated from left to right.

use super::{Guard, Step};
use crate::certificate::term::{Sort, Term};
use crate::linear::Var;
use crate::program::{Comparison, Cond, CondId, ExprId, ExprKind, Operator, Place, SymbolId};

/// A longer term gets a name. Any term may then be written a few times, and the script stays linear.
const MAX_TERM_BYTES: usize = 120;

/// A place whose index has been evaluated and checked.
pub(super) enum Location {
    Scalar(Var),
    Element(SymbolId, Term),
}

impl Step<'_> {
    fn shortened(&mut self, term: Term) -> Term {
        if term.size() > MAX_TERM_BYTES { self.script.share("part", term) } else { term }
    }

    pub(super) fn locate(&mut self, place: Place) -> Location {
        match place {
            Place::Scalar(symbol) => Location::Scalar(self.frame.layout[symbol].var),
            Place::Element { array, index, check: Some(check) } => {
                let (index, length) = (self.evaluate(index), self.length(array));
                self.check(
                    check,
                    &Term::all([Term::int(0).compare("<=", &index), index.compare("<", &length)]),
                );
                Location::Element(array, index)
            }
            _ => todo!(),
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
            ExprKind::Negate(inner) => self.evaluate(inner).negated(),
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
            _ => todo!(),
        };
        self.shortened(term)
    }

    pub(super) fn operate(&mut self, operator: Operator, left: &Term, right: &Term) -> Term {
        let (result, check) = match operator {
            Operator::Add => (left.combine("+", right), None),
            Operator::Subtract => (left.combine("-", right), None),
            Operator::Multiply => (left.combine("*", right), None),
            Operator::Quotient(check) => (left.combine("quotient", right), check),
            Operator::Remainder(check) => (left.combine("remainder", right), check),
            Operator::Divide(check) => (left.widened(Sort::Real).combine("/", right), check),
            _ => todo!(),
        };
        if let Some(check) = check {
            self.check(check, &right.compare("distinct", &Term::int(0)));
        }
        result
    }

    pub(super) fn condition(&mut self, id: CondId) -> Term {
        let term = match &self.frame.report.program[id] {
            Cond::Constant(holds) => Term::truth(*holds),
            Cond::Either => self.script.arbitrary("either", Sort::Bool),
            Cond::Compare(comparison, left, right) => {
                let operator = match comparison {
                    Comparison::Eq => "=",
                    Comparison::Ne => "distinct",
                    Comparison::Lt => "<",
                    Comparison::Le => "<=",
                    Comparison::Gt => ">",
                    Comparison::Ge => ">=",
                };
                let (left, right) = (self.evaluate(*left), self.evaluate(*right));
                self.hint_at_products(&left, *comparison, &right);
                left.compare(operator, &right)
            }
            Cond::Not(inner) => self.condition(*inner).not(),
            Cond::All(parts) => Term::all(self.short_circuit(parts, true)),
            Cond::Any(parts) => Term::any(self.short_circuit(parts, false)),
            _ => todo!(),
        };
        self.shortened(term)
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
        let evaluate = |part: &CondId| {
            let holds = self.condition(*part);
            self.guards
                .push(Guard { outcome: if goes_on { holds.clone() } else { holds.not() }, so_far: None });
            holds
        };
        let outcomes = parts.iter().map(evaluate).collect();
        self.guards.truncate(depth);
        outcomes
    }
}
