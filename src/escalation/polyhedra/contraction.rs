//! Recurrences that contract, such as filters. Their bounds are inductive though no guard names them.
//!
//! A box seldom is. But if `x` is bounded at the head, so is the form that `x` will have one iteration
//! later, and the one after that. These forms shrink, so after some of them the next follows from the rest.

use std::collections::BTreeSet;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::plain::{Polyhedra, solve_if_new};
use super::splitting::{Ladder, Splitting, Template};
use crate::cfg::{Action, Loop, Operation, Routine};
use crate::engine::Stop;
use crate::escalation::method::{Method, Tools, Workbench};
use crate::linear::{Linear, Var};
use crate::number::Number;

/// How many forms are carried back through one node.
const MAX_CARRIED: usize = 16;
/// The largest coefficient of a form has this many bits while it is carried.
const CARRIED_BITS: u64 = 24;
/// A face of the invariant has this many more bits than a bound.
const EXTRA_FACE_BITS: u64 = 3;

pub(in crate::escalation) struct Contraction {
    /// How many iterations it looks ahead, which is also about how many forms it takes.
    pub(in crate::escalation) depth: usize,
    /// How many significant bits a bound has. A slow contraction leaves little room for rounding.
    pub(in crate::escalation) bits: u64,
    pub(in crate::escalation) polyhedra: Polyhedra,
}

impl Method for Contraction {
    fn name(&self) -> &'static str {
        "contraction"
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let mut faces: BTreeSet<Linear> = BTreeSet::new();
        for routine in &bench.slice.cfg.routines {
            for shape in &routine.loops {
                self.add_faces(routine, shape, &mut faces);
            }
        }
        if faces.is_empty() {
            return Ok(());
        }
        let mut splitting: Splitting = self.polyhedra.splitting(&bench.slice.cfg, bench, tools);
        for form in faces.into_iter().flat_map(|face| [-&face, face]) {
            splitting.templates.push(Template { form, ladder: Ladder::Geometric { bits: self.bits } });
        }
        solve_if_new(splitting, bench, tools)
    }
}

impl Contraction {
    fn add_faces(&self, routine: &Routine, shape: &Loop, faces: &mut BTreeSet<Linear>) {
        if !routine.actions_in(shape.nodes.clone()).any(scales_down) {
            return;
        }
        let assigned =
            routine.actions_in(shape.nodes.clone()).filter(|action| matches!(action, Action::Assign(..)));
        let changing: BTreeSet<Var> = assigned.flat_map(Action::writes).collect();
        let earlier = |forms: Vec<Linear>| -> Vec<Linear> {
            let mut forms: Vec<Linear> = one_iteration_earlier(routine, shape, forms);
            for form in &mut forms {
                let terms = form.terms().iter().filter(|(var, _)| changing.contains(var));
                *form = Linear::new(terms.cloned(), Number::ZERO);
            }
            forms.retain(|form| form.as_constant().is_none());
            forms
        };
        // The recurrence is on the variables that the fractional updates read.
        let mut state: BTreeSet<Var> = BTreeSet::new();
        for var in changing.iter().take(MAX_CARRIED) {
            for form in earlier(vec![Linear::from(*var)]) {
                if form.terms().iter().any(|(_, factor)| !factor.is_integer()) {
                    state.extend(form.vars());
                }
            }
        }
        let mut forms: Vec<Linear> = state.into_iter().map(Linear::from).collect();
        let most: usize = faces.len() + forms.len() + self.depth;
        for _ in 0..=self.depth {
            for form in &mut forms {
                if faces.len() < most {
                    faces.insert(rounded(form, self.bits + EXTRA_FACE_BITS));
                }
                *form = rounded(form, CARRIED_BITS);
            }
            forms = earlier(forms);
        }
    }
}

fn scales_down(action: &Action) -> bool {
    let forms = action.writes().into_iter().filter_map(|var| assigned_form(action, var));
    forms.into_iter().any(|form| form.terms().iter().any(|(_, factor)| !factor.is_integer()))
}

/// About what `action` gives to `var`, leaving out whatever is bounded or new.
fn assigned_form(action: &Action, var: Var) -> Option<Linear> {
    match action {
        Action::Assign(target, form, _) if *target == var => Some(form.clone()),
        Action::Compute(arithmetic) if arithmetic.result == var => {
            let right: &Number = arithmetic.right.as_constant().filter(|right| right.is_positive())?;
            match arithmetic.operation {
                Operation::Quotient | Operation::FloorQuotient => Some(arithmetic.left.over(right)),
                Operation::ShiftRight => {
                    Some(arithmetic.left.over(&Operation::ShiftLeft.evaluate(&Number::ONE, right)?))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// The forms at the head that become `forms` along some path through the loop, skipping inner loops.
fn one_iteration_earlier(routine: &Routine, shape: &Loop, forms: Vec<Linear>) -> Vec<Linear> {
    let head: usize = shape.nodes.start;
    let mut carried: Vec<Vec<Linear>> = vec![Vec::new(); shape.nodes.len()];
    for node in shape.nodes.clone().rev() {
        for edge in routine.graph.edges(NodeIndex::new(node)) {
            let target: usize = edge.target().index();
            let mut own: Vec<Linear> = match target {
                _ if target == head => forms.clone(),
                _ if target > node && target < shape.nodes.end => carried[target - head].clone(),
                _ => continue,
            };
            for action in edge.weight().iter().rev() {
                for written in action.writes() {
                    let value: Linear = assigned_form(action, written).unwrap_or_default();
                    for form in &mut own {
                        *form =
                            form.substitute(|var| if var == written { value.clone() } else { var.into() });
                    }
                }
            }
            for form in own {
                let known: &mut Vec<Linear> = &mut carried[node - head];
                if known.len() < MAX_CARRIED && !known.contains(&form) {
                    known.push(form);
                }
            }
        }
    }
    carried.swap_remove(0)
}

/// A form in about the same direction, or the opposite one, with whole coefficients of at most `bits` bits.
fn rounded(form: &Linear, bits: u64) -> Linear {
    let factors = form.terms().iter().map(|(_, factor)| factor);
    let largest: &Number = factors.max_by_key(|factor| factor.abs()).unwrap_or(&Number::ONE);
    let scale: Number = Number::power_of_two(bits).over(largest);
    let half: Number = Number::ONE.over(&Number::from(2));
    let terms = form.terms().iter().map(|(var, factor)| (*var, (&(factor * &scale) + &half).floor()));
    let whole = Linear::new(terms, Number::ZERO);
    whole.over(&whole.content())
}
