//! Clauses over propositions, with unit propagation and learning from conflicts.

use std::ops::Not;

/// A proposition or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) const TRUE: Self = Self(0);

    pub(super) fn proposition(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Not for Literal {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Default)]
struct Proposition {
    value: Option<bool>,
    /// The value that it had last.
    former: Option<bool>,
    level: usize,
    /// The clause that forced its value.
    reason: Option<usize>,
    /// When it last took part in a conflict.
    recency: u64,
    /// The clauses that need a true literal while it is true.
    duties: Vec<usize>,
}

/// A proposition stays unassigned until a duty needs it, so the parts of a formula that do not matter cost nothing.
pub(super) struct Clauses {
    propositions: Vec<Proposition>,
    /// The first two literals of each are watched.
    clauses: Vec<Vec<Literal>>,
    /// For each literal, the clauses that watch it.
    watches: Vec<Vec<usize>>,
    /// The true literals, in the order of their assignment.
    pub(super) trail: Vec<Literal>,
    /// Where each decision is on the trail.
    decisions: Vec<usize>,
    propagated: usize,
    /// Every duty before this place on the trail, and before this one of that literal's, is met.
    next_duty: (usize, usize),
    pub(super) conflicts: u64,
    pub(super) is_refuted: bool,
    pub(super) work: u64,
}

impl Clauses {
    pub(super) fn new() -> Self {
        let mut clauses = Self {
            propositions: Vec::new(),
            clauses: Vec::new(),
            watches: Vec::new(),
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            next_duty: (0, 0),
            conflicts: 0,
            is_refuted: false,
            work: 0,
        };
        let truth: Literal = clauses.new_literal();
        clauses.assign(truth, None);
        clauses
    }

    pub(super) fn new_literal(&mut self) -> Literal {
        self.propositions.push(Proposition::default());
        self.watches.extend([Vec::new(), Vec::new()]);
        Literal(self.watches.len() as u32 - 2)
    }

    pub(super) fn value(&self, literal: Literal) -> Option<bool> {
        self.propositions[literal.proposition()].value.map(|value| value == literal.is_positive())
    }

    pub(super) fn was_true(&self, literal: Literal) -> bool {
        self.propositions[literal.proposition()].former == Some(literal.is_positive())
    }

    pub(super) fn recency(&self, literal: Literal) -> u64 {
        self.propositions[literal.proposition()].recency
    }

    fn level(&self, literal: Literal) -> usize {
        self.propositions[literal.proposition()].level
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        let proposition: &mut Proposition = &mut self.propositions[literal.proposition()];
        proposition.value = Some(literal.is_positive());
        proposition.level = self.decisions.len();
        proposition.reason = reason;
        self.trail.push(literal);
    }

    pub(super) fn decide(&mut self, literal: Literal) {
        self.decisions.push(self.trail.len());
        self.assign(literal, None);
    }

    /// Requires one of `options` while the positive literal `guard` is true. No decision may be in force.
    pub(super) fn require(&mut self, guard: Literal, options: &[Literal]) {
        self.work += 4;
        let mut clause: Vec<Literal> = options.to_vec();
        clause.push(!guard);
        if clause.iter().any(|literal| self.value(*literal) == Some(true)) {
            return;
        }
        clause.retain(|literal| self.value(*literal).is_none());
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => self.is_refuted = true,
            [only] => self.assign(only, None),
            _ => {
                let position: usize = self.store(clause);
                self.propositions[guard.proposition()].duties.push(position);
            }
        }
    }

    fn store(&mut self, clause: Vec<Literal>) -> usize {
        for literal in &clause[..2] {
            self.watches[literal.0 as usize].push(self.clauses.len());
        }
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    /// Assigns what the clauses force. The error is a clause whose literals are all false.
    pub(super) fn propagate(&mut self) -> Result<(), Vec<Literal>> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let falsified: Literal = !literal;
            let mut at: usize = 0;
            while let Some(&position) = self.watches[falsified.0 as usize].get(at) {
                self.work += 1;
                if self.clauses[position][0] == falsified {
                    self.clauses[position].swap(0, 1);
                }
                let clause: &[Literal] = &self.clauses[position];
                let other: Literal = clause[0];
                if self.value(other) != Some(true) {
                    if let Some(free) = (2..clause.len()).find(|at| self.value(clause[*at]) != Some(false)) {
                        self.watches[clause[free].0 as usize].push(position);
                        self.clauses[position].swap(1, free);
                        self.watches[falsified.0 as usize].swap_remove(at);
                        continue;
                    }
                    if self.value(other) == Some(false) {
                        return Err(clause.to_vec());
                    }
                    self.assign(other, Some(position));
                }
                at += 1;
            }
        }
        Ok(())
    }

    /// The unassigned literals of a clause that must be met and is not. Without one, the formula holds.
    pub(super) fn open_duty(&mut self) -> Option<Vec<Literal>> {
        while let Some(&guard) = self.trail.get(self.next_duty.0) {
            self.work += 1;
            let duties: &[usize] =
                if guard.is_positive() { &self.propositions[guard.proposition()].duties } else { &[] };
            let Some(&position) = duties.get(self.next_duty.1) else {
                self.next_duty = (self.next_duty.0 + 1, 0);
                continue;
            };
            let clause: &[Literal] = &self.clauses[position];
            if !clause.iter().any(|literal| self.value(*literal) == Some(true)) {
                return Some(
                    clause.iter().copied().filter(|literal| self.value(*literal).is_none()).collect(),
                );
            }
            self.next_duty.1 += 1;
        }
        None
    }

    /// Takes back every decision but the first `level`.
    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.decisions.get(level) {
            for literal in self.trail.drain(length..) {
                let proposition: &mut Proposition = &mut self.propositions[literal.proposition()];
                proposition.former = proposition.value.take();
            }
            self.decisions.truncate(level);
            self.propagated = self.propagated.min(length);
        }
        self.next_duty = (0, 0);
    }

    /// Learns from a clause whose literals are all false, by resolving it up to the first unique
    /// implication point. Returns how much of the trail is as it was.
    pub(super) fn learn(&mut self, conflict: Vec<Literal>) -> usize {
        self.conflicts += 1;
        let level: usize = conflict.iter().map(|literal| self.level(*literal)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return self.trail.len();
        }
        self.backtrack(level);
        let mut learned: Vec<Literal> = Vec::new();
        let mut unresolved: usize = 0;
        let mut resolvent: Vec<Literal> = conflict;
        let mut at: usize = self.trail.len();
        let implied: Literal = loop {
            for literal in resolvent {
                let proposition: &mut Proposition = &mut self.propositions[literal.proposition()];
                if proposition.recency != self.conflicts && proposition.level > 0 {
                    proposition.recency = self.conflicts;
                    if proposition.level == level {
                        unresolved += 1;
                    } else {
                        learned.push(literal);
                    }
                }
            }
            at -= 1;
            while self.recency(self.trail[at]) != self.conflicts {
                at -= 1;
            }
            unresolved -= 1;
            match self.propositions[self.trail[at].proposition()].reason {
                Some(reason) if unresolved > 0 => resolvent = self.clauses[reason].clone(),
                _ => break !self.trail[at],
            }
        };
        self.work += (self.trail.len() - at + learned.len()) as u64;
        learned.sort_by_key(|literal| std::cmp::Reverse(self.level(*literal)));
        self.backtrack(learned.first().map_or(0, |literal| self.level(*literal)));
        let kept: usize = self.trail.len();
        learned.insert(0, implied);
        let reason: Option<usize> = if learned.len() > 1 { Some(self.store(learned)) } else { None };
        self.assign(implied, reason);
        kept
    }
}
