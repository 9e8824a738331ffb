//! The fewest constraints that describe a closed octagon, after Bagnara, Hill and Zaffanella's strong
//! reduction, but reading only the relations that are stored.

use super::Octagonal;
use crate::linear::{Constraint, Linear, Signed, Var};
use crate::number::{Bound, Number};

/// Up to this many variables, asking for each pair is cheaper than filtering rows that may be long.
const FEW_VARIABLES: usize = 12;

/// Sorted by partner.
type Row = Vec<(Signed, Bound)>;

/// What `state` says of `vars`, ordered by the last variable that each constraint mentions.
pub(in crate::domain) fn minimal_constraints(state: &impl Octagonal, vars: &[Var]) -> Vec<Constraint> {
    let mut vars = vars.to_vec();
    vars.sort();
    vars.dedup();

    // A variable that is constant, or tied to an earlier one, needs that equality and nothing else.
    let mut equalities: Vec<Option<Constraint>> = Vec::with_capacity(vars.len());
    let mut rows: Vec<[Row; 2]> = Vec::with_capacity(vars.len());
    for &var in &vars {
        let own = var.both_signs().map(|u| row(state, u, &vars));
        equalities.push(equality(state, var, &own[0]));
        rows.push(own);
    }
    let is_free = |u: Signed| vars.binary_search(&u.var).is_ok_and(|at| equalities[at].is_none());
    rows.iter_mut().flatten().for_each(|row| row.retain(|(v, _)| is_free(*v)));
    let row_of = |u: Signed| &rows[vars.partition_point(|var| *var < u.var)][usize::from(u.negated)];

    let mut constraints = Vec::new();
    for (var, equality) in vars.iter().zip(&equalities) {
        if let Some(equality) = equality {
            constraints.push(equality.clone());
            continue;
        }
        for u in [-var.positive(), var.positive()] {
            let bound = state.upper(u);
            if bound.is_finite() && !is_bound_implied(state, u, &bound, row_of(u)) {
                constraints.push(Constraint::bounded(u.into(), &bound));
            }
            for (v, bound) in row_of(u).iter().take_while(|(v, _)| v.var < *var) {
                if !is_relation_implied(u, *v, bound, row_of) {
                    constraints.push(Constraint::bounded(Linear::from(u) + *v, bound));
                }
            }
        }
    }
    constraints
}

fn row(state: &impl Octagonal, u: Signed, vars: &[Var]) -> Row {
    if vars.len() <= FEW_VARIABLES {
        let partners = vars.iter().filter(|var| **var != u.var).flat_map(|var| var.both_signs());
        let alone = state.upper(u);
        let sums = partners.map(|v| (v, state.upper_sum(u, v)));
        return sums.filter(|(v, sum)| *sum < &alone + &state.upper(*v)).collect();
    }
    let mut row = state.relations(u);
    row.retain(|(v, _)| vars.binary_search(&v.var).is_ok());
    row.sort();
    row
}

fn lookup(row: &Row, v: Signed) -> Option<&Bound> {
    row.binary_search_by_key(&v, |(v, _)| *v).ok().map(|at| &row[at].1)
}

/// `var == c`, or `var == ±earlier + c` with the first variable for which that holds.
fn equality(state: &impl Octagonal, var: Var, row: &Row) -> Option<Constraint> {
    let u = var.positive();
    let pinned =
        |above: &Bound, below: Bound| above.value().filter(|_| above + &below == Bound::ZERO).cloned();
    if let Some(value) = pinned(&state.upper(u), state.upper(-u)) {
        return Some(var.equals(value));
    }
    let mut earlier = row.iter().take_while(|(v, _)| v.var < var);
    earlier.find_map(|(v, sum)| Some((var + *v).equals(pinned(sum, state.upper_sum(-u, -*v))?)))
}

/// Whether `u <= bound` follows from `u + k` with `-k`, or from `u + k` with `u - k`.
fn is_bound_implied(state: &impl Octagonal, u: Signed, bound: &Bound, row: &Row) -> bool {
    let is_integer = u.var.is_integer();
    row.iter().any(|(k, sum)| {
        let through_bound = (sum + &state.upper(-*k)) <= *bound;
        let halved = |difference| (sum + difference).over(&Number::from(2), is_integer) <= *bound;
        through_bound || lookup(row, -*k).is_some_and(halved)
    })
}

/// Whether `u + v <= bound` follows from `u + k` and `v - k`.
fn is_relation_implied<'a>(u: Signed, v: Signed, bound: &Bound, row_of: impl Fn(Signed) -> &'a Row) -> bool {
    let (short, long) = if row_of(u).len() <= row_of(v).len() { (u, v) } else { (v, u) };
    // A witness is most often declared between the two, so start there.
    let start = row_of(short).partition_point(|(k, _)| k.var <= v.var);
    let (before, after) = row_of(short).split_at(start);
    let mut steps = after.iter().chain(before);
    steps.any(|(k, first)| lookup(row_of(long), -*k).is_some_and(|second| &(first + second) <= bound))
}
