//! The ranges of machine integers.
//!
//! A range always holds, so no state needs to carry it. One that did would pay for it: a join of two
//! states with finite bounds on everything relates every pair of variables, the hulls of polyhedra
//! get huge slopes, and widening would have to spare the bounds. So a range is stated only
//! where an action can draw something new from it. `i < n` states the range of `n`, which leaves `i`
//! below the highest value; a copy, or a comparison with a constant, states nothing large.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::cfg::survey::bare;
use crate::cfg::{Action, Meaning, Role};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Bound, Interval, Number};
use crate::program::{CheckId, Cond, ExprId, ExprKind, Program, Width};

/// An end of a range that is no longer than this is as cheap as any other constant.
const SMALL_END_BITS: u64 = 17;
/// A program that compares with a literal this long may be testing the end of a type.
const LARGE_LITERAL_BITS: u64 = 30;
/// How many variables of the guards around a wrap or an overflow check help to rule it out.
const MAX_NEARBY: usize = 4;
/// In a function with no more symbols than this, all its variables do.
const FEW_SYMBOLS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The end of a variable that gives this end to its multiple by `factor`.
    fn through(self, factor: &Number) -> Self {
        if (self == Self::Upper) == factor.is_positive() { Self::Upper } else { Self::Lower }
    }

    /// The smaller it is, the further in this end of `range` lies.
    pub(super) fn of(self, range: &Interval) -> &Bound {
        match self {
            Self::Lower => &range.negated_lower,
            Self::Upper => &range.upper_bound,
        }
    }

    /// That `form` does not pass this end of `range`.
    pub(super) fn respected(self, form: impl Into<Linear>, range: &Interval) -> Constraint {
        let form: Linear = form.into();
        Constraint::bounded(if self == Self::Upper { form } else { -form }, self.of(range))
    }

    pub(super) fn is_small_in(self, range: &Interval) -> bool {
        self.of(range).value().is_some_and(|value| value.bits() <= SMALL_END_BITS)
    }
}

pub(super) fn values_of(width: Option<Width>) -> Interval {
    width.map_or(Interval::ALL, |width| Interval::between(width.lowest(), width.highest()))
}

/// How much of the ranges a program has a use for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// It has no machine integers.
    Nothing,
    /// Nothing in it can tell a wide type from the mathematical integers, but for its sign.
    SmallEnds,
    Everything,
}

impl Need {
    pub(super) fn of(program: &Program, is_pursued: &dyn Fn(CheckId) -> bool) -> Self {
        let mut is_typed: bool = program.functions.iter().any(|function| {
            function.result_width.is_some() || function.symbols.iter().any(|symbol| symbol.width.is_some())
        });
        for expr in &program.exprs {
            match expr.kind {
                ExprKind::Within(_, _, check) if is_pursued(check) => return Self::Everything,
                ExprKind::Wrap(operand, width) => {
                    let is_plain = matches!(program[operand].kind, ExprKind::Nondet | ExprKind::Literal(_));
                    if !is_plain && u64::from(width.bits) > SMALL_END_BITS {
                        return Self::Everything;
                    }
                    is_typed = true;
                }
                _ => {}
            }
        }
        if !is_typed {
            return Self::Nothing;
        }
        let is_large = |id: ExprId| is_large_literal(program, id);
        let tests_an_end =
            |cond: &Cond| matches!(*cond, Cond::Compare(_, a, b) if is_large(a) || is_large(b));
        if program.conds.iter().any(tests_an_end) { Self::Everything } else { Self::SmallEnds }
    }
}

fn is_large_literal(program: &Program, id: ExprId) -> bool {
    match bare(program, id) {
        ExprKind::Literal(value) => value.bits() >= LARGE_LITERAL_BITS,
        ExprKind::Negate(inner) => is_large_literal(program, *inner),
        _ => false,
    }
}

pub(super) struct Ranges {
    pub(super) need: Need,
    /// The ranges of the temporaries in use that have one.
    pub(super) temporaries: FxHashMap<Var, Interval>,
    /// The variables that this statement, and the conditions around it, relate to others.
    pub(super) nearby: Vec<Var>,
}

impl Ranges {
    pub(super) fn new(need: Need) -> Self {
        Self { need, temporaries: FxHashMap::default(), nearby: Vec::new() }
    }
}

impl Lowering<'_> {
    /// The values that `var` can have, whatever the state.
    pub(super) fn range(&self, var: Var) -> Interval {
        if self.ranges.need == Need::Nothing {
            return Interval::ALL;
        }
        match self.layout.meaning(var) {
            Some(Meaning::Scalar(symbol)) => values_of(self.function[*symbol].width),
            Some(Meaning::Result) => values_of(self.function.result_width),
            Some(_) => Interval::ALL,
            None => self.ranges.temporaries.get(&var).cloned().unwrap_or(Interval::ALL),
        }
    }

    pub(super) fn range_of(&self, form: &Linear) -> Interval {
        let point = |value: &Number| Interval::between(value.clone(), value.clone());
        let mut sum: Interval = point(form.constant());
        for (var, factor) in form.terms() {
            sum = &sum + &(&self.range(*var) * &point(factor));
        }
        sum
    }

    /// Records that every value given to this temporary lies in `range`.
    pub(super) fn confine(&mut self, temporary: Var, range: Interval) {
        if self.ranges.need != Need::Nothing && range != Interval::ALL {
            self.ranges.temporaries.insert(temporary, range);
        }
    }

    /// The action that states one end of a variable's range, if it has that end. A large end is stated
    /// under `role_if_large`, or without one not at all.
    fn end_fact(&self, var: Var, end: End, role_if_large: Option<Role>) -> Option<Action> {
        let range: Interval = self.range(var);
        if !end.of(&range).is_finite() {
            return None;
        }
        let role: Role = if end.is_small_in(&range) { Role::Range } else { role_if_large? };
        Some(Action::Assume(end.respected(var, &range), role))
    }

    fn spare_role(&self) -> Option<Role> {
        if self.ranges.need == Need::Everything { Some(Role::SpareRange) } else { None }
    }

    fn state_end(&mut self, var: Var, end: End, role_if_large: Option<Role>) {
        if let Some(fact) = self.end_fact(var, end, role_if_large) {
            self.graph.emit(fact);
        }
    }

    /// For a variable that has just got an arbitrary value of its type.
    pub(super) fn state_small_ends(&mut self, var: Var) {
        for end in End::BOTH {
            self.state_end(var, end, None);
        }
    }

    /// States what the ranges of its variables say of `form`, unless `known` says as much.
    pub(super) fn state_operands(&mut self, form: &Linear, known: &Interval) {
        if self.ranges.need == Need::Nothing {
            return;
        }
        // With several variables the state may bound one, and the range of another then adds to that.
        let is_sum: bool = form.terms().len() > 1;
        let implied: Interval = self.range_of(form);
        for (var, factor) in form.terms() {
            for end in End::BOTH {
                if is_sum || end.of(&implied) < end.of(known) {
                    self.state_end(*var, end.through(factor), self.spare_role());
                }
            }
        }
        self.ranges.nearby.extend(form.vars());
    }

    /// What the ranges make of `guard`: a constant if they decide it, and an inequality if it rules out
    /// only the end of a range.
    pub(super) fn sharpened(&self, guard: Constraint) -> Constraint {
        let range: Interval = self.range_of(guard.form());
        let (is_negative, is_positive) = (range.upper_bound.is_negative(), range.negated_lower.is_negative());
        match guard.relation() {
            Relation::AtMost if range.upper_bound <= Bound::ZERO => Constraint::constant(true),
            Relation::AtMost | Relation::Below if is_positive => Constraint::constant(false),
            Relation::Equal if is_negative || is_positive => Constraint::constant(false),
            Relation::NotEqual if is_negative || is_positive => Constraint::constant(true),
            Relation::NotEqual if range.upper_bound == Bound::ZERO => guard.form().below(0),
            Relation::NotEqual if range.negated_lower == Bound::ZERO => guard.form().above(0),
            _ => guard,
        }
    }

    /// The ends that `guard` can be combined with, to hold where it does.
    pub(super) fn ends_for(&self, guard: &Constraint) -> Vec<Action> {
        let role_if_large: Option<Role> = if self.tightens_a_range(guard) { self.spare_role() } else { None };
        let ends: &[End] = match guard.relation() {
            Relation::AtMost | Relation::Below => &[End::Lower],
            _ => &End::BOTH,
        };
        let mut facts: Vec<Action> = Vec::new();
        for (var, factor) in guard.form().terms() {
            for end in ends {
                facts.extend(self.end_fact(*var, end.through(factor), role_if_large));
            }
        }
        facts
    }

    /// Whether `guard` may carry the range of one variable over to another, and tighten its own.
    fn tightens_a_range(&self, guard: &Constraint) -> bool {
        let constant: &Number = guard.form().constant();
        match guard.form().terms() {
            [] | [_] => false,
            [(a, up), (b, down)] if (up + down).is_zero() && self.range(*a) == self.range(*b) => {
                match guard.relation() {
                    Relation::AtMost => constant.is_positive(),
                    Relation::Equal => !constant.is_zero(),
                    _ => true,
                }
            }
            _ => true,
        }
    }

    /// The ends that may show that `form` cannot be far out toward `end`. They go on the side edge of a
    /// wrap or of an overflow check, which most often leads nowhere, so they burden no later state.
    pub(super) fn ends_against(&self, form: &Linear, end: End) -> Vec<Action> {
        let mut facts: Vec<Action> = Vec::new();
        for (var, factor) in form.terms() {
            facts.extend(self.end_fact(*var, end.through(factor), Some(Role::Range)));
        }
        let mut others: Vec<Var> = Vec::new();
        for var in self.ranges.nearby.iter().rev().take(MAX_NEARBY * MAX_NEARBY) {
            let is_new: bool = !others.contains(var) && form.vars().all(|own| own != *var);
            if is_new && others.len() < MAX_NEARBY && self.range(*var) != Interval::ALL {
                others.push(*var);
            }
        }
        if self.layout.storage.len() <= FEW_SYMBOLS {
            for storage in &self.layout.storage {
                if !others.contains(&storage.var) && form.vars().all(|own| own != storage.var) {
                    others.push(storage.var);
                }
            }
        }
        for var in others {
            facts.extend(End::BOTH.into_iter().filter_map(|end| self.end_fact(var, end, Some(Role::Range))));
        }
        facts
    }
}
