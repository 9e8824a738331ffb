//! The list of a run's choices.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use crate::number::Number;

/// Thousands of failing runs may each branch off one long run, so they share its choices.
/// Dereferencing makes a copy of the whole list; the inherent methods do not.
#[derive(Debug, Clone, Default)]
pub(crate) struct Choices {
    trunk: Arc<[Number]>,
    /// How many of the trunk's choices come first.
    shared: usize,
    own: Vec<Number>,
    whole: OnceLock<Vec<Number>>,
}

impl Choices {
    pub(super) fn branching(trunk: &Arc<[Number]>, shared: usize, own: Vec<Number>) -> Self {
        Self { trunk: Arc::clone(trunk), shared, own, whole: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.shared + self.own.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Number> + Clone {
        self.trunk[..self.shared].iter().chain(&self.own)
    }
}

impl From<Vec<Number>> for Choices {
    fn from(own: Vec<Number>) -> Self {
        Self { own, ..Self::default() }
    }
}

impl Deref for Choices {
    type Target = [Number];

    fn deref(&self) -> &[Number] {
        if self.shared == 0 { &self.own } else { self.whole.get_or_init(|| self.iter().cloned().collect()) }
    }
}

impl PartialEq for Choices {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Choices {}

impl serde::Serialize for Choices {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
