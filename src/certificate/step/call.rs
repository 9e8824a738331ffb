//! Both sides of a call. An array takes its ghosts into the callee, and the range rule with them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Step;
use crate::certificate::frame::{Frame, Slot};
use crate::certificate::predicate::Predicate;
use crate::certificate::term::Term;
use crate::linear::Var;
use crate::program::{Argument, ExprId, FunctionId, SymbolId};

/// Some slots of a callee, in the caller's terms.
type Slots = FxHashMap<Slot, Term>;

/// The values of the variables that a callee's contract speaks of.
type Interface = FxHashMap<Var, Term>;

/// The variables that keep the arguments, when the parameters' slots are as `slot` says.
fn inputs(callee: Frame<'_>, slot: impl Fn(Slot) -> Term) -> Interface {
    callee.layout.initials.iter().map(|(var, initial)| (*initial, callee.value(*var, &slot))).collect()
}

/// The length, the cells and the ghosts of an array.
fn array_slots(frame: Frame<'_>, array: SymbolId) -> impl Iterator<Item = Slot> {
    [Slot::Number(frame.layout[array].var), Slot::Cells(array)].into_iter().chain(frame.ghosts(array))
}

impl Step<'_> {
    /// The call with which a run starts.
    pub(super) fn start(&mut self) {
        let frame = self.frame;
        for array in frame.arrays().filter(|array| frame.is_parameter(*array)) {
            self.assume(&self.length(array).compare(">=", &Term::int(0)));
            // The function has not begun, so this is no change to a parameter.
            self.state.extend(self.empty_ghosts(array));
            self.support_fresh_range_rule(array);
        }
        for (a, b) in frame.separate_pairs() {
            self.support_separation(frame, (a, b), &Term::truth(true));
        }
        let interface = inputs(frame, |slot| self.get(slot));
        let goal = self.contract_term(frame, &self.claims.contract(frame.id).requires, &interface);
        self.ask(&goal, "some context admits the start");
    }

    /// From the arguments to the state before the first statement.
    pub(super) fn enter(&mut self) {
        let frame = self.frame;
        self.assume(&self.triple.entry.apply(|var| self.value(var)));
        for (var, initial) in frame.layout.initials.iter().filter(|(var, initial)| var != initial) {
            self.assume(&self.value(*var).compare("=", &self.value(*initial)));
        }
        for array in frame.arrays().filter(|array| !frame.is_parameter(*array)) {
            self.set(Slot::Number(frame.layout[array].var), &Term::int(0));
            self.reset_ghosts(array);
        }
    }

    pub(super) fn leave(&mut self, value: Option<ExprId>) {
        let value = value.map(|value| self.evaluate(value));
        match (self.frame.layout.result.map(Slot::Number), value) {
            (Some(result), Some(value)) => self.set(result, &value),
            (Some(result), None) => self.havoc(result),
            (None, _) => {}
        }
        self.show(&self.triple.summary.apply(|var| self.value(var)), "the summary holds on return");
    }

    /// Returns the result. A function without one is given zero, which nothing reads.
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Argument]) -> Term {
        let (callee, contract) = (Frame::new(self.frame.report, callee), self.claims.contract(callee));
        let (mut slots, mut arrays) = (Slots::default(), BTreeMap::new());
        for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
            match *argument {
                Argument::Value(value) => {
                    let var = callee.layout[parameter].var;
                    slots.insert(Slot::Number(var), self.evaluate(value).widened(var.into()));
                }
                Argument::Array(array) => _ = arrays.insert(parameter, array),
                _ => todo!(),
            }
        }
        // An array goes by reference, so the callee sees what later arguments did to it.
        for (parameter, array) in &arrays {
            let values = array_slots(self.frame, *array).map(|slot| self.get(slot));
            slots.extend(array_slots(callee, *parameter).zip(values));
        }
        for (a, b) in callee.separate_pairs() {
            self.support_separation(callee, (a, b), &self.is_same(arrays[&a], arrays[&b]));
        }
        let mut interface = inputs(callee, |slot| slots[&slot].clone());
        let requires = self.contract_term(callee, &contract.requires, &interface);
        self.show(&requires, format_args!("some context of {} admits the call", callee.title()));

        arrays.retain(|parameter, _| callee.layout.contents(*parameter).is_stored_to);
        self.take_back(callee, &arrays, &mut interface);
        let result = callee.layout.result.map(|result| {
            let value = self.script.arbitrary("result", result.into());
            interface.insert(result, value.clone());
            value
        });
        let ensures = self.contract_term(callee, &contract.ensures, &interface);
        self.assume(&ensures);
        result.unwrap_or(Term::int(0))
    }

    fn support_separation(&mut self, callee: Frame<'_>, (a, b): (SymbolId, SymbolId), are_same: &Term) {
        let (a, b, title) = (&callee.function[a].name, &callee.function[b].name, callee.title());
        self.support(&are_same.not(), format_args!("{title} gets different arrays for `{a}` and `{b}`"));
    }

    /// A variable that the caller cannot see has some value, of which it knows nothing.
    fn contract_term(&mut self, callee: Frame<'_>, predicate: &Predicate, interface: &Interface) -> Term {
        predicate.apply(|var| {
            let unseen = || self.script.arbitrary(&callee.name(Slot::Number(var)), var.into());
            interface.get(&var).cloned().unwrap_or_else(unseen)
        })
    }

    /// What a call does to the `arrays` that it may store to, which are given by parameter.
    fn take_back(
        &mut self,
        callee: Frame<'_>,
        arrays: &BTreeMap<SymbolId, SymbolId>,
        interface: &mut Interface,
    ) {
        let frame = self.frame;
        // A parameter that is declared again no longer names the caller's array on return.
        let reported: Vec<_> =
            arrays.iter().filter(|(parameter, _)| !callee.layout[**parameter].is_rebound).collect();
        let touched: BTreeSet<_> =
            arrays.values().flat_map(|array| frame.aliases(*array).chain([*array])).collect();
        for array in touched {
            self.note_store(array);
            if reported.iter().all(|(_, other)| **other != array) {
                self.scramble(array);
            }
        }
        // These are the callee's last values, for which it has shown the range rule.
        for (parameter, array) in reported {
            let mut slots = Slots::default();
            for (theirs, own) in array_slots(callee, *parameter).zip(array_slots(frame, *array)).skip(1) {
                let value = self.arbitrary(own);
                self.set(own, &value);
                slots.insert(theirs, value);
            }
            for var in callee.layout.contents(*parameter).vars() {
                interface.entry(var).or_insert_with(|| callee.value(var, |slot| slots[&slot].clone()));
            }
        }
    }
}
