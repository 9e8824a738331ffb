//! A polyhedron that is not empty. Each operation is exact, or gives up with `None`.

use super::cone::{MAX_WORK, System, extend};
use super::row::{Row, column_of, combine, dot, normalise, opposite, row_of, unit};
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
    /// Further inequalities, of which `constraints` and `generators` know nothing.
    pub(super) deferred: Vec<Row>,
}

impl Default for Shape {
    fn default() -> Self {
        let origin = System::of_rays(vec![unit(1, 0)]);
        Self { vars: Vec::new(), constraints: origin.clone(), generators: origin, deferred: Vec::new() }
    }
}

impl Shape {
    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.constraints.rows_mut().chain(self.generators.rows_mut()).chain(&mut self.deferred)
    }

    /// Gives each of `vars` a column.
    pub(super) fn mention(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if let Err(at) = self.vars.binary_search(&var) {
                self.vars.insert(at, var);
                for row in self.rows_mut() {
                    row.insert(at + 1, 0);
                }
                self.generators.lines.push(unit(self.vars.len() + 1, at + 1));
            }
        }
    }

    /// About how many multiplications one pass over the two descriptions takes.
    pub(super) fn weight(&self) -> u64 {
        ((self.constraints.len() + 2) * (self.generators.len() + 2) * (self.vars.len() + 2)) as u64
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = &Row> {
        self.generators.rays.iter().filter(|ray| ray[0] > 0)
    }

    /// The result may have no vertex.
    pub(super) fn add_constraints(&mut self, extra: &System, work: &mut u64) -> Option<()> {
        extend(&mut self.constraints, &mut self.generators, extra, work)
    }

    pub(super) fn add_generators(&mut self, extra: &System, work: &mut u64) -> Option<()> {
        extend(&mut self.generators, &mut self.constraints, extra, work)
    }

    /// `var = form`, where `form` mentions `var`, which makes it invertible.
    pub(super) fn transform(&mut self, var: Var, form: &Linear) -> Option<()> {
        self.mention(form.vars());
        let column: usize = column_of(&self.vars, var)?;
        let (row, scale) = row_of(&self.vars, form)?;
        for generator in self.generators.rows_mut() {
            let value = dot(generator, &row)?;
            *generator = combine(generator, scale, &row, 0)?;
            generator[column] = value;
            normalise(generator);
        }
        let constraints = self.constraints.rows_mut().chain(&mut self.deferred);
        for constraint in constraints.filter(|constraint| constraint[column] != 0) {
            let factor = constraint[column] * row[column].signum();
            *constraint = combine(constraint, row[column].abs(), &row, -factor)?;
            constraint[column] = dot(&[factor], &[scale])?;
            normalise(constraint);
        }
        self.constraints.reduce()
    }

    /// A direction in which a row's form grows for ever, or else the vertex where it is greatest.
    pub(super) fn best_generator(&self, row: &Row) -> Option<Row> {
        for line in &self.generators.lines {
            match dot(line, row)?.signum() {
                0 => {}
                1 => return Some(line.clone()),
                _ => return Some(opposite(line)),
            }
        }
        let mut best: Option<(i128, &Row)> = None;
        for ray in &self.generators.rays {
            let value: i128 = dot(ray, row)?;
            let is_better: bool = match best {
                _ if ray[0] == 0 && value > 0 => return Some(ray.clone()),
                _ if ray[0] == 0 => false,
                Some((top, vertex)) => dot(&[value, top], &[vertex[0], -ray[0]])? > 0,
                None => true,
            };
            if is_better {
                best = Some((value, ray));
            }
        }
        best.map(|(_, vertex)| vertex.clone())
    }

    /// The greatest value of a row's form over the generators, as a fraction with a positive denominator.
    pub(super) fn maximum(&self, row: &Row) -> Option<(i128, i128)> {
        let vertex: Row = self.best_generator(row).filter(|best| best[0] > 0)?;
        Some((dot(&vertex, row)?, vertex[0]))
    }

    /// Bounds a form, given how to find the [`Self::maximum`] of a row.
    pub(super) fn upper_by(
        &self,
        form: &Linear,
        maximum: impl FnOnce(&Row) -> Option<(i128, i128)>,
    ) -> Bound {
        let Some((row, scale)) = row_of(&self.vars, &form.with_constant(Number::ZERO)) else {
            return Bound::Infinite;
        };
        let Some((top, bottom)) = maximum(&row) else { return Bound::Infinite };
        let value: Number = Number::from(top).over(&(Number::from(bottom) * Number::from(scale)));
        Bound::AtMost(&value + form.constant())
    }

    /// Bounds a form over the generators.
    pub(super) fn upper(&self, form: &Linear) -> Bound {
        self.upper_by(form, |row| self.maximum(row))
    }

    /// The best constraint whose coefficients are those of `direction`, if there is any.
    pub(super) fn support(&self, direction: &Row) -> Option<Row> {
        let mut objective: Row = opposite(direction);
        objective[0] = 0;
        let (top, bottom) = self.maximum(&objective)?;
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
            if *work >= limit {
                return false;
            }
            let mut smaller: Self = shape.clone();
            let is_added: bool = smaller.add_constraints(extra, work).is_some();
            if is_added {
                shape = smaller;
            }
            is_added
        };
        if !add(constraints) {
            add(&System::of_lines(constraints.lines.clone()));
            for ray in &constraints.rays {
                add(&System::of_rays(vec![ray.clone()]));
            }
        }
        shape
    }
}
