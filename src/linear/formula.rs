//! Disjunctions of conjunctions: how states cross from one function or one analysis to another.

use super::{Constraint, Var};

/// Holds when all the constraints of some case do. With no case it is false.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Formula {
    pub(crate) cases: Vec<Vec<Constraint>>,
}

impl Formula {
    pub(crate) const FALSE: Self = Self { cases: Vec::new() };

    pub(crate) fn all(constraints: Vec<Constraint>) -> Self {
        Self { cases: vec![constraints] }
    }

    /// Each pair is an old name and a new one; every variable of the formula has one.
    pub(crate) fn renamed(&self, pairs: impl Iterator<Item = (Var, Var)>) -> Self {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort();
        let rename = |var| pairs[pairs.partition_point(|(old, _)| *old < var)].1;
        let rename_case =
            |case: &Vec<Constraint>| case.iter().map(|constraint| constraint.substitute(rename)).collect();
        Self { cases: self.cases.iter().map(rename_case).collect() }
    }
}
