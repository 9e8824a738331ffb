//! Where to put variables so that octagons are fast, for callers that choose their indices.

use super::group::GROUP_SIZE;

const GROUP: usize = GROUP_SIZE as usize;

/// Chooses the first index of each family of related variables, in turn. The indices that it skips
/// cost nothing, and no choice changes a result.
#[derive(Debug, Default)]
pub(crate) struct Spacing {
    /// Whether the last family spans several groups. Its last one has many tiles, which a small
    /// family should not have to walk past.
    follows_large_family: bool,
}

impl Spacing {
    /// Where a family of `size` variables should begin, given the first index that is free.
    pub(crate) fn start(&mut self, first_free: usize, size: usize) -> usize {
        let fits = !self.follows_large_family && first_free % GROUP + size <= GROUP;
        self.follows_large_family = size > GROUP;
        if fits { first_free } else { self.finish(first_free) }
    }

    /// Where variables that belong to no family should begin.
    pub(crate) fn finish(&self, first_free: usize) -> usize {
        first_free.next_multiple_of(GROUP)
    }
}
