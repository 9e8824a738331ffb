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
}

impl DomainName {
    pub(crate) fn kind(self) -> DomainKind {
        match self {
            Self::Octagon => DomainKind::Octagon,
            Self::DenseOctagon => DomainKind::DenseOctagon,
            Self::Interval => DomainKind::Interval,
        }
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no domain is hidden").get_name().to_owned()
    }
}
