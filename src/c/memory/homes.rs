//! Decides where each object is kept, and which pointer parameters can take an array by reference.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::regions::{Region, Targets};
use super::{Home, Memory};
use crate::c::tree::{Duration, RoutineId, Tree};
use crate::c::types::{ObjectId, Type};

/// How far the pointers to each object get.
#[derive(Default)]
struct Reach {
    /// The objects that hold pointers to each object.
    holders: FxHashMap<ObjectId, FxHashSet<ObjectId>>,
    /// A pointer to each of these may be seen outside the call that made the object.
    escaped: FxHashSet<ObjectId>,
    /// Each of these is read or written by a routine that does not own it.
    shared: FxHashSet<ObjectId>,
}

impl Memory {
    /// Returns the borrowed objects that cannot stand for their callers' arrays after all.
    pub(super) fn settle_homes(&mut self, tree: &Tree, facts: &Facts<'_>) -> Vec<ObjectId> {
        let reach: Reach = self.reach(tree, facts);
        self.homes =
            (0..tree.objects.len()).map(|object| home(tree, facts, &reach, ObjectId(object))).collect();

        let mut mistaken: Vec<ObjectId> = reach.escaped.into_iter().collect();
        // Two borrowed arrays may be the same one, so their tags cannot be compared.
        for pair in &facts.meetings {
            let mut both: Targets = self.targets(tree, pair[0]);
            both.include(&self.targets(tree, pair[1]));
            if both.regions.len() > 1 {
                mistaken.extend(both.regions.iter().map(|region| region.object));
            }
        }
        for call in &facts.calls {
            let mut lent: FxHashMap<Region, ObjectId> = FxHashMap::default();
            for &(parameter, argument) in &call.arguments {
                let Some(borrowed) = self.borrowed(parameter) else { continue };
                match self.targets(tree, argument).only_region() {
                    Some(region) if self.can_lend(region, borrowed) => {
                        // Offsets into one array say more than two arrays that may overlap.
                        if let Some(other) = lent.insert(region, borrowed) {
                            mistaken.extend([other, borrowed]);
                        }
                    }
                    _ => mistaken.push(borrowed),
                }
            }
        }
        mistaken.retain(|object| self.borrowed.contains(object));
        mistaken
    }

    fn can_lend(&self, region: Region, borrowed: ObjectId) -> bool {
        let (given, wanted): (&Type, &Type) = (&self.part(region).ty, self.type_of(borrowed).innermost());
        self.is_array(region)
            && !self.is_segmented(region)
            && !given.is_void()
            && given.is_related(wanted)
            && given.integer() == wanted.integer()
            && self.cells_within(region).is_empty()
    }

    fn reach(&self, tree: &Tree, facts: &Facts<'_>) -> Reach {
        let mut reach = Reach::default();
        for (cell, targets) in &self.cells {
            for region in &targets.regions {
                reach.holders.entry(region.object).or_default().insert(cell.object);
            }
        }
        for (&object, holders) in &reach.holders {
            let is_private = |holder: &ObjectId| {
                tree[*holder].duration == Duration::Automatic
                    && tree[*holder].owner == tree[object].owner
                    && !reach.holders.contains_key(holder)
            };
            if !holders.iter().all(is_private) {
                reach.escaped.insert(object);
            }
        }
        let mut access = |routine: RoutineId, targets: Targets| {
            let objects = targets.regions.iter().map(|region| region.object);
            reach.shared.extend(objects.filter(|&object| tree[object].owner != routine));
        };
        for &(routine, pointer) in &facts.accesses {
            access(routine, self.targets(tree, pointer));
        }
        for call in &facts.calls {
            for &(parameter, argument) in &call.arguments {
                let targets: Targets = self.targets(tree, argument);
                match self.borrowed(parameter) {
                    Some(_) => access(call.caller, targets),
                    None => reach.escaped.extend(targets.regions.iter().map(|region| region.object)),
                }
            }
        }
        reach
    }

    pub(super) fn find_aliases(&mut self, tree: &Tree, facts: &Facts<'_>) {
        for variable in (0..tree.objects.len()).map(ObjectId) {
            let Some(pointee) = tree[variable].ty.pointee() else { continue };
            let targets: Targets = self.cell(Region::root(variable));
            let Some(region @ Region { object, part: 0 }) = targets.only_region() else { continue };
            let assignments: usize = facts.assignments.get(&variable).copied().unwrap_or(0);
            // Nothing is known of an array before it is allocated, or while a null pointer stands for it.
            let is_faithful: bool = !targets.has_tag()
                || assignments == 1 && facts.recipients.get(&object) == Some(&variable)
                || assignments == 0 && tree[object].duration == Duration::Borrowed && !targets.may_be_null;
            let element: &Type = &self.part(region).ty;
            let reads_alike: bool =
                element.is_related(pointee) && element.integer() == pointee.innermost().integer();
            if is_faithful && reads_alike && !self.has_offset(&targets) && tree[variable].name.is_some() {
                self.aliases.entry(object).or_default().push(variable);
            }
        }
    }
}

fn home(tree: &Tree, facts: &Facts<'_>, reach: &Reach, object: ObjectId) -> Home {
    let owner: RoutineId = tree[object].owner;
    let has_escaped: bool = reach.escaped.contains(&object);
    let single: Home = if reach.shared.contains(&object) { Home::Global } else { Home::Local };
    match (tree[object].duration, facts.sites.get(&object)) {
        (Duration::Static, _) => Home::Global,
        (Duration::Automatic, _) if has_escaped && facts.is_recursive[owner.0] => Home::Pool,
        (Duration::Allocated, Some(site)) => {
            // A new block may replace the old one if the only pointer to that is overwritten at once.
            let is_replaced: bool = facts.recipients.get(&object).is_some_and(|recipient| {
                reach
                    .holders
                    .get(&object)
                    .is_none_or(|holders| holders.iter().all(|holder| holder == recipient))
            });
            let is_single: bool = match has_escaped {
                true => !site.is_repeated && facts.runs_once[owner.0],
                false => !site.is_repeated || is_replaced,
            };
            if is_single { single } else { Home::Pool }
        }
        _ => single,
    }
}
