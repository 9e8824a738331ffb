//! One list with labels as a graph, and an order of its vertices in which only loops jump back.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Labels, Node, NodeKind};
use crate::number::Number;
use crate::program::{
    Comparison, Cond, CondId, Declarator, Expr, ExprId, ExprKind, FunctionId, Label, Place, Program, Span,
    StmtKind, Symbol, SymbolId, Type,
};

/// Each level of loops costs a pass over what is inside it. Cycles deeper than this share one loop.
const MAX_LOOP_DEPTH: usize = 40;

#[derive(Default)]
pub(super) struct Vertex {
    pub(super) nodes: Vec<Node>,
    /// Where the end of its nodes leads.
    pub(super) next: Option<usize>,
    /// Where its jumps to each label of this list lead.
    pub(super) jumps: Vec<(Label, usize)>,
}

impl Vertex {
    fn successors(&self) -> impl Iterator<Item = usize> {
        self.next.into_iter().chain(self.jumps.iter().map(|&(_, target)| target))
    }

    fn redirect(&mut self, replacements: &FxHashMap<usize, usize>) {
        for target in self.next.iter_mut().chain(self.jumps.iter_mut().map(|(_, target)| target)) {
            *target = replacements.get(target).copied().unwrap_or(*target);
        }
    }
}

pub(super) enum Item {
    Vertex(usize),
    /// Its first item is the vertex that every way in and every way round leads to.
    Loop(Vec<Item>),
}

impl Item {
    pub(super) fn first(&self) -> usize {
        match self {
            Self::Vertex(vertex) => *vertex,
            Self::Loop(items) => items[0].first(),
        }
    }
}

pub(super) struct Graph {
    pub(super) vertices: Vec<Vertex>,
    pub(super) order: Vec<Item>,
    /// The vertices that nothing leads to, which the order leaves out.
    pub(super) dead: Vec<usize>,
}

struct Arranger<'a> {
    program: &'a mut Program,
    function: FunctionId,
    labels: &'a mut Labels,
    vertices: Vec<Vertex>,
    span: Span,
}

/// The first and the last vertex are empty: they are the start and the end of the list.
pub(super) fn arrange(
    program: &mut Program,
    function: FunctionId,
    labels: &mut Labels,
    nodes: Vec<Node>,
) -> Graph {
    let span: Span = nodes.first().map_or(Span::default(), |node| node.span);
    let positions: FxHashMap<Label, usize> =
        nodes.iter().zip(1..).filter_map(|(node, at)| Some((node.label()?, at))).collect();
    let mut vertices: Vec<Vertex> = vec![Vertex { next: Some(1), ..Vertex::default() }];
    for node in nodes {
        let jumps = node.exits.iter().filter_map(|label| Some((*label, *positions.get(label)?))).collect();
        vertices.push(Vertex { next: node.falls.then_some(vertices.len() + 1), jumps, nodes: vec![node] });
    }
    vertices.push(Vertex::default());

    let mut is_live: Vec<bool> = vec![false; vertices.len()];
    let mut pending: Vec<usize> = vec![0];
    while let Some(vertex) = pending.pop() {
        if !std::mem::replace(&mut is_live[vertex], true) {
            pending.extend(vertices[vertex].successors());
        }
    }
    let (live, dead): (Vec<usize>, Vec<usize>) = (0..vertices.len()).partition(|&vertex| is_live[vertex]);
    let mut arranger = Arranger { program, function, labels, vertices, span };
    let order: Vec<Item> = arranger.order(&live, 0, 0);
    Graph { vertices: arranger.vertices, order, dead }
}

impl Arranger<'_> {
    /// Orders vertices that are entered only at `head`, leaving aside the edges back to it.
    fn order(&mut self, members: &[usize], head: usize, depth: usize) -> Vec<Item> {
        let mut graph: DiGraph<usize, (), usize> = DiGraph::default();
        let indices: FxHashMap<usize, NodeIndex<usize>> =
            members.iter().map(|&it| (it, graph.add_node(it))).collect();
        for &from in members {
            for to in self.vertices[from].successors().filter(|&to| to != head) {
                if let Some(&to) = indices.get(&to) {
                    graph.add_edge(indices[&from], to, ());
                }
            }
        }
        let mut items: Vec<Item> = Vec::new();
        for component in sorted_components(&graph) {
            if !component.is_cycle {
                items.push(Item::Vertex(component.members[0]));
                continue;
            }
            let Component { mut members, mut entries, outside, .. } = component;
            if depth >= MAX_LOOP_DEPTH {
                for &from in &members {
                    let is_back = |to: &usize| *to <= from && members.binary_search(to).is_ok();
                    entries.extend(self.vertices[from].successors().filter(is_back));
                }
            }
            let entries: Vec<usize> = entries.into_iter().collect();
            let mut head: usize = entries[0];
            if entries.len() > 1 {
                head = self.dispatch(&entries, &outside, &mut members, &mut items, depth);
            }
            items.push(Item::Loop(self.order(&members, head, depth + 1)));
        }
        items
    }

    /// Gives a cycle with several entries a single one, which a hidden variable tells where to go on.
    fn dispatch(
        &mut self,
        entries: &[usize],
        outside: &BTreeSet<usize>,
        members: &mut Vec<usize>,
        items: &mut Vec<Item>,
        depth: usize,
    ) -> usize {
        let symbols: &mut Vec<Symbol> = &mut self.program.functions[self.function.index()].symbols;
        symbols.push(Symbol {
            is_hidden: true,
            ..Symbol::new(format!("entry#{}", symbols.len()), Type::Int, false)
        });
        let state = SymbolId(symbols.len() as u32 - 1);
        let mut dispatcher = Vertex { next: Some(entries[0]), ..Vertex::default() };
        for (number, &entry) in entries.iter().enumerate().skip(1) {
            let (read, value) = (self.add_expr(ExprKind::Read(Place::Scalar(state))), self.literal(number));
            self.program.conds.push(Cond::Compare(Comparison::Eq, read, value));
            let cond = CondId(self.program.conds.len() as u32 - 1);
            let label: Label = self.labels.fresh();
            let jump: Vec<Node> = vec![Node::new(self.span, NodeKind::Goto(label))];
            dispatcher.nodes.push(Node::new(self.span, NodeKind::If(cond, jump, Vec::new())));
            dispatcher.jumps.push((label, entry));
        }
        self.vertices.push(dispatcher);
        let head: usize = self.vertices.len() - 1;

        let setters: Vec<usize> = self.divert(entries, outside.iter().copied(), state, head);
        items.extend(setters.into_iter().map(Item::Vertex));
        // Inside, one entry is enough to close the loop. With many, the rest would need a loop each.
        let is_enough: bool = entries.len() == 2 && depth < MAX_LOOP_DEPTH;
        let diverted: &[usize] = if is_enough { &entries[..1] } else { entries };
        let setters: Vec<usize> = self.divert(diverted, members.iter().copied(), state, head);
        members.push(head);
        members.extend(setters);
        head
    }

    /// Sends the edges from `sources` to each entry through a new vertex, which sets the state to the
    /// entry's position and goes to `head`.
    fn divert(
        &mut self,
        entries: &[usize],
        sources: impl Iterator<Item = usize>,
        state: SymbolId,
        head: usize,
    ) -> Vec<usize> {
        let first: usize = self.vertices.len();
        for number in 0..entries.len() {
            let set = StmtKind::Declare(vec![Declarator::Scalar {
                symbol: state,
                value: Some(self.literal(number)),
            }]);
            let nodes: Vec<Node> = vec![Node::new(self.span, NodeKind::Plain(set))];
            self.vertices.push(Vertex { nodes, next: Some(head), jumps: Vec::new() });
        }
        let replacements: FxHashMap<usize, usize> = entries.iter().copied().zip(first..).collect();
        for source in sources {
            self.vertices[source].redirect(&replacements);
        }
        (first..self.vertices.len()).collect()
    }

    fn literal(&mut self, value: usize) -> ExprId {
        self.add_expr(ExprKind::Literal(Number::from(value as i64)))
    }

    fn add_expr(&mut self, kind: ExprKind) -> ExprId {
        self.program.exprs.push(Expr { span: self.span, ty: Type::Int, kind });
        ExprId(self.program.exprs.len() as u32 - 1)
    }
}

/// Vertices that can all reach one another.
#[derive(Default)]
struct Component {
    /// In increasing order.
    members: Vec<usize>,
    is_cycle: bool,
    /// The members that an edge from outside leads to, and where those edges start.
    entries: BTreeSet<usize>,
    outside: BTreeSet<usize>,
}

/// Each component comes after those that lead to it, and otherwise in source order.
fn sorted_components(graph: &DiGraph<usize, (), usize>) -> Vec<Component> {
    let mut components: Vec<Component> = Vec::new();
    let mut component_of: Vec<usize> = vec![0; graph.node_count()];
    for indices in kosaraju_scc(graph) {
        for index in &indices {
            component_of[index.index()] = components.len();
        }
        let mut members: Vec<usize> = indices.iter().map(|&index| graph[index]).collect();
        members.sort_unstable();
        components.push(Component { members, ..Component::default() });
    }
    let mut successors: Vec<Vec<usize>> = vec![Vec::new(); components.len()];
    let mut waiting_for: Vec<usize> = vec![0; components.len()];
    for edge in graph.raw_edges() {
        let (from, to) = (component_of[edge.source().index()], component_of[edge.target().index()]);
        if from == to {
            components[to].is_cycle = true;
            continue;
        }
        successors[from].push(to);
        waiting_for[to] += 1;
        components[to].entries.insert(graph[edge.target()]);
        components[to].outside.insert(graph[edge.source()]);
    }
    let rank = |component: &Component| component.members[0];
    let mut ready: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::new();
    ready.extend(
        (0..components.len())
            .filter(|&it| waiting_for[it] == 0)
            .map(|it| Reverse((rank(&components[it]), it))),
    );
    let mut sorted: Vec<Component> = Vec::with_capacity(components.len());
    while let Some(Reverse((_, next))) = ready.pop() {
        sorted.push(std::mem::take(&mut components[next]));
        for &successor in &successors[next] {
            waiting_for[successor] -= 1;
            if waiting_for[successor] == 0 {
                ready.push(Reverse((rank(&components[successor]), successor)));
            }
        }
    }
    sorted
}
