//! Path conditions: what is known of the runs that come a certain way.

use rustc_hash::FxHashMap;

use super::logic::{Term, Terms};

/// A list of conditions. Paths that start alike share their start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Path(u32);

impl Path {
    pub(super) const START: Self = Self(0);
    /// No run comes this way.
    pub(super) const DEAD: Self = Self(1);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) condition: Term,
    /// Whether the condition chose this way over another. Two paths that will meet differ in such a step.
    pub(super) is_branch: bool,
}

struct Link {
    before: Path,
    step: Step,
    length: u32,
}

pub(super) struct Paths {
    links: Vec<Link>,
    extensions: FxHashMap<(Path, Step), Path>,
}

impl Paths {
    pub(super) fn new() -> Self {
        let first = |condition: Term, length: u32| Link {
            before: Path::START,
            step: Step { condition, is_branch: false },
            length,
        };
        Self { links: vec![first(Term::TRUE, 0), first(Term::FALSE, 1)], extensions: FxHashMap::default() }
    }

    fn link(&self, path: Path) -> &Link {
        &self.links[path.0 as usize]
    }

    pub(super) fn extend(&mut self, path: Path, step: Step) -> Path {
        if path == Path::DEAD || step.condition == Term::FALSE {
            return Path::DEAD;
        }
        if step.condition == Term::TRUE {
            return path;
        }
        let length: u32 = self.link(path).length + 1;
        *self.extensions.entry((path, step)).or_insert_with(|| {
            self.links.push(Link { before: path, step, length });
            Path(self.links.len() as u32 - 1)
        })
    }

    /// Each conjunct is a step of its own, so that a query can leave out those that it does not need.
    pub(super) fn assume(&mut self, terms: &Terms, mut path: Path, fact: Term) -> Path {
        for condition in terms.conjuncts(fact) {
            path = self.extend(path, Step { condition, is_branch: false });
        }
        path
    }

    /// The steps of `path` after `start`, in order.
    pub(super) fn steps_since(&self, start: Path, mut path: Path) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        while path != start && path != Path::START {
            steps.push(self.link(path).step);
            path = self.link(path).before;
        }
        steps.reverse();
        steps
    }

    /// The conjuncts of the branches among [`Self::steps_since`].
    pub(super) fn branches_since(&self, terms: &Terms, start: Path, path: Path) -> Vec<Term> {
        let branches = self.steps_since(start, path).into_iter().filter(|step| step.is_branch);
        branches.flat_map(|step| terms.conjuncts(step.condition)).collect()
    }

    fn common_start(&self, mut a: Path, mut b: Path) -> Path {
        while a != b {
            if self.link(a).length >= self.link(b).length {
                a = self.link(a).before;
            } else {
                b = self.link(b).before;
            }
        }
        a
    }

    /// The path of the runs that come either way, and a condition that holds on just those from `a`.
    pub(super) fn merge(&mut self, terms: &mut Terms, a: Path, b: Path) -> (Path, Term) {
        let start: Path = self.common_start(a, b);
        let sides: [Vec<Step>; 2] = [self.steps_since(start, a), self.steps_since(start, b)];
        terms.work += (sides[0].len() + sides[1].len()) as u64;
        let mut ways: [Term; 2] = [Term::TRUE; 2];
        let mut facts: [Term; 2] = [Term::TRUE; 2];
        for (side, steps) in sides.iter().enumerate() {
            let conditions = |is_branch: bool| -> Vec<Term> {
                steps.iter().filter(|step| step.is_branch == is_branch).map(|step| step.condition).collect()
            };
            ways[side] = terms.all(&conditions(true));
            facts[side] = terms.all(&conditions(false));
        }
        let mut selectors: [Term; 2] = ways;
        if let [Some(first), Some(second)] = sides.each_ref().map(|steps| steps.first())
            && terms.not(first.condition) == second.condition
        {
            selectors = [first.condition, second.condition];
        }
        let either: Term = terms.any(&ways);
        let mut path: Path = self.extend(start, Step { condition: either, is_branch: true });
        for (selector, fact) in selectors.into_iter().zip(facts) {
            for part in terms.conjuncts(fact) {
                let guarded: Term = terms.implies(&[selector], part);
                path = self.assume(terms, path, guarded);
            }
        }
        (path, selectors[0])
    }
}
