//! A disjunction of polyhedra. Its cases are told apart by keys, and those with one key are few.

use smallvec::SmallVec;

use super::metered::Metered;
use crate::domain::Product;
use crate::linear::Constraint;

/// Which case of one head a state comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Visit {
    pub(super) entry: u32,
    pub(super) iteration: u32,
    /// The outcomes of the head's tests, as the digits of a number. Two that collide are only joined.
    pub(super) outcomes: u64,
}

impl Visit {
    pub(super) fn note_outcome(&mut self, outcome: usize, alternatives: usize) {
        self.outcomes = self.outcomes.wrapping_mul(alternatives as u64).wrapping_add(outcome as u64);
    }
}

/// One visit for each loop around the state, outermost first, and then for those that it last left.
pub(super) type Key = SmallVec<[Visit; 2]>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Case {
    pub(super) key: Key,
    pub(super) value: Product,
}

impl Case {
    /// The case alone, with every state. It is what an operation gives that has run out of work.
    fn given_up(key: &Key) -> Vec<Self> {
        vec![Self { key: key.clone(), value: Product::default() }]
    }
}

/// Adds a case. Of those with one key there are at most `limit`; past that it joins the most alike.
pub(super) fn insert(work: &mut Metered, cases: &mut Vec<Case>, new: Case, limit: usize, is_rough: bool) {
    if work.is_exhausted() {
        *cases = Case::given_up(&new.key);
        return;
    }
    work.search(cases.len());
    let peers: SmallVec<[usize; 8]> = (0..cases.len()).filter(|at| cases[*at].key == new.key).collect();
    if peers.iter().any(|at| work.includes(&cases[*at].value, &new.value)) {
        return;
    }
    if let Some(covered) = peers.iter().find(|at| work.includes(&new.value, &cases[**at].value)) {
        cases[*covered] = new;
    } else if peers.len() < limit {
        cases.push(new);
    } else {
        let mut nearest: usize = peers[0];
        if limit > 1 {
            nearest = peers
                .into_iter()
                .max_by_key(|at| work.likeness(&cases[*at].value, &new.value))
                .unwrap_or(nearest);
        }
        cases[nearest].value = work.hull(&cases[nearest].value, &new.value, is_rough);
    }
}

/// The same states, in at most `limit` cases for each key.
pub(super) fn collect(work: &mut Metered, cases: impl IntoIterator<Item = Case>, limit: usize) -> Vec<Case> {
    let mut collected: Vec<Case> = Vec::new();
    for case in cases {
        insert(work, &mut collected, case, limit, false);
    }
    collected
}

/// Replaces each case by those of its restrictions to `alternatives` that are not empty. `mark` may note in
/// the key which alternative a part has.
pub(super) fn split(
    work: &mut Metered,
    cases: &[Case],
    alternatives: &[&[Constraint]],
    mark: impl Fn(&mut Key, usize),
) -> Vec<Case> {
    let mut parts: Vec<Case> = Vec::new();
    for case in cases {
        if work.is_exhausted() {
            return Case::given_up(&case.key);
        }
        for (outcome, alternative) in alternatives.iter().enumerate() {
            if let Some(value) = work.restricted(&case.value, alternative) {
                let mut key: Key = case.key.clone();
                mark(&mut key, outcome);
                parts.push(Case { key, value });
            }
        }
    }
    parts
}
