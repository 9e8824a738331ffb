//! Solves a few linear conditions, starting from values that satisfy most of them.
//!
//! Equations are eliminated exactly. Each condition that is then false is mended by moving one of its
//! variables, with backtracking. That is incomplete, but it is quick and changes little.

use super::condition::{Condition, Sign};
use crate::linear::{Linear, Var};
use crate::number::Number;

/// How many moves are tried in all, and how often one variable may move on the way to a solution.
const MAX_MOVES: u32 = 48;
const MOVES_PER_VARIABLE: u8 = 2;
/// Bounds the rounds of Euclid's algorithm on the equations.
const MAX_ELIMINATIONS: usize = 200;
/// What looking at a condition costs.
const STEPS_PER_CONDITION: u64 = 3;

pub(super) struct System {
    pub(super) conditions: Vec<Condition>,
    /// It has an entry for each variable, at its index.
    pub(super) values: Vec<Number>,
    pub(super) work: u64,
}

/// One end of the values that a variable may take, and whether it is excluded.
type End = Option<(Number, bool)>;

/// The values of one variable that satisfy some conditions while the other variables stay.
#[derive(Default)]
struct Leeway {
    low: End,
    high: End,
    holes: Vec<Number>,
}

impl System {
    /// Changes the values so that all conditions hold, or else returns false.
    pub(super) fn solve(&mut self) -> bool {
        let Some(definitions) = self.eliminate_equations() else { return false };
        let mut moves_left: u32 = MAX_MOVES;
        if !self.mend(&mut vec![0; self.values.len()], &mut moves_left) {
            return false;
        }
        for (var, definition) in definitions.iter().rev() {
            self.values[var.index() as usize] = self.value_of(definition);
        }
        true
    }

    fn value_of(&self, form: &Linear) -> Number {
        form.evaluate(|var| self.values[var.index() as usize].clone())
    }

    fn holds(&self, condition: &Condition) -> bool {
        condition.holds(|var| self.values[var.index() as usize].clone())
    }

    /// Returns the substitutions that were made, in order, or `None` if an equation has no solution.
    fn eliminate_equations(&mut self) -> Option<Vec<(Var, Linear)>> {
        let mut definitions: Vec<(Var, Linear)> = Vec::new();
        while let Some(at) = self.conditions.iter().position(|condition| condition.sign == Sign::Zero) {
            let form: &Linear = &self.conditions[at].form;
            if let Some(constant) = form.as_constant() {
                if !constant.is_zero() {
                    return None;
                }
                self.conditions.remove(at);
                continue;
            }
            let (var, definition) = self.isolate(&form.over(&form.content()))?;
            self.work += STEPS_PER_CONDITION * self.conditions.len() as u64;
            for condition in
                self.conditions.iter_mut().filter(|condition| condition.form.vars().any(|own| own == var))
            {
                condition.form =
                    condition.form.substitute(|own| if own == var { definition.clone() } else { own.into() });
                self.work += 4 * STEPS_PER_CONDITION;
            }
            definitions.push((var, definition));
            if definitions.len() > MAX_ELIMINATIONS {
                return None;
            }
        }
        Some(definitions)
    }

    /// A substitution that solves the equation `form == 0`, whose coefficients are coprime integers. If no
    /// variable can be isolated, it is one step of Euclid's algorithm, in which the variable is reused.
    fn isolate(&mut self, form: &Linear) -> Option<(Var, Linear)> {
        let (var, factor) =
            form.terms().iter().rev().min_by_key(|(var, factor)| (var.is_integer(), factor.abs()))?;
        if var.is_integer() && !form.constant().is_integer() {
            return None;
        }
        if !var.is_integer() || factor.abs() == Number::ONE {
            return Some((*var, Linear::from(*var) - form.over(factor)));
        }
        let others = form.terms().iter().filter(|(other, _)| other != var);
        let shift = Linear::new(others.map(|(other, own)| (*other, own.quotient(factor))), Number::ZERO);
        self.values[var.index() as usize] = self.value_of(&(shift.clone() + *var));
        Some((*var, Linear::from(*var) - shift))
    }

    fn mend(&mut self, moves: &mut [u8], moves_left: &mut u32) -> bool {
        self.work += STEPS_PER_CONDITION * self.conditions.len() as u64;
        let Some(broken) = self.conditions.iter().position(|condition| !self.holds(condition)) else {
            return true;
        };
        // Later choices come first, since changing them upsets less of the run.
        let mut vars: Vec<Var> = self.conditions[broken].form.vars().collect();
        vars.retain(|var| moves[var.index() as usize] < MOVES_PER_VARIABLE);
        vars.sort_by_key(|var| (moves[var.index() as usize], std::cmp::Reverse(var.index())));
        for &var in &vars {
            if let Some(value) =
                self.leeway(var, |_, _| true).nearest(var, &self.values[var.index() as usize])
                && self.try_move(var, value, moves, moves_left)
            {
                return true;
            }
        }
        for &var in &vars {
            // This may break other conditions, or mend only a part of this one if the variable's own bounds
            // are in the way.
            let old: Number = self.values[var.index() as usize].clone();
            let Some(wanted) = self.leeway(var, |at, _| at == broken).nearest(var, &old) else { continue };
            if let Some(value) =
                self.leeway(var, |_, condition| condition.form.terms().len() == 1).nearest(var, &wanted)
                && value != old
                && self.try_move(var, value, moves, moves_left)
            {
                return true;
            }
        }
        false
    }

    fn try_move(&mut self, var: Var, value: Number, moves: &mut [u8], moves_left: &mut u32) -> bool {
        if *moves_left == 0 {
            return false;
        }
        *moves_left -= 1;
        let at = var.index() as usize;
        let old: Number = std::mem::replace(&mut self.values[at], value);
        moves[at] += 1;
        if self.mend(moves, moves_left) {
            return true;
        }
        moves[at] -= 1;
        self.values[at] = old;
        false
    }

    fn leeway(&mut self, var: Var, counts: impl Fn(usize, &Condition) -> bool) -> Leeway {
        self.work += STEPS_PER_CONDITION * self.conditions.len() as u64;
        let mut leeway = Leeway::default();
        for (at, condition) in self.conditions.iter().enumerate() {
            if let Some((_, factor)) = condition.form.terms().iter().find(|(own, _)| *own == var)
                && counts(at, condition)
            {
                let rest: Number =
                    self.value_of(&condition.form) - factor * &self.values[var.index() as usize];
                leeway.restrict(var, factor, &rest, condition.sign);
            }
        }
        leeway
    }
}

impl Leeway {
    /// Keeps the values at which `factor * var + rest` has the sign.
    fn restrict(&mut self, var: Var, factor: &Number, rest: &Number, sign: Sign) {
        let root: Number = (-rest).over(factor);
        let is_strict: bool = sign == Sign::Negative;
        if sign == Sign::NotZero {
            self.holes.push(root);
        } else if factor.is_positive() {
            let end: (Number, bool) = match (var.is_integer(), is_strict) {
                (true, true) => (root.ceil() - Number::ONE, false),
                (true, false) => (root.floor(), false),
                (false, _) => (root, is_strict),
            };
            if self.high.as_ref().is_none_or(|(high, _)| end.0 < *high || end.0 == *high && end.1) {
                self.high = Some(end);
            }
        } else {
            let end: (Number, bool) = match (var.is_integer(), is_strict) {
                (true, true) => (root.floor() + Number::ONE, false),
                (true, false) => (root.ceil(), false),
                (false, _) => (root, is_strict),
            };
            if self.low.as_ref().is_none_or(|(low, _)| end.0 > *low || end.0 == *low && end.1) {
                self.low = Some(end);
            }
        }
    }

    fn admits(&self, value: &Number) -> bool {
        self.low.as_ref().is_none_or(|(low, is_strict)| value > low || value == low && !is_strict)
            && self.high.as_ref().is_none_or(|(high, is_strict)| value < high || value == high && !is_strict)
            && !self.holes.contains(value)
    }

    fn nearest(&self, var: Var, wanted: &Number) -> Option<Number> {
        let mut start: &Number = wanted;
        if let Some((low, _)) = &self.low {
            start = start.max(low);
        }
        if let Some((high, _)) = &self.high {
            start = start.min(high);
        }
        let tries = self.holes.len() as i64 + 2;
        let mut stride = Number::ONE;
        if let (Some((low, _)), Some((high, _)), false) = (&self.low, &self.high, var.is_integer()) {
            stride = stride.min((high - low).over(&tries.into()));
        }
        let offsets = (0..tries).flat_map(|distance| [distance, -distance]);
        offsets.map(|offset| start + &(&stride * &offset.into())).find(|value| self.admits(value))
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg32;

    use super::*;
    use crate::program::Comparison;

    #[test]
    fn solutions_are_right_and_most_planted_ones_are_found() {
        let mut rng = Pcg32::seed_from_u64(1);
        let mut solved: u32 = 0;
        for round in 0..600 {
            let vars: Vec<Var> = (0..4)
                .map(|at| if round % 5 == 0 && at == 1 { Var::real(at) } else { Var::int(at) })
                .collect();
            let planted: Vec<Number> = vars.iter().map(|_| rng.random_range(-1000..1000).into()).collect();
            let mut conditions: Vec<Condition> = Vec::new();
            for _ in 0..rng.random_range(1..5) {
                let terms = vars
                    .iter()
                    .map(|&var| (var, (*[0, 0, 0, 1, 1, -1, 2, -3].choose(&mut rng).unwrap()).into()));
                let form = Linear::new(terms.collect::<Vec<_>>(), Number::ZERO);
                let (comparison, slack) =
                    *[(Comparison::Eq, 0), (Comparison::Ne, 1), (Comparison::Lt, 9), (Comparison::Ge, -3)]
                        .choose(&mut rng)
                        .unwrap();
                let value: Number = form.evaluate(|var| planted[var.index() as usize].clone());
                conditions.push(Condition::new(form - (value + slack.into()), comparison));
            }
            let mut system =
                System { conditions: conditions.clone(), values: vec![Number::ZERO; 4], work: 0 };
            if system.solve() {
                solved += 1;
                assert!(conditions.iter().all(|condition| system.holds(condition)), "{conditions:?}");
                assert!(
                    vars.iter()
                        .zip(&system.values)
                        .all(|(var, value)| value.is_integer() || !var.is_integer())
                );
            }
        }
        assert!(solved > 540, "{solved}");
    }
}
