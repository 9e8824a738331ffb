//! Removing a variable from a shape.

use super::cone::System;
use super::row::{Row, column_of, normalise, unit};
use super::shape::Shape;
use crate::linear::Var;

impl Shape {
    pub(super) fn forget(&mut self, var: Var, work: &mut u64) -> Option<()> {
        let Some(column) = column_of(&self.vars, var) else { return Some(()) };
        // A variable that an equality determines can just be substituted away.
        let equality: Option<Row> = self.constraints.eliminate(column)?;
        let mut deferred: Vec<Row> = Vec::new();
        if self.deferred.iter().any(|row| row[column] != 0) {
            deferred = self.deferred_without(column, equality.as_ref());
            self.deferred.clear();
        }
        if equality.is_none() && self.constraints.rays.iter().any(|ray| ray[column] != 0) {
            self.add_generators(&System::of_lines(vec![unit(self.vars.len() + 1, column)]), work)?;
        }
        self.vars.remove(column - 1);
        for row in self.rows_mut().chain(&mut deferred) {
            row.remove(column);
        }
        self.generators.rows_mut().for_each(normalise);
        self.constraints.reduce()?;
        self.generators.reduce()?;
        for row in deferred {
            self.defer(row);
        }
        Some(())
    }

    /// What is left when [`Self::forget`] gives up: the constraints that do not mention the column.
    pub(super) fn without_mention_of(&self, column: usize, work: &mut u64) -> Self {
        let others = |rows: &[Row]| -> Vec<Row> {
            let mut rows: Vec<Row> = rows.iter().filter(|row| row[column] == 0).cloned().collect();
            for row in &mut rows {
                row.remove(column);
            }
            rows
        };
        let mut vars: Vec<Var> = self.vars.clone();
        vars.remove(column - 1);
        let kept = System { lines: others(&self.constraints.lines), rays: others(&self.constraints.rays) };
        Self { deferred: others(&self.deferred), ..Self::within(&vars, &kept, work) }
    }
}
