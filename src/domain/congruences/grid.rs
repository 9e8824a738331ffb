//! A grid of integer points, given by its generators. An operation gives up with `None` when its numbers
//! grow too long.

use crate::linear::{Linear, Var};
use crate::number::Number;

/// This leaves room for products of a few 64-bit moduli.
const MAX_ENTRY_BITS: u64 = 512;

/// An integer for each variable of the grid.
type Vector = Vec<Number>;

/// The origin plus the whole combinations of the steps. After [`Self::normalise`] the steps are in Hermite
/// normal form, so equal grids on the same variables are equal structures.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Grid {
    /// Sorted. Any other variable is free.
    pub(super) vars: Vec<Var>,
    pub(super) origin: Vector,
    pub(super) steps: Vec<Vector>,
}

/// `vector -= times * other`
fn subtract(vector: &mut Vector, times: &Number, other: &Vector) -> Option<()> {
    if times.is_zero() {
        return Some(());
    }
    for (entry, other) in vector.iter_mut().zip(other) {
        if !other.is_zero() {
            *entry = &*entry - &(times * other);
            if entry.bits() > MAX_ENTRY_BITS {
                return None;
            }
        }
    }
    Some(())
}

/// Euclid's algorithm on vectors: afterwards `column` is zero in all that remain. Returns the one vector
/// in which it was not, made positive there.
fn extract_pivot(vectors: &mut Vec<Vector>, column: usize) -> Option<Option<Vector>> {
    let Some(at) = vectors.iter().position(|vector| !vector[column].is_zero()) else { return Some(None) };
    let mut pivot: Vector = vectors.swap_remove(at);
    for vector in vectors {
        while !vector[column].is_zero() {
            let times: Number = pivot[column].quotient(&vector[column]);
            subtract(&mut pivot, &times, vector)?;
            std::mem::swap(&mut pivot, vector);
        }
    }
    if pivot[column].is_negative() {
        for entry in &mut pivot {
            *entry = -&*entry;
        }
    }
    Some(Some(pivot))
}

/// Coefficients, each with the column of its variable.
type Terms<'a> = Vec<(usize, &'a Number)>;

fn dot(terms: &Terms<'_>, vector: &Vector) -> Number {
    let mut sum: Number = Number::ZERO;
    for (column, factor) in terms {
        if !vector[*column].is_zero() {
            sum = sum + *factor * &vector[*column];
        }
    }
    sum
}

impl Grid {
    fn vectors_mut(&mut self) -> impl Iterator<Item = &mut Vector> {
        self.steps.iter_mut().chain([&mut self.origin])
    }

    /// The terms of `form` whose variables have columns.
    fn terms<'a>(&self, form: &'a Linear) -> Terms<'a> {
        let terms = form.terms().iter();
        terms.filter_map(|(var, factor)| Some((self.vars.binary_search(var).ok()?, factor))).collect()
    }

    pub(super) fn normalise(&mut self) -> Option<()> {
        let mut rest: Vec<Vector> = std::mem::take(&mut self.steps);
        for column in 0..self.vars.len() {
            let Some(pivot) = extract_pivot(&mut rest, column)? else { continue };
            for vector in self.vectors_mut() {
                let entry: &Number = &vector[column];
                if entry.is_negative() || *entry >= pivot[column] {
                    let times: Number = (entry - &entry.modulo(&pivot[column])).over(&pivot[column]);
                    subtract(vector, &times, &pivot)?;
                }
            }
            self.steps.push(pivot);
        }
        Some(())
    }

    /// Gives each of `vars` a column.
    pub(super) fn mention(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if let Err(at) = self.vars.binary_search(&var) {
                self.vars.insert(at, var);
                for vector in self.vectors_mut() {
                    vector.insert(at, Number::ZERO);
                }
                let mut step: Vector = vec![Number::ZERO; self.vars.len()];
                step[at] = Number::ONE;
                self.steps.push(step);
            }
        }
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(Var) -> bool) {
        for at in (0..self.vars.len()).rev() {
            if !is_kept(self.vars[at]) {
                self.vars.remove(at);
                for vector in self.vectors_mut() {
                    vector.remove(at);
                }
            }
        }
    }

    /// A residue and a modulus that all values of an integer form have.
    pub(super) fn class_of(&self, form: &Linear) -> (Number, Number) {
        let terms: Terms<'_> = self.terms(form);
        let mut modulus: Number = Number::ZERO;
        for (var, factor) in form.terms() {
            if self.vars.binary_search(var).is_err() {
                modulus = modulus.gcd(factor);
            }
        }
        for step in &self.steps {
            if modulus != Number::ONE {
                modulus = modulus.gcd(&dot(&terms, step));
            }
        }
        (&dot(&terms, &self.origin) + form.constant(), modulus)
    }

    /// Keeps the points where an integer form is a multiple of `modulus`. Returns whether there are any.
    pub(super) fn restrict(&mut self, form: &Linear, modulus: &Number) -> Option<bool> {
        self.mention(form.vars());
        let terms: Terms<'_> = self.terms(form);
        // For now, one more column holds each step's effect on the form, and one more step changes only that.
        let effect: usize = self.vars.len();
        self.steps.push(vec![Number::ZERO; effect]);
        for step in &mut self.steps {
            step.push(dot(&terms, step));
        }
        self.steps.last_mut()?[effect] = modulus.clone();
        let value: Number = &dot(&terms, &self.origin) + form.constant();
        match extract_pivot(&mut self.steps, effect)? {
            Some(pivot) if value.remainder(&pivot[effect]).is_zero() => {
                subtract(&mut self.origin, &value.over(&pivot[effect]), &pivot)?;
            }
            None if value.is_zero() => {}
            _ => return Some(false),
        }
        for step in &mut self.steps {
            step.pop();
        }
        Some(true)
    }

    /// `var = form`, for an integer form.
    pub(super) fn assign(&mut self, var: Var, form: &Linear) -> Option<()> {
        self.mention(form.vars().chain([var]));
        let column: usize = self.vars.binary_search(&var).ok()?;
        let terms: Terms<'_> = self.terms(form);
        for vector in self.vectors_mut() {
            vector[column] = dot(&terms, vector);
        }
        self.origin[column] = &self.origin[column] + form.constant();
        if self.vectors_mut().any(|vector| vector[column].bits() > MAX_ENTRY_BITS) {
            return None;
        }
        Some(())
    }

    pub(super) fn join(&mut self, other: &Self) -> Option<()> {
        let mut other: Self = other.clone();
        self.retain(|var| other.vars.contains(&var));
        other.retain(|var| self.vars.contains(&var));
        subtract(&mut other.origin, &Number::ONE, &self.origin)?;
        self.steps.push(other.origin);
        self.steps.append(&mut other.steps);
        Some(())
    }
}
