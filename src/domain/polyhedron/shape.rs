//! A polyhedron that is not empty. Each operation is exact, or gives up with `None`.

use super::cone::{MAX_WORK, System, extend};
use crate::domain::row::{Row, column_of, combine, dot, normalise, row_of, unit};
use crate::linear::{Linear, Var};
use crate::number::{Bound, Number};

/// The slice at height one of a cone, where column 0 is the height. A generator with a positive
/// height is a vertex, and a constraint says that its product with a point is zero, or at least zero.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Shape {
    /// Sorted. Any other variable is free.
    pub(super) vars: Vec<Var>,
    pub(super) constraints: System,
    pub(super) generators: System,
}

impl Default for Shape {
    fn default() -> Self {
        let origin = System { lines: Vec::new(), rays: vec![unit(1, 0)] };
        Self { vars: Vec::new(), constraints: origin.clone(), generators: origin }
    }
}

impl Shape {
    fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.constraints.rows_mut().chain(self.generators.rows_mut())
    }

    /// Gives each of `vars` a column.
    pub(super) fn mention(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if let Err(at) = self.vars.binary_search(&var) {
                self.vars.insert(at, var);
                self.rows_mut().for_each(|row| row.insert(at + 1, 0));
                self.generators.lines.push(unit(self.vars.len() + 1, at + 1));
            }
        }
    }

    /// About how many multiplications one pass over the two descriptions takes.
    pub(super) fn weight(&self) -> u64 {
        ((self.constraints.len() + 2) * (self.generators.len() + 2) * (self.vars.len() + 2)) as u64
    }

    pub(super) fn has_vertex(&self) -> bool {
        self.generators.rays.iter().any(|ray| ray[0] > 0)
    }

    /// The result may have no vertex.
    pub(super) fn add_constraints(&mut self, extra: &System, work: &mut u64) -> Option<()> {
        extend(&mut self.constraints, &mut self.generators, extra, work)
    }

    pub(super) fn add_generators(&mut self, extra: &System, work: &mut u64) -> Option<()> {
        extend(&mut self.generators, &mut self.constraints, extra, work)
    }

    pub(super) fn forget(&mut self, var: Var, work: &mut u64) -> Option<()> {
        let Some(column) = column_of(&self.vars, var) else { return Some(()) };
        // A variable that an equality determines can just be substituted away.
        if self.constraints.eliminate(column)?.is_none()
            && self.constraints.rays.iter().any(|ray| ray[column] != 0)
        {
            self.add_generators(
                &System { lines: vec![unit(self.vars.len() + 1, column)], rays: Vec::new() },
                work,
            )?;
        }
        self.vars.remove(column - 1);
        for row in self.rows_mut() {
            row.remove(column);
        }
        self.generators.rows_mut().for_each(normalise);
        self.constraints.reduce()?;
        self.generators.reduce()
    }

    /// `var = form`, where `form` mentions `var`, which makes it invertible.
    pub(super) fn transform(&mut self, var: Var, form: &Linear) -> Option<()> {
        self.mention(form.vars());
        let (column, (row, scale)) = (column_of(&self.vars, var)?, row_of(&self.vars, form)?);
        for generator in self.generators.rows_mut() {
            let value = dot(generator, &row)?;
            *generator = combine(generator, scale, &row, 0)?;
            generator[column] = value;
            normalise(generator);
        }
        let (size, sign) = (row[column].abs(), row[column].signum());
        for constraint in self.constraints.rows_mut().filter(|constraint| constraint[column] != 0) {
            let factor = constraint[column] * sign;
            *constraint = combine(constraint, size, &row, -factor)?;
            constraint[column] = dot(&[factor], &[scale])?;
            normalise(constraint);
        }
        self.constraints.reduce()
    }

    /// The greatest value of a row's form, as a fraction with a positive denominator.
    pub(super) fn maximum(&self, row: &Row) -> Option<(i128, i128)> {
        self.generators.lines.iter().all(|line| dot(line, row) == Some(0)).then_some(())?;
        let mut best: Option<(i128, i128)> = None;
        for ray in &self.generators.rays {
            let value = dot(ray, row)?;
            if ray[0] == 0 {
                (value <= 0).then_some(())?;
            } else if best.map_or(Some(1), |(top, bottom)| dot(&[value, top], &[bottom, -ray[0]]))? > 0 {
                best = Some((value, ray[0]));
            }
        }
        best
    }

    pub(super) fn upper(&self, form: &Linear) -> Bound {
        let bound = row_of(&self.vars, &form.with_constant(Number::ZERO)).and_then(|(row, scale)| {
            let (top, bottom) = self.maximum(&row)?;
            Some(Number::from(top).over(&(Number::from(bottom) * Number::from(scale))))
        });
        bound.map_or(Bound::Infinite, |bound| Bound::AtMost(&bound + form.constant()))
    }

    /// The best constraint whose coefficients are those of `direction`, if there is any.
    pub(super) fn support(&self, direction: &Row) -> Option<Row> {
        let mut opposite = combine(direction, -1, direction, 0)?;
        opposite[0] = 0;
        let (top, bottom) = self.maximum(&opposite)?;
        let mut row = combine(direction, bottom, direction, 0)?;
        row[0] = top;
        normalise(&mut row);
        Some(row)
    }

    /// A shape on `vars` within as many of `constraints` as can be afforded, the equalities first.
    /// They must have a point in common.
    pub(super) fn within(vars: &[Var], constraints: &System, work: &mut u64) -> Self {
        let limit = *work + 3 * MAX_WORK;
        let mut shape = Self::default();
        shape.mention(vars.iter().copied());
        let mut add = |extra: &System| {
            let mut smaller = (*work < limit).then(|| shape.clone())?;
            smaller.add_constraints(extra, work).map(|()| shape = smaller)
        };
        if add(constraints).is_none() {
            add(&System { lines: constraints.lines.clone(), rays: Vec::new() });
            for ray in &constraints.rays {
                add(&System { lines: Vec::new(), rays: vec![ray.clone()] });
            }
        }
        shape
    }
}
