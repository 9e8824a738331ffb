//! Both sides of a call. An array takes its ghosts into the callee, and the range rule with them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Step;
use crate::certificate::frame::{Frame, Slot};
use crate::certificate::predicate::Predicate;
use crate::certificate::term::Term;
use crate::linear::Var;
use crate::program::{Argument, FunctionId, SymbolId};

/// Some slots of a callee, in the caller's terms.
type Slots = FxHashMap<Slot, Term>;

/// The values of the variables that a callee's contract speaks of.
type Interface = FxHashMap<Var, Term>;

/// The variables that keep the arguments, when the parameters' slots are as `slot` says.
fn inputs(callee: Frame<'_>, slot: impl Fn(Slot) -> Term) -> Interface {
    callee.layout.initials.iter().map(|(var, initial)| (*initial, callee.value(*var, &slot))).collect()
}

/// A scalar's value, or the length, the cells and the ghosts of an array.
fn slots_of(frame: Frame<'_>, symbol: SymbolId) -> impl Iterator<Item = Slot> + use<> {
    let mut slots: Vec<Slot> = vec![Slot::Number(frame.layout[symbol].var)];
    if frame.function[symbol].is_array {
        slots.push(Slot::Cells(symbol));
        slots.extend(frame.ghosts(symbol));
    }
    slots.into_iter()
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

    /// Returns `value`, or else an arbitrary one.
    pub(super) fn give_back(&mut self, value: Option<Term>) {
        match (self.frame.layout.result.map(Slot::Number), value) {
            (Some(result), Some(value)) => self.set(result, &value),
            (Some(result), None) => self.havoc(result),
            (None, _) => {}
        }
        self.show(&self.triple.summary.apply(|var| self.value(var)), "the summary holds on return");
    }

    /// Returns the result. A function without one is given zero, which nothing reads.
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Argument]) -> Term {
        let (callee, contract) = (self.frame.subject.frame(callee), self.claims.contract(callee));
        let (mut slots, mut arrays) = self.pass(callee, arguments);
        for (a, b) in callee.separate_pairs() {
            self.support_separation(callee, (a, b), &self.is_same(arrays[&a], arrays[&b]));
        }
        let mut interface: Interface = inputs(callee, |slot| slots[&slot].clone());
        let requires: Term = self.contract_term(callee, &contract.requires, &interface);
        self.show(&requires, format_args!("some context of {} admits the call", callee.title()));

        // From here on, `slots` has the callee's values on return, as far as they are known.
        for (var, initial) in &callee.layout.initials {
            if var != initial {
                slots.remove(&Slot::Number(*var));
            }
        }
        for parameter in arrays.keys() {
            if callee.layout[*parameter].is_rebound || callee.layout.contents(*parameter).is_stored_to {
                slots.remove(&Slot::Cells(*parameter));
            }
        }
        arrays.retain(|parameter, _| callee.layout.contents(*parameter).is_stored_to);
        self.take_back_elements(callee, &arrays, &mut slots);
        for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
            if let Argument::Shared(global) = *argument {
                self.take_back_global(callee, parameter, global, &mut slots);
            }
        }
        for &(var, _) in &callee.layout.initials {
            if callee.slots_of(var).iter().all(|slot| slots.contains_key(slot)) {
                interface.entry(var).or_insert_with(|| callee.value(var, |slot| slots[&slot].clone()));
            }
        }
        let mut result: Term = Term::int(0);
        if let Some(var) = callee.layout.result {
            result = self.script.arbitrary("result", var.into());
            self.script.assert(&result.fits(callee.function.result_width));
            interface.insert(var, result.clone());
        }
        let ensures: Term = self.contract_term(callee, &contract.ensures, &interface);
        self.assume(&ensures);
        result
    }

    /// Evaluates the arguments. Returns the parameters' slots, and the array that each parameter names.
    fn pass(&mut self, callee: Frame<'_>, arguments: &[Argument]) -> (Slots, BTreeMap<SymbolId, SymbolId>) {
        let mut slots = Slots::default();
        for (storage, argument) in callee.layout.storage.iter().zip(arguments) {
            if let Argument::Value(value) = *argument {
                slots.insert(Slot::Number(storage.var), self.evaluate(value).widened(storage.var.into()));
            }
        }
        // The callee sees what the other arguments did to an array or to a shared global.
        let mut arrays: BTreeMap<SymbolId, SymbolId> = BTreeMap::new();
        for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
            let (Argument::Array(symbol) | Argument::Shared(symbol)) = *argument else { continue };
            slots.extend(
                slots_of(callee, parameter).zip(slots_of(self.frame, symbol).map(|slot| self.get(slot))),
            );
            if callee.function[parameter].is_array {
                arrays.insert(parameter, symbol);
            }
        }
        (slots, arrays)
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
    fn take_back_elements(
        &mut self,
        callee: Frame<'_>,
        arrays: &BTreeMap<SymbolId, SymbolId>,
        slots: &mut Slots,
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
        for (parameter, array) in reported {
            let but_the_length = slots_of(callee, *parameter).zip(slots_of(frame, *array)).skip(1);
            self.receive(but_the_length, slots);
        }
    }

    fn take_back_global(
        &mut self,
        callee: Frame<'_>,
        parameter: SymbolId,
        global: SymbolId,
        slots: &mut Slots,
    ) {
        let frame = self.frame;
        if frame.function[global].is_array {
            self.note_rebinding(global);
            self.redeclared.push(global);
            if frame.aliases(global).next().is_some() {
                self.havoc(Slot::Identity(global));
            }
        }
        self.receive(slots_of(callee, parameter).zip(slots_of(frame, global)), slots);
    }

    /// Gives the second slot of each pair the last value of the first, which is the callee's. For an
    /// array, the callee has shown the range rule of those values.
    fn receive(&mut self, pairs: impl Iterator<Item = (Slot, Slot)>, slots: &mut Slots) {
        for (theirs, own) in pairs {
            let value: Term = self.arbitrary(own);
            self.set(own, &value);
            slots.insert(theirs, value);
        }
    }
}
