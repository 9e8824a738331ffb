//! The fewest constraints that describe a closed octagon, after Bagnara, Hill and Zaffanella's strong
//! reduction, but reading only the relations that are stored.

use super::primitives::Octagonal;
use crate::linear::{Constraint, Linear, Signed, Var};
use crate::number::{Bound, Number};

/// Up to this many variables, asking for each pair is cheaper than filtering rows that may be long.
const FEW_VARIABLES: usize = 12;

/// The bounds on the sums of one signed variable with others, sorted by partner.
type Relations = Vec<(Signed, Bound)>;

/// Of the variables in question, the first one with each leader. The others need only an equality.
struct Firsts {
    /// These variables, in increasing order.
    vars: Vec<Var>,
    /// Each leader and its first variable, in the order of the leaders.
    by_leader: Vec<(Var, Var)>,
}

impl Firsts {
    fn among(state: &impl Octagonal, vars: &[Var]) -> Self {
        let mut by_leader: Vec<_> = vars.iter().map(|var| (state.leader(*var), *var)).collect();
        by_leader.sort_unstable();
        by_leader.dedup_by_key(|(leader, _)| *leader);
        let mut vars: Vec<_> = by_leader.iter().map(|(_, first)| *first).collect();
        vars.sort_unstable();
        Self { vars, by_leader }
    }

    fn of_leader(&self, leader: Var) -> Option<Var> {
        let at = self.by_leader.binary_search_by_key(&leader, |(leader, _)| *leader).ok()?;
        Some(self.by_leader[at].1)
    }

    fn position(&self, first: Var) -> usize {
        self.vars.partition_point(|var| *var < first)
    }
}

/// What `state` says of `vars`, ordered by the last variable that each constraint mentions.
pub(in crate::domain) fn minimal_constraints(state: &impl Octagonal, vars: &[Var]) -> Vec<Constraint> {
    let mut vars = vars.to_vec();
    vars.sort();
    vars.dedup();
    let firsts = Firsts::among(state, &vars);
    let mut relations: Vec<[Relations; 2]> =
        firsts.vars.iter().map(|var| var.both_signs().map(|u| relations_among(state, u, &firsts))).collect();

    // A variable that is tied to an earlier one, its anchor, needs that equality and nothing else.
    let anchors: Vec<Var> =
        firsts.vars.iter().zip(&relations).map(|(var, own)| anchor(state, *var, &own[0])).collect();
    for own in relations.iter_mut().flatten() {
        own.retain(|(v, _)| anchors[firsts.position(v.var)] == v.var);
    }
    let relations_of = |u: Signed| &relations[firsts.position(u.var)][usize::from(u.negated)];

    let mut constraints = Vec::new();
    for var in vars {
        let first = firsts.of_leader(state.leader(var)).unwrap_or(var);
        if let Some(equality) = equality(state, var, anchors[firsts.position(first)]) {
            constraints.push(equality);
            continue;
        }
        for u in [-var.positive(), var.positive()] {
            let bound = state.upper(u);
            if bound.is_finite() && !is_bound_implied(state, u, &bound, relations_of(u)) {
                constraints.push(Constraint::bounded(u.into(), &bound));
            }
            for (v, bound) in relations_of(u).iter().take_while(|(v, _)| v.var < var) {
                if !is_relation_implied(u, *v, bound, relations_of) {
                    constraints.push(Constraint::bounded(Linear::from(u) + *v, bound));
                }
            }
        }
    }
    constraints
}

/// The relations of `u` with the first variables that their bounds do not imply.
fn relations_among(state: &impl Octagonal, u: Signed, firsts: &Firsts) -> Relations {
    let mut relations = Relations::new();
    let alone = state.upper(u);
    let mut add_sums_with = |partner: Var| {
        for v in partner.both_signs() {
            let sum = state.upper_sum(u, v);
            if sum.is_finite() && sum < &alone + &state.upper(v) {
                relations.push((v, sum));
            }
        }
    };
    if firsts.vars.len() <= FEW_VARIABLES {
        firsts.vars.iter().filter(|var| **var != u.var).for_each(|var| add_sums_with(*var));
        return relations;
    }
    let mut direct = Relations::new();
    for (v, sum) in state.relations(u) {
        match firsts.of_leader(v.var) {
            Some(first) if first == v.var => direct.push((v, sum)),
            Some(first) => add_sums_with(first),
            None => {}
        }
    }
    relations.append(&mut direct);
    relations.sort();
    relations.dedup();
    relations
}

fn lookup(relations: &Relations, v: Signed) -> Option<&Bound> {
    relations.binary_search_by_key(&v, |(v, _)| *v).ok().map(|at| &relations[at].1)
}

/// The first variable that `var` is tied to by an equality, which may be itself. `relations` are its own.
fn anchor(state: &impl Octagonal, var: Var, relations: &Relations) -> Var {
    let mut earlier = relations.iter().take_while(|(v, _)| v.var < var);
    let tied = earlier.find(|(v, sum)| sum.cancels(&state.upper_sum(-var.positive(), -*v)));
    tied.map_or(var, |(v, _)| v.var)
}

/// `var == c`, or else `var == ±anchor + c`.
fn equality(state: &impl Octagonal, var: Var, anchor: Var) -> Option<Constraint> {
    let u = var.positive();
    let bound = state.upper(u);
    if bound.cancels(&state.upper(-u)) {
        return Some(var.equals(bound.value()?.clone()));
    }
    if anchor == var {
        return None;
    }
    let v = anchor
        .both_signs()
        .into_iter()
        .find(|v| state.upper_sum(u, *v).cancels(&state.upper_sum(-u, -*v)))?;
    Some((var + v).equals(state.upper_sum(u, v).value()?.clone()))
}

/// Whether `u <= bound` follows from `u + k` with `-k`, or from `u + k` with `u - k`.
fn is_bound_implied(state: &impl Octagonal, u: Signed, bound: &Bound, relations: &Relations) -> bool {
    let is_integer = u.var.is_integer();
    relations.iter().any(|(k, sum)| {
        let through_bound = (sum + &state.upper(-*k)) <= *bound;
        let halved = |difference| (sum + difference).over(&Number::from(2), is_integer) <= *bound;
        through_bound || lookup(relations, -*k).is_some_and(halved)
    })
}

/// Whether `u + v <= bound` follows from `u + k` and `v - k`.
fn is_relation_implied<'a>(
    u: Signed,
    v: Signed,
    bound: &Bound,
    relations_of: impl Fn(Signed) -> &'a Relations,
) -> bool {
    let (short, long) = if relations_of(u).len() <= relations_of(v).len() { (u, v) } else { (v, u) };
    // A witness is most often declared between the two, so start there.
    let start = relations_of(short).partition_point(|(k, _)| k.var <= v.var);
    let (before, after) = relations_of(short).split_at(start);
    let mut steps = after.iter().chain(before);
    steps.any(|(k, first)| lookup(relations_of(long), -*k).is_some_and(|second| &(first + second) <= bound))
}
