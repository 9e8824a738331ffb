//! The formats, and the settings that they share.

/// A way to write a [`Report`](crate::Report).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// The checks that are not proved, then one line of counts.
    Summary,
    /// Every invariant and check, as one line of JSON.
    Json,
    /// An SMT-LIB 2 script in which a solver must answer `unsat` to every query.
    Smt2,
}

/// A format and its settings.
#[derive(Debug, Clone)]
#[must_use]
pub struct Presentation {
    pub(crate) format: Format,
}

impl Presentation {
    /// The whole report, without colour.
    pub fn new(format: Format) -> Self {
        Self { format }
    }

    /// If not, [`Options::keep_invariants`](crate::Options::keep_invariants) can be turned off.
    pub fn needs_invariants(&self) -> bool {
        self.format != Format::Summary
    }
}
