//! The dominator tree of a function, which lets a slice find its few nodes without visiting the others.
//!
//! Cytron et al., *Efficiently Computing Static Single Assignment Form*, define the frontiers. Choi, Cytron
//! and Ferrante, *Automatic Construction of Sparse Data Flow Evaluation Graphs*, put them to this use.

use std::ops::Range;

use petgraph::Direction::Incoming;
use petgraph::graph::{EdgeIndex, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use smallvec::SmallVec;

use crate::cfg::{Action, Routine};

/// A node's position in a depth-first walk of the tree. The nodes that one dominates have consecutive ranks.
pub(super) type Rank = u32;

/// The rank of a node that no run reaches.
pub(super) const UNREACHED: Rank = Rank::MAX;

/// Whether some run may get to the end of these actions, as far as their constants tell.
pub(super) fn is_passable(actions: &[Action]) -> bool {
    !actions.iter().any(|action| matches!(action, Action::Assume(guard, _) if guard.truth() == Some(false)))
}

/// It knows only the passable edges, and leaves out the failure sink.
pub(super) struct Dominance {
    /// For each node, the ranks of the nodes that it dominates. Its own is the first.
    dominated: Vec<Range<Rank>>,
    /// For each node, where the paths through it first meet paths that avoid it.
    frontiers: Vec<SmallVec<[NodeIndex; 2]>>,
    /// For each node, the edges into it, sorted by the ranks of their sources.
    arrivals: Vec<SmallVec<[(Rank, EdgeIndex); 2]>>,
}

impl Dominance {
    pub(super) fn new(routine: &Routine) -> Self {
        let parents: Vec<Option<usize>> = immediate_dominators(routine);
        let dominated: Vec<Range<Rank>> = ranks(&parents);
        let mut frontiers: Vec<SmallVec<[NodeIndex; 2]>> = vec![SmallVec::new(); parents.len()];
        let mut arrivals: Vec<SmallVec<[(Rank, EdgeIndex); 2]>> = vec![SmallVec::new(); parents.len()];
        for node in routine.graph.node_indices() {
            let Some(parent) = parents[node.index()] else { continue };
            for edge in passable_edges_into(routine, node) {
                let mut runner: usize = edge.source().index();
                if parents[runner].is_none() {
                    continue;
                }
                arrivals[node.index()].push((dominated[runner].start, edge.id()));
                while runner != parent && frontiers[runner].last() != Some(&node) {
                    frontiers[runner].push(node);
                    runner = parents[runner].unwrap_or(parent);
                }
            }
            arrivals[node.index()].sort_unstable();
        }
        Self { dominated, frontiers, arrivals }
    }

    pub(super) fn rank(&self, node: NodeIndex) -> Rank {
        self.dominated[node.index()].start
    }

    pub(super) fn is_reached(&self, node: NodeIndex) -> bool {
        self.rank(node) != UNREACHED
    }

    pub(super) fn dominated(&self, node: NodeIndex) -> Range<Rank> {
        self.dominated[node.index()].clone()
    }

    pub(super) fn frontier(&self, node: NodeIndex) -> &[NodeIndex] {
        &self.frontiers[node.index()]
    }

    pub(super) fn arrivals(&self, node: NodeIndex) -> &[(Rank, EdgeIndex)] {
        &self.arrivals[node.index()]
    }
}

fn passable_edges_into(
    routine: &Routine,
    node: NodeIndex,
) -> impl Iterator<Item = EdgeReference<'_, Vec<Action>>> {
    routine.graph.edges_directed(node, Incoming).filter(|edge| is_passable(edge.weight()))
}

/// The entry is its own parent, and a node that no run reaches has none. One pass is enough, since a loop
/// is entered only at its head.
fn immediate_dominators(routine: &Routine) -> Vec<Option<usize>> {
    let mut parents: Vec<Option<usize>> = vec![None; routine.graph.node_count()];
    parents[0] = Some(0);
    for node in 1..routine.failure().index() {
        let edges = passable_edges_into(routine, NodeIndex::new(node));
        let mut sources: SmallVec<[usize; 4]> = edges.map(|edge| edge.source().index()).collect();
        sources.retain(|source| *source < node && parents[*source].is_some());
        // With the latest source first, a long chain of early returns is climbed only once.
        sources.sort_unstable_by(|a, b| b.cmp(a));
        parents[node] = sources.into_iter().reduce(|a, b| common_dominator(&parents, a, b));
    }
    parents
}

fn common_dominator(parents: &[Option<usize>], mut a: usize, mut b: usize) -> usize {
    while a != b {
        let later: &mut usize = if a > b { &mut a } else { &mut b };
        *later = parents[*later].unwrap_or(0);
    }
    a
}

/// A parent has a lower number than its children, so sizes add up backward and ranks are dealt forward.
fn ranks(parents: &[Option<usize>]) -> Vec<Range<Rank>> {
    let mut sizes: Vec<Rank> = vec![1; parents.len()];
    for (node, parent) in parents.iter().enumerate().skip(1).rev() {
        if let Some(parent) = *parent {
            sizes[parent] += sizes[node];
        }
    }
    let mut dominated: Vec<Range<Rank>> = vec![UNREACHED..UNREACHED; parents.len()];
    let mut next_free: Vec<Rank> = vec![1; parents.len()];
    dominated[0] = 0..sizes[0];
    for (node, parent) in parents.iter().enumerate().skip(1) {
        if let Some(parent) = *parent {
            let rank: Rank = next_free[parent];
            dominated[node] = rank..rank + sizes[node];
            next_free[parent] += sizes[node];
            next_free[node] = rank + 1;
        }
    }
    dominated
}

/// For every node of a function, its *home*: the nearest of some chosen nodes that dominates it.
#[derive(Debug, Default)]
pub(super) struct Homes {
    /// Each run of ranks that share a home, by its first rank. A home is a position among the chosen nodes.
    runs: Vec<(Rank, NodeIndex)>,
}

impl Homes {
    /// The entry must be among the `chosen` nodes.
    pub(super) fn new(dominance: &Dominance, chosen: &[NodeIndex]) -> Self {
        let mut subtrees: Vec<(Range<Rank>, NodeIndex)> = Vec::with_capacity(chosen.len());
        for (position, node) in chosen.iter().enumerate() {
            if dominance.is_reached(*node) {
                subtrees.push((dominance.dominated(*node), NodeIndex::new(position)));
            }
        }
        subtrees.sort_unstable_by_key(|(ranks, _)| ranks.start);
        let mut homes = Self::default();
        let mut around: Vec<(Rank, NodeIndex)> = Vec::new();
        for (ranks, home) in subtrees {
            homes.leave_subtrees(&mut around, ranks.start);
            homes.runs.push((ranks.start, home));
            around.push((ranks.end, home));
        }
        homes.leave_subtrees(&mut around, UNREACHED);
        homes
    }

    /// Where a subtree ends at or before `rank`, the one around it takes over again.
    fn leave_subtrees(&mut self, around: &mut Vec<(Rank, NodeIndex)>, rank: Rank) {
        while let Some((end, _)) = around.pop_if(|(end, _)| *end <= rank) {
            if let Some((_, outer)) = around.last() {
                self.runs.push((end, *outer));
            }
        }
    }

    /// The home of a node that some run reaches, and the next rank that may have another.
    pub(super) fn of(&self, rank: Rank) -> (NodeIndex, Rank) {
        let next: usize = self.runs.partition_point(|(first, _)| *first <= rank);
        (self.runs[next - 1].1, self.runs.get(next).map_or(UNREACHED, |(first, _)| *first))
    }
}
