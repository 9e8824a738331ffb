//! Zones: octagons that keep no bound on a sum.

use std::collections::BTreeSet;

use super::{Domain, Octagon, Thresholds, Widening};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};

/// A set of states described by constraints of the form `x - y <= c` and `±x <= c`.
///
/// A join, a widening and an operation on any other form cost as much as [`Octagon::constraints`]. The rest
/// cost what they do on an octagon.
#[derive(Clone, Default)]
pub struct Zone(pub(super) Octagon);

/// What [`Domain::widen`] remembers for a [`Zone`].
#[derive(Debug, Clone)]
pub struct ZoneWidening {
    octagons: Widening,
    current: Octagon,
}

impl From<Zone> for ZoneWidening {
    fn from(start: Zone) -> Self {
        Self { octagons: start.0.clone().into(), current: start.0 }
    }
}

/// Whether a constraint on `form` is one that zones have, and so leaves a zone a zone.
fn is_difference(form: &Linear) -> bool {
    match form.terms() {
        [] | [_] => true,
        [(_, a), (_, b)] => *a == -b,
        _ => false,
    }
}

impl Zone {
    /// The smallest zone around an octagon.
    fn around(octagon: &Octagon) -> Self {
        let vars: BTreeSet<Var> = linked_to_sums(&octagon.constraints());
        let mut zone: Octagon = octagon.clone();
        for var in &vars {
            zone.forget(*var);
        }
        for var in &vars {
            let differences = vars.range(..var).map(|earlier| *var - *earlier);
            for form in [Linear::from(*var)].into_iter().chain(differences) {
                let range: Interval = octagon.bounds(&form);
                zone.assume(Constraint::bounded(-&form, &range.negated_lower));
                zone.assume(Constraint::bounded(form, &range.upper_bound));
            }
        }
        Self(zone)
    }
}

/// The variables from which a chain of constraints leads to one on a sum.
fn linked_to_sums(constraints: &[Constraint]) -> BTreeSet<Var> {
    let mut linked: BTreeSet<Var> = BTreeSet::new();
    loop {
        let known: usize = linked.len();
        for form in constraints.iter().map(Constraint::form) {
            if !is_difference(form) || form.vars().any(|var| linked.contains(&var)) {
                linked.extend(form.vars());
            }
        }
        if linked.len() == known {
            return linked;
        }
    }
}

impl Domain for Zone {
    type Iterate = ZoneWidening;

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        self.0.is_included_in(&other.0)
    }

    fn join(&self, other: &Self) -> Self {
        Self::around(&self.0.join(&other.0))
    }

    fn widen(iterate: &mut ZoneWidening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if next.0.is_included_in(&iterate.current) {
            return None;
        }
        let wider: Self = Self::around(&iterate.octagons.widen(&next.0, thresholds)?);
        iterate.current = wider.0.clone();
        Some(wider)
    }

    fn assume(&mut self, constraint: &Constraint) {
        self.0.assume(constraint);
        if !is_difference(constraint.form()) {
            *self = Self::around(&self.0);
        }
    }

    fn forget(&mut self, var: Var) {
        self.0.forget(var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        self.0.assign_within(var, form, spread);
        let is_copy: bool = matches!(form.terms(), [(_, factor)] if *factor == Number::ONE);
        if !is_copy && !form.terms().is_empty() {
            *self = Self::around(&self.0);
        }
    }

    fn bounds(&self, form: &Linear) -> Interval {
        self.0.bounds(form)
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        self.0.constraints_on(vars)
    }

    fn stored_cells(&self) -> usize {
        self.0.stored_cells()
    }
}
