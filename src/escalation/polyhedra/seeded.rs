//! Polyhedra that start from what the first analysis knows at each loop head. That analysis saw the whole
//! program, so it has bounds that come from array contents, or from variables that the slice has no room for.

use petgraph::Direction::Incoming;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::plain::{Polyhedra, solve};
use super::splitting::Splitting;
use crate::cfg::{Action, Cfg, Layout, Role};
use crate::engine::Stop;
use crate::escalation::method::{Method, Tools, Workbench};
use crate::escalation::slice::live_variables;
use crate::linear::{Constraint, Var};

/// The most facts for one head. Those with the fewest variables are taken first.
const MAX_FACTS: usize = 16;

pub(in crate::escalation) struct Seeded(pub(in crate::escalation) Polyhedra);

impl Method for Seeded {
    fn name(&self) -> &'static str {
        "seeded polyhedra"
    }

    /// The facts go on the edges into the head, which is where a certificate may assume them.
    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let mut cfg: Cfg = bench.slice.cfg.clone();
        let mut is_seeded: bool = false;
        for (routine, function) in cfg.routines.iter_mut().zip(&bench.slice.map.functions) {
            let layout: &Layout = &tools.layouts[function.index()];
            let mut live: Vec<Vec<Var>> = live_variables(routine);
            for shape in &routine.loops {
                let vars: &mut Vec<Var> = &mut live[shape.nodes.start];
                vars.retain(|var| layout.meaning(*var).is_some());
                let mut facts: Vec<Constraint> = (tools.known)(shape.point, vars);
                facts.sort_by_key(|fact| fact.form().terms().len());
                let arrivals = routine.graph.edges_directed(NodeIndex::new(shape.nodes.start), Incoming);
                let arrivals: Vec<EdgeIndex> = arrivals.map(|edge| edge.id()).collect();
                for fact in facts.into_iter().take(MAX_FACTS) {
                    let Some(var) = fact.form().vars().next() else { continue };
                    is_seeded = true;
                    for edge in &arrivals {
                        routine.graph[*edge].push(Action::Assume(fact.clone(), Role::Defines(var)));
                    }
                }
            }
        }
        let splitting: Splitting = self.0.splitting(&cfg, bench, tools);
        if is_seeded && bench.is_new(&("seeded", &splitting)) {
            solve(Some(&cfg), splitting, bench, tools)
        } else {
            Ok(())
        }
    }
}
