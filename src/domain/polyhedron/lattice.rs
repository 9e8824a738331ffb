//! The join and the widening of shapes. Each adds its cost to `work`.

use std::borrow::Cow;

use super::cone::{System, extend};
use super::shape::Shape;
use crate::domain::Thresholds;
use crate::domain::row::{Row, column_of, combine, row_of, unit};
use crate::linear::Linear;

/// Both shapes on the same variables.
pub(super) fn aligned<'a>(a: &'a Shape, b: &'a Shape) -> [Cow<'a, Shape>; 2] {
    [(a, b), (b, a)].map(|(own, other)| {
        let mut own = Cow::Borrowed(own);
        if other.vars.iter().any(|var| column_of(&own.vars, *var).is_none()) {
            own.to_mut().mention(other.vars.iter().copied());
        }
        own
    })
}

/// Each constraint as one or two inequalities.
pub(super) fn half_spaces(constraints: &System) -> impl Iterator<Item = Row> {
    let opposites = constraints.lines.iter().filter_map(|line| combine(line, -1, line, 0));
    constraints.lines.iter().chain(&constraints.rays).cloned().chain(opposites)
}

/// The directions `±x`, and with `has_pairs` also `±x ± y`.
fn directions(len: usize, has_pairs: bool) -> Vec<Row> {
    let mut rows = Vec::new();
    for (column, sign) in (1..len).flat_map(|column| [(column, 1), (column, -1)]) {
        let mut row = unit(len, column);
        row[column] = sign;
        rows.push(row.clone());
        for (other, sign) in (1..column).filter(|_| has_pairs).flat_map(|other| [(other, 1), (other, -1)]) {
            rows.push(row.clone());
            rows.last_mut().into_iter().for_each(|pair| pair[other] = sign);
        }
    }
    rows
}

pub(super) fn hull(a: &Shape, b: &Shape, work: &mut u64) -> Shape {
    let [a, b] = aligned(a, b);
    let (large, small) = if a.generators.len() < b.generators.len() { (&b, &a) } else { (&a, &b) };
    let mut hull = Shape::clone(large);
    if hull.add_generators(&small.generators, work).is_some() {
        return hull;
    }
    *work += 4 * (a.weight() + b.weight());
    // Too large: keep the operands' own directions, each moved out until it holds for both.
    let candidates = half_spaces(&a.constraints)
        .chain(half_spaces(&b.constraints))
        .chain(directions(a.vars.len() + 1, false));
    let shared = |direction: Row| {
        let (for_a, for_b) = (a.support(&direction)?, b.support(&direction)?);
        if b.generators.satisfies(&for_a, false) {
            Some(for_a)
        } else {
            a.generators.satisfies(&for_b, false).then_some(for_b)
        }
    };
    let mut rays: Vec<_> = candidates.filter_map(shared).collect();
    rays.sort_by_key(|ray| ray[1..].iter().map(|entry| entry.unsigned_abs()).max());
    Shape::within(&a.vars, &System { lines: Vec::new(), rays }, work)
}

/// The equalities of the hull, and those inequalities of either shape that hold for both. It invents no
/// face, so it stays cheap in any number of dimensions.
pub(super) fn rough_hull(a: &Shape, b: &Shape, work: &mut u64) -> Shape {
    let [a, b] = aligned(a, b);
    let len = a.vars.len() + 1;
    let mut kept = System { lines: (0..len).map(|column| unit(len, column)).collect(), rays: Vec::new() };
    let spanning =
        [&a.generators, &b.generators].into_iter().flat_map(|system| system.lines.iter().chain(&system.rays));
    if extend(
        &mut System::default(),
        &mut kept,
        &System { lines: spanning.cloned().collect(), rays: Vec::new() },
        work,
    )
    .is_none()
    {
        kept.lines.clear();
    }
    *work += a.weight() + b.weight();
    kept.rays.extend(half_spaces(&a.constraints).filter(|row| b.generators.satisfies(row, false)));
    kept.rays.extend(half_spaces(&b.constraints).filter(|row| a.generators.satisfies(row, false)));
    Shape::within(&a.vars, &kept, work)
}

/// Halbwachs's widening, limited by thresholds. The shapes are on the same variables.
pub(super) fn extrapolate(
    old: &Shape,
    new: &Shape,
    thresholds: &Thresholds,
    keeps_octagon: bool,
    work: &mut u64,
) -> Shape {
    *work += (8 * (old.vars.len() + 2).pow(3) * (old.generators.len() + 8)) as u64
        / if keeps_octagon { 2 } else { 8 };
    let mut rays: Vec<_> = half_spaces(&old.constraints).collect();
    rays.extend(
        directions(old.vars.len() + 1, true)
            .iter()
            .filter(|_| keeps_octagon)
            .filter_map(|row| old.support(row)),
    );
    let forms = thresholds.forms().cloned().chain(new.vars.iter().map(|var| Linear::from(*var)));
    for form in forms.flat_map(|form| [-&form, form]) {
        let limit = new.upper(&form).value().and_then(|value| thresholds.next_above(&form, value));
        rays.extend(
            limit.and_then(|limit| row_of(&new.vars, &(Linear::from(limit) - form))).map(|(row, _)| row),
        );
    }
    rays.retain(|ray| new.generators.satisfies(ray, false));
    Shape::within(&new.vars, &System { lines: new.constraints.lines.clone(), rays }, work)
}
