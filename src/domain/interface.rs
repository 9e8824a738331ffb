//! One public face for every domain: [`Numerical`], the standard traits, and the methods that [`Octagon`]
//! has without any trait in scope.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::numerical::mentioned_by;
use super::{
    Congruences, Constants, DenseOctagon, Domain, Element, Intervals, Numerical, Octagon, Polyhedron,
    RenameError, Signs, Zone,
};
use crate::linear::{Constraint, Linear, Var, write_conjunction};
use crate::number::Interval;

impl Numerical for Octagon {
    fn variables(&self) -> Vec<Var> {
        self.variables()
    }

    fn constrains(&self, var: Var) -> bool {
        self.constrains(var)
    }

    fn meet(&self, other: &Self) -> Self {
        self.meet(other)
    }

    fn narrow(&self, other: &Self) -> Self {
        self.narrow(other)
    }

    fn rename(&mut self, pairs: &[(Var, Var)]) -> Result<(), RenameError> {
        self.rename(pairs)
    }
}

impl Numerical for Zone {
    fn variables(&self) -> Vec<Var> {
        self.0.variables()
    }

    fn constrains(&self, var: Var) -> bool {
        self.0.constrains(var)
    }

    fn meet(&self, other: &Self) -> Self {
        Self(self.0.meet(&other.0))
    }
}

impl Numerical for DenseOctagon {
    fn variables(&self) -> Vec<Var> {
        mentioned_by(&self.constraints_on(&self.variables()))
    }
}

impl Numerical for Intervals {
    fn variables(&self) -> Vec<Var> {
        self.variables()
    }

    fn constrains(&self, var: Var) -> bool {
        !self.is_empty() && self.bounds(&var.into()) != Interval::ALL
    }
}

impl Numerical for Signs {
    fn variables(&self) -> Vec<Var> {
        self.0.variables()
    }
}

impl Numerical for Constants {
    fn variables(&self) -> Vec<Var> {
        self.0.variables()
    }
}

impl Numerical for Polyhedron {
    fn variables(&self) -> Vec<Var> {
        mentioned_by(&self.constraints_on(self.vars()))
    }
}

impl Numerical for Congruences {
    fn variables(&self) -> Vec<Var> {
        mentioned_by(&self.constraints_on(self.vars()))
    }

    fn entails(&self, constraint: impl Borrow<Constraint>) -> bool {
        self.implies(constraint.borrow()) || super::entails(self, constraint.borrow())
    }
}

/// Hashes answers to queries, since equal sets may be stored in different ways.
fn hash_set(set: &impl Numerical, hasher: &mut impl Hasher) {
    set.is_empty().hash(hasher);
    let vars: Vec<Var> = set.variables();
    vars.hash(hasher);
    for var in &vars {
        set.bounds(&(*var).into()).hash(hasher);
    }
    for pair in vars.windows(2) {
        set.bounds(&(pair[0] - pair[1])).hash(hasher);
    }
}

macro_rules! order_and_hash {
    ($([$($generics:tt)*] $domain:ty),*) => {$(
        /// Inclusion.
        impl<$($generics)*> PartialOrd for $domain {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                match (self.is_included_in(other), other.is_included_in(self)) {
                    (true, true) => Some(Ordering::Equal),
                    (true, false) => Some(Ordering::Less),
                    (false, true) => Some(Ordering::Greater),
                    (false, false) => None,
                }
            }

            fn le(&self, other: &Self) -> bool {
                self.is_included_in(other)
            }

            fn ge(&self, other: &Self) -> bool {
                other.is_included_in(self)
            }
        }

        impl<$($generics)*> Hash for $domain {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                hash_set(self, hasher);
            }
        }
    )*};
}
order_and_hash!([] Octagon);

macro_rules! like_an_octagon {
    ($([$($generics:tt)*] $name:literal $domain:ty),*) => {$(
        impl<$($generics)*> $domain {
            /// All states.
            pub fn new() -> Self {
                Self::default()
            }

            /// No state.
            pub fn empty() -> Self {
                Numerical::bottom()
            }

            /// See [`Domain::is_empty`].
            pub fn is_empty(&self) -> bool {
                Domain::is_empty(self)
            }

            /// See [`Domain::assume`].
            pub fn assume(&mut self, constraint: impl Borrow<Constraint>) {
                Domain::assume(self, constraint.borrow());
            }

            /// See [`Numerical::assign`].
            pub fn assign(&mut self, var: Var, value: impl Into<Linear>) {
                Numerical::assign(self, var, value);
            }

            /// See [`Domain::assign_within`].
            pub fn assign_within(&mut self, var: Var, value: impl Into<Linear>, spread: &Interval) {
                Domain::assign_within(self, var, &value.into(), spread);
            }

            /// See [`Domain::forget`].
            pub fn forget(&mut self, var: Var) {
                Domain::forget(self, var);
            }

            /// See [`Numerical::rename`].
            ///
            /// # Errors
            /// If the pairs are no renaming.
            pub fn rename(&mut self, pairs: &[(Var, Var)]) -> Result<(), RenameError> {
                Numerical::rename(self, pairs)
            }

            /// See [`Domain::join`].
            #[must_use]
            pub fn join(&self, other: &Self) -> Self {
                Domain::join(self, other)
            }

            /// See [`Numerical::meet`].
            #[must_use]
            pub fn meet(&self, other: &Self) -> Self {
                Numerical::meet(self, other)
            }

            /// See [`Numerical::narrow`].
            #[must_use]
            pub fn narrow(&self, other: &Self) -> Self {
                Numerical::narrow(self, other)
            }

            /// See [`Domain::is_included_in`].
            pub fn is_included_in(&self, other: &Self) -> bool {
                Domain::is_included_in(self, other)
            }

            /// See [`Numerical::entails`].
            pub fn entails(&self, constraint: impl Borrow<Constraint>) -> bool {
                Numerical::entails(self, constraint)
            }

            /// See [`Domain::bounds`].
            pub fn bounds(&self, form: impl Into<Linear>) -> Interval {
                Domain::bounds(self, &form.into())
            }

            /// See [`Numerical::variables`].
            pub fn variables(&self) -> Vec<Var> {
                Numerical::variables(self)
            }

            /// See [`Numerical::constraints`].
            pub fn constraints(&self) -> Vec<Constraint> {
                Numerical::constraints(self)
            }
        }

        order_and_hash!([$($generics)*] $domain);

        /// Each is known to include the other.
        impl<$($generics)*> PartialEq for $domain {
            fn eq(&self, other: &Self) -> bool {
                self.is_included_in(other) && other.is_included_in(self)
            }
        }

        impl<$($generics)*> Eq for $domain {}

        /// Assumes each constraint in turn.
        impl<$($generics)*> Extend<Constraint> for $domain {
            fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
                for constraint in constraints {
                    self.assume(constraint);
                }
            }
        }

        impl<$($generics)*> FromIterator<Constraint> for $domain {
            fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Self {
                let mut set: Self = Self::new();
                set.extend(constraints);
                set
            }
        }

        impl<$($generics)*> fmt::Display for $domain {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write_conjunction(f, self.constraints())
            }
        }

        impl<$($generics)*> fmt::Debug for $domain {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", $name)
            }
        }

        /// It is stored as its constraints, as an octagon is.
        #[cfg(feature = "serde")]
        impl<$($generics)*> serde::Serialize for $domain {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(self.constraints())
            }
        }

        #[cfg(feature = "serde")]
        impl<'de, $($generics)*> serde::Deserialize<'de> for $domain {
            fn deserialize<S: serde::Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
                <Vec<Constraint> as serde::Deserialize>::deserialize(deserializer).map(Self::from_iter)
            }
        }
    )*};
}
like_an_octagon!(
    [] "Signs" Signs,
    [] "Constants" Constants,
    [] "Congruences" Congruences,
    [] "Zone" Zone,
    [] "Polyhedron" Polyhedron,
    [D: Numerical] "Element" Element<D>
);
