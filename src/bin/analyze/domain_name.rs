//! The domains, as the command line names them.

use clap::ValueEnum;
use sparse_octagons::DomainKind;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DomainName {
    /// Sparse octagons
    Octagon,
    /// The textbook matrix: the same results, more slowly
    DenseOctagon,
    /// One range for each variable
    Interval,
    /// The sign of each variable
    Sign,
    /// The value of each variable that has only one
    Constant,
    /// Remainders, and linear equalities
    Congruence,
    /// Ranges of variables and of their differences
    Zone,
    /// Any linear inequalities
    Polyhedra,
}

impl DomainName {
    pub(crate) fn kind(self) -> DomainKind {
        match self {
            Self::Octagon => DomainKind::Octagon,
            Self::DenseOctagon => DomainKind::DenseOctagon,
            Self::Interval => DomainKind::Interval,
            Self::Sign => DomainKind::Sign,
            Self::Constant => DomainKind::Constant,
            Self::Congruence => DomainKind::Congruence,
            Self::Zone => DomainKind::Zone,
            Self::Polyhedra => DomainKind::Polyhedra,
        }
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no domain is hidden").get_name().to_owned()
    }
}
