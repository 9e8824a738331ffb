//! What a reader is shown is merged from the proofs and leaves out their ghosts. It must follow from them.

use super::frame::Frame;
use super::predicate::Predicate;
use super::proof::Triple;
use super::script::{Closed, Script};
use super::term::{Sort, Term};
use crate::analysis::Invariant;
use crate::cfg::Meaning;
use crate::linear::{Constraint, Var};
use crate::syntax::{FunctionId, PointId};

/// `proofs` has each proof's triples for this function.
pub(super) fn certify(
    frame: Frame<'_>,
    points: &[PointId],
    proofs: &[Vec<Triple>],
    script: &mut Script,
) -> Result<(), Closed> {
    let holds = |predicate: &Predicate| predicate.apply(|var| frame.start_value(var));
    let vars: Vec<_> = frame.layout.vars().map(|(var, _)| var).collect();
    for &point in points {
        let shown = frame.report.invariant(point, None);
        let in_bounds = elements_exist(frame, &shown);
        if in_bounds.is(true) && proofs[0].len() == 1 && is_part_of_first_proof(frame, point, &vars, &shown) {
            continue;
        }
        let some_context =
            |triples: &Vec<Triple>| Term::any(triples.iter().map(|triple| holds(&triple.invariants[&point])));
        let goal = Term::all([condition(&shown, &|var| frame.start_value(var)), in_bounds]);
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

/// A condition that reads `a[3]` is only true if there is such an element.
fn elements_exist(frame: Frame<'_>, shown: &Invariant<'_>) -> Term {
    let facts =
        shown.disjunctions.iter().flat_map(|formula| formula.cases.iter().flatten()).chain(&shown.facts);
    let mut vars: Vec<_> = facts.flat_map(|fact| fact.form().vars()).collect();
    vars.sort();
    vars.dedup();
    Term::all(vars.into_iter().filter_map(|var| {
        let Some(Meaning::Element(array, index)) = frame.layout.meaning(var) else { return None };
        Some(Term::number(index, Sort::Int).compare("<", &frame.start_value(frame.layout[*array].var)))
    }))
}

/// Whether each fact shown is literally one of those certified for the first proof's first context.
fn is_part_of_first_proof(frame: Frame<'_>, point: PointId, vars: &[Var], shown: &Invariant<'_>) -> bool {
    let mut certified = frame.report.proofs[0].invariant_in(frame.id, 0, point, vars);
    let has_all = |case: &mut Vec<Constraint>| {
        case.sort();
        shown.facts.iter().all(|fact| case.binary_search(fact).is_ok())
    };
    shown.disjunctions.is_empty() && certified.cases.iter_mut().all(has_all)
}
