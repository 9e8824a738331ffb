//! Declarations and assignments.

use super::Step;
use super::expression::Location;
use crate::certificate::frame::Slot;
use crate::certificate::term::Term;
use crate::program::{Declarator, ExprId, Operator, Place};

impl Step<'_> {
    pub(super) fn declare(&mut self, declarator: &Declarator) {
        match *declarator {
            Declarator::Scalar { symbol, value: None } => {
                self.havoc(Slot::Number(self.frame.layout[symbol].var))
            }
            Declarator::Scalar { symbol, value: Some(value) } => {
                self.assign(Place::Scalar(symbol), None, value)
            }
            Declarator::Array { symbol, size, check, fill } => {
                let size: Term = self.evaluate(size);
                self.check(check, &size.compare(">=", &Term::int(0)));
                let fill: Option<Term> = fill.map(|fill| self.evaluate(fill));
                self.allocate(symbol, &size, fill);
            }
        }
    }

    pub(super) fn assign(&mut self, place: Place, operator: Option<Operator>, value: ExprId) {
        let location: Location = self.locate(place);
        let old: Option<(Operator, Term)> = operator.map(|operator| (operator, self.read(&location)));
        let mark: usize = self.redeclared.len();
        let mut value: Term = self.evaluate(value);
        if let Some((operator, old)) = old {
            value = self.operate(operator, &old, &value);
        }
        match location {
            Location::Scalar(var) => self.set(Slot::Number(var), &value),
            Location::Element(array, _) if self.redeclared[mark..].contains(&array) => {
                self.store_astray(array)
            }
            Location::Element(array, index) => self.store(array, &index, &value),
        }
    }
}
