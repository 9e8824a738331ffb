//! Classes of variables that are tied by equalities `x == ±y + c`.
//!
//! A class has at least two members, all of one type, and one of them is its leader. Each member is
//! stored as a sign and an offset from a quantity that belongs to none of them, so a member can move,
//! leave or become the leader while the others' entries stay as they are. A variable in no class
//! counts as its own leader.

use smallvec::SmallVec;

use super::group::{GROUP_SIZE, GroupId};
use super::shifted::Shifted;
use crate::domain::trie::{KeySet, Trie};
use crate::linear::{Signed, Var};
use crate::number::Number;

/// Names a class within one state. The same name in another state may mean anything.
type ClassId = u32;

/// A member is its class's quantity, perhaps negated, plus the offset.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Entry {
    class: ClassId,
    negated: bool,
    offset: Number,
}

#[derive(Debug, Clone)]
struct Class {
    /// The class's quantity, in terms of the leader.
    quantity: Shifted,
    /// The indices of the members.
    members: KeySet,
    size: usize,
}

impl Class {
    fn leader(&self) -> Var {
        self.quantity.base.var
    }

    /// The first member that passes `test`.
    fn find(&self, mut test: impl FnMut(Var) -> bool) -> Option<Var> {
        let member = |index| if self.leader().is_integer() { Var::int(index) } else { Var::real(index) };
        self.members.find(|index| test(member(index))).map(member)
    }
}

type Entries = [Option<Entry>; GROUP_SIZE as usize];

/// Variables that account for all that differs between the classes of two states.
#[derive(Default)]
pub(super) struct Changes {
    /// Those whose entries differ, in order.
    pub(super) moved: SmallVec<[Var; 8]>,
    /// For each class that differs, one of its other members, if there are any. All of those are tied
    /// to this one in the same way in both states.
    pub(super) delegates: SmallVec<[Var; 4]>,
}

impl Changes {
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        self.moved.iter().chain(&self.delegates).copied()
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Classes {
    /// The entries of the members, under the number of their group.
    entries: Trie<Entries>,
    classes: Trie<Class>,
}

/// Reading.
impl Classes {
    #[inline]
    fn entry(&self, var: Var) -> Option<&Entry> {
        let (group, lane) = GroupId::locate(var.positive());
        self.entries.get(group.0)?[lane / 2].as_ref()
    }

    #[inline]
    fn class(&self, id: ClassId) -> &Class {
        self.classes.get(id).expect("a class outlives its members' entries")
    }

    #[inline]
    fn class_of(&self, var: Var) -> Option<&Class> {
        Some(self.class(self.entry(var)?.class))
    }

    #[inline]
    pub(super) fn is_member(&self, var: Var) -> bool {
        self.entry(var).is_some()
    }

    #[inline]
    pub(super) fn leader(&self, var: Var) -> Var {
        self.class_of(var).map_or(var, Class::leader)
    }

    #[inline]
    pub(super) fn is_leader(&self, var: Var) -> bool {
        self.leader(var) == var
    }

    /// How many variables share `var`'s leader, itself included.
    pub(super) fn size(&self, var: Var) -> usize {
        self.class_of(var).map_or(1, |class| class.size)
    }

    /// `u` in terms of its leader.
    #[inline]
    pub(super) fn resolve(&self, u: Signed) -> Shifted {
        match self.entry(u.var) {
            Some(entry) => self.value_of(entry).negated_if(u.negated),
            None => u.into(),
        }
    }

    fn value_of(&self, entry: &Entry) -> Shifted {
        let Shifted { base, offset } = &self.class(entry.class).quantity;
        if entry.negated {
            Shifted { base: -*base, offset: &entry.offset - offset }
        } else {
            Shifted { base: *base, offset: &entry.offset + offset }
        }
    }

    /// `var` in terms of `other`, which has the same leader.
    pub(super) fn relate(&self, var: Var, other: Var) -> Shifted {
        let leader = self.resolve(other.positive()).solve(other.positive());
        self.resolve(var.positive()).substitute(&leader)
    }

    /// The first variable that shares `var`'s leader and passes `test`, which sees them in order.
    pub(super) fn find_member(&self, var: Var, mut test: impl FnMut(Var) -> bool) -> Option<Var> {
        match self.class_of(var) {
            Some(class) => class.find(test),
            None => test(var).then_some(var),
        }
    }

    /// The variables that share `var`'s leader, in order, but no more than `limit`.
    pub(super) fn members(&self, var: Var, limit: usize) -> SmallVec<[Var; 4]> {
        let mut members = SmallVec::new();
        self.find_member(var, |member| {
            members.push(member);
            members.len() == limit
        });
        members
    }

    /// How many variables are not their own leader.
    pub(super) fn followers(&self) -> usize {
        let mut count = 0;
        self.classes.for_each(&mut |_, class| count += class.size - 1);
        count
    }

    #[inline]
    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        self.entries.is_shared_with(&other.entries) && self.classes.is_shared_with(&other.classes)
    }

    /// Costs only what the two do not share, however large the classes are.
    pub(super) fn changes(&self, other: &Self) -> Changes {
        let mut changes = Changes::default();
        if self.is_shared_with(other) {
            return changes;
        }
        let mut touched = SmallVec::<[ClassId; 8]>::new();
        self.entries.differences(&other.entries, &mut |group, here, there| {
            for at in 0..GROUP_SIZE as usize {
                let [here, there] = [here, there].map(|entries| entries?[at].as_ref());
                if here != there {
                    changes.moved.push(GroupId(group).signed(2 * at).var);
                    touched.extend(here.into_iter().chain(there).map(|entry| entry.class));
                }
            }
        });
        self.classes.differences(&other.classes, &mut |id, here, there| {
            if here.map(|class| class.leader()) != there.map(|class| class.leader()) {
                touched.push(id);
            }
        });
        changes.moved.sort_unstable();
        touched.sort_unstable();
        touched.dedup();
        for id in touched {
            let (Some(here), Some(there)) = (self.classes.get(id), other.classes.get(id)) else { continue };
            let has_stayed = |var: Var| changes.moved.binary_search(&var).is_err();
            // A leader is the best delegate, since it has a row already.
            let leader = [there.leader(), here.leader()].into_iter().find(|var| has_stayed(*var));
            changes.delegates.extend(leader.or_else(|| here.find(has_stayed)));
        }
        changes
    }
}

/// Writing. Moving the matrix's rows along with the leaders is up to the callers.
impl Classes {
    fn set_entry(&mut self, var: Var, entry: Option<Entry>) {
        let (group, lane) = GroupId::locate(var.positive());
        let entries = self.entries.entry(group.0);
        entries[lane / 2] = entry;
        if entries.iter().all(Option::is_none) {
            self.entries.remove(group.0);
        }
    }

    fn class_mut(&mut self, id: ClassId) -> &mut Class {
        self.classes.get_mut(id).expect("a class outlives its members' entries")
    }

    /// Makes a class of one member, which must get a second at once.
    fn found(&mut self, leader: Var) -> Entry {
        let after_last = self.classes.last_key().map_or(Some(0), |last| last.checked_add(1));
        let id = after_last.or_else(|| (0..).find(|id| self.classes.get(*id).is_none()));
        let entry = Entry { class: id.expect("some name is free"), negated: false, offset: Number::ZERO };
        let mut class = Class { quantity: leader.positive().into(), members: KeySet::EMPTY, size: 1 };
        class.members.insert(leader.index());
        self.classes.share(entry.class, class.into());
        self.set_entry(leader, Some(entry.clone()));
        entry
    }

    /// Puts `var` in the class of `value`'s base, as equal to `value`. Its old entry is overwritten.
    pub(super) fn add(&mut self, var: Var, value: &Shifted) {
        let base = self.entry(value.base.var).cloned().unwrap_or_else(|| self.found(value.base.var));
        let offset =
            if value.base.negated { &value.offset - &base.offset } else { &value.offset + &base.offset };
        let negated = base.negated != value.base.negated;
        self.set_entry(var, Some(Entry { class: base.class, negated, offset }));
        let class = self.class_mut(base.class);
        class.members.insert(var.index());
        class.size += 1;
    }

    /// Takes `var`, a member that does not lead, out of its class.
    pub(super) fn remove(&mut self, var: Var) {
        let Some(id) = self.entry(var).map(|entry| entry.class) else { return };
        self.set_entry(var, None);
        if self.class(id).size == 2 {
            self.set_entry(self.class(id).leader(), None);
            self.classes.remove(id);
        } else {
            let class = self.class_mut(id);
            class.members.remove(var.index());
            class.size -= 1;
        }
    }

    /// Makes `var` the leader of its class.
    pub(super) fn promote(&mut self, var: Var) {
        let Some(Entry { class, negated, offset }) = self.entry(var) else { return };
        let quantity = Shifted { base: var.positive(), offset: -offset }.negated_if(*negated);
        if self.class(*class).quantity != quantity {
            self.class_mut(*class).quantity = quantity;
        }
    }

    /// `var = ±var + offset`, for a member.
    pub(super) fn update(&mut self, var: Var, is_negated: bool, offset: &Number) {
        let Some(old) = self.entry(var) else { return };
        let is_leader = self.class(old.class).leader() == var;
        let offset = if is_negated { offset - &old.offset } else { offset + &old.offset };
        self.set_entry(var, Some(Entry { class: old.class, negated: old.negated != is_negated, offset }));
        if is_leader {
            self.promote(var);
        }
    }

    /// Puts `leader`, which equals `value`, and all its followers in the class of `value`'s base. That
    /// costs a step for each, so `leader` should have the smaller class.
    pub(super) fn merge(&mut self, leader: Var, value: &Shifted) {
        let old_class = self.entry(leader).map(|entry| entry.class);
        for member in self.members(leader, usize::MAX) {
            self.add(member, &self.resolve(member.positive()).substitute(value));
        }
        if let Some(id) = old_class {
            self.classes.remove(id);
        }
    }
}
