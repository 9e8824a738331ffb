//! The constructors of arrays. A read looks through them all, so only symbols are ever left to read from.

use super::store::{Node, Sort, Symbol, Term, Terms};
use crate::number::Number;

/// Of the running totals whose indices differ by constants, only one in this many is an atom.
const TOTAL_SPACING: i64 = 32;

impl Terms {
    pub(crate) fn write(&mut self, mut array: Term, index: Term, value: Term) -> Term {
        let index: Term = self.floor(index);
        if let Node::Write(before, same, _) = *self.node(array)
            && same == index
        {
            array = before;
        }
        self.intern(Node::Write(array, index, value), Sort::Array)
    }

    pub(crate) fn table(&mut self, bound: Term, element: Term) -> Term {
        self.intern(Node::Table(bound, element), Sort::Array)
    }

    pub(crate) fn read(&mut self, mut array: Term, index: Term) -> Term {
        let index: Term = self.floor(index);
        // Unrolled loops make long chains of writes at constant indices, which are passed over cheaply.
        if self.as_number(index).is_some() {
            let mut passed: u64 = 0;
            while let Node::Write(before, at, _) = *self.node(array)
                && at != index
                && self.as_number(at).is_some()
            {
                array = before;
                passed += 1;
            }
            self.work += passed / 8;
        }
        if let Some(element) = self.reads.get(&(array, index)) {
            return *element;
        }
        let element: Term = match *self.node(array) {
            Node::Write(_, at, value) if at == index => value,
            Node::Write(before, at, value) => {
                let (is_here, earlier): (Term, Term) = (self.equal(at, index), self.read(before, index));
                self.choice(is_here, value, earlier)
            }
            Node::Choice(condition, then, otherwise) => {
                let (then, otherwise): (Term, Term) = (self.read(then, index), self.read(otherwise, index));
                self.choice(condition, then, otherwise)
            }
            Node::Table(bound, element) => self.replace(element, bound, index),
            _ if self.totalled.contains_key(&array) && !self.excess(index).is_zero() => {
                self.total(array, index)
            }
            _ => {
                let is_whole: bool = self.as_symbol(array).is_some_and(|symbol| symbol.is_integer);
                self.intern(Node::Read(array, index), if is_whole { Sort::Int } else { Sort::Real })
            }
        };
        self.reads.insert((array, index), element);
        element
    }

    /// A symbol for an array whose element `i + 1` exceeds its element `i` by that of `array`.
    pub(crate) fn totals(&mut self, array: Term) -> Term {
        let probe: Term = self.witness(Term::ZERO);
        let element: Term = self.read(array, probe);
        for (totals, other) in self.all_totals() {
            if self.read(other, probe) == element {
                return totals;
            }
        }
        let is_integer: bool = self.sort(element) == Sort::Int;
        let totals: Term =
            self.fresh(Symbol { name: "totals".to_owned(), is_array: true, is_integer, limits: None });
        self.totalled.insert(totals, array);
        totals
    }

    /// Each symbol for running totals with its array, oldest first.
    pub(crate) fn all_totals(&self) -> Vec<(Term, Term)> {
        self.totalled.iter().map(|(totals, array)| (*totals, *array)).collect()
    }

    /// How far the constant of `index` is from the nearest multiple of [`TOTAL_SPACING`].
    fn excess(&self, index: Term) -> Number {
        let half = Number::from(TOTAL_SPACING / 2);
        (&self.polynomial(index).constant + &half).modulo(&TOTAL_SPACING.into()) - half
    }

    /// A running total, from its neighbour and one element. Nearby totals so come down to the same one.
    fn total(&mut self, totals: Term, index: Term) -> Term {
        let is_ahead: bool = self.excess(index).is_positive();
        let neighbour: Term = self.offset(index, if is_ahead { -1 } else { 1 });
        let total: Term = self.read(totals, neighbour);
        let element: Term = self.read(self.totalled[&totals], if is_ahead { neighbour } else { index });
        if is_ahead { self.add(total, element) } else { self.subtract(total, element) }
    }

    /// That two numbers, or two arrays, are equal. Neither may mention `bound`.
    pub(crate) fn same(&mut self, a: Term, b: Term, bound: Term) -> Term {
        if self.sort(a) != Sort::Array {
            return self.equal(a, b);
        }
        let (a, b): (Term, Term) = (self.read(a, bound), self.read(b, bound));
        let equal: Term = self.equal(a, b);
        self.for_all(bound, equal)
    }
}
