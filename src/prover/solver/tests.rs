//! The constructors and the solver against enumeration.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Answer, Effort, solve};
use crate::number::Number;
use crate::prover::logic::{Combiner, Symbol, Term, Terms};

const EFFORT: Effort = Effort { work: 400_000, rounds: 200, product_rounds: 12 };
const LIMIT: i64 = 2;
/// Three variables, then the elements of an array at even and at odd indices.
type World = [i64; 5];

/// A term with its value in every world, worked out apart from the term. Conditions are 0 or 1.
#[derive(Clone)]
struct Sample {
    term: Term,
    values: Vec<i64>,
}

struct Generator {
    terms: Terms,
    random: Pcg64Mcg,
    worlds: Vec<World>,
    variables: [Term; 3],
    array: Term,
    /// Whether to keep to what the solver decides: linear arithmetic.
    is_linear: bool,
}

fn pointwise(a: &Sample, b: &Sample, operation: impl Fn(i64, i64) -> i64) -> Vec<i64> {
    a.values.iter().zip(&b.values).map(|(a, b)| operation(*a, *b)).collect()
}

impl Generator {
    fn new(seed: u64, is_linear: bool) -> Self {
        let mut terms = Terms::new();
        let mut symbol = |is_array: bool| {
            let limits = Some((Number::from(-LIMIT), Number::from(LIMIT)));
            terms.fresh(Symbol { name: String::new(), is_array, is_integer: true, limits })
        };
        let (variables, array): ([Term; 3], Term) = ([(); 3].map(|()| symbol(false)), symbol(true));
        let side: i64 = 2 * LIMIT + 1;
        let worlds = 0..side.pow(if is_linear { 3 } else { 5 });
        let worlds: Vec<World> =
            worlds.map(|code| [0, 1, 2, 3, 4].map(|digit| code / side.pow(digit) % side - LIMIT)).collect();
        Self { terms, random: Pcg64Mcg::seed_from_u64(seed), worlds, variables, array, is_linear }
    }

    fn constant(&mut self, value: i64) -> Sample {
        Sample { term: self.terms.number(value), values: vec![value; self.worlds.len()] }
    }

    fn number(&mut self, depth: u32) -> Sample {
        let small: i64 = self.random.random_range(2..5);
        if depth == 0 {
            let which: usize = self.random.random_range(0..4);
            let Some(&term) = self.variables.get(which) else { return self.constant(small - 3) };
            return Sample { term, values: self.worlds.iter().map(|world| world[which]).collect() };
        }
        let second_depth: u32 = self.random.random_range(0..depth);
        let (a, b, factor): (Sample, Sample, Sample) =
            (self.number(depth - 1), self.number(second_depth), self.constant(small));
        let terms: &mut Terms = &mut self.terms;
        let (term, values): (Term, Vec<i64>) =
            match self.random.random_range(0..if self.is_linear { 7 } else { 14 }) {
                0 => (terms.add(a.term, b.term), pointwise(&a, &b, |a, b| a + b)),
                1 => (terms.subtract(a.term, b.term), pointwise(&a, &b, |a, b| a - b)),
                2 => (terms.multiply(a.term, factor.term), pointwise(&a, &factor, |a, b| a * b)),
                3 => (terms.quotient(a.term, factor.term), pointwise(&a, &factor, |a, b| a / b)),
                4 => (terms.floor_quotient(a.term, factor.term), pointwise(&a, &factor, i64::div_euclid)),
                5 => (
                    terms.wrap(a.term, &((-2).into(), 1.into())),
                    pointwise(&a, &a, |a, _| (a + 2).rem_euclid(4) - 2),
                ),
                6 => return self.choice(depth - 1, a, b),
                7 => (terms.multiply(a.term, b.term), pointwise(&a, &b, |a, b| a * b)),
                8 => {
                    let square: Term = terms.multiply(b.term, b.term);
                    let divisor: Term = terms.offset(square, 1);
                    (terms.floor_quotient(a.term, divisor), pointwise(&a, &b, |a, b| a.div_euclid(b * b + 1)))
                }
                9 => (terms.combine(Combiner::And, &[a.term, b.term]), pointwise(&a, &b, |a, b| a & b)),
                10 => (terms.combine(Combiner::Or, &[a.term, b.term]), pointwise(&a, &b, |a, b| a | b)),
                11 => (terms.combine(Combiner::Xor, &[a.term, b.term]), pointwise(&a, &b, |a, b| a ^ b)),
                12 => {
                    let divisor: Term = self.variables[0];
                    let multiple: Term = terms.multiply(b.term, divisor);
                    let dividend: Term = terms.add(a.term, multiple);
                    let (is_zero, quotient): (Term, Term) =
                        (terms.equal(divisor, Term::ZERO), terms.quotient(dividend, divisor));
                    let value = |(at, world): (usize, &World)| {
                        (a.values[at] + b.values[at] * world[0]).checked_div(world[0]).unwrap_or(0)
                    };
                    (
                        terms.choice(is_zero, Term::ZERO, quotient),
                        self.worlds.iter().enumerate().map(value).collect(),
                    )
                }
                _ => {
                    let written: Term = terms.write(self.array, b.term, factor.term);
                    let element = |at: usize| {
                        if a.values[at] == b.values[at] {
                            small
                        } else {
                            self.worlds[at][3 + (a.values[at] & 1) as usize]
                        }
                    };
                    (terms.read(written, a.term), (0..self.worlds.len()).map(element).collect())
                }
            };
        Sample { term, values }
    }

    fn choice(&mut self, depth: u32, a: Sample, b: Sample) -> Sample {
        let test: Sample = self.condition(depth);
        let values = (0..self.worlds.len())
            .map(|at| if test.values[at] == 1 { a.values[at] } else { b.values[at] })
            .collect();
        Sample { term: self.terms.choice(test.term, a.term, b.term), values }
    }

    fn condition(&mut self, depth: u32) -> Sample {
        let kind: u32 = self.random.random_range(0..if depth == 0 { 4 } else { 7 });
        if kind == 6 && !self.is_linear {
            return self.universal(depth - 1);
        }
        let [a, b]: [Sample; 2] =
            [(); 2].map(|()| if kind < 4 { self.number(depth) } else { self.condition(depth - 1) });
        let (term, holds): (Term, fn(i64, i64) -> bool) = match kind {
            0 => (self.terms.at_most(a.term, b.term), |a, b| a <= b),
            1 => (self.terms.less(a.term, b.term), |a, b| a < b),
            2 => (self.terms.equal(a.term, b.term), |a, b| a == b),
            3 => (self.terms.differ(a.term, b.term), |a, b| a != b),
            4 => (self.terms.all(&[a.term, b.term]), |a, b| a + b == 2),
            _ => (self.terms.any(&[a.term, b.term]), |a, b| a + b > 0),
        };
        Sample { term, values: pointwise(&a, &b, |a, b| holds(a, b).into()) }
    }

    /// That the elements in a range are at most some number, or that they are not.
    fn universal(&mut self, depth: u32) -> Sample {
        let [start, end, top]: [Sample; 3] = [0, 0, depth].map(|depth| self.number(depth));
        let index: Term = self.terms.fresh_integer("k");
        let (range, element): (Term, Term) =
            (self.terms.between(start.term, index, end.term), self.terms.read(self.array, index));
        let is_low: Term = self.terms.at_most(element, top.term);
        let each: Term = self.terms.implies(&[range], is_low);
        let all: Term = self.terms.for_all(index, each);
        let wanted: bool = self.random.random();
        let holds = |at: usize| {
            (start.values[at]..end.values[at])
                .all(|k| self.worlds[at][3 + (k & 1) as usize] <= top.values[at])
        };
        let values: Vec<i64> = (0..self.worlds.len()).map(|at| (holds(at) == wanted).into()).collect();
        Sample { term: if wanted { all } else { self.terms.not(all) }, values }
    }

    /// Whether some world satisfies a few random conditions, and whether the solver refutes them.
    fn trial(&mut self) -> (bool, bool) {
        let conditions: Vec<Sample> = (0..4).map(|position| self.condition(1 + position % 2)).collect();
        let is_satisfiable: bool =
            (0..self.worlds.len()).any(|at| conditions.iter().all(|condition| condition.values[at] == 1));
        let conditions: Vec<Term> = conditions.iter().map(|condition| condition.term).collect();
        (is_satisfiable, matches!(solve(&mut self.terms, &conditions, EFFORT), Answer::Refuted(_)))
    }
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("TEST_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1)
}

#[test]
fn linear_conditions_over_a_box_are_decided() {
    for seed in seeds(1500) {
        let (is_satisfiable, is_refuted) = Generator::new(seed, true).trial();
        assert_ne!(is_satisfiable, is_refuted, "seed {seed}");
    }
}

#[test]
fn nothing_satisfiable_is_refuted() {
    let mut refuted: u64 = 0;
    for seed in seeds(600) {
        let (is_satisfiable, is_refuted) = Generator::new(seed, false).trial();
        assert!(!(is_satisfiable && is_refuted), "seed {seed}");
        refuted += u64::from(is_refuted);
    }
    assert!(refuted > 150, "only {refuted} were refuted");
}

#[test]
fn strict_bounds_on_reals_are_kept_apart_from_others() {
    let mut terms = Terms::new();
    let real: Term =
        terms.fresh(Symbol { name: String::new(), is_array: false, is_integer: false, limits: None });
    let whole: Term = terms.fresh_integer("n");
    let inside: [Term; 2] = [terms.less(Term::ZERO, real), terms.less(real, Term::ONE)];
    assert!(!matches!(solve(&mut terms, &inside, EFFORT), Answer::Refuted(_)));
    let is_whole: Term = terms.equal(real, whole);
    assert!(matches!(solve(&mut terms, &[inside[0], inside[1], is_whole], EFFORT), Answer::Refuted(_)));
}

#[test]
fn parity_is_decided_without_bounds() {
    let mut terms = Terms::new();
    let [x, y, z]: [Term; 3] = ["x", "y", "z"].map(|name| terms.fresh_integer(name));
    let (even, odd): (Term, Term) = (terms.scale(y, 6), terms.combination(&[(z, 10.into())], Number::ONE));
    let conditions: [Term; 2] = [terms.equal(x, even), terms.equal(x, odd)];
    assert!(matches!(solve(&mut terms, &conditions, EFFORT), Answer::Refuted(_)));
}
