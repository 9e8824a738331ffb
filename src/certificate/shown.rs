//! What a reader is shown is merged from the proofs and leaves out their ghosts. It must follow from them.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::Triple;
use super::frame::{Frame, Slot};
use super::invariant::add_linked;
use super::predicate::Predicate;
use super::script::{Closed, Script};
use super::term::Term;
use crate::analysis::Invariant;
use crate::cfg::Meaning;
use crate::linear::{Constraint, Linear, Var};
use crate::program::{FunctionId, PointId};

/// `proofs` has each proof's triples for this function.
pub(super) fn certify(
    frame: Frame<'_>,
    points: &[PointId],
    proofs: &[Vec<Triple>],
    script: &mut Script,
) -> Result<(), Closed> {
    for &point in points {
        if !frame.report.program[point].is_hidden {
            certify_point(frame, point, proofs, script)?;
        }
    }
    if frame.id == FunctionId::TOP_LEVEL { Ok(()) } else { certify_summary(frame, proofs, script) }
}

fn certify_point(
    frame: Frame<'_>,
    point: PointId,
    proofs: &[Vec<Triple>],
    script: &mut Script,
) -> Result<(), Closed> {
    let mut shown: Invariant<'_> = frame.report.invariant(point, None);
    // A condition that reads `a[3]` is only true if there is such an element.
    for (length, index) in elements(frame, &shown) {
        shown.facts.extend([index.at_least(0), index.below(length)]);
    }
    let sure = proofs.iter().filter(|triples| triples.len() == 1);
    let stated: FxHashSet<&Constraint> =
        sure.flat_map(|triples| triples[0].invariants[&point].facts()).collect();
    shown.facts.retain(|fact| !stated.contains(fact));
    let goal: Term = condition(&shown, &|var| frame.start_value(var));
    if goal.is(true) {
        return Ok(());
    }

    let invariants = || proofs.iter().flatten().map(|triple| &triple.invariants[&point]);
    let mut slots: FxHashSet<Slot> = vars(&shown).flat_map(|var| frame.slots_of(var)).collect();
    if goal.is(false) {
        // The contradiction may lie among any variables.
        slots.extend(invariants().flat_map(|invariant| invariant.slots(frame)));
    }
    add_linked(&mut slots, invariants(), frame);
    let some_context = |triples: &Vec<Triple>| {
        Term::any(triples.iter().map(|triple| triple.invariants[&point].about(&slots, frame)))
    };
    let claim: String = format!("the invariant shown at {} follows", frame.describe(point));
    implication(&Term::all(proofs.iter().map(some_context)), &goal, &claim, script)
}

fn certify_summary(frame: Frame<'_>, proofs: &[Vec<Triple>], script: &mut Script) -> Result<(), Closed> {
    let holds = |predicate: &Predicate| predicate.apply(|var| frame.start_value(var));
    // A parameter stands for its value on entry. Only of the result does a shared global stand for itself.
    let initials: FxHashMap<Var, Var> = frame.layout.initials.iter().copied().collect();
    let on_entry = |var: Var| frame.start_value(*initials.get(&var).unwrap_or(&var));
    let on_return = |var: Var| match frame.layout.meaning(var) {
        Some(Meaning::Scalar(symbol) | Meaning::Length(symbol)) if frame.function[*symbol].is_shared => {
            frame.start_value(var)
        }
        _ => on_entry(var),
    };
    let [requires, ensures] = frame.report.summary(frame.id);
    let (requires, ensures) = (condition(&requires, &on_entry), condition(&ensures, &on_return));
    let called = proofs.iter().map(|triples| Term::any(triples.iter().map(|triple| holds(&triple.entry))));
    let claim = format!("what is shown of the arguments of {} follows", frame.title());
    implication(&Term::all(called), &requires, &claim, script)?;
    let whole = |triple: &Triple| Term::all([holds(&triple.entry), holds(&triple.summary)]);
    let returned = proofs.iter().map(|triples| Term::any(triples.iter().map(whole)));
    let claim = format!("what is shown of the result of {} follows", frame.title());
    implication(&Term::all(returned), &ensures, &claim, script)
}

fn implication(given: &Term, goal: &Term, claim: &str, script: &mut Script) -> Result<(), Closed> {
    if !given.is(false) && !goal.is(true) {
        script.line("");
        script.query(&given.implies(goal), claim);
    }
    script.send_if_full()
}

fn condition(shown: &Invariant<'_>, value: &impl Fn(Var) -> Term) -> Term {
    let facts = shown.facts.iter().map(|fact| Term::constraint(fact, value));
    Term::all(facts.chain(shown.disjunctions.iter().map(|formula| Term::formula(formula, value))))
}

fn vars(shown: &Invariant<'_>) -> impl Iterator<Item = Var> {
    let in_cases = shown.disjunctions.iter().flat_map(|formula| formula.cases.iter().flatten());
    in_cases.chain(&shown.facts).flat_map(|fact| fact.form().vars())
}

/// Each element that `shown` reads, as its array's length and its index.
fn elements<'a>(frame: Frame<'a>, shown: &Invariant<'_>) -> BTreeSet<(Var, &'a Linear)> {
    let element = |var| match frame.layout.meaning(var)? {
        Meaning::Element(array, index) => Some((frame.layout[*array].var, index)),
        _ => None,
    };
    vars(shown).filter_map(element).collect()
}
