//! The six comparisons, and what each means.

use std::cmp::Ordering;

use crate::linear::{Constraint, Linear};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Comparison {
    /// Whether it holds of two sides that are in this order.
    #[inline]
    pub(crate) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt => order.is_lt(),
            Self::Le => order.is_le(),
            Self::Gt => order.is_gt(),
            Self::Ge => order.is_ge(),
        }
    }

    /// The comparison that holds just where this one does not.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// That it holds of two sides whose difference, left minus right, is given.
    pub(crate) fn constraint(self, difference: &Linear) -> Constraint {
        match self {
            Self::Eq => difference.equals(0),
            Self::Ne => difference.differs_from(0),
            Self::Lt => difference.below(0),
            Self::Le => difference.at_most(0),
            Self::Gt => difference.above(0),
            Self::Ge => difference.at_least(0),
        }
    }

    /// How both languages write it.
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        }
    }
}
