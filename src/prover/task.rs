//! What the prover is given.

use crate::cfg::Layout;
use crate::linear::{Formula, Var};
use crate::program::{FunctionId, PointId, Program, SymbolId};

/// What the analysis has found so far. Formulas are over the variables of the layouts.
pub(crate) trait Established {
    /// Formulas over the sorted `vars` that all hold at `point`.
    fn invariants(&self, point: PointId, vars: &[Var]) -> Vec<Formula>;

    /// Entry conditions and summaries. Every call meets some entry condition, and returns with the summary
    /// of each one that it meets.
    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)>;

    /// Whether an invariant at `point` can name `symbol`.
    fn is_visible(&self, point: PointId, symbol: SymbolId) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) program: &'a Program,
    pub(crate) entry: FunctionId,
    /// It has an entry for each function.
    pub(crate) layouts: &'a [Layout],
    pub(crate) established: &'a dyn Established,
}
