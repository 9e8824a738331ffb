//! Which symbols of a small function are still in use at each point, and which each loop changes. It
//! decides only what is shown.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::analysis::Report;
use crate::cfg::{Layout, Meaning, Routine};
use crate::linear::Var;
use crate::program::{FunctionId, PointId, SymbolId};

/// Each pass carries a use round one more loop of a nest.
const MAX_PASSES: usize = 8;

/// One bit for each symbol of a function that has at most 128.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Symbols(u128);

impl Symbols {
    pub(super) fn contains(self, symbol: SymbolId) -> bool {
        self.0 >> symbol.0 & 1 == 1
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Those that `vars` stand for or are a part of.
    pub(super) fn of(layout: &Layout, vars: impl IntoIterator<Item = Var>) -> Self {
        let mut bits: u128 = 0;
        for meaning in vars.into_iter().filter_map(|var| layout.meaning(var)) {
            bits |= match meaning {
                Meaning::Scalar(symbol) | Meaning::Length(symbol) => 1 << symbol.0,
                Meaning::Element(array, index) => {
                    1 << array.0 | Self::of(layout, Vec::from_iter(index.vars())).0
                }
                Meaning::Product(left, right) => Self::of(layout, [*left, *right]).0,
                _ => 0,
            };
        }
        Self(bits)
    }

    /// Those whose own value or length is among `vars`.
    fn bound_by(layout: &Layout, vars: impl IntoIterator<Item = Var>) -> Self {
        let is_own =
            |var: &Var| matches!(layout.meaning(*var), Some(Meaning::Scalar(_) | Meaning::Length(_)));
        Self::of(layout, vars.into_iter().filter(is_own))
    }
}

pub(super) struct Usage {
    /// For each node, the symbols whose values may be read from there on.
    live: Vec<Symbols>,
    /// Each loop is filed under the point at its head.
    changed: FxHashMap<PointId, Symbols>,
}

impl Usage {
    pub(super) fn new(report: &Report, function: FunctionId) -> Self {
        let routine: &Routine = &report.cfg[function];
        let layout: &Layout = &report.layouts[function.index()];
        let mut changed: FxHashMap<PointId, Symbols> = FxHashMap::default();
        let writes = |node: usize| {
            Symbols::bound_by(layout, routine.actions_in(node..node + 1).flat_map(|action| action.writes())).0
        };
        let writes: Vec<u128> = (0..routine.graph.node_count()).map(writes).collect();
        for each in &routine.loops {
            changed
                .insert(each.point, Symbols(writes[each.nodes.clone()].iter().fold(0, |all, own| all | own)));
        }

        // What nothing reads is what the program computes, and so is in use to the end.
        let read: Symbols = Symbols::of(layout, routine.actions().flat_map(|action| action.reads()));
        let mut live: Vec<Symbols> = vec![Symbols::default(); routine.graph.node_count()];
        live[routine.exit().index()] =
            Symbols(!read.0 | Symbols::of(layout, routine.interface.outputs.clone()).0);
        for _ in 0..MAX_PASSES {
            if !spread(routine, layout, &mut live) {
                break;
            }
        }
        Self { live, changed }
    }

    pub(super) fn live_at(&self, node: NodeIndex) -> Symbols {
        self.live[node.index()]
    }

    pub(super) fn changed_by(&self, head: PointId) -> Symbols {
        self.changed.get(&head).copied().unwrap_or_default()
    }
}

/// One backward pass. It tells whether anything changed.
fn spread(routine: &Routine, layout: &Layout, live: &mut [Symbols]) -> bool {
    let mut has_grown: bool = false;
    for edge in routine.graph.node_indices().rev().flat_map(|node| routine.graph.edges(node)) {
        let mut bits: u128 = live[edge.target().index()].0;
        for action in edge.weight().iter().rev() {
            bits &= !Symbols::bound_by(layout, action.writes()).0;
            bits |= Symbols::bound_by(layout, action.reads()).0;
        }
        has_grown |= bits & !live[edge.source().index()].0 != 0;
        live[edge.source().index()].0 |= bits;
    }
    has_grown
}
