//! Variables that stand for products of two others, so that linear domains find facts such as
//! `2 * s == i * i + i`. A linear assignment changes such products linearly: after `i = i + 1`,
//! `i * i` has grown by `2 * i + 1`.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::graph::EdgeReference;
use petgraph::visit::EdgeRef;

use super::plain::{Polyhedra, increment, solve};
use super::splitting::Splitting;
use crate::cfg::{Action, Cfg, Layout, Meaning, Role, Routine};
use crate::engine::Stop;
use crate::escalation::method::{Method, Tools, Workbench};
use crate::escalation::product_names::Factors;
use crate::escalation::slice::without_dead_variables;
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::Number;

/// Each is one more dimension for polyhedra.
const MAX_PRODUCTS: usize = 10;
/// Each doubles the edges of a guard.
const MAX_MULTIPLIERS: usize = 2;

fn factors(a: Var, b: Var) -> Factors {
    (a.min(b), a.max(b))
}

/// The products in the expansion of `left * right`.
fn monomials<'a>(left: &'a Linear, right: &'a Linear) -> impl Iterator<Item = Factors> + 'a {
    left.vars().flat_map(|a| right.vars().map(move |b| factors(a, b)))
}

/// The two forms whose product `pair` is after `target` gets the value of `form`, if that changes it.
fn after_assignment((a, b): Factors, target: Var, form: &Linear) -> Option<[Linear; 2]> {
    (a == target || b == target)
        .then(|| [a, b].map(|var| if var == target { form.clone() } else { var.into() }))
}

/// Which products get variables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::escalation) enum Breadth {
    /// Those that the code computes. They are few, and enough for an index such as `row * width`.
    Computed,
    /// Also those that sums amount to, and those that guards link to the others.
    Implied,
}

/// Polyhedra on the slice with its products as further variables.
pub(in crate::escalation) struct Products(
    pub(in crate::escalation) Breadth,
    pub(in crate::escalation) Polyhedra,
);

impl Method for Products {
    fn name(&self) -> &'static str {
        "products"
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let Self(breadth, polyhedra) = self;
        let plain: &Cfg = &bench.slice.with_dead_variables;
        let mut extended: Option<Cfg> = None;
        let mut names: Vec<Var> = Vec::new();
        for (position, (routine, function)) in
            plain.routines.iter().zip(&bench.slice.map.functions).enumerate()
        {
            let pairs: Vec<Factors> = chosen(routine, &tools.layouts[function.index()], *breadth);
            if !pairs.is_empty() {
                let named = pairs.into_iter().map(|pair| (pair, tools.products.name(*function, pair)));
                let tracked = Tracked(named.collect());
                names.extend(tracked.0.values());
                extended.get_or_insert_with(|| plain.clone()).routines[position] = tracked.rewrite(routine);
            }
        }
        let Some(cfg) = extended.map(without_dead_variables) else { return Ok(()) };
        let splitting: Splitting = polyhedra.splitting(&cfg, bench, tools);
        if bench.is_new(&(names, &splitting)) { solve(Some(&cfg), splitting, bench, tools) } else { Ok(()) }
    }
}

fn counters<'a>(actions: impl Iterator<Item = &'a Action>) -> BTreeSet<Var> {
    actions
        .filter_map(increment)
        .filter(|(_, step)| step.as_constant().is_some())
        .map(|(var, _)| var)
        .collect()
}

fn computed(routine: &Routine) -> impl Iterator<Item = Factors> {
    routine
        .actions()
        .filter_map(Action::as_product)
        .flat_map(|product| monomials(&product.left, &product.right))
}

/// What sums amount to: a variable that is added up in a loop, times each counter of that loop.
fn summed(routine: &Routine) -> impl Iterator<Item = Factors> {
    routine.loops.iter().flat_map(|shape| {
        let actions = || routine.actions_in(shape.nodes.clone());
        let mut sums: BTreeSet<Factors> = BTreeSet::new();
        let counters = counters(actions());
        for (_, step) in actions().filter_map(increment) {
            sums.extend(
                step.vars().flat_map(|added| counters.iter().map(move |counter| factors(added, *counter))),
            );
        }
        sums
    })
}

/// Each edge, and whether it leaves a loop.
fn edges(routine: &Routine) -> impl Iterator<Item = (EdgeReference<'_, Vec<Action>>, bool)> {
    let mut innermost = vec![None; routine.graph.node_count()];
    for shape in &routine.loops {
        innermost[shape.nodes.clone()].fill(Some(&shape.nodes));
    }
    routine.graph.edge_references().map(move |edge| {
        let is_outside =
            innermost[edge.source().index()].is_some_and(|nodes| !nodes.contains(&edge.target().index()));
        (edge, is_outside && edge.target() != routine.failure())
    })
}

/// The forms of the guards that leave a loop or state an equality.
fn pivotal_forms(routine: &Routine) -> impl Iterator<Item = &Linear> {
    edges(routine).flat_map(|(edge, leaves)| {
        edge.weight().iter().filter_map(move |action| match action {
            Action::Assume(guard, _) if leaves || *guard.relation() == Relation::Equal => Some(guard.form()),
            _ => None,
        })
    })
}

/// The products of this breadth and those that their updates read, as far as there is room.
fn chosen(routine: &Routine, layout: &Layout, breadth: Breadth) -> Vec<Factors> {
    let is_factor = |var: Var| {
        var.is_integer() && matches!(layout.meaning(var), Some(Meaning::Scalar(_) | Meaning::Length(_)))
    };
    let add = |chosen: &mut Vec<Factors>, pair: Factors| {
        if is_factor(pair.0) && is_factor(pair.1) && chosen.len() < MAX_PRODUCTS && !chosen.contains(&pair) {
            chosen.push(pair);
        }
    };
    let mut chosen = Vec::new();
    for pair in computed(routine) {
        add(&mut chosen, pair);
    }
    let mut links = Vec::new();
    if breadth == Breadth::Implied {
        for pair in summed(routine) {
            add(&mut chosen, pair);
        }
        let mut involved = counters(routine.actions());
        involved.extend(chosen.iter().flat_map(|(a, b)| [*a, *b]));
        links.extend(pivotal_forms(routine).filter(|form| form.vars().all(|var| involved.contains(&var))));
    }
    let mut done = 0;
    while let Some(&(a, b)) = chosen.get(done) {
        for (own, other) in [(a, b), (b, a)] {
            for link in links.iter().filter(|link| link.vars().any(|var| var == own)) {
                for var in link.vars() {
                    add(&mut chosen, factors(var, other));
                }
            }
        }
        for action in routine.actions() {
            if let Action::Assign(target, form, None) = action
                && let Some([left, right]) = after_assignment((a, b), *target, form)
            {
                for pair in monomials(&left, &right) {
                    add(&mut chosen, pair);
                }
            }
        }
        done += 1;
    }
    chosen
}

/// The products of one function in one slice.
#[derive(Debug)]
struct Tracked(BTreeMap<Factors, Var>);

impl Tracked {
    /// `left * right`, if all its products have variables.
    fn expand(&self, left: &Linear, right: &Linear) -> Option<Linear> {
        let mut sum = right.times(left.constant()) + left.with_constant(Number::ZERO).times(right.constant());
        for (a, a_factor) in left.terms() {
            for (b, b_factor) in right.terms() {
                sum += *self.0.get(&factors(*a, *b))? * (a_factor * b_factor);
            }
        }
        Some(sum)
    }

    /// `form` times each variable for which that is possible.
    fn multiples(&self, form: &Linear) -> Vec<(Var, Linear)> {
        if form.as_constant().is_some() {
            return Vec::new();
        }
        let vars: BTreeSet<Var> = self.0.keys().flat_map(|(a, b)| [*a, *b]).collect();
        vars.into_iter().filter_map(|var| Some((var, self.expand(form, &var.into())?))).collect()
    }

    /// Appends `action`, with what keeps the products true to their factors.
    fn push(&self, actions: &mut Vec<Action>, action: &Action) {
        for target in action.writes() {
            let mut changed: Vec<_> =
                self.0.iter().filter(|((a, b), _)| *a == target || *b == target).collect();
            // The square's update reads the others, which read no changed product but their own.
            changed.sort_by_key(|((a, b), _)| a != b);
            for (pair, product) in changed {
                let value = match action {
                    Action::Assign(_, form, None) if form.is_integer() => {
                        after_assignment(*pair, target, form)
                    }
                    _ => None,
                };
                let value = value.and_then(|[left, right]| self.expand(&left, &right));
                actions.push(
                    value.map_or(Action::Forget(*product), |value| Action::Assign(*product, value, None)),
                );
            }
        }
        actions.push(action.clone());
        if let Action::Assume(guard, role) = action
            && *guard.relation() == Relation::Equal
        {
            let multiples = self.multiples(guard.form()).into_iter();
            actions.extend(multiples.map(|(_, multiple)| Action::Assume(multiple.equals(0), *role)));
        } else if let Some(product) = action.as_product() {
            let (result, value) = (product.result, self.expand(&product.left, &product.right));
            actions.extend(value.map(|value| Action::Assume(result.equals(value), Role::Defines(result))));
        }
    }

    /// Splits a guard into cases in which it can be multiplied. A loop mostly ends just as its
    /// guard turns, so on leaving one the boundary is a case. Elsewhere the multiplier's sign decides.
    fn cases(&self, guard: &Constraint, leaves_loop: bool) -> Vec<Vec<Constraint>> {
        let form: &Linear = guard.form();
        let mut cases: Vec<Vec<Constraint>> = vec![vec![guard.clone()]];
        let multiples = match guard.relation() {
            Relation::AtMost => self.multiples(form),
            Relation::NotEqual if !self.multiples(form).is_empty() => {
                return [form.below(0), form.above(0)]
                    .iter()
                    .flat_map(|side| self.cases(side, false))
                    .collect();
            }
            _ => Vec::new(),
        };
        if leaves_loop && !multiples.is_empty() {
            return vec![vec![form.equals(0)], vec![form.below(0)]];
        }
        // Multiplying by each of its own variables would only add tangents to their squares.
        let is_useful = |var: Var| multiples.len() == 1 || form.vars().all(|own| own != var);
        for (var, multiple) in multiples.iter().filter(|(var, _)| is_useful(*var)).take(MAX_MULTIPLIERS) {
            let signs = [[var.at_least(0), multiple.at_most(0)], [var.below(0), multiple.at_least(0)]];
            cases = cases
                .iter()
                .flat_map(|case| signs.iter().map(move |sign| [&case[..], sign].concat()))
                .collect();
        }
        cases
    }

    fn rewrite(&self, old: &Routine) -> Routine {
        let mut new = old.clone();
        new.graph.clear_edges();
        for (edge, leaves_loop) in edges(old) {
            let (cases, rest) = match &edge.weight()[..] {
                [Action::Assume(guard, Role::Branch), rest @ ..] => (self.cases(guard, leaves_loop), rest),
                all => (vec![Vec::new()], all),
            };
            for case in cases {
                let mut actions = Vec::new();
                for fact in case {
                    self.push(&mut actions, &Action::Assume(fact, Role::Branch));
                }
                for action in rest {
                    self.push(&mut actions, action);
                }
                new.graph.add_edge(edge.source(), edge.target(), actions);
            }
        }
        new
    }
}

#[cfg(test)]
mod tests;
