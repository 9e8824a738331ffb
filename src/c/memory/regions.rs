//! The regions of an object, and sets of them.

use std::collections::BTreeSet;

use crate::c::types::{Length, ObjectId, Type, Types};

/// An object, or one field of it, in all elements of any arrays around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::c) struct Region {
    pub(in crate::c) object: ObjectId,
    /// Its position when the object and its fields are listed in preorder.
    pub(in crate::c) part: usize,
}

impl Region {
    pub(in crate::c) fn root(object: ObjectId) -> Self {
        Self { object, part: 0 }
    }

    pub(in crate::c) fn shifted(self, parts: usize) -> Self {
        Self { part: self.part + parts, ..self }
    }
}

/// What an object's type says of one of its regions.
#[derive(Debug)]
pub(in crate::c) struct Part {
    /// The type of the elements, which is no array.
    pub(in crate::c) ty: Type,
    /// The fields that lead to it, such as `.body.cells[]`.
    pub(in crate::c) path: String,
    /// How many elements it has for each element of the object.
    pub(in crate::c) count: i128,
    /// One for itself, and one for each field at any depth.
    pub(in crate::c) part_count: usize,
    pub(in crate::c) is_array: bool,
    /// Whether it is a field in an array of structs.
    pub(in crate::c) is_segmented: bool,
}

impl Part {
    pub(in crate::c) fn is_leaf(&self) -> bool {
        self.ty.integer().is_some() || self.ty.is_pointer()
    }

    /// How a flat index is written after the name of an array with this many dimensions.
    pub(in crate::c) fn brackets(dimensions: usize) -> String {
        if dimensions == 0 { String::new() } else { "[0]".repeat(dimensions - 1) + "[]" }
    }
}

pub(super) fn parts(types: &Types, ty: &Type) -> Vec<Part> {
    let root = Part {
        ty: ty.innermost().clone(),
        path: String::new(),
        count: 1,
        part_count: types.part_count(ty),
        is_array: ty.is_array(),
        is_segmented: false,
    };
    let mut listed: Vec<Part> = Vec::new();
    let mut pending: Vec<Part> = vec![root];
    while let Some(whole) = pending.pop() {
        for field in types.fields(&whole.ty).iter().rev() {
            let lengths: Vec<Length> = field.ty.lengths();
            let name: String = field.name.as_ref().map_or(String::new(), |name| format!(".{name}"));
            let mut count: i128 = whole.count;
            for length in &lengths {
                if let Length::Fixed(length) = length {
                    count = count.saturating_mul(*length);
                }
            }
            pending.push(Part {
                ty: field.ty.innermost().clone(),
                path: format!("{}{name}{}", whole.path, Part::brackets(lengths.len())),
                count,
                part_count: types.part_count(&field.ty),
                is_array: whole.is_array || field.ty.is_array(),
                is_segmented: whole.is_array,
            });
        }
        listed.push(whole);
    }
    listed
}

/// The values that a pointer may have.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::c) struct Targets {
    pub(in crate::c) regions: BTreeSet<Region>,
    pub(in crate::c) may_be_null: bool,
    /// Whether it may be uninitialised.
    pub(in crate::c) may_be_wild: bool,
    /// Whether it may point anywhere but to the first element.
    pub(in crate::c) may_move: bool,
}

impl Targets {
    pub(in crate::c) fn null() -> Self {
        Self { may_be_null: true, ..Self::default() }
    }

    pub(in crate::c) fn wild() -> Self {
        Self { may_be_wild: true, ..Self::default() }
    }

    pub(in crate::c) fn object(object: ObjectId) -> Self {
        Self { regions: BTreeSet::from([Region::root(object)]), ..Self::default() }
    }

    /// Whether it takes a tag to tell which of them a pointer has.
    pub(in crate::c) fn has_tag(&self) -> bool {
        self.may_be_wild || self.regions.len() + usize::from(self.may_be_null) > 1
    }

    pub(in crate::c) fn only_region(&self) -> Option<Region> {
        if self.regions.len() == 1 { self.regions.first().copied() } else { None }
    }

    /// The targets of a pointer to a field, `parts` further on.
    pub(in crate::c) fn shifted(&self, parts: usize) -> Self {
        Self { regions: self.regions.iter().map(|region| region.shifted(parts)).collect(), ..*self }
    }

    /// Returns whether anything was new.
    pub(in crate::c) fn include(&mut self, other: &Self) -> bool {
        let size = |it: &Self| (it.regions.len(), it.may_be_null, it.may_be_wild, it.may_move);
        let before = size(self);
        self.regions.extend(&other.regions);
        self.may_be_null |= other.may_be_null;
        self.may_be_wild |= other.may_be_wild;
        self.may_move |= other.may_move;
        before != size(self)
    }
}
