//! Bringing two states to the same classes, so that their matrices can be combined entry by entry.
//!
//! Two variables stay together when both states tie them in the same way. The constants of a state
//! all count as tied, so counters that start at constants and move in step form a class at their first
//! join. Where a class splits, each part gets a row, and cells hold what tied the parts.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::classes::Classes;
use super::duplicate::Duplicate;
use super::kernel::LANES;
use super::matrix::{Differences, Matrix};
use super::shifted::Shifted;
use super::state::State;
use crate::domain::octagonal::Octagonal;
use crate::linear::{Signed, Var};
use crate::number::Number;

/// The classes that two states have in common, and what each state's matrix needs to fit them.
pub(super) struct Alignment {
    pub(super) classes: Classes,
    pub(super) left: NewRows,
    pub(super) right: NewRows,
}

/// How the leaders of one state differ from those of an alignment.
#[derive(Default)]
pub(super) struct NewRows {
    /// The new leaders, each in terms of its old one.
    pub(super) gained: Vec<Duplicate>,
    /// The old leaders that now follow.
    lost: Vec<Var>,
}

/// What a variable has in common with exactly those that both states tie it to in the same way. Up to
/// its sign and an offset, it is `left + gap` in the left state and `right` in the right one, where a
/// missing leader stands for zero.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Signature {
    is_integer: bool,
    left: Option<Signed>,
    right: Option<Signed>,
    gap: Number,
}

impl Signature {
    /// Whether its variables have one and the same value in both states.
    fn is_constant(&self) -> bool {
        self.left.is_none() && self.right.is_none() && self.gap.is_zero()
    }
}

/// A variable whose class is in question. It stands for its followers too, if they are not.
struct Candidate {
    signature: Signature,
    var: Var,
    /// In both states, the variable is its signature's quantity plus the offset, perhaps negated.
    is_negated: bool,
    offset: Number,
}

impl Candidate {
    fn new(var: Var, left: &State, right: &State) -> Self {
        let [(left_base, left_offset), (right_base, right_offset)] =
            [left, right].map(|state| state.leader_unless_constant(var));
        let gap = &left_offset - &right_offset;
        // A variable and its opposite must get the same signature, so the sign is normalised.
        let is_negated = right_base.or(left_base).map_or(gap.is_negative(), |base| base.negated);
        let signed = |base: Option<Signed>| if is_negated { base.map(|base| -base) } else { base };
        let signature = Signature {
            is_integer: var.is_integer(),
            left: signed(left_base),
            right: signed(right_base),
            gap: if is_negated { -gap } else { gap },
        };
        Self { signature, var, is_negated, offset: if is_negated { -right_offset } else { right_offset } }
    }

    /// Its value in terms of another with the same signature.
    fn in_terms_of(&self, other: &Self) -> Shifted {
        let base = Signed { var: other.var, negated: other.is_negated };
        Shifted { base, offset: &self.offset - &other.offset }.negated_if(self.is_negated)
    }
}

impl Alignment {
    /// `None` if the states fit each other as they are. Costs only what they do not share.
    pub(super) fn of(left: &State, right: &State, differences: &Differences) -> Option<Self> {
        let mut vars = differing_constants(&left.matrix, &right.matrix, differences);
        if vars.len() < 2 && left.classes.is_shared_with(&right.classes) {
            return None;
        }
        let changes = left.classes.changes(&right.classes);
        vars.extend(changes.variables());
        vars.sort_unstable();
        vars.dedup();

        let mut classes = right.classes.clone();
        // The bulk of a class stays where it is, even if its leader goes another way.
        for delegate in changes.delegates {
            classes.promote(delegate);
        }
        let mut candidates: Vec<_> = vars.iter().map(|var| Candidate::new(*var, left, right)).collect();
        candidates.sort_by(|a, b| a.signature.cmp(&b.signature));
        let parts = || candidates.chunk_by(|a, b| a.signature == b.signature);
        for part in parts() {
            split_off(&mut classes, part);
        }
        for part in parts().filter(|part| part.len() > 1 && !part[0].signature.is_constant()) {
            unite(&mut classes, part, [left, right]);
        }
        let [left, right] = [left, right].map(|state| NewRows::between(&state.classes, &classes, &vars));
        Some(Self { classes, left, right })
    }
}

/// The leaders that are constant in both matrices, but with different values.
fn differing_constants(left: &Matrix, right: &Matrix, differences: &Differences) -> SmallVec<[Var; 8]> {
    let mut vars = SmallVec::new();
    for &group in &differences.bounds {
        let (here, there) = (left.group_bounds(group), right.group_bounds(group));
        for lane in (0..LANES).step_by(2) {
            if here.is_constant(lane) && there.is_constant(lane) && here.entry(lane) != there.entry(lane) {
                vars.push(group.signed(lane).var);
            }
        }
    }
    vars
}

/// Takes out of its class each variable of `part` whose tie to its leader does not hold in both states.
/// The part is in the order of its variables.
fn split_off(classes: &mut Classes, part: &[Candidate]) {
    for candidate in part {
        let tie = classes.resolve(candidate.var.positive());
        let holds = part.binary_search_by_key(&tie.base.var, |other| other.var).is_ok_and(|leader| {
            candidate.signature.is_constant() || candidate.in_terms_of(&part[leader]) == tie
        });
        if !holds {
            classes.remove(candidate.var);
        }
    }
}

/// Makes one class of a part. The largest class in it stays, and then a leader that has its rows.
fn unite(classes: &mut Classes, part: &[Candidate], states: [&State; 2]) {
    let leaders: SmallVec<[&Candidate; 4]> = part.iter().filter(|own| classes.is_leader(own.var)).collect();
    let rank = |candidate: &&&Candidate| {
        let rows = states.iter().filter(|state| state.classes.is_leader(candidate.var)).count();
        (classes.size(candidate.var), rows, Reverse(candidate.var))
    };
    let Some(winner) = leaders.iter().max_by_key(rank) else { return };
    for leader in leaders.iter().filter(|leader| leader.var != winner.var) {
        classes.merge(leader.var, &leader.in_terms_of(winner));
    }
}

impl NewRows {
    /// `vars` are all the candidates.
    fn between(old: &Classes, new: &Classes, vars: &[Var]) -> Self {
        let mut rows = Self::default();
        for &var in vars {
            let value = old.resolve(var.positive());
            if !new.is_leader(value.base.var) {
                rows.lost.push(value.base.var);
            }
            if value.base.var != var && new.is_leader(var) {
                rows.gained.push((var, value));
            }
        }
        rows.lost.sort_unstable();
        rows.lost.dedup();
        rows
    }

    /// The same constraints on the new leaders, but for the ties that the new classes hold.
    pub(super) fn apply(&self, matrix: &Matrix) -> Matrix {
        self.apply_for_join(matrix, |_| Need::AllCells)
    }

    /// As [`Self::apply`], but with only as much of each new row as there is `need` for.
    pub(super) fn apply_for_join(&self, matrix: &Matrix, need: impl Fn(Var) -> Need) -> Matrix {
        let (mut uncovered, mut covered) = (Vec::new(), Vec::new());
        for duplicate in &self.gained {
            match need(duplicate.0) {
                Need::AllCells => uncovered.push(duplicate.clone()),
                Need::CellsWithUncovered => covered.push(duplicate.clone()),
                Need::Nothing => {}
            }
        }
        let mut matrix = matrix.clone();
        matrix.duplicate(&uncovered);
        matrix.duplicate_apart(&covered);
        for var in &self.lost {
            matrix.forget(*var);
        }
        matrix
    }
}

/// How much of a new row can matter to a join. A class of `k` members that falls apart has `k²` cells,
/// which must not be written if the other operand is going to erase them.
pub(super) enum Need {
    /// The other operand knows nothing of the variable.
    Nothing,
    /// The variable is covered: the other operand has only a range for it, and no narrower one. The
    /// join then has no cell between it and another such variable.
    CellsWithUncovered,
    AllCells,
}

impl State {
    /// What a join with `other` needs of the row of `var`.
    pub(super) fn need(&self, var: Var, other: &Self) -> Need {
        let is_covered = !other.classes.is_member(var)
            && var.both_signs().into_iter().all(|u| self.upper(u) <= other.upper(u))
            && !other.matrix.is_related(var);
        if !is_covered {
            Need::AllCells
        } else if var.both_signs().into_iter().any(|u| other.upper(u).is_finite()) {
            Need::CellsWithUncovered
        } else {
            Need::Nothing
        }
    }

    /// `var` as a signed leader and an offset, or as a value alone if it is a constant.
    fn leader_unless_constant(&self, var: Var) -> (Option<Signed>, Number) {
        let Shifted { base, offset } = self.classes.resolve(var.positive());
        match self.matrix.upper(base).value() {
            Some(value) if self.matrix.is_constant(base.var) => (None, value + &offset),
            _ => (Some(base), offset),
        }
    }
}
