//! A point's invariant, in parts. Most steps of a large program touch few parts and name only those.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Frame, Grain, Slot};
use super::predicate::Predicate;
use super::script::Script;
use super::term::Term;
use crate::linear::{Constraint, Formula, Var};

#[derive(Clone)]
pub(super) struct Part {
    formula: Rc<Formula>,
    pub(super) predicate: Rc<Predicate>,
}

/// The conjunction of its parts.
pub(super) struct Invariant {
    pub(super) parts: Vec<Part>,
}

/// The parts that the script has defined, so that each is defined once.
#[derive(Default)]
pub(super) struct Definitions(FxHashMap<Rc<Formula>, Part>);

fn split(mut formula: Formula, grain: Grain) -> Vec<Formula> {
    match &mut formula.cases[..] {
        [facts] if facts.len() > grain.whole_facts => {
            let mut parts = BTreeMap::<_, Vec<_>>::new();
            for fact in facts.drain(..) {
                let run = fact.form().vars().last().map(|var| var.index() / grain.variables_per_part);
                parts.entry(run).or_default().push(fact);
            }
            parts.into_values().map(Formula::all).collect()
        }
        _ => vec![formula],
    }
}

impl Definitions {
    pub(super) fn invariant(
        &mut self,
        name: &str,
        formula: Formula,
        frame: Frame<'_>,
        script: &mut Script,
    ) -> Invariant {
        let formulas = split(formula, frame.subject.grain);
        let is_whole = formulas.len() == 1;
        let define = |(number, formula): (u32, Formula)| {
            let part = self.0.entry(Rc::new(formula)).or_insert_with_key(|formula| {
                let name = if is_whole { name.to_owned() } else { format!("{name}.part{number}") };
                Part {
                    formula: formula.clone(),
                    predicate: Rc::new(Predicate::of(&name, formula, frame, script)),
                }
            });
            part.clone()
        };
        Invariant { parts: (1..).zip(formulas).map(define).collect() }
    }
}

impl Part {
    pub(super) fn slots(&self, frame: Frame<'_>) -> impl Iterator<Item = Slot> {
        self.predicate.vars.iter().flat_map(move |var| frame.slots_of(*var))
    }
}

impl Invariant {
    pub(super) fn has(&self, part: &Part) -> bool {
        self.parts.iter().any(|own| Rc::ptr_eq(&own.predicate, &part.predicate))
    }

    /// The constraints that it states outright, outside any disjunction.
    pub(super) fn facts(&self) -> impl Iterator<Item = &Constraint> {
        self.parts.iter().filter(|part| part.formula.cases.len() == 1).flat_map(|part| &part.formula.cases[0])
    }

    pub(super) fn is_false(&self) -> bool {
        self.parts.iter().any(|part| part.formula.cases.is_empty())
    }

    /// The parts that mention `slots` or no slot at all, as they hold when a step starts.
    pub(super) fn about(&self, slots: &FxHashSet<Slot>, frame: Frame<'_>) -> Term {
        self.at(slots, frame, |var| frame.start_value(var))
    }

    /// Like [`Self::about`], in the state that `value` describes.
    pub(super) fn at(&self, slots: &FxHashSet<Slot>, frame: Frame<'_>, value: impl Fn(Var) -> Term) -> Term {
        let is_needed = |part: &&Part| {
            part.predicate.vars.is_empty() || part.slots(frame).any(|slot| slots.contains(&slot))
        };
        let needed = self.parts.iter().filter(is_needed);
        Term::all(needed.map(|part| part.predicate.apply(&value)))
    }

    pub(super) fn slots(&self, frame: Frame<'_>) -> impl Iterator<Item = Slot> {
        self.parts.iter().flat_map(move |part| part.slots(frame))
    }
}

/// Adds to `slots` all those that the parts of `invariants` link them with, directly or not.
///
/// To assume fewer parts is always sound. To leave out just those that are not linked also loses
/// nothing, unless they contradict each other: they can be satisfied whatever the rest is. That is so
/// only if every invariant that a query assumes is among `invariants`.
pub(super) fn add_linked<'a>(
    slots: &mut FxHashSet<Slot>,
    invariants: impl IntoIterator<Item = &'a Invariant>,
    frame: Frame<'_>,
) {
    let mut parts: Vec<Option<&Part>> = Vec::new();
    let mut mentions: FxHashMap<Slot, Vec<usize>> = FxHashMap::default();
    for invariant in invariants {
        // What was not cut is assumed in any case. A disjunction may have cases that are contradictory.
        if invariant.parts.len() == 1 {
            slots.extend(invariant.slots(frame));
            continue;
        }
        for part in &invariant.parts {
            for slot in part.slots(frame) {
                mentions.entry(slot).or_default().push(parts.len());
            }
            parts.push(Some(part));
        }
    }
    let mut pending: Vec<Slot> = slots.iter().copied().collect();
    while let Some(slot) = pending.pop() {
        for at in mentions.remove(&slot).unwrap_or_default() {
            if let Some(part) = parts[at].take() {
                pending.extend(part.slots(frame).filter(|slot| slots.insert(*slot)));
            }
        }
    }
}
