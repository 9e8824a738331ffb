//! Cones in double description: by constraints and by generators at once (Chernikova's algorithm).
//!
//! Arithmetic is checked and sizes are capped. `None` means that either gave out, and the caller
//! then falls back on something coarser.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use smallvec::SmallVec;

use super::row::{Row, combine, dot, normalise, opposite};

const WORDS: usize = 4;
/// The most rays, or inequalities, in one description.
const MAX_RAYS: usize = 64 * WORDS;

/// One operation gives up after this much work, which is counted in multiplications.
pub(super) const MAX_WORK: u64 = 1_000_000;

/// As generators: lines and rays. As constraints, which are their dual: equalities and inequalities.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct System {
    pub(super) lines: Vec<Row>,
    pub(super) rays: Vec<Row>,
}

/// The rays of the dual system that a ray does not saturate.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Slack([u64; WORDS]);

impl Slack {
    #[inline]
    fn with(mut self, at: usize) -> Self {
        self.0[at / 64] |= 1 << (at % 64);
        self
    }

    fn has(self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    fn is_subset(self, other: Self) -> bool {
        self.union(other) == other
    }

    fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// Cancels `row`'s product with a pivot whose own is positive, keeping `row`'s direction.
pub(super) fn cancel(row: &Row, product: i128, pivot: &Row, pivot_product: i128) -> Option<Row> {
    let Some(mut sum) = combine(row, pivot_product, pivot, -product) else {
        return cancel_large(row, product, pivot, pivot_product);
    };
    normalise(&mut sum);
    Some(sum)
}

/// Two vertices near the limits of a 64-bit integer overflow on the way to a result that often fits.
#[cold]
fn cancel_large(row: &Row, product: i128, pivot: &Row, pivot_product: i128) -> Option<Row> {
    let sum: Vec<BigInt> = row
        .iter()
        .zip(pivot)
        .map(|(own, other)| BigInt::from(*own) * pivot_product - BigInt::from(*other) * product)
        .collect();
    let divisor: BigInt = sum.iter().fold(BigInt::zero(), |divisor, entry| divisor.gcd(entry)).max(1.into());
    sum.iter().map(|entry| (entry / &divisor).to_i128().filter(|entry| *entry != i128::MIN)).collect()
}

fn cancel_in_place(row: &mut Row, product: i128, pivot: &Row, pivot_product: i128) -> Option<()> {
    if product != 0 {
        *row = cancel(row, product, pivot, pivot_product)?;
    }
    Some(())
}

impl System {
    pub(super) fn of_lines(lines: Vec<Row>) -> Self {
        Self { lines, rays: Vec::new() }
    }

    pub(super) fn of_rays(rays: Vec<Row>) -> Self {
        Self { lines: Vec::new(), rays }
    }

    /// Each constraint as one or two inequalities.
    pub(super) fn half_spaces(&self) -> impl Iterator<Item = Row> {
        self.lines.iter().chain(&self.rays).cloned().chain(self.lines.iter().map(opposite))
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.lines.iter_mut().chain(&mut self.rays)
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len() + self.rays.len()
    }

    /// Whether everything that this system spans satisfies a row of the dual one.
    pub(super) fn satisfies(&self, row: &Row, is_line: bool) -> bool {
        let is_fine = |product| product == 0 || product > 0 && !is_line;
        self.lines.iter().all(|line| dot(line, row) == Some(0))
            && self.rays.iter().all(|ray| dot(ray, row).is_some_and(is_fine))
    }

    /// Uses a line to clear `column` in every other row, and removes it. Returns it if there was one.
    pub(super) fn eliminate(&mut self, column: usize) -> Option<Option<Row>> {
        let Some(at) = self.lines.iter().position(|line| line[column] != 0) else { return Some(None) };
        let mut pivot = self.lines.remove(at);
        if pivot[column] < 0 {
            pivot = opposite(&pivot);
        }
        self.rows_mut().try_for_each(|row| cancel_in_place(row, row[column], &pivot, pivot[column]))?;
        Some(Some(pivot))
    }

    /// Gaussian elimination, last column first. Systems for the same cone then have the same rows.
    pub(super) fn reduce(&mut self) -> Option<()> {
        let mut pivots: Vec<Row> = Vec::new();
        for column in (0..self.lines.first().map_or(0, Row::len)).rev() {
            if let Some(pivot) = self.eliminate(column)? {
                pivots
                    .iter_mut()
                    .try_for_each(|row| cancel_in_place(row, row[column], &pivot, pivot[column]))?;
                pivots.push(pivot);
            }
        }
        self.lines = pivots;
        Some(())
    }
}

/// Adds the rows of `extra` to `primal` and brings `dual` up to date. Both are minimal before and after.
pub(super) fn extend(primal: &mut System, dual: &mut System, extra: &System, work: &mut u64) -> Option<()> {
    let limit = *work + MAX_WORK;
    *work += ((primal.len() + 4) * (dual.len() + 4) * (dual.rays.first().map_or(0, Row::len) + 2)) as u64;
    let slack_of = |ray: &Row| {
        let mut rows = primal.rays.iter().enumerate();
        rows.try_fold(Slack::default(), |slack, (at, row)| {
            Some(if dot(ray, row)? == 0 { slack } else { slack.with(at) })
        })
    };
    let mut slacks = dual.rays.iter().map(slack_of).collect::<Option<Vec<_>>>()?;
    for (row, is_line) in
        extra.lines.iter().map(|row| (row, true)).chain(extra.rays.iter().map(|row| (row, false)))
    {
        if primal.rays.len() == MAX_RAYS || *work > limit {
            return None;
        }
        if cut(primal, dual, &mut slacks, row, is_line, work)? {
            let rows: &mut Vec<Row> = if is_line { &mut primal.lines } else { &mut primal.rays };
            rows.push(row.clone());
        }
    }
    if dual.rays.len() > MAX_RAYS {
        return None;
    }
    drop_redundant(primal, &slacks);
    primal.reduce()?;
    dual.reduce()
}

/// Cuts `dual` by one row. Returns whether that changed anything.
fn cut(
    primal: &System,
    dual: &mut System,
    slacks: &mut Vec<Slack>,
    row: &Row,
    is_line: bool,
    work: &mut u64,
) -> Option<bool> {
    let column = primal.rays.len();
    *work += (dual.len() * (row.len() + 4)) as u64;
    if let Some(at) = dual.lines.iter().position(|line| dot(line, row) != Some(0)) {
        let line = dual.lines.remove(at);
        let pivot = combine(&line, dot(&line, row)?.signum(), &line, 0)?;
        let pivot_product = dot(&pivot, row)?;
        dual.rows_mut()
            .try_for_each(|other| cancel_in_place(other, dot(other, row)?, &pivot, pivot_product))?;
        if !is_line {
            dual.rays.push(pivot);
            slacks.push(Slack::default().with(column));
        }
        return Some(true);
    }

    let products = dual.rays.iter().map(|ray| dot(ray, row)).collect::<Option<SmallVec<[_; 32]>>>()?;
    let is_kept = |product: i128| product == 0 || product > 0 && !is_line;
    if products.iter().all(|product| is_kept(*product)) {
        return Some(false);
    }
    // Two rays span an edge only if they saturate enough rows together, and no third saturates those.
    let fewest_saturated = row.len().saturating_sub(dual.lines.len() + primal.lines.len() + 2);
    let with_sign =
        |sign| (0..products.len()).filter(|at| products[*at].signum() == sign).collect::<SmallVec<[_; 32]>>();
    let inside = with_sign(1);
    let outside = with_sign(-1);
    let mut crossings = Vec::new();
    *work += (4 * inside.len() * outside.len() + 8 * dual.rays.len()) as u64;
    for (&a, &b) in inside.iter().flat_map(|a| outside.iter().map(move |b| (a, b))) {
        let slack = slacks[a].union(slacks[b]);
        let is_between = |(at, third): (usize, &Slack)| at != a && at != b && third.is_subset(slack);
        if column - slack.len() < fewest_saturated {
            continue;
        }
        *work += slacks.len() as u64;
        if !slacks.iter().enumerate().any(is_between) {
            *work += 16 * row.len() as u64;
            crossings.push((cancel(&dual.rays[b], products[b], &dual.rays[a], products[a])?, slack));
            if crossings.len() > MAX_RAYS {
                return None;
            }
        }
    }
    let old = std::mem::take(&mut dual.rays).into_iter().zip(std::mem::take(slacks));
    for ((ray, slack), product) in old.zip(products) {
        if is_kept(product) {
            dual.rays.push(ray);
            slacks.push(if product > 0 { slack.with(column) } else { slack });
        }
    }
    for (ray, slack) in crossings {
        dual.rays.push(ray);
        slacks.push(slack);
    }
    if dual.rays.len() > 2 * MAX_RAYS { None } else { Some(true) }
}

/// A ray that the whole dual saturates is a line. One with all the slack of another is implied.
fn drop_redundant(primal: &mut System, dual_slacks: &[Slack]) {
    let slack_of = |row: usize| {
        let unsaturated = dual_slacks.iter().enumerate().filter(|(_, slack)| slack.has(row));
        unsaturated.fold(Slack::default(), |slack, (at, _)| slack.with(at))
    };
    let slacks: Vec<_> = (0..primal.rays.len()).map(slack_of).collect();
    for (at, ray) in std::mem::take(&mut primal.rays).into_iter().enumerate() {
        let implies = |(other, slack): (usize, &Slack)| {
            *slack != Slack::default() && slack.is_subset(slacks[at]) && (*slack != slacks[at] || other < at)
        };
        if slacks[at] == Slack::default() {
            primal.lines.push(ray);
        } else if !slacks.iter().enumerate().any(implies) {
            primal.rays.push(ray);
        }
    }
}
