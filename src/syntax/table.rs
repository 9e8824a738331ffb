//! Flat tables, whose items refer to each other by position.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

pub(super) struct Table<T>(Vec<T>);

/// One item of a [`Table`]. It counts from 1, so that an optional id takes no more room.
pub(super) struct Id<T>(NonZeroU32, PhantomData<T>);

/// Consecutive items of a [`Table`].
pub(super) struct List<T>(u32, u32, PhantomData<T>);

impl<T> Table<T> {
    pub(super) fn add(&mut self, item: T) -> Id<T> {
        let id = Id(NonZeroU32::MIN.saturating_add(self.0.len() as u32), PhantomData);
        self.0.push(item);
        id
    }

    pub(super) fn list(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let start = self.0.len() as u32;
        self.0.extend(items);
        List(start, self.0.len() as u32, PhantomData)
    }

    pub(super) fn all(&self) -> &[T] {
        &self.0
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<Id<T>> for Table<T> {
    type Output = T;
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.0.get() as usize - 1]
    }
}

impl<T> IndexMut<Id<T>> for Table<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.0.get() as usize - 1]
    }
}

impl<T> Index<List<T>> for Table<T> {
    type Output = [T];
    fn index(&self, list: List<T>) -> &[T] {
        &self.0[list.0 as usize..list.1 as usize]
    }
}

impl<T> List<T> {
    pub(super) const EMPTY: Self = Self(0, 0, PhantomData);

    pub(super) fn len(self) -> usize {
        (self.1 - self.0) as usize
    }
}

// Deriving these would demand the same of `T`.
impl<T> Copy for Id<T> {}
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for List<T> {}
impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}
