//! The variables that stand for products. All slices of a program share them, so that a report can name them.

use std::collections::BTreeMap;

use crate::cfg::Layout;
use crate::linear::Var;
use crate::program::FunctionId;

/// Products come after every temporary.
const FIRST_INDEX: u32 = 1 << 31;

/// The two variables of a product, the smaller first.
pub(crate) type Factors = (Var, Var);

pub(super) struct ProductNames(BTreeMap<(FunctionId, Factors), Var>);

impl ProductNames {
    /// Starts with the products that an earlier escalation left in the layouts.
    pub(super) fn new(layouts: &[Layout]) -> Self {
        let mut names: BTreeMap<(FunctionId, Factors), Var> = BTreeMap::new();
        for (layout, function) in layouts.iter().zip((0..).map(FunctionId)) {
            names.extend(layout.products().map(|(var, factors)| ((function, factors), var)));
        }
        Self(names)
    }

    pub(super) fn name(&mut self, function: FunctionId, factors: Factors) -> Var {
        let next = Var::int(FIRST_INDEX + self.0.len() as u32);
        *self.0.entry((function, factors)).or_insert(next)
    }

    pub(super) fn into_list(self) -> Vec<(FunctionId, Var, Factors)> {
        self.0.into_iter().map(|((function, factors), var)| (function, var, factors)).collect()
    }
}
