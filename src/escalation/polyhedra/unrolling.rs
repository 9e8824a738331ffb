//! Loops that are short enough to give each iteration a case of its own.

use super::plain::Polyhedra;
use crate::engine::Stop;
use crate::escalation::method::{Method, Tools, Workbench};

/// Polyhedra that peel many iterations.
pub(in crate::escalation) struct Unrolling(pub(in crate::escalation) Polyhedra);

impl Method for Unrolling {
    fn name(&self) -> &'static str {
        "polyhedra on unrolled loops"
    }

    /// Unrolling is dear, and pays only if it reaches the end of the loops.
    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        if bench.most_rounds <= self.0.peeled { self.0.attempt(bench, tools) } else { Ok(()) }
    }
}
