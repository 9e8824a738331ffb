//! Lemmas against a solution in which a product differs from the product of its factors.
//!
//! To the simplex a product is just an unknown. Each lemma multiplies two facts, which gives a fact that is
//! linear in such unknowns. Only lemmas that the current solution breaks are added.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Model;
use super::problem::Problem;
use crate::number::Number;
use crate::prover::logic::{Node, Sort, Term, Terms};

const MAX_LEMMAS_OF_A_KIND: usize = 16;
/// A fact whose constant has no more bits than this is short.
const MAX_SHORT_BITS: u64 = 24;
/// How many facts about one factor are multiplied, the shortest first.
const MAX_FACTS: usize = 8;
/// A product of two inequalities may bring in this many monomials that the problem does not have.
const MAX_NEW_MONOMIALS: usize = 2;
/// Two factors of the same thing are compared with these offsets.
const OFFSETS: [i64; 5] = [0, 1, -1, 2, -2];
const MAX_LISTED_VALUES: i64 = 4;
/// A plane through a point with longer coordinates would cost more than it says.
const MAX_POINT_BITS: u64 = 34;

/// `term == 0`, `term >= 0` or `term > 0`, which holds in the current solution.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Zero(Term),
    Natural(Term),
    Positive(Term),
}

impl Fact {
    fn term(self) -> Term {
        let (Self::Zero(term) | Self::Natural(term) | Self::Positive(term)) = self;
        term
    }
}

struct Multiplier<'a, 't> {
    problem: &'a mut Problem<'t>,
    model: &'a mut Model,
    /// For each monomial, the limits in force that have it.
    facts: FxHashMap<Term, Vec<Fact>>,
    tried: FxHashSet<(Fact, Fact)>,
    lemmas: Vec<Term>,
    /// How many more lemmas of the current kind are taken.
    room: usize,
    work_limit: u64,
}

/// One way to write a monomial as a product of two.
#[derive(Clone, Copy)]
struct Split {
    part: Term,
    rest: Term,
    is_wrong: bool,
}

/// The kinds of lemma are tried from the most telling to the least.
pub(super) fn lemmas(
    problem: &mut Problem<'_>,
    model: &mut Model,
    round: usize,
    work_limit: u64,
) -> Vec<Term> {
    if !has_wrong_product(problem, model) {
        return Vec::new();
    }
    let splits: Vec<Split> = splits(problem, model);
    let facts: FxHashMap<Term, Vec<Fact>> = facts_in_force(problem);
    let mut multiplier = Multiplier {
        problem,
        model,
        facts,
        tried: FxHashSet::default(),
        lemmas: Vec::new(),
        room: MAX_LEMMAS_OF_A_KIND,
        work_limit,
    };
    multiplier.equalities(&splits);
    if multiplier.lemmas.len() < MAX_LEMMAS_OF_A_KIND / 4 {
        multiplier.room = MAX_LEMMAS_OF_A_KIND;
        multiplier.orders(&splits);
        multiplier.room = MAX_LEMMAS_OF_A_KIND;
        multiplier.inequalities(&splits, |bits| bits <= MAX_SHORT_BITS);
    }
    // The limits of machine types give true lemmas too, but ones that make all arithmetic slow. So they wait
    // for every third round, or for the others to run out.
    if multiplier.lemmas.is_empty() || round.is_multiple_of(3) {
        multiplier.room = MAX_LEMMAS_OF_A_KIND;
        multiplier.tried.clear();
        multiplier.inequalities(&splits, |_| true);
    }
    if multiplier.lemmas.is_empty() {
        multiplier.tangents(&splits);
    }
    multiplier.lemmas
}

pub(super) fn has_wrong_product(problem: &mut Problem<'_>, model: &mut Model) -> bool {
    problem.meanings.iter().any(|meaning| is_wrong_product(problem.terms, model, *meaning))
}

fn is_wrong_product(terms: &mut Terms, model: &mut Model, term: Term) -> bool {
    matches!(terms.node(term), Node::Product(_)) && model.compute(terms, term) != model.number(terms, term)
}

fn splits(problem: &mut Problem<'_>, model: &mut Model) -> Vec<Split> {
    let mut splits: Vec<Split> = Vec::new();
    // The latest monomials are those of the goal and of recent lemmas.
    for &monomial in problem.meanings.iter().rev() {
        let Node::Product(factors) = problem.terms.node(monomial).clone() else { continue };
        let is_wrong: bool = is_wrong_product(problem.terms, model, monomial);
        let mut seen: Vec<Term> = Vec::new();
        for mask in 1..(1u32 << factors.len().min(6)) - u32::from(factors.len() <= 6) {
            let mut sides: [Vec<Term>; 2] = [Vec::new(), Vec::new()];
            for (position, factor) in factors.iter().enumerate() {
                sides[usize::from(mask >> position & 1 == 0)].push(*factor);
            }
            let [part, rest]: [Term; 2] = sides.map(|side| problem.terms.product(side));
            if problem.unknowns.contains_key(&part) && !seen.contains(&part) {
                seen.push(part);
                splits.push(Split { part, rest, is_wrong });
            }
        }
    }
    splits
}

fn facts_in_force(problem: &mut Problem<'_>) -> FxHashMap<Term, Vec<Fact>> {
    let terms = &mut *problem.terms;
    let mut facts: FxHashMap<Term, Vec<Fact>> = FxHashMap::default();
    for (meaning, unknown) in problem.meanings.iter().zip(&problem.simplex.unknowns) {
        let mut own: Vec<Fact> = Vec::new();
        if let Some(value) = unknown.fixed_value() {
            own.push(Fact::Zero(terms.offset(*meaning, -value)));
        } else {
            // A remainder has few values, and each is an equality once the search has come to it.
            if let (Some(lower), Some(upper)) = (&unknown.lower, &unknown.upper)
                && terms.sort(*meaning) == Sort::Int
                && unknown.value.is_whole()
                && &upper.value.standard - &lower.value.standard < Number::from(MAX_LISTED_VALUES)
            {
                own.push(Fact::Zero(terms.offset(*meaning, -&unknown.value.standard)));
            }
            for (limit, sign) in [(&unknown.lower, Number::ONE), (&unknown.upper, -Number::ONE)] {
                let Some(limit) = limit else { continue };
                let slack: Term =
                    terms.combination(&[(*meaning, sign.clone())], -(&limit.value.standard * &sign));
                own.push(if limit.value.infinitesimal.is_zero() {
                    Fact::Natural(slack)
                } else {
                    Fact::Positive(slack)
                });
            }
        }
        for (monomial, _) in terms.polynomial(*meaning).monomials {
            facts.entry(monomial).or_default().extend(&own);
        }
    }
    for own in facts.values_mut() {
        own.sort_by_key(|fact| (!matches!(fact, Fact::Zero(_)), terms.node(fact.term()).children().len()));
        own.truncate(MAX_FACTS);
    }
    facts
}

impl Multiplier<'_, '_> {
    fn facts_on(&self, monomial: Term) -> Vec<Fact> {
        self.facts.get(&monomial).cloned().unwrap_or_default()
    }

    /// What the current solution says of the sign of `term`.
    fn sign_of(&mut self, term: Term) -> Vec<Fact> {
        let Some(value) = self.model.number(self.problem.terms, term) else { return Vec::new() };
        let opposite: Term = self.problem.terms.scale(term, -1);
        if value.is_zero() {
            return vec![Fact::Natural(term), Fact::Natural(opposite)];
        }
        let size: Term = if value.is_negative() { opposite } else { term };
        if self.problem.terms.sort(size) == Sort::Int {
            vec![Fact::Natural(size), Fact::Natural(self.problem.terms.offset(size, -1))]
        } else {
            vec![Fact::Natural(size), Fact::Positive(size)]
        }
    }

    fn equalities(&mut self, splits: &[Split]) {
        for split in splits {
            for fact in self.facts_on(split.part) {
                if let Fact::Zero(_) = fact {
                    self.multiply(fact, Fact::Natural(split.rest), usize::MAX);
                }
            }
        }
    }

    /// Uses the facts for the length of whose constant `is_used` holds.
    fn inequalities(&mut self, splits: &[Split], is_used: fn(u64) -> bool) {
        let earlier: usize = self.lemmas.len();
        for new_monomials in [0, MAX_NEW_MONOMIALS] {
            for split in splits {
                let mut firsts: Vec<Fact> = [self.sign_of(split.part), self.facts_on(split.part)].concat();
                let mut seconds: Vec<Fact> = self.sign_of(split.rest);
                if split.is_wrong {
                    seconds.extend(self.facts_on(split.rest));
                }
                for facts in [&mut firsts, &mut seconds] {
                    facts.retain(|fact| is_used(self.problem.terms.polynomial(fact.term()).constant.bits()));
                }
                for first in &firsts {
                    for second in &seconds {
                        self.multiply(*first, *second, new_monomials);
                    }
                }
            }
            if self.lemmas.len() > earlier {
                return;
            }
            self.tried.clear();
        }
    }

    /// Multiplying by a common factor keeps the order of two numbers.
    fn orders(&mut self, splits: &[Split]) {
        for first in splits.iter().filter(|split| split.is_wrong) {
            // Among reals an order says no more than the products of inequalities do.
            if self.problem.terms.sort(first.part) != Sort::Int {
                continue;
            }
            let mut differences: Vec<Term> = Vec::new();
            for second in splits.iter().filter(|split| split.rest == first.rest && split.part != first.part) {
                differences.push(self.problem.terms.subtract(first.part, second.part));
            }
            differences.extend(self.cofactors(*first));
            for offset in OFFSETS {
                for &difference in &differences {
                    if self.is_done() {
                        return;
                    }
                    let gap: Term = self.problem.terms.offset(difference, offset);
                    for order in self.sign_of(gap) {
                        for sign in self.sign_of(first.rest) {
                            self.multiply(order, sign, 0);
                        }
                    }
                }
            }
        }
    }

    /// In each fact about a product, what its factor `rest` is multiplied by in all.
    fn cofactors(&mut self, split: Split) -> Vec<Term> {
        let monomial: Term = self.problem.terms.multiply(split.part, split.rest);
        let mut cofactors: Vec<Term> = Vec::new();
        for fact in self.facts_on(monomial) {
            if let Some((cofactor, _)) = self.problem.terms.as_line(fact.term(), split.rest)
                && cofactor != Term::ZERO
            {
                cofactors.push(cofactor);
            }
        }
        cofactors
    }

    /// The planes that touch the product at the current solution.
    fn tangents(&mut self, splits: &[Split]) {
        for split in splits.iter().filter(|split| split.is_wrong) {
            let mut distances: Vec<Term> = Vec::new();
            for factor in [split.part, split.rest] {
                let value: Option<Number> = self.model.number(self.problem.terms, factor);
                if let Some(value) = value.filter(|value| value.bits() <= MAX_POINT_BITS) {
                    distances.push(self.problem.terms.offset(factor, -value));
                }
            }
            let [across, along] = distances[..] else { continue };
            for first in self.sign_of(across) {
                for second in self.sign_of(along) {
                    self.multiply(first, second, MAX_NEW_MONOMIALS);
                }
            }
        }
    }

    fn is_done(&self) -> bool {
        self.room == 0 || self.problem.work() > self.work_limit
    }

    fn condition(&mut self, fact: Fact) -> Term {
        match fact {
            Fact::Zero(term) => self.problem.terms.equal(term, Term::ZERO),
            Fact::Natural(term) => self.problem.terms.at_most(Term::ZERO, term),
            Fact::Positive(term) => self.problem.terms.less(Term::ZERO, term),
        }
    }

    /// Adds the product of two facts as a lemma, if the current solution breaks it.
    fn multiply(&mut self, first: Fact, second: Fact, new_monomials: usize) {
        if self.is_done() || !self.tried.insert((first, second)) {
            return;
        }
        let product: Term = self.problem.terms.multiply(first.term(), second.term());
        let (premises, conclusion): (&[Fact], Fact) = match (first, second) {
            (Fact::Zero(_), _) => (&[first], Fact::Zero(product)),
            (_, Fact::Zero(_)) => (&[second], Fact::Zero(product)),
            (Fact::Positive(_), Fact::Positive(_)) => (&[first, second], Fact::Positive(product)),
            _ => (&[first, second], Fact::Natural(product)),
        };
        let monomials: Vec<(Term, Number)> = self.problem.terms.polynomial(product).monomials;
        if monomials.iter().filter(|(monomial, _)| !self.problem.unknowns.contains_key(monomial)).count()
            > new_monomials
        {
            return;
        }
        let conclusion: Term = self.condition(conclusion);
        if self.model.truth(self.problem.terms, conclusion) == Some(false) {
            let premises: Vec<Term> = premises.iter().map(|premise| self.condition(*premise)).collect();
            let lemma: Term = self.problem.terms.implies(&premises, conclusion);
            if !self.lemmas.contains(&lemma) {
                self.lemmas.push(lemma);
                self.room -= 1;
            }
        }
    }
}
