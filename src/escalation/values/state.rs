//! One case of the explicit analysis: a range for each variable, and equalities `x == y + c`.
//!
//! Variables that differ by known constants form a class. One of them leads it and has the range, and the
//! others follow at their offsets. A constant is in no class, so most states are just lists of numbers.

use super::range::Range;

/// A position in a state. Variables that are never live together may share one.
pub(super) type Slot = u32;

/// Any offset up to this fits, and so does a difference of two.
const MAX_OFFSET: i128 = 1 << 60;

/// The first byte of a packed cell. From `SMALL` on, it is a constant.
const FREE: u8 = 0;
const RANGE: u8 = 1;
const FOLLOWER: u8 = 2;
const SMALL: u8 = 3;
/// The constant that the byte `SMALL` stands for.
const SMALLEST: i64 = -16;

#[derive(Debug, Clone, Copy)]
enum Cell {
    /// The flag only saves a search, and may be set without need.
    Leader { range: Range, has_followers: bool },
    /// The leader is not a constant.
    Follower { leader: Slot, offset: i64 },
}

impl Cell {
    const fn alone(range: Range) -> Self {
        Self::Leader { range, has_followers: false }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct State(Vec<Cell>);

impl State {
    pub(super) fn unconstrained(slots: Slot) -> Self {
        Self(vec![Cell::alone(Range::ALL); slots as usize])
    }

    pub(super) fn slots(&self) -> Slot {
        self.0.len() as Slot
    }

    pub(super) fn add_slot(&mut self) -> Slot {
        self.0.push(Cell::alone(Range::ALL));
        self.slots() - 1
    }

    /// The leader of `slot`, and how much greater `slot` is.
    #[inline]
    pub(super) fn locate(&self, slot: Slot) -> (Slot, i128) {
        match self.0[slot as usize] {
            Cell::Leader { .. } => (slot, 0),
            Cell::Follower { leader, offset } => (leader, offset.into()),
        }
    }

    #[inline]
    pub(super) fn range(&self, slot: Slot) -> Range {
        match self.0[slot as usize] {
            Cell::Leader { range, .. } => range,
            Cell::Follower { leader, offset } => self.range_of_follower(leader, offset),
        }
    }

    fn range_of_follower(&self, leader: Slot, offset: i64) -> Range {
        self.range(leader).shifted(offset.into())
    }

    /// Each follower of `leader`, with its offset.
    fn followers(&self, leader: Slot) -> Vec<(Slot, i128)> {
        let mut followers: Vec<(Slot, i128)> = Vec::new();
        if let Cell::Leader { has_followers: true, .. } = self.0[leader as usize] {
            for (slot, cell) in (0..).zip(&self.0) {
                if let Cell::Follower { leader: own, offset } = *cell
                    && own == leader
                {
                    followers.push((slot, offset.into()));
                }
            }
        }
        followers
    }

    /// Overwrites a cell that has no followers, or whose followers are moved too, with `leader + offset`.
    fn put(&mut self, slot: Slot, leader: Slot, offset: i128) {
        let range: Range = self.range(leader);
        if range.single_value().is_some() || offset.abs() > MAX_OFFSET {
            self.0[slot as usize] = Cell::alone(range.shifted(offset));
        } else {
            self.0[leader as usize] = Cell::Leader { range, has_followers: true };
            self.0[slot as usize] = Cell::Follower { leader, offset: offset as i64 };
        }
    }

    /// Makes `slot` the leader of its class.
    fn elect(&mut self, slot: Slot) {
        let (old, own_offset) = self.locate(slot);
        let followers: Vec<(Slot, i128)> = self.followers(old);
        self.0[slot as usize] = Cell::alone(self.range(slot));
        for (other, offset) in followers.into_iter().chain([(old, 0)]) {
            if other != slot {
                self.put(other, slot, offset - own_offset);
            }
        }
    }

    /// Gives `slot` any value in `range`, whatever the others have.
    #[inline]
    pub(super) fn set(&mut self, slot: Slot, range: Range) {
        if let Cell::Leader { has_followers: true, .. } = self.0[slot as usize]
            && let Some((heir, _)) = self.followers(slot).first()
        {
            self.elect(*heir);
        }
        self.0[slot as usize] = Cell::alone(range);
    }

    /// `slot = source + offset`
    pub(super) fn copy(&mut self, slot: Slot, source: Slot, offset: i128) {
        let (leader, base) = self.locate(source);
        let offset: i128 = base + offset;
        if leader == slot {
            let followers: Vec<(Slot, i128)> = self.followers(slot);
            self.0[slot as usize] = Cell::alone(self.range(slot).shifted(offset));
            for (other, own) in followers {
                self.put(other, slot, own - offset);
            }
        } else {
            self.set(slot, Range::ALL);
            self.put(slot, leader, offset);
        }
    }

    /// Keeps the states in which `slot` is in `range`. If there are none, it says so and changes nothing.
    #[must_use]
    pub(super) fn narrow(&mut self, slot: Slot, range: Range) -> bool {
        let (leader, offset) = self.locate(slot);
        let narrower: Range = self.range(leader).meet(range.shifted(-offset));
        if narrower.is_empty() {
            return false;
        }
        self.set_class(leader, narrower);
        true
    }

    /// Gives a leader another range, and its followers go along.
    fn set_class(&mut self, leader: Slot, new: Range) {
        if let Cell::Leader { range, .. } = &mut self.0[leader as usize] {
            *range = new;
        }
        if new.single_value().is_some() {
            for (follower, offset) in self.followers(leader) {
                self.put(follower, leader, offset);
            }
            self.0[leader as usize] = Cell::alone(new);
        }
    }

    /// Keeps the states in which `slot == other + offset`. Returns whether there are any.
    #[must_use]
    pub(super) fn equate(&mut self, slot: Slot, other: Slot, offset: i128) -> bool {
        if !self.narrow(slot, self.range(other).shifted(offset))
            || !self.narrow(other, self.range(slot).shifted(-offset))
        {
            return false;
        }
        let ((own, own_offset), (theirs, their_offset)) = (self.locate(slot), self.locate(other));
        let distance: i128 = their_offset + offset - own_offset;
        if own == theirs {
            return distance == 0;
        }
        if self.range(own).single_value().is_none() {
            for (member, offset) in self.followers(own).into_iter().chain([(own, 0)]) {
                self.put(member, theirs, distance + offset);
            }
        }
        true
    }

    /// Keeps the states in which the first slot of each pair is as the second is in `other`. Returns whether
    /// there are any.
    #[must_use]
    pub(super) fn import(&mut self, other: &Self, pairs: impl Iterator<Item = (Slot, Slot)>) -> bool {
        // For each class of `other` that has come up, its leader there, and a member here with its offset.
        let mut classes: Vec<(Slot, Slot, i128)> = Vec::new();
        for (own, theirs) in pairs {
            let range: Range = other.range(theirs);
            if !self.narrow(own, range) {
                return false;
            }
            if range.single_value().is_none() {
                let (leader, offset) = other.locate(theirs);
                match classes.iter().find(|(known, ..)| *known == leader) {
                    Some(&(_, member, base)) if !self.equate(own, member, offset - base) => return false,
                    Some(_) => {}
                    None => classes.push((leader, own, offset)),
                }
            }
        }
        true
    }

    /// Lets the first slot of each class lead it, so that equal states are written alike.
    pub(super) fn normalise(&mut self) {
        for slot in 0..self.slots() {
            if self.locate(slot).0 > slot {
                self.elect(slot);
            }
        }
    }

    /// Appends a normalised state in few bytes.
    pub(super) fn pack(&self, bytes: &mut Vec<u8>) {
        for cell in &self.0 {
            let (tag, words): (u8, [i64; 2]) = match *cell {
                Cell::Follower { leader, offset } => (FOLLOWER, [leader.into(), offset]),
                Cell::Leader { range: Range::ALL, .. } => {
                    bytes.push(FREE);
                    continue;
                }
                Cell::Leader { range: Range { low, high }, .. } => {
                    if low == high && (SMALLEST..=SMALLEST + i64::from(u8::MAX - SMALL)).contains(&low) {
                        bytes.push(SMALL + (low - SMALLEST) as u8);
                        continue;
                    }
                    (RANGE, [low, high])
                }
            };
            bytes.push(tag);
            bytes.extend_from_slice(&words[0].to_le_bytes());
            bytes.extend_from_slice(&words[1].to_le_bytes());
        }
    }

    pub(super) fn unpack(mut bytes: &[u8]) -> Self {
        let mut state = Self(Vec::with_capacity(bytes.len()));
        let word = |bytes: &mut &[u8]| -> i64 {
            let (word, rest) = bytes.split_first_chunk().expect("`pack` writes two words after this tag");
            *bytes = rest;
            i64::from_le_bytes(*word)
        };
        while let Some((&tag, rest)) = bytes.split_first() {
            bytes = rest;
            let cell: Cell = match tag {
                FREE => Cell::alone(Range::ALL),
                RANGE => Cell::alone(Range { low: word(&mut bytes), high: word(&mut bytes) }),
                FOLLOWER => {
                    let leader: Slot = word(&mut bytes) as Slot;
                    state.0[leader as usize] =
                        Cell::Leader { range: state.range(leader), has_followers: true };
                    Cell::Follower { leader, offset: word(&mut bytes) }
                }
                small => Cell::alone(Range::only(i128::from(small - SMALL) + i128::from(SMALLEST))),
            };
            state.0.push(cell);
        }
        state
    }
}
