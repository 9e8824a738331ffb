//! A point's invariant, in parts. Most steps of a large program touch few parts and name only those.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Frame, Slot};
use super::predicate::Predicate;
use super::script::Script;
use super::term::Term;
use crate::linear::{Constraint, Formula};

/// A conjunction with no more facts than this stays whole, which reads best.
const MAX_WHOLE_FACTS: usize = 48;
/// A part has the facts whose last variable is in one run of this many.
const VARIABLES_PER_PART: u32 = 8;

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

fn split(mut formula: Formula) -> Vec<Formula> {
    match &mut formula.cases[..] {
        [facts] if facts.len() > MAX_WHOLE_FACTS => {
            let mut parts = BTreeMap::<_, Vec<_>>::new();
            for fact in facts.drain(..) {
                let run = fact.form().vars().last().map(|var| var.index() / VARIABLES_PER_PART);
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
        let formulas = split(formula);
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

    /// The parts that bear on `slots`, directly or through other parts, as they hold when a step starts.
    /// To assume less is always sound.
    pub(super) fn about(&self, slots: &FxHashSet<Slot>, frame: Frame<'_>) -> Term {
        let mut mentions = FxHashMap::<Slot, Vec<usize>>::default();
        for (at, part) in self.parts.iter().enumerate() {
            part.slots(frame).for_each(|slot| mentions.entry(slot).or_default().push(at));
        }
        let mut is_needed = vec![self.parts.len() == 1; self.parts.len()];
        let mut pending: Vec<_> = slots.iter().copied().collect();
        while let Some(slot) = pending.pop() {
            for at in mentions.remove(&slot).unwrap_or_default() {
                if !std::mem::replace(&mut is_needed[at], true) {
                    pending.extend(self.parts[at].slots(frame));
                }
            }
        }
        let needed = self.parts.iter().zip(is_needed).filter(|(_, is_needed)| *is_needed);
        Term::all(needed.map(|(part, _)| part.predicate.apply(|var| frame.start_value(var))))
    }
}
