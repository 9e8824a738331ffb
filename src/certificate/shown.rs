//! What a reader is shown is merged from the proofs and leaves out their ghosts. It must follow from them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::frame::Frame;
use super::predicate::Predicate;
use super::proof::Triple;
use super::script::{Closed, Script};
use super::term::Term;
use crate::analysis::Invariant;
use crate::cfg::Meaning;
use crate::linear::{Linear, Var};
use crate::program::{FunctionId, PointId};

/// `proofs` has each proof's triples for this function.
pub(super) fn certify(
    frame: Frame<'_>,
    points: &[PointId],
    proofs: &[Vec<Triple>],
    script: &mut Script,
) -> Result<(), Closed> {
    let holds = |predicate: &Predicate| predicate.apply(|var| frame.start_value(var));
    for &point in points {
        let mut shown = frame.report.invariant(point, None);
        let elements = elements(frame, &shown);
        let sure = proofs.iter().filter(|triples| triples.len() == 1);
        let stated: FxHashSet<_> = sure.flat_map(|triples| triples[0].invariants[&point].facts()).collect();
        shown.facts.retain(|fact| !stated.contains(fact));

        // A condition that reads `a[3]` is only true if there is such an element.
        let lengths = elements.iter().map(|(length, _)| *length);
        let slots = vars(&shown).chain(lengths).flat_map(|var| frame.slots_of(var)).collect();
        let exist = elements.iter().flat_map(|(length, index)| [index.at_least(0), index.below(*length)]);
        let exist = exist.map(|bound| Term::constraint(&bound, &|var| frame.start_value(var)));
        let goal = Term::all([condition(&shown, &|var| frame.start_value(var))].into_iter().chain(exist));
        if goal.is(true) {
            continue;
        }
        let some_context = |triples: &Vec<Triple>| {
            Term::any(triples.iter().map(|triple| triple.invariants[&point].about(&slots, frame)))
        };
        let claim = format!("the invariant shown at {} follows", frame.describe(point));
        implication(&Term::all(proofs.iter().map(some_context)), &goal, &claim, script)?;
    }
    if frame.id == FunctionId::TOP_LEVEL {
        return Ok(());
    }

    // In a summary, a parameter stands for its value on entry.
    let on_entry = |var| {
        let pair = frame.layout.initials.iter().find(|(own, _)| *own == var);
        frame.start_value(pair.map_or(var, |(_, initial)| *initial))
    };
    let [requires, ensures] = frame.report.summary(frame.id).map(|shown| condition(&shown, &on_entry));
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
