//! Folds what the stronger analyses found into the first one's facts, keeping the result readable.
//! Everything here only weakens or restates, so the result is still an invariant.

use crate::cfg::{Layout, Meaning};
use crate::domain::{Domain, Octagon, Product};
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::number::Number;

/// A face of a hull with a longer coefficient is an accident. A fact of a proof is never judged by this.
const MAX_COEFFICIENT_BITS: u64 = 10;
/// Cases are not merged into one whose numbers are larger than theirs and than this.
const PLAIN_STEEPNESS: i32 = 4;
/// This many steep inequalities make a fan.
const MIN_FAN: usize = 2;
/// Of a disjunction with more cases, a brief invariant has only what they share.
const MAX_CASES: usize = 6;
/// In multiplications, for one formula at one point.
const MAX_HULL_WORK: u64 = 60_000;
/// Past any of these, polyhedra are too slow to run at every point, and facts are only compared as text.
const MAX_MERGED_CASES: usize = 12;
const MAX_VARIABLES: usize = 8;
const MAX_CONSTRAINTS_PER_CASE: usize = 14;

/// Whether what is hard to read may be left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Whole,
    Brief,
}

/// A conjunction of constraints and disjunctions.
#[derive(Debug, Clone)]
pub(super) struct Conjunction {
    pub(super) facts: Vec<Constraint>,
    pub(super) disjunctions: Vec<Formula>,
    /// Whether something was left out to keep it brief.
    pub(super) is_abridged: bool,
    length: Length,
}

fn is_readable(constraint: &Constraint) -> bool {
    constraint.form().terms().iter().all(|(_, factor)| factor.bits() <= MAX_COEFFICIENT_BITS)
}

/// Polyhedra follow a curve such as `i * i` with a fan of tangents: many steep inequalities beside
/// a product. This drops such fans, and tells whether there was one.
fn drop_tangents(formula: &mut Formula, layout: &Layout) -> bool {
    let is_product = |var: Var| matches!(layout.meaning(var), Some(Meaning::Product(..)));
    if !formula.cases.iter().flatten().any(|fact| fact.form().vars().any(is_product)) {
        return false;
    }
    let is_steep = |fact: &Constraint| {
        let terms = fact.form().terms();
        let weight: Number = terms.iter().fold(Number::ZERO, |sum, (_, factor)| sum + factor.abs());
        let is_plain: bool = terms.len() <= 3 && weight <= Number::from(if terms.len() == 3 { 4 } else { 2 });
        *fact.relation() == Relation::AtMost && !is_plain
    };
    let mut has_fan: bool = false;
    for case in &mut formula.cases {
        if case.iter().filter(|fact| is_steep(fact)).count() >= MIN_FAN {
            case.retain(|fact| !is_steep(fact));
            has_fan = true;
        }
    }
    has_fan
}

/// The largest coefficient or modulus.
fn steepness<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Number {
    let numbers = constraints.into_iter().flat_map(|constraint| {
        let modulus =
            if let Relation::MultipleOf(modulus) = constraint.relation() { Some(modulus) } else { None };
        constraint.form().terms().iter().map(|(_, factor)| factor).chain(modulus)
    });
    numbers.map(Number::abs).fold(Number::from(PLAIN_STEEPNESS), Ord::max)
}

fn is_octagonal(constraint: &Constraint) -> bool {
    let terms = constraint.form().terms();
    let is_comparison = matches!(constraint.relation(), Relation::Equal | Relation::AtMost | Relation::Below);
    is_comparison && terms.len() <= 2 && terms.iter().all(|(_, factor)| factor.abs() == Number::ONE)
}

/// Exact hulls while they are cheap, and rough ones after that.
struct Hulls {
    work: u64,
}

impl Hulls {
    fn of(&mut self, a: &Product, b: &Product) -> Product {
        let hull = if self.work < MAX_HULL_WORK { a.join(b) } else { a.rough_join(b) };
        self.work += hull.odometer() - a.odometer() + hull.weight();
        hull
    }
}

/// Whether the hull of two cases has no point besides theirs.
fn is_union(hull: &Product, a: &Product, b: &Product, vars: &[Var]) -> bool {
    let outside = |constraint: &Constraint| match constraint.relation() {
        Relation::Equal => Some(vec![constraint.form().below(0), constraint.form().above(0)]),
        Relation::MultipleOf(_) if hull.implies(constraint) => Some(Vec::new()),
        Relation::MultipleOf(_) => None,
        _ => constraint.negation().map(|negation| vec![negation]),
    };
    let is_in_b = |side: Constraint| {
        let mut rest = hull.clone();
        rest.assume(&side);
        rest.is_included_in(b)
    };
    a.constraints_on(vars)
        .iter()
        .all(|constraint| outside(constraint).is_some_and(|sides| sides.into_iter().all(is_in_b)))
}

/// Fewer cases for the same set.
fn merged(cases: Vec<Product>, vars: &[Var], hulls: &mut Hulls) -> Vec<Product> {
    let mut kept: Vec<Product> = Vec::new();
    for mut case in cases {
        if kept.iter().any(|other| case.is_included_in(other)) {
            continue;
        }
        kept.retain(|other| !other.is_included_in(&case));
        let mut at = 0;
        while at < kept.len() && hulls.work < MAX_HULL_WORK {
            let hull = hulls.of(&kept[at], &case);
            let [own, other, both] =
                [&case, &kept[at], &hull].map(|state| steepness(&state.constraints_on(vars)));
            if both <= own.max(other)
                && (is_union(&hull, &kept[at], &case, vars) || is_union(&hull, &case, &kept[at], vars))
            {
                kept.remove(at);
                case = hull;
                at = 0;
            } else {
                at += 1;
            }
        }
        kept.push(case);
    }
    kept
}

impl Conjunction {
    /// `first` has at most one case.
    pub(super) fn new(first: Formula, length: Length) -> Self {
        let facts = first.cases.into_iter().next().unwrap_or_else(|| vec![Constraint::constant(false)]);
        Self { facts, disjunctions: Vec::new(), is_abridged: false, length }
    }

    /// Whether a disjunction of this many cases is written out. If not, that is noted.
    fn lists(&mut self, cases: usize) -> bool {
        let is_too_long: bool = self.length == Length::Brief && cases > MAX_CASES;
        self.is_abridged |= is_too_long;
        cases > 1 && !is_too_long
    }

    pub(super) fn add(&mut self, mut formula: Formula, layout: &Layout) {
        if self.length == Length::Brief {
            self.is_abridged |= drop_tangents(&mut formula, layout);
        }
        if formula.cases.iter().any(Vec::is_empty) || self.facts == [Constraint::constant(false)] {
            return;
        }
        let mut vars: Vec<Var> =
            formula.cases.iter().flatten().flat_map(|constraint| constraint.form().vars()).collect();
        vars.sort();
        vars.dedup();
        // Polyhedra would blur a strict bound.
        let is_nearby = |fact: &Constraint| {
            *fact.relation() != Relation::Below
                && fact.form().vars().all(|var| vars.binary_search(&var).is_ok())
        };
        if vars.len() > MAX_VARIABLES
            || formula.cases.len() > MAX_MERGED_CASES
            || formula.cases.iter().any(|case| case.len() > MAX_CONSTRAINTS_PER_CASE)
        {
            let known = self.facts.iter().filter(|fact| is_nearby(fact)).cloned().collect();
            return self.add_as_written(formula, &known);
        }
        let known: Product = self.facts.iter().filter(|fact| is_nearby(fact)).cloned().collect();
        let within_known = |constraints: Vec<Constraint>| {
            let mut state = known.clone();
            state.assume_all(constraints);
            state
        };
        let mut hulls = Hulls { work: 0 };
        let cases = merged(
            formula.cases.into_iter().map(within_known).filter(|case| !case.is_empty()).collect(),
            &vars,
            &mut hulls,
        );
        let Some(hull) = cases.iter().cloned().reduce(|a, b| hulls.of(&a, &b)) else {
            *self = Self::new(Formula::FALSE, self.length);
            return;
        };

        // Beside a disjunction, the hull's own faces would only repeat it.
        let is_listed = self.lists(cases.len());
        let common = within_known(if is_listed {
            cases
                .iter()
                .flat_map(|case| case.constraints_on(&vars))
                .filter(|fact| hull.implies(fact))
                .collect()
        } else {
            hull.constraints_on(&vars)
                .into_iter()
                .filter(|fact| cases.len() == 1 || is_readable(fact) || *fact.relation() != Relation::AtMost)
                .collect()
        });
        if !known.is_included_in(&common) {
            let restated = common.constraints_on(&vars);
            let is_restated = |fact: &Constraint| restated.contains(fact) || common.implies(fact);
            self.facts.retain(|fact| !is_nearby(fact) || !is_restated(fact));
            self.add_facts(restated);
        }
        if is_listed {
            self.add_disjunction(Formula {
                cases: cases.iter().map(|case| beyond(case, &common, &vars)).collect(),
            });
        }
    }

    fn add_as_written(&mut self, Formula { mut cases }: Formula, known: &Octagon) {
        for case in &mut cases {
            case.retain(|fact| !known.entails(fact) && !self.facts.contains(fact));
        }
        let mut common = cases[0].clone();
        common.retain(|fact| cases.iter().all(|case| case.contains(fact)));
        for case in &mut cases {
            case.retain(|fact| !common.contains(fact));
        }
        self.add_facts(common);
        if !cases.iter().any(Vec::is_empty) && self.lists(cases.len()) {
            self.add_disjunction(Formula { cases });
        }
    }

    /// A new fact may follow from old ones about other variables, or they from it.
    fn add_facts(&mut self, new: Vec<Constraint>) {
        let (octagonal, mut others): (Vec<_>, Vec<_>) =
            self.facts.drain(..).chain(new).partition(is_octagonal);
        let octagon = Octagon::from(octagonal);
        others.retain(|fact| !octagon.entails(fact));
        self.facts = [octagon.constraints(), others].concat();
        self.facts.sort_by(Constraint::reading_order);
        self.facts.dedup();
    }

    fn add_disjunction(&mut self, disjunction: Formula) {
        if !disjunction.cases.iter().any(Vec::is_empty) && !self.disjunctions.contains(&disjunction) {
            self.disjunctions.push(disjunction);
        }
    }
}

/// The few constraints that narrow `common` down to `case`, simple ones preferred.
fn beyond(case: &Product, common: &Product, vars: &[Var]) -> Vec<Constraint> {
    let mut candidates = case.constraints_on(vars);
    candidates.sort_by_key(|constraint| {
        (constraint.form().terms().len(), *constraint.relation() != Relation::Equal)
    });
    let mut so_far = common.clone();
    candidates.retain(|constraint| {
        let is_new = !so_far.implies(constraint);
        if is_new {
            so_far.assume(constraint);
        }
        is_new
    });
    candidates.sort_by(Constraint::reading_order);
    candidates
}
