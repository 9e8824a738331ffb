//! The growing values of one case at a head: joins first, then widenings within the templates' bounds.

use super::cases::Case;
use super::metered::{Metered, Widening};
use super::splitting::{Splitting, Template};
use crate::domain::{Product, Thresholds};
use crate::linear::Constraint;
use crate::number::Bound;

pub(crate) struct Sequence {
    pub(super) case: Case,
    joins: u32,
    widened: Option<Widened>,
}

/// The value of the case is `unbounded` within the `rungs`. Each of those stops growing in the end.
struct Widened {
    widening: Widening,
    unbounded: Product,
    /// For each template, its bound and how often that has been raised.
    rungs: Vec<(Bound, u64)>,
}

impl Sequence {
    pub(super) fn new(case: Case) -> Self {
        Self { case, joins: 0, widened: None }
    }

    /// Covers `next` too. Returns whether that took anything.
    pub(super) fn grow(
        &mut self,
        work: &mut Metered,
        splitting: &Splitting,
        next: &Product,
        thresholds: &Thresholds,
    ) -> bool {
        let current: &mut Product = &mut self.case.value;
        if work.includes(current, next) {
            return false;
        }
        if self.joins < splitting.delay || work.is_exhausted() {
            self.joins += 1;
            *current = work.hull(current, next, false);
            return true;
        }
        let templates: &[Template] = &splitting.templates;
        let widened: &mut Widened =
            self.widened.get_or_insert_with(|| Widened::new(work, templates, current));
        let has_widened: bool = work.widen(&mut widened.widening, &mut widened.unbounded, next, thresholds);
        let has_climbed: bool = widened.climb(work, templates, next);
        if has_widened || has_climbed {
            *current = widened.value(work, templates);
        }
        has_widened || has_climbed
    }
}

impl Widened {
    fn new(work: &mut Metered, templates: &[Template], first: &Product) -> Self {
        let rungs =
            templates.iter().map(|template| (work.bounds(first, &template.form).upper_bound, 0)).collect();
        Self { widening: first.clone().into(), unbounded: first.clone(), rungs }
    }

    /// Raises the bounds that `next` exceeds. Returns whether there were any.
    fn climb(&mut self, work: &mut Metered, templates: &[Template], next: &Product) -> bool {
        let mut has_climbed: bool = false;
        for (Template { form, ladder }, (bound, climbs)) in templates.iter().zip(&mut self.rungs) {
            let needed: Bound = work.bounds(next, form).upper_bound;
            if needed > *bound {
                has_climbed = true;
                *climbs += 1;
                *bound = match needed.value() {
                    Some(value) if *climbs <= ladder.height() => Bound::AtMost(ladder.rung_above(value)),
                    _ => Bound::Infinite,
                };
            }
        }
        has_climbed
    }

    fn value(&self, work: &mut Metered, templates: &[Template]) -> Product {
        if templates.is_empty() {
            return self.unbounded.clone();
        }
        let bounds = templates.iter().zip(&self.rungs);
        let faces: Vec<Constraint> =
            bounds.map(|(template, (bound, _))| Constraint::bounded(template.form.clone(), bound)).collect();
        work.restricted(&self.unbounded, &faces).unwrap_or_else(|| self.unbounded.clone())
    }
}
