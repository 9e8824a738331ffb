//! What each pointer may point to, and where each object is kept.
//!
//! A program has only scalars and arrays of one dimension. So an object is split into *regions*, one for
//! itself and one for each field at any depth, and each region that is an integer or a pointer becomes
//! one scalar, or one flat array if there is any array on the way to it. A pointer is a *tag*, which tells
//! the region, and an *offset*, which counts that region's elements. Where one flat array holds many of
//! C's arrays, the pointer also carries the *limits* of its own.

mod facts;
mod homes;
mod regions;
mod solve;

use rustc_hash::{FxHashMap, FxHashSet};

use self::facts::Facts;
pub(super) use self::regions::{Part, Region, Targets};
use super::tree::{Parameter, Tree};
use super::types::{ObjectId, Type};

/// Where an object's symbols are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// In the function that owns it.
    Local,
    /// At the top level. It never has two live instances.
    Global,
    /// At the top level, in arrays that hold all its instances one after another.
    Pool,
}

pub(super) struct Memory {
    /// One for each object. They differ from the declared ones only for allocation sites.
    types: Vec<Type>,
    parts: Vec<Vec<Part>>,
    homes: Vec<Home>,
    first_tags: Vec<i128>,
    /// What the pointers kept in each region may point to.
    cells: FxHashMap<Region, Targets>,
    /// The objects of borrowed duration that are in use.
    borrowed: FxHashSet<ObjectId>,
    /// For each object, the pointer variables that point to its start whenever they have a value.
    aliases: FxHashMap<ObjectId, Vec<ObjectId>>,
}

impl Memory {
    /// It first supposes that every pointer parameter borrows its array, and then takes back what is wrong.
    pub(super) fn of(tree: &Tree) -> Self {
        let facts: Facts<'_> = Facts::gather(tree);
        let types: Vec<Type> = tree.objects.iter().map(|object| object.ty.clone()).collect();
        let parameters = tree.routines.iter().flat_map(|routine| &routine.parameters);
        let mut memory = Self {
            parts: types.iter().map(|ty| regions::parts(&tree.types, ty)).collect(),
            types,
            homes: Vec::new(),
            first_tags: Vec::new(),
            cells: FxHashMap::default(),
            borrowed: parameters.filter_map(|parameter| parameter.borrowed).collect(),
            aliases: FxHashMap::default(),
        };
        loop {
            memory.solve(tree, &facts);
            let mistaken: Vec<ObjectId> = memory.settle_homes(tree, &facts);
            if mistaken.is_empty() {
                break;
            }
            for object in mistaken {
                memory.borrowed.remove(&object);
            }
        }
        memory.find_aliases(tree, &facts);
        let mut next_tag: i128 = 1;
        for parts in &memory.parts {
            memory.first_tags.push(next_tag);
            next_tag += parts.len() as i128;
        }
        memory
    }

    pub(super) fn type_of(&self, object: ObjectId) -> &Type {
        &self.types[object.0]
    }

    pub(super) fn home(&self, object: ObjectId) -> Home {
        self.homes[object.0]
    }

    pub(super) fn part(&self, region: Region) -> &Part {
        &self.parts[region.object.0][region.part]
    }

    /// The regions that hold integers or pointers, within this one or itself.
    pub(super) fn leaves(&self, region: Region) -> Vec<Region> {
        let within = (0..self.part(region).part_count).map(|part| region.shifted(part));
        within.filter(|&inner| self.part(inner).is_leaf()).collect()
    }

    /// The number by which a pointer tells this region. Null is 0.
    pub(super) fn tag(&self, region: Region) -> i128 {
        self.first_tags[region.object.0] + region.part as i128
    }

    pub(super) fn is_array(&self, region: Region) -> bool {
        self.part(region).is_array || self.home(region.object) == Home::Pool
    }

    /// Whether many of C's arrays or variables share the region, so that a pointer into it needs limits.
    pub(super) fn is_segmented(&self, region: Region) -> bool {
        self.part(region).is_segmented || self.home(region.object) == Home::Pool
    }

    pub(super) fn has_offset(&self, targets: &Targets) -> bool {
        targets.may_move || self.has_limits(targets)
    }

    pub(super) fn has_limits(&self, targets: &Targets) -> bool {
        targets.regions.iter().any(|&region| self.is_segmented(region))
    }

    /// What the pointers kept in the region may point to.
    pub(super) fn cell(&self, region: Region) -> Targets {
        self.cells.get(&region).cloned().unwrap_or_default()
    }

    /// The object that stands for the caller's array, if the parameter takes one by reference.
    pub(super) fn borrowed(&self, parameter: Parameter) -> Option<ObjectId> {
        parameter.borrowed.filter(|object| self.borrowed.contains(object))
    }

    pub(super) fn aliases(&self, object: ObjectId) -> &[ObjectId] {
        self.aliases.get(&object).map_or(&[], Vec::as_slice)
    }
}
