//! A trie with its latest changes kept beside it.
//!
//! A branch or a loop body mostly changes a few entries of a state that others share. Written into the
//! trie, each change would copy a path, and each comparison would walk it again. Held in a small
//! buffer, they cost the same however large the trie is, and the trie itself stays shared.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::domain::trie::Trie;

const CAPACITY: usize = 3;

/// The key of a free place in the buffer. No entry may have it.
const FREE: u32 = u32::MAX;

#[derive(Debug, Clone)]
pub(super) struct BufferedTrie<T> {
    trie: Trie<T>,
    /// The keys whose entries in the trie are out of date, and then free places.
    keys: [u32; CAPACITY],
    /// `None` for an entry that was removed.
    values: [Option<Arc<T>>; CAPACITY],
}

impl<T> Default for BufferedTrie<T> {
    fn default() -> Self {
        Self { trie: Trie::Empty, keys: [FREE; CAPACITY], values: [const { None }; CAPACITY] }
    }
}

impl<T: Clone + Default> BufferedTrie<T> {
    #[inline]
    fn place(&self, key: u32) -> Option<usize> {
        self.keys.iter().position(|own| *own == key)
    }

    #[inline]
    pub(super) fn get(&self, key: u32) -> Option<&Arc<T>> {
        match self.place(key) {
            Some(at) => self.values[at].as_ref(),
            None => self.trie.get(key),
        }
    }

    /// Where a change to `key` goes: its place in the buffer, or `None` for the trie.
    #[inline]
    fn place_for_change(&mut self, key: u32) -> Option<usize> {
        if let Some(at) = self.place(key) {
            return Some(at);
        }
        if self.trie.is_shared()
            && let Some(at) = self.place(FREE)
        {
            self.keys[at] = key;
            self.values[at] = self.trie.get(key).cloned();
            return Some(at);
        }
        if self.keys[0] != FREE {
            self.flush();
        }
        None
    }

    fn flush(&mut self) {
        for (key, value) in self.keys.iter_mut().zip(&mut self.values) {
            match value.take() {
                Some(value) => self.trie.share(*key, value),
                None if *key != FREE => self.trie.remove(*key),
                None => {}
            }
            *key = FREE;
        }
    }

    /// The value for `key`, unshared, and made first if there is none.
    #[inline]
    pub(super) fn entry(&mut self, key: u32) -> &mut T {
        match self.place_for_change(key) {
            Some(at) => Arc::make_mut(self.values[at].get_or_insert_default()),
            None => self.trie.entry(key),
        }
    }

    pub(super) fn remove(&mut self, key: u32) {
        match self.place_for_change(key) {
            Some(at) => self.values[at] = None,
            None => self.trie.remove(key),
        }
    }

    /// A number that no key exceeds, unless there is no key.
    pub(super) fn key_limit(&self) -> Option<u32> {
        self.keys.into_iter().filter(|key| *key != FREE).chain(self.trie.last_key()).max()
    }

    /// Visits, in key order, the entries that the two do not share physically.
    #[inline]
    pub(super) fn differences<'a>(
        &'a self,
        other: &'a Self,
        mut visit: impl FnMut(u32, Option<&'a T>, Option<&'a T>),
    ) {
        let mut buffered = SmallVec::<[u32; 2 * CAPACITY]>::new();
        for key in self.keys.into_iter().chain(other.keys) {
            if key != FREE && !buffered.contains(&key) {
                buffered.push(key);
            }
        }
        buffered.sort_unstable();
        let mut compare = |key: u32, own: Option<&'a Arc<T>>, others: Option<&'a Arc<T>>| {
            if own.map(Arc::as_ptr) != others.map(Arc::as_ptr) {
                visit(key, own.map(|own| &**own), others.map(|others| &**others));
            }
        };
        let mut pending = buffered.iter().copied().peekable();
        if !self.trie.is_shared_with(&other.trie) {
            self.trie.differences(&other.trie, &mut |key, own, others| {
                while let Some(earlier) = pending.next_if(|earlier| *earlier < key) {
                    compare(earlier, self.get(earlier), other.get(earlier));
                }
                if pending.peek() != Some(&key) {
                    compare(key, own, others);
                }
            });
        }
        for key in pending {
            compare(key, self.get(key), other.get(key));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        /// Each step changes one version, after perhaps overwriting it with another.
        #[test]
        fn every_version_keeps_its_own_entries(
            steps in prop::collection::vec((0..3usize, 0..9usize, 0..24u32, prop::option::weighted(0.7, any::<u8>())), 0..60),
        ) {
            let mut versions: [(BufferedTrie<u8>, BTreeMap<u32, u8>); 3] = Default::default();
            for (target, source, key, value) in steps {
                if let Some(source) = versions.get(source).cloned() {
                    versions[target] = source;
                }
                let (trie, model) = &mut versions[target];
                if let Some(value) = value {
                    *trie.entry(key) = value;
                    model.insert(key, value);
                } else {
                    trie.remove(key);
                    model.remove(&key);
                }
                prop_assert!(model.keys().all(|key| Some(*key) <= trie.key_limit()));

                let [(a, model_a), (b, model_b), _] = &versions;
                let mut visited = Vec::new();
                a.differences(b, |key, in_a, in_b| {
                    assert_eq!((in_a, in_b), (model_a.get(&key), model_b.get(&key)));
                    visited.push(key);
                });
                prop_assert!(visited.is_sorted_by(|a, b| a < b));
                for key in 0..24 {
                    prop_assert_eq!(a.get(key).map(|value| &**value), model_a.get(&key));
                    prop_assert!(model_a.get(&key) == model_b.get(&key) || visited.contains(&key));
                }
            }
        }
    }
}
