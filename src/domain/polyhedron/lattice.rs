//! The join and the widening of shapes. Each adds its cost to `work`.

use std::borrow::Cow;

use super::cone::System;
use super::deferred::{at_machine_limit, is_far};
use super::row::{Row, column_of, row_of, unit};
use super::shape::Shape;
use crate::domain::Thresholds;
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

/// The directions `±x`, and with `has_pairs` also `±x ± y`.
fn directions(len: usize, has_pairs: bool) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for column in 1..len {
        for sign in [1, -1] {
            let mut row: Row = unit(len, column);
            row[column] = sign;
            rows.push(row.clone());
            if !has_pairs {
                continue;
            }
            for other in 1..column {
                for other_sign in [1, -1] {
                    let mut pair: Row = row.clone();
                    pair[other] = other_sign;
                    rows.push(pair);
                }
            }
        }
    }
    rows
}

/// Whether every point of `a` is known to be in `b`.
pub(super) fn is_included(a: &Shape, b: &Shape) -> bool {
    let [a, b] = aligned(a, b);
    let holds = |row: &Row| if is_far(row) { a.satisfies(row, &mut 0) } else { a.plainly_satisfies(row) };
    b.constraints.lines.iter().all(|row| a.generators.satisfies(row, true))
        && b.constraints.rays.iter().all(holds)
        && b.deferred.iter().all(|row| a.satisfies(row, &mut 0))
}

/// The hull of the double descriptions of two shapes on the same variables.
pub(super) fn hull(a: &Shape, b: &Shape, work: &mut u64) -> Shape {
    let (large, small) = if a.generators.len() < b.generators.len() { (b, a) } else { (a, b) };
    let mut hull: Shape = large.clone();
    if hull.add_generators(&small.generators, work).is_some() {
        return hull;
    }
    *work += 4 * (a.weight() + b.weight());
    // Too large: keep the operands' own directions, each moved out until it holds for both.
    let candidates = a
        .constraints
        .half_spaces()
        .chain(b.constraints.half_spaces())
        .chain(directions(a.vars.len() + 1, false));
    let shared = |direction: Row| {
        let for_a: Row = a.support(&direction)?;
        let for_b: Row = b.support(&direction)?;
        if b.generators.satisfies(&for_a, false) {
            Some(for_a)
        } else if a.generators.satisfies(&for_b, false) {
            Some(for_b)
        } else {
            None
        }
    };
    let mut rays: Vec<_> = candidates.filter_map(shared).collect();
    rays.sort_by_key(|ray| ray[1..].iter().map(|entry| entry.unsigned_abs()).max());
    Shape::within(&a.vars, &System::of_rays(rays), work)
}

/// The equalities of the hull, and those inequalities of either shape that hold for both. It invents no
/// face, so it stays cheap in any number of dimensions.
#[cfg(feature = "analyzer")]
pub(super) fn rough_hull(a: &Shape, b: &Shape, work: &mut u64) -> Shape {
    let len = a.vars.len() + 1;
    // The equalities are what is left of all constraints when every generator is taken as a line.
    let mut kept = System::of_lines((0..len).map(|column| unit(len, column)).collect());
    let mut spanning: System = System::default();
    for generators in [&a.generators, &b.generators] {
        spanning.lines.extend(generators.lines.iter().chain(&generators.rays).cloned());
    }
    if super::cone::extend(&mut System::default(), &mut kept, &spanning, work).is_none() {
        kept.lines.clear();
    }
    *work += a.weight() + b.weight();
    kept.rays.extend(a.constraints.half_spaces().filter(|row| b.generators.satisfies(row, false)));
    kept.rays.extend(b.constraints.half_spaces().filter(|row| a.generators.satisfies(row, false)));
    Shape::within(&a.vars, &kept, work)
}

/// Halbwachs's widening, limited by thresholds. The shapes are on the same variables, and `new` includes
/// `old`. While it `is_early`, it also keeps bounds that `old` does not state, which could go on for ever.
pub(super) fn extrapolate(
    old: &Shape,
    new: &Shape,
    thresholds: &Thresholds,
    is_early: bool,
    work: &mut u64,
) -> Shape {
    *work +=
        (8 * (old.vars.len() + 2).pow(3) * (old.generators.len() + 8)) as u64 / if is_early { 2 } else { 8 };
    let mut candidates: Vec<Row> = old.constraints.half_spaces().collect();
    if is_early {
        candidates.extend(directions(old.vars.len() + 1, true).iter().filter_map(|row| old.support(row)));
    }
    let forms = thresholds.forms().cloned().chain(new.vars.iter().map(|var| Linear::from(*var)));
    for form in forms.flat_map(|form| [-&form, form]) {
        if let Some(value) = new.upper(&form).value()
            && let Some(limit) = thresholds.next_above(&form, value)
            && let Some((row, _)) = row_of(&new.vars, &(Linear::from(limit) - form))
        {
            candidates.push(row);
        }
    }
    candidates.retain(|row| new.generators.satisfies(row, false));
    let (far, rays): (Vec<Row>, Vec<Row>) = candidates.into_iter().partition(is_far);
    let mut wider: Shape =
        Shape::within(&new.vars, &System { lines: new.constraints.lines.clone(), rays }, work);
    for row in &old.deferred {
        if new.satisfies(row, work) {
            wider.defer(row.clone());
        }
    }
    if is_early {
        for row in new.deferred.iter().chain(&new.constraints.rays) {
            if let Some(limit) = at_machine_limit(row) {
                wider.defer(limit);
            }
        }
        for row in &new.deferred {
            if old.generators.satisfies(row, false) && !is_far(row) {
                wider.defer(row.clone());
            }
        }
    }
    for row in far {
        wider.defer(row);
    }
    wider
}

/// Drops the deferred inequalities that [`is_included`] would not confirm for `next`. It can give up on one
/// that holds, and a widening that kept that one would be asked for again and again.
pub(super) fn drop_unconfirmed(wider: &mut Shape, next: &Shape, work: &mut u64) {
    let mut next: Shape = next.clone();
    next.mention(wider.vars.iter().copied());
    wider.mention(next.vars.iter().copied());
    wider.deferred.retain(|row| next.satisfies(row, work));
}
