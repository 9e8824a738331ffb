//! Takes apart each `if` and loop that a jump enters, and notes where each node may jump to.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Labels, LoopNode, Node, NodeKind};
use crate::program::{Cond, CondId, Label, PointKind, Program, Span, StmtKind};

/// The first and the last of some jumps, which are numbered in source order.
#[derive(Clone, Copy)]
struct Sources {
    first: usize,
    last: usize,
}

impl Sources {
    const NONE: Self = Self { first: usize::MAX, last: 0 };

    fn include(&mut self, other: Self) {
        self.first = self.first.min(other.first);
        self.last = self.last.max(other.last);
    }
}

struct List {
    nodes: Vec<Node>,
    /// The jumps to the labels among the nodes.
    sources: Sources,
    is_entered: bool,
}

struct Opener<'a> {
    program: &'a Program,
    labels: &'a mut Labels,
    sources: FxHashMap<Label, Sources>,
    /// How many jumps have been passed.
    clock: usize,
}

pub(super) fn open(program: &Program, nodes: Vec<Node>, labels: &mut Labels) -> Vec<Node> {
    let mut opener = Opener { program, labels, sources: FxHashMap::default(), clock: 0 };
    opener.number_jumps(&nodes);
    opener.clock = 0;
    opener.list(nodes).nodes
}

impl Opener<'_> {
    fn number_jumps(&mut self, nodes: &[Node]) {
        for node in nodes {
            match &node.kind {
                NodeKind::Goto(label) => {
                    self.clock += 1;
                    let here = Sources { first: self.clock, last: self.clock };
                    self.sources.entry(*label).or_insert(here).include(here);
                }
                NodeKind::If(_, then, otherwise) => {
                    self.number_jumps(then);
                    self.number_jumps(otherwise);
                }
                NodeKind::Loop(repeated) => {
                    for list in [&repeated.init, &repeated.invariants, &repeated.step, &repeated.body] {
                        self.number_jumps(list);
                    }
                }
                NodeKind::Plain(_) | NodeKind::Label { .. } => {}
            }
        }
    }

    fn list(&mut self, nodes: Vec<Node>) -> List {
        let start: usize = self.clock;
        let mut list =
            List { nodes: Vec::with_capacity(nodes.len()), sources: Sources::NONE, is_entered: false };
        for node in nodes {
            match node.kind {
                NodeKind::If(cond, then, otherwise) => {
                    let branches: [List; 2] = [self.list(then), self.list(otherwise)];
                    self.branch(node.span, node.point, cond, branches, &mut list);
                }
                NodeKind::Loop(repeated) => self.repeat(node.span, node.point, *repeated, &mut list),
                NodeKind::Label { label, .. } => {
                    if let Some(&sources) = self.sources.get(&label) {
                        list.sources.include(sources);
                        list.nodes.push(node);
                    }
                }
                NodeKind::Goto(_) => {
                    self.clock += 1;
                    list.nodes.push(node);
                }
                NodeKind::Plain(_) => list.nodes.push(node),
            }
        }
        list.is_entered = list.sources.first <= start || list.sources.last > self.clock;
        if !list.is_entered && list.sources.last > 0 {
            list.nodes = self.move_cases_to_their_tests(list.nodes);
        }
        list
    }

    fn truth(&self, cond: CondId) -> Option<bool> {
        match self.program[cond] {
            Cond::Constant(truth) => Some(truth),
            _ => None,
        }
    }

    fn branch(
        &mut self,
        span: Span,
        point: Option<PointKind>,
        cond: CondId,
        branches: [List; 2],
        list: &mut List,
    ) {
        let [then, otherwise] = branches;
        if !then.is_entered && !otherwise.is_entered {
            list.nodes.push(Node { point, ..self.closed_if(span, cond, then.nodes, otherwise.nodes) });
            return;
        }
        let (other, end) = (self.labels.fresh(), self.labels.fresh());
        list.nodes.push(Node { point, ..self.jump_unless(span, cond, other) });
        list.nodes.extend(then.nodes);
        list.nodes.extend([Node::new(span, NodeKind::Goto(end)), unnamed(span, other)]);
        list.nodes.extend(otherwise.nodes);
        list.nodes.push(unnamed(span, end));
        list.sources.include(then.sources);
        list.sources.include(otherwise.sources);
    }

    fn closed_if(&self, span: Span, cond: CondId, then: Vec<Node>, otherwise: Vec<Node>) -> Node {
        let truth: Option<bool> = self.truth(cond);
        let falls: bool = truth != Some(false) && falls(&then) || truth != Some(true) && falls(&otherwise);
        let exits: Vec<Label> = exits(&[&then, &otherwise]);
        Node { span, point: None, kind: NodeKind::If(cond, then, otherwise), exits, falls }
    }

    fn jump_unless(&self, span: Span, cond: CondId, label: Label) -> Node {
        let jump = Node::new(span, NodeKind::Goto(label));
        match self.truth(cond) {
            Some(true) => Node::new(span, NodeKind::Plain(StmtKind::Skip)),
            Some(false) => jump,
            None => self.closed_if(span, cond, Vec::new(), vec![jump]),
        }
    }

    fn repeat(&mut self, span: Span, point: Option<PointKind>, mut repeated: LoopNode, list: &mut List) {
        for part in [&mut repeated.init, &mut repeated.invariants, &mut repeated.step] {
            *part = self.list(mem::take(part)).nodes;
        }
        let body: List = self.list(mem::take(&mut repeated.body));
        if !body.is_entered {
            let mut exits: Vec<Label> = exits(&[&body.nodes]);
            let falls: bool = self.truth(repeated.cond) != Some(true) || exits.contains(&repeated.after);
            exits.retain(|&label| label != repeated.after && label != repeated.again);
            repeated.body = body.nodes;
            list.nodes.push(Node { span, point, kind: NodeKind::Loop(Box::new(repeated)), exits, falls });
            return;
        }
        let top: Label = self.labels.fresh();
        let head: Option<PointKind> = if repeated.is_head_hidden { None } else { Some(PointKind::LoopHead) };
        list.nodes.push(Node { point, ..Node::new(span, NodeKind::Plain(StmtKind::Skip)) });
        list.nodes.extend(repeated.init);
        list.nodes.push(unnamed(span, top));
        list.nodes.extend(repeated.invariants);
        list.nodes.push(Node { point: head, ..self.jump_unless(span, repeated.cond, repeated.after) });
        list.nodes.extend(body.nodes);
        list.nodes.push(unnamed(span, repeated.again));
        list.nodes.extend(repeated.step);
        list.nodes.extend([Node::new(span, NodeKind::Goto(top)), unnamed(span, repeated.after)]);
        list.sources.include(body.sources);
    }

    /// Code that only one test's jump leads to becomes that test's branch. So a `switch` without
    /// fall-through is a row of `if`s, and not as many blocks inside one another as it has cases.
    fn move_cases_to_their_tests(&self, nodes: Vec<Node>) -> Vec<Node> {
        // The jumps are counted here, since opening and moving add some that the user did not write.
        let mut jumpers: FxHashMap<Label, usize> = FxHashMap::default();
        for &label in nodes.iter().flat_map(|node| &node.exits) {
            *jumpers.entry(label).or_default() += 1;
        }
        let mut kept: Vec<Node> = Vec::with_capacity(nodes.len());
        let mut tests: FxHashMap<Label, usize> = FxHashMap::default();
        let mut is_fallen_into: bool = true;
        let mut rest = nodes.into_iter().peekable();
        while let Some(node) = rest.next() {
            let test: Option<usize> = match node.kind {
                NodeKind::Label { label, is_named: false } if !is_fallen_into => tests.remove(&label),
                _ => None,
            };
            let Some(test) = test else {
                if let NodeKind::If(_, then, otherwise) = &node.kind
                    && let ([Node { kind: NodeKind::Goto(label), point: None, .. }], []) =
                        (&then[..], &otherwise[..])
                    && jumpers.get(label) == Some(&1)
                {
                    tests.insert(*label, kept.len());
                }
                is_fallen_into = node.falls;
                kept.push(node);
                continue;
            };
            let mut case: Vec<Node> =
                std::iter::from_fn(|| rest.next_if(|next| next.label().is_none())).collect();
            is_fallen_into = falls(&case);
            match rest.peek().and_then(Node::label) {
                Some(next) if is_fallen_into => case.push(Node::new(node.span, NodeKind::Goto(next))),
                None if is_fallen_into => {
                    kept.push(node);
                    kept.append(&mut case);
                    break;
                }
                _ => {}
            }
            if let Node { span, point, kind: NodeKind::If(cond, ..), .. } = kept[test] {
                kept[test] = Node { point, ..self.closed_if(span, cond, case, Vec::new()) };
            }
        }
        kept
    }
}

fn unnamed(span: Span, label: Label) -> Node {
    Node::new(span, NodeKind::Label { label, is_named: false })
}

fn falls(nodes: &[Node]) -> bool {
    nodes.iter().rev().take_while(|node| node.label().is_none()).all(|node| node.falls)
}

fn exits(lists: &[&[Node]]) -> Vec<Label> {
    let nodes = || lists.iter().copied().flatten();
    let own: FxHashSet<Label> = nodes().filter_map(Node::label).collect();
    let mut exits: Vec<Label> = nodes().flat_map(|node| &node.exits).copied().collect();
    exits.retain(|label| !own.contains(label));
    exits.sort();
    exits.dedup();
    exits
}
