//! Guesses polynomial equations from concrete runs.
//!
//! Each state seen at a loop's head is a row, and each monomial in the variables is a column. A column that
//! depends linearly on earlier ones gives an equation (Buchberger and Möller, 1982). The arithmetic is modulo
//! a prime, which keeps it quick; small coefficients are recovered from their residues.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::concrete::{Frame, Moment, Range, Request, Sampler};
use crate::number::Number;
use crate::program::{Piece, PointId, SymbolId, Type};
use crate::prover::logic::{Term, Terms};
use crate::prover::outline::{changes, pieces};
use crate::prover::task::Task;

const PRIME: i64 = (1 << 61) - 1;
/// A numerator or a denominator longer than this is taken for an accident of the data.
const MAX_COEFFICIENT: i128 = 1 << 20;

const RUNS: u64 = 400;
const STEPS_IN_A_RUN: u64 = 4000;
const ROWS_FROM_A_RUN: usize = 24;
const MAX_ROWS: usize = 260;
/// An equation is believed only if this many more rows satisfy it than it takes to determine it.
const SPARE_ROWS: usize = 12;
const MAX_COLUMNS: usize = 170;
const MAX_VARIABLES: usize = 10;
const MAX_DEGREE: usize = 6;
/// The states are split by comparing two of this many variables.
const MAX_COMPARED: usize = 5;
const MAX_LOOPS: usize = 12;
const MAX_EQUATIONS: usize = 8;

/// Sorted factors.
type Monomial = Vec<SymbolId>;
/// The sum of these is zero.
type Equation = Vec<(Monomial, Number)>;
/// For each symbol, a value modulo the prime.
type State = Vec<Option<i64>>;

/// The states in which the first variable is less than the second, or those in which it is not.
#[derive(Clone, Copy)]
struct Half {
    pair: [SymbolId; 2],
    is_less: bool,
}

/// The equations that every state seen at a loop's head satisfied, or every state in one half.
pub(in crate::prover) struct Equations(BTreeMap<PointId, Vec<(Option<Half>, Equation)>>);

impl Equations {
    pub(in crate::prover) fn observe(task: Task<'_>) -> Self {
        let mut equations: BTreeMap<PointId, Vec<(Option<Half>, Equation)>> = BTreeMap::new();
        for (head, states) in sample(task) {
            let states: Vec<State> = states.into_iter().collect();
            let variables: Vec<SymbolId> = variables(task, head, &states);
            let mut overall: Vec<Equation> = dependencies(&states, &variables, MAX_DEGREE);
            let mut own: Vec<(Option<Half>, Equation)> = piecewise(&states, &variables, &overall);
            // Pieces also satisfy their product and its like, which say no more and are far dearer to check.
            if !own.is_empty() {
                overall.retain(|equation| equation.iter().all(|(monomial, _)| monomial.len() <= 2));
            }
            own.splice(0..0, overall.into_iter().map(|equation| (None, equation)));
            equations.insert(head, own);
        }
        Self(equations)
    }

    /// Those of one head, where the function's symbols have these values.
    pub(super) fn at(&self, terms: &mut Terms, head: PointId, values: &[Term]) -> Vec<Term> {
        let mut conditions: Vec<Term> = Vec::new();
        for (half, equation) in self.0.get(&head).into_iter().flatten() {
            let mut parts: Vec<(Term, Number)> = Vec::new();
            for (monomial, coefficient) in equation {
                let product: Term = monomial
                    .iter()
                    .fold(Term::ONE, |product, factor| terms.multiply(product, values[factor.index()]));
                parts.push((product, coefficient.clone()));
            }
            let sum: Term = terms.combination(&parts, Number::ZERO);
            let mut cases: Vec<Term> = vec![terms.equal(sum, Term::ZERO)];
            if let Some(Half { pair, is_less }) = *half {
                let less: Term = terms.less(values[pair[0].index()], values[pair[1].index()]);
                cases.push(if is_less { terms.not(less) } else { less });
            }
            conditions.push(terms.any(&cases));
        }
        conditions
    }
}

fn sample(task: Task<'_>) -> BTreeMap<PointId, BTreeSet<State>> {
    let sampler = Sampler::new(task.program, task.entry);
    let mut seen: BTreeMap<PointId, BTreeSet<State>> = BTreeMap::new();
    for run in 0..RUNS {
        let mut random = Pcg64Mcg::seed_from_u64(run);
        // Small inputs pass most assumptions and end loops soon.
        let size: i64 = [4, 12, 20, 100][run as usize % 4];
        let mut choose = |request: &Request| -> Number {
            // In each run some places mostly say yes, so that a loop on them goes on, and others often say no.
            let is_eager: bool = Pcg64Mcg::seed_from_u64(u64::from(request.span.start) * RUNS + run).random();
            match &request.range {
                Range::Flag if is_eager => i64::from(random.random_ratio(15, 16)).into(),
                Range::Flag => i64::from(random.random_bool(0.5)).into(),
                Range::Between(lowest, _) if lowest.is_positive() => {
                    lowest + &Number::from(random.random_range(0..=size))
                }
                _ if !is_eager && random.random_ratio(2, 5) => Number::ZERO,
                _ if is_eager => random.random_range(1..=size).into(),
                _ => random.random_range(-size / 8..=size).into(),
            }
        };
        let mut visits: BTreeMap<PointId, usize> = BTreeMap::new();
        sampler.run(STEPS_IN_A_RUN, &mut choose, &mut |moment: Moment, frame: &Frame<'_>| {
            let Moment::Point(head) = moment else { return };
            let visit: &mut usize = visits.entry(head).or_default();
            *visit += 1;
            if *visit <= ROWS_FROM_A_RUN && (seen.len() < MAX_LOOPS || seen.contains_key(&head)) {
                let states: &mut BTreeSet<State> = seen.entry(head).or_default();
                if states.len() < MAX_ROWS.min(8 * (run as usize + 1)) {
                    states.insert(state(task, frame));
                }
            }
        });
    }
    seen
}

fn state(task: Task<'_>, frame: &Frame<'_>) -> State {
    let mut state: State = Vec::new();
    for (id, symbol) in (0..).map(SymbolId).zip(&task.program[frame.function()].symbols) {
        let value: Option<&Number> =
            if symbol.is_array || symbol.ty != Type::Int { None } else { frame.scalar(id) };
        state.push(value.and_then(|value| value.modulo(&PRIME.into()).to_i64()));
    }
    state
}

/// The integers that differ between the states, those that the loop has least to do with first. An equation is
/// solved for its last variable.
fn variables(task: Task<'_>, head: PointId, states: &[State]) -> Vec<SymbolId> {
    let Some(first) = states.first() else { return Vec::new() };
    let inside: Vec<Piece> = pieces(task.program, task.program[head].stmt.as_slice());
    let changed: BTreeMap<SymbolId, bool> = changes(task, &inside);
    let mut variables: Vec<SymbolId> = (0..first.len() as u32).map(SymbolId).collect();
    variables.retain(|symbol| {
        let mut values = states.iter().map(|state| state[symbol.index()]);
        values.clone().all(|value| value.is_some()) && values.any(|value| value != first[symbol.index()])
    });
    variables.sort_by_key(|symbol| (changed.contains_key(symbol), inside.contains(&Piece::Symbol(*symbol))));
    variables.split_off(variables.len().saturating_sub(MAX_VARIABLES))
}

fn times(a: i64, b: i64) -> i64 {
    let product: i128 = i128::from(a) * i128::from(b);
    ((product >> 61) as i64 + (product as i64 & PRIME)) % PRIME
}

fn inverse(value: i64) -> i64 {
    // Fermat's little theorem.
    let mut inverse: i64 = 1;
    for bit in (0..61).rev() {
        inverse = times(inverse, inverse);
        if (PRIME - 2) >> bit & 1 == 1 {
            inverse = times(inverse, value);
        }
    }
    inverse
}

/// The small fraction that has this residue, by the extended Euclidean algorithm.
fn fraction(residue: i64) -> Option<Number> {
    let (mut before, mut now): ((i128, i128), (i128, i128)) = ((PRIME.into(), 0), (residue.into(), 1));
    while now.0 > MAX_COEFFICIENT {
        let quotient: i128 = before.0 / now.0;
        let next: (i128, i128) = (before.0 - quotient * now.0, before.1 - quotient * now.1);
        before = std::mem::replace(&mut now, next);
    }
    (now.1.abs() <= MAX_COEFFICIENT).then(|| Number::from(now.0).over(&Number::from(now.1)))
}

/// A combination of columns: its value in each row, and then the share of each independent monomial in it.
struct Column {
    entries: Vec<i64>,
    /// A row in which it is one, and every later column is zero.
    pivot: usize,
}

/// The linear equations that hold only on one side of a comparison, where the other side has one too.
fn piecewise(
    states: &[State],
    variables: &[SymbolId],
    overall: &[Equation],
) -> Vec<(Option<Half>, Equation)> {
    let signed =
        |state: &State, symbol: SymbolId| state[symbol.index()].map(|value| (value + PRIME / 2) % PRIME);
    let compared: &[SymbolId] = &variables[variables.len().saturating_sub(MAX_COMPARED)..];
    let mut found: Vec<(Option<Half>, Equation)> = Vec::new();
    for first in compared {
        for second in compared.iter().filter(|second| *second != first) {
            let mut sides: Vec<Vec<(Option<Half>, Equation)>> = Vec::new();
            for is_less in [true, false] {
                let mut inside: Vec<State> = states.to_vec();
                inside.retain(|state| (signed(state, *first) < signed(state, *second)) == is_less);
                let own = dependencies(&inside, variables, 1)
                    .into_iter()
                    .filter(|equation| !overall.contains(equation));
                sides.push(
                    own.map(|equation| (Some(Half { pair: [*first, *second], is_less }), equation)).collect(),
                );
            }
            if sides.iter().all(|side| !side.is_empty()) {
                found.extend(sides.concat());
            }
        }
    }
    found
}

fn dependencies(states: &[State], variables: &[SymbolId], degree: usize) -> Vec<Equation> {
    let mut independent: Vec<Monomial> = Vec::new();
    let mut columns: Vec<Column> = Vec::new();
    let mut equations: Vec<Equation> = Vec::new();
    let mut monomials: Vec<Monomial> = vec![Vec::new()];
    for _ in 0..=degree {
        let lower: usize = independent.len();
        for monomial in monomials {
            if columns.len() >= MAX_COLUMNS.min(states.len().saturating_sub(SPARE_ROWS))
                || equations.len() >= MAX_EQUATIONS
            {
                return equations;
            }
            let mut entries: Vec<i64> = reduced_column(states, &monomial, &columns);
            if let Some(pivot) = entries[..states.len()].iter().position(|entry| *entry != 0) {
                let scale: i64 = inverse(entries[pivot]);
                entries.iter_mut().for_each(|entry| *entry = times(*entry, scale));
                columns.push(Column { entries, pivot });
                independent.push(monomial);
                continue;
            }
            let shares = independent
                .iter()
                .chain([&monomial])
                .zip(&entries[states.len()..])
                .filter(|(_, share)| **share != 0);
            let equation: Option<Equation> =
                shares.map(|(own, share)| Some((own.clone(), fraction(*share)?))).collect();
            equations.extend(equation);
        }
        monomials = next_degree(&independent[lower..], variables);
    }
    equations
}

/// The column of `monomial`, less its parts along `columns`.
fn reduced_column(states: &[State], monomial: &Monomial, columns: &[Column]) -> Vec<i64> {
    let value = |state: &State| {
        monomial.iter().fold(1, |product, factor| times(product, state[factor.index()].unwrap_or(0)))
    };
    let mut entries: Vec<i64> = states.iter().map(value).collect();
    entries.resize(states.len() + columns.len(), 0);
    entries.push(1);
    for column in columns {
        let factor: i64 = PRIME - entries[column.pivot];
        for (entry, other) in entries.iter_mut().zip(&column.entries) {
            *entry = (*entry + times(factor, *other)) % PRIME;
        }
    }
    entries
}

/// The monomials with one more factor. A multiple of a dependent one would only repeat its equation.
fn next_degree(independent: &[Monomial], variables: &[SymbolId]) -> Vec<Monomial> {
    let mut monomials: Vec<Monomial> = Vec::new();
    for variable in variables {
        for lower in independent {
            let mut monomial: Monomial = [&lower[..], &[*variable]].concat();
            monomial.sort();
            let without = |position: usize| [&monomial[..position], &monomial[position + 1..]].concat();
            if (0..monomial.len()).all(|position| independent.contains(&without(position)))
                && !monomials.contains(&monomial)
            {
                monomials.push(monomial);
            }
        }
    }
    // The order must be kept by multiplication, or an equation's multiples would not be skipped rightly.
    let power = |monomial: &Monomial, variable: &SymbolId| {
        monomial.iter().filter(|factor| *factor == variable).count()
    };
    monomials.sort_by_cached_key(|monomial| {
        variables.iter().rev().map(|variable| power(monomial, variable)).collect::<Vec<usize>>()
    });
    monomials
}
