//! Giving rows to variables that equal some variable of the matrix, give or take a sign and an offset.
//! Their entries are shifted entries of their sources, so a closed matrix stays closed.

use smallvec::SmallVec;

use super::group::{GroupId, TileId};
use super::matrix::{Groups, Matrix, MatrixRow, lanes_in};
use super::shifted::Shifted;
use crate::linear::{Signed, Var};
use crate::number::Bound;

/// A variable that the matrix knows nothing of yet, and its value.
pub(super) type Duplicate = (Var, Shifted);

/// The rows of the signed sources, in order, each with a zero for its own opposite.
struct Sources(Vec<(Signed, MatrixRow)>);

impl Sources {
    fn read(matrix: &Matrix, duplicates: &[Duplicate]) -> Self {
        let mut vars: SmallVec<[Var; 4]> = duplicates.iter().map(|(_, value)| value.base.var).collect();
        vars.sort_unstable();
        vars.dedup();
        Self(vars.into_iter().flat_map(Var::both_signs).map(|u| (u, matrix.distances_to(-u))).collect())
    }

    fn row(&self, u: Signed) -> &MatrixRow {
        &self.0[self.0.partition_point(|(other, _)| *other < u)].1
    }
}

impl Matrix {
    /// Gives each duplicate its bounds and its cells, both with the old variables and with the others.
    pub(super) fn duplicate(&mut self, duplicates: &[Duplicate]) {
        self.duplicate_apart(duplicates);
        // Now the sources have cells with all duplicates, so a second copy relates these to each
        // other. One of the two ends of a cell is enough to write it.
        if duplicates.len() > 1 {
            self.copy_rows(duplicates, |own, other| other <= own);
        }
    }

    /// As [`Self::duplicate`], but with no cell between two duplicates. That is not closed.
    pub(super) fn duplicate_apart(&mut self, duplicates: &[Duplicate]) {
        for (var, Shifted { base, offset }) in duplicates {
            self.set_bounds(*var, [self.upper(*base).plus(offset), self.upper(-*base).plus(&-offset)]);
        }
        self.copy_rows(duplicates, |_, _| true);
    }

    /// Copies the rows that the sources have now, into the tiles of a duplicate's group with the groups
    /// that it `reaches`. Neighbouring duplicates in one group are written together.
    fn copy_rows(&mut self, duplicates: &[Duplicate], reaches: impl Fn(GroupId, GroupId) -> bool) {
        let sources = Sources::read(self, duplicates);
        let group_of = |(var, _): &Duplicate| GroupId::locate(var.positive()).0;
        for together in duplicates.chunk_by(|a, b| group_of(a) == group_of(b)) {
            let group = group_of(&together[0]);
            let mut lines = SmallVec::<[(usize, &MatrixRow, Bound); 8]>::new();
            let mut others = Groups::new();
            for (var, value) in together {
                for u in var.both_signs() {
                    let Shifted { base, offset } = value.clone().negated_if(u.negated);
                    let row = sources.row(base);
                    others.extend(row.iter().map(|(other, _)| *other).filter(|other| reaches(group, *other)));
                    lines.push((GroupId::locate(u).1, row, Bound::AtMost(offset)));
                }
            }
            others.sort();
            others.dedup();
            for other in others {
                let id = TileId::between(group, other);
                let mut tile = self.tile(id).clone();
                for (lane, row, offset) in &lines {
                    if let Some(lanes) = lanes_in(row, other) {
                        group.set_cells(&mut tile, *lane, other, &lanes.plus(offset));
                    }
                }
                self.store_tile(id, &mut tile, None);
            }
        }
    }
}
