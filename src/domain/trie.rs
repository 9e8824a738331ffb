//! A persistent map from integers, whose versions can be compared at the cost of what differs.
//!
//! It is a radix trie in which every branch has at least two children, so the shape depends only
//! on the keys. A change copies the shared nodes on one path and updates the others in place.

use std::sync::Arc;

const DIGIT_BITS: u8 = 3;
const FANOUT: usize = 1 << DIGIT_BITS;

#[derive(Debug, Default)]
pub(crate) enum Trie<T> {
    #[default]
    Empty,
    Leaf(u32, Arc<T>),
    Branch(Place, Arc<[Trie<T>; FANOUT]>),
}

use Trie::{Branch, Empty, Leaf};

/// The keys that agree with `first` above their lowest `width` bits.
/// It is packed so that a node takes two machine words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed)]
pub(crate) struct Place {
    first: u32,
    width: u8,
}

impl Place {
    fn covers(self, key: u32) -> bool {
        u64::from(key ^ self.first) >> self.width == 0
    }

    fn slot(self, key: u32) -> usize {
        (key >> (self.width - DIGIT_BITS)) as usize % FANOUT
    }

    /// The smallest branch that tells two different keys apart.
    fn between(a: u32, b: u32) -> Self {
        let width = ((a ^ b).ilog2() as u8 / DIGIT_BITS + 1) * DIGIT_BITS;
        Self { first: (u64::from(a) >> width << width) as u32, width }
    }
}

impl<T> Clone for Trie<T> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Empty => Empty,
            Leaf(key, value) => Leaf(*key, value.clone()),
            Branch(place, children) => Branch(*place, children.clone()),
        }
    }
}

impl<T> Trie<T> {
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Empty)
    }

    fn place(&self) -> Option<Place> {
        match self {
            Empty => None,
            Leaf(key, _) => Some(Place { first: *key, width: 0 }),
            Branch(place, _) => Some(*place),
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> Option<&Arc<T>> {
        let mut node = self;
        loop {
            match node {
                Branch(place, children) => node = &children[place.slot(key)],
                Leaf(own, value) if *own == key => return Some(value),
                _ => return None,
            }
        }
    }

    /// Whether another version has the same root, so that a change would copy a whole path.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        matches!(self, Branch(_, children) if Arc::strong_count(children) > 1)
    }

    /// The greatest key.
    pub(crate) fn last_key(&self) -> Option<u32> {
        match self {
            Empty => None,
            Leaf(key, _) => Some(*key),
            Branch(_, children) => children.iter().rev().find_map(Self::last_key),
        }
    }

    /// The value for `key`, unshared.
    pub(crate) fn get_mut(&mut self, key: u32) -> Option<&mut T>
    where
        T: Clone,
    {
        self.get(key)?;
        let Leaf(_, value) = self.slot_mut(key) else { unreachable!("the key has a leaf") };
        Some(Arc::make_mut(value))
    }

    /// The leaf for `key`, or the empty node where it belongs, which the caller must fill.
    fn slot_mut(&mut self, key: u32) -> &mut Self {
        let mut node = self;
        loop {
            if let Some(own) = node.place().filter(|place| !place.covers(key)) {
                let place = Place::between(own.first, key);
                let mut children = [const { Empty }; FANOUT];
                children[place.slot(own.first)] = std::mem::replace(node, Empty);
                *node = Branch(place, Arc::new(children));
            }
            match node {
                Branch(place, children) => node = &mut Arc::make_mut(children)[place.slot(key)],
                _ => return node,
            }
        }
    }

    pub(crate) fn share(&mut self, key: u32, value: Arc<T>) {
        *self.slot_mut(key) = Leaf(key, value);
    }

    /// Overwrites the old value where it is, unless another version shares it.
    #[inline]
    pub(crate) fn insert(&mut self, key: u32, value: &T)
    where
        T: Clone,
    {
        let slot = self.slot_mut(key);
        if let Leaf(_, old) = slot
            && let Some(old) = Arc::get_mut(old)
        {
            return old.clone_from(value);
        }
        *slot = Leaf(key, Arc::new(value.clone()));
    }

    /// The value for `key`, unshared, and made first if there is none.
    pub(crate) fn entry(&mut self, key: u32) -> &mut T
    where
        T: Clone + Default,
    {
        let slot = self.slot_mut(key);
        if slot.is_empty() {
            *slot = Leaf(key, Arc::default());
        }
        let Leaf(_, value) = slot else { unreachable!("a slot is a leaf or empty") };
        Arc::make_mut(value)
    }

    pub(crate) fn remove(&mut self, key: u32) {
        match self {
            Leaf(own, _) if *own == key => *self = Empty,
            Branch(place, children) if place.covers(key) => {
                let children = Arc::make_mut(children);
                children[place.slot(key)].remove(key);
                let mut remaining = children.iter_mut().filter(|child| !child.is_empty());
                if let (Some(only), None) = (remaining.next(), remaining.next()) {
                    *self = std::mem::replace(only, Empty);
                }
            }
            _ => {}
        }
    }

    /// Visits the entries in key order.
    pub(crate) fn for_each<'a>(&'a self, visit: &mut impl FnMut(u32, &'a Arc<T>)) {
        match self {
            Empty => {}
            Leaf(key, value) => visit(*key, value),
            Branch(_, children) => {
                children.iter().filter(|child| !child.is_empty()).for_each(|child| child.for_each(visit));
            }
        }
    }

    /// The first answer that `visit` gives, in key order.
    fn find_map<R>(&self, visit: &mut impl FnMut(u32, &T) -> Option<R>) -> Option<R> {
        match self {
            Empty => None,
            Leaf(key, value) => visit(*key, value),
            Branch(_, children) => children.iter().find_map(|child| child.find_map(visit)),
        }
    }

    /// Visits, in key order, the entries that the two maps do not share physically.
    pub(crate) fn differences<'a>(
        &'a self,
        other: &'a Self,
        visit: &mut impl FnMut(u32, Option<&'a Arc<T>>, Option<&'a Arc<T>>),
    ) {
        match (self, other) {
            (Empty, _) => other.for_each(&mut |key, value| visit(key, None, Some(value))),
            (_, Empty) => self.for_each(&mut |key, value| visit(key, Some(value), None)),
            (Leaf(key, a), Leaf(same, b)) if key == same => {
                if !Arc::ptr_eq(a, b) {
                    visit(*key, Some(a), Some(b));
                }
            }
            (Branch(place, a), Branch(same, b)) if place == same => {
                for (a, b) in a.iter().zip(b.iter()).filter(|(a, b)| !a.is_shared_with(b)) {
                    a.differences(b, visit);
                }
            }
            _ => {
                let around = |a: Place, b: Place| match (a.covers(b.first), b.covers(a.first)) {
                    (true, _) if a.width > b.width => a,
                    (_, true) => b,
                    _ => Place::between(a.first, b.first),
                };
                let Some(place) = self.place().zip(other.place()).map(|(a, b)| around(a, b)) else { return };
                for slot in 0..FANOUT {
                    match (self.part(place, slot), other.part(place, slot)) {
                        (Some(a), Some(b)) if a.is_shared_with(b) => {}
                        (Some(a), Some(b)) => a.differences(b, visit),
                        (Some(a), None) => a.for_each(&mut |key, value| visit(key, Some(value), None)),
                        (None, Some(b)) => b.for_each(&mut |key, value| visit(key, None, Some(value))),
                        (None, None) => {}
                    }
                }
            }
        }
    }

    #[inline]
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Empty, Empty) => true,
            (Leaf(key, a), Leaf(same, b)) => key == same && Arc::ptr_eq(a, b),
            (Branch(_, a), Branch(_, b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// What this node, which lies within `place`, has in one of that place's slots.
    fn part(&self, place: Place, slot: usize) -> Option<&Self> {
        match self {
            Branch(own, children) if *own == place => Some(&children[slot]),
            _ => self.place().is_some_and(|own| place.slot(own.first) == slot).then_some(self),
        }
    }
}

/// A persistent set of integers, with a bit for each in leaves of 64.
#[derive(Debug, Clone, Default)]
pub(crate) struct KeySet(Trie<u64>);

impl KeySet {
    pub(crate) const EMPTY: Self = Self(Empty);

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn insert(&mut self, key: u32) {
        *self.0.entry(key / u64::BITS) |= 1 << (key % u64::BITS);
    }

    pub(crate) fn remove(&mut self, key: u32) {
        let (leaf, bit) = (key / u64::BITS, 1 << (key % u64::BITS));
        match self.0.get(leaf).map(|bits| **bits & !bit) {
            Some(0) => self.0.remove(leaf),
            Some(rest) => self.0.insert(leaf, &rest),
            None => {}
        }
    }

    /// The first key that passes `test`, which sees them in order.
    #[inline]
    pub(crate) fn find(&self, mut test: impl FnMut(u32) -> bool) -> Option<u32> {
        self.0.find_map(&mut |leaf, bits| {
            let mut rest = *bits;
            while rest != 0 {
                let key = leaf * u64::BITS + rest.trailing_zeros();
                if test(key) {
                    return Some(key);
                }
                rest &= rest - 1;
            }
            None
        })
    }

    /// Visits the keys in order.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(u32)) {
        self.find(|key| {
            visit(key);
            false
        });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::seeded;

    type Edits = Vec<(u32, Option<u8>)>;

    fn edits() -> impl Strategy<Value = Edits> {
        let key = prop_oneof![0..20u32, 0..600u32, (0..3u32).prop_map(|low| u32::MAX - low), any::<u32>()];
        prop::collection::vec((key, prop::option::weighted(0.7, any::<u8>())), 0..40)
    }

    fn edited(start: &(Trie<u8>, BTreeMap<u32, u8>), edits: &Edits) -> (Trie<u8>, BTreeMap<u32, u8>) {
        let (mut trie, mut model) = start.clone();
        for &(key, value) in edits {
            if let Some(value) = value {
                *trie.entry(key) = value;
                model.insert(key, value);
            } else {
                trie.remove(key);
                model.remove(&key);
            }
        }
        (trie, model)
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_set_holds_what_was_inserted_last(edits in edits()) {
            let (trie, model) = edited(&Default::default(), &edits);
            let mut set = KeySet::EMPTY;
            for (key, value) in edits {
                if value.is_some() { set.insert(key) } else { set.remove(key) }
            }
            let mut listed = Vec::new();
            set.for_each(|key| listed.push(key));
            prop_assert_eq!((set.is_empty(), trie.last_key()), (model.is_empty(), listed.last().copied()));
            prop_assert_eq!(set.find(|key| key % 2 == 1), model.keys().copied().find(|key| key % 2 == 1));
            prop_assert_eq!(listed, Vec::from_iter(model.into_keys()));
        }

        #[test]
        fn versions_differ_only_where_edited(base in edits(), left in edits(), right in edits()) {
            let common = edited(&Default::default(), &base);
            let ((a, model_a), (b, model_b)) = (edited(&common, &left), edited(&common, &right));
            let mut listed = Vec::new();
            a.for_each(&mut |key, value| listed.push((key, **value)));
            prop_assert_eq!(listed, Vec::from_iter(model_a.clone()));

            let mut visited = Vec::new();
            a.differences(&b, &mut |key, in_a, in_b| {
                assert_eq!((in_a.map(|v| &**v), in_b.map(|v| &**v)), (model_a.get(&key), model_b.get(&key)));
                visited.push(key);
            });
            let touched: BTreeSet<_> = left.iter().chain(&right).map(|(key, _)| *key).collect();
            prop_assert!(visited.is_sorted_by(|a, b| a < b) && visited.iter().all(|key| touched.contains(key)));
            for key in touched {
                prop_assert_eq!(a.get(key).map(|value| &**value), model_a.get(&key));
                prop_assert!(model_a.get(&key) == model_b.get(&key) || visited.contains(&key));
            }
        }
    }
}
