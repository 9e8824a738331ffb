//! The tests worth splitting a head on: the conditions that come after it, carried back to it through
//! the assignments in between.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::splitting::Test;
use crate::cfg::{Action, Layout, Operation, Role, Routine};
use crate::engine::Head;
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::Number;
use crate::program::FunctionId;

/// The most conditions carried back through one node. The nearest are kept.
const MAX_CARRIED: usize = 24;
/// A remainder by more than this has too many cases.
const MAX_MODULUS: i64 = 6;

/// Where a condition stands, seen from a head.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// It chooses a path through the loop or the function.
    Branch,
    /// It is checked, or comes after the loop.
    Goal,
}

#[derive(Debug, Clone)]
struct Condition {
    /// In lowest terms. A congruence stands for the question of what its form's residue is.
    constraint: Constraint,
    node: NodeIndex,
    is_checked: bool,
}

/// For each head of one function, its candidate tests, nearest first.
pub(super) fn candidates(
    function: FunctionId,
    routine: &Routine,
    layout: &Layout,
) -> Vec<(Head, Vec<(Origin, Test)>)> {
    let conditions: Vec<Vec<Condition>> = carried_back(routine);
    let tests = |node: usize, end: usize, is_known: &dyn Fn(Var) -> bool| {
        let mut tests: Vec<(Origin, Test)> = Vec::new();
        for condition in &conditions[node] {
            if condition.constraint.form().vars().all(is_known) {
                let is_goal: bool = condition.is_checked || condition.node.index() >= end;
                tests.push((
                    if is_goal { Origin::Goal } else { Origin::Branch },
                    alternatives(&condition.constraint),
                ));
            }
        }
        tests
    };
    let mut candidates: Vec<(Head, Vec<(Origin, Test)>)> = Vec::new();
    for (index, shape) in (0..).zip(&routine.loops) {
        let head = Head::Loop { function, index, depth: shape.depth };
        candidates
            .push((head, tests(shape.nodes.start, shape.nodes.end, &|var| layout.meaning(var).is_some())));
    }
    if !routine.interface.inputs.is_empty() {
        let on_entry = tests(0, usize::MAX, &|var| routine.interface.inputs.contains(&var));
        candidates.push((Head::Summary(function), on_entry.clone()));
        candidates.push((Head::Entry(function), on_entry));
    }
    candidates
}

fn alternatives(constraint: &Constraint) -> Test {
    let form = constraint.form();
    match constraint.relation() {
        Relation::Equal | Relation::NotEqual => vec![form.below(0), form.equals(0), form.above(0)],
        Relation::MultipleOf(modulus) => (0..modulus.to_i64().unwrap_or(1))
            .map(|residue| (form - residue).multiple_of(modulus.clone()))
            .collect(),
        _ => [constraint.clone()].into_iter().chain(constraint.negation()).collect(),
    }
}

/// One of a constraint and its negation, the same for both.
fn representative(constraint: Constraint) -> Constraint {
    match constraint.relation() {
        Relation::MultipleOf(modulus) => {
            constraint.form().with_constant(Number::ZERO).multiple_of(modulus.clone())
        }
        _ => constraint.negation().into_iter().fold(constraint, Ord::min),
    }
}

/// For each node, the conditions ahead of it, not counting those that take going round a loop to reach.
fn carried_back(routine: &Routine) -> Vec<Vec<Condition>> {
    let mut conditions = vec![Vec::<Condition>::new(); routine.graph.node_count()];
    for node in routine.graph.node_indices().rev() {
        let mut ahead = Vec::new();
        for edge in routine.graph.edges(node) {
            let mut own =
                if edge.target() > node { conditions[edge.target().index()].clone() } else { Vec::new() };
            for action in edge.weight().iter().rev() {
                own.retain_mut(|condition| {
                    let Some(earlier) = before(action, &condition.constraint) else { return false };
                    condition.constraint = earlier;
                    true
                });
                if let Action::Assume(guard, role @ (Role::Branch | Role::Check(_))) = action {
                    own.push(Condition {
                        constraint: representative(guard.clone()),
                        node,
                        is_checked: *role != Role::Branch,
                    });
                }
            }
            ahead.append(&mut own);
        }
        ahead.sort_by_key(|condition| condition.node);
        let kept = &mut conditions[node.index()];
        for condition in ahead.into_iter().filter(|condition| condition.constraint.truth().is_none()) {
            if kept.len() < MAX_CARRIED && kept.iter().all(|other| other.constraint != condition.constraint) {
                kept.push(condition);
            }
        }
    }
    conditions
}

/// The question before `action` that decides `constraint` after it, if there is one.
fn before(action: &Action, constraint: &Constraint) -> Option<Constraint> {
    let writes = action.writes();
    if constraint.form().vars().all(|var| !writes.contains(&var)) {
        return Some(constraint.clone());
    }
    let earlier = match action {
        Action::Assign(target, form, None) => {
            constraint.substitute(|var| if var == *target { form.clone() } else { Linear::from(var) })
        }
        Action::Compute(arithmetic)
            if matches!(arithmetic.operation, Operation::Remainder | Operation::Modulo) =>
        {
            let modulus = arithmetic.right.as_constant()?.abs();
            if !(2..=MAX_MODULUS).contains(&modulus.to_i64()?) {
                return None;
            }
            arithmetic.left.multiple_of(modulus)
        }
        _ => return None,
    };
    let is_residue = matches!(earlier.relation(), Relation::MultipleOf(_));
    if is_residue && !earlier.form().is_integer() { None } else { Some(representative(earlier)) }
}
