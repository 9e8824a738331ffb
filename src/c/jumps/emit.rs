//! Writes nodes as statements, with `break`, `continue` and labelled blocks for their jumps.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{self, Graph, Item, Vertex};
use super::{Labels, LoopNode, Node, NodeKind};
use crate::c::refusal::{Outcome, refused};
use crate::limits::MAX_NESTING;
use crate::program::{
    Block, Cond, CondId, Exceeded, FunctionId, Label, PointId, PointKind, PointSite, Program, Span, Stmt,
    StmtId, StmtKind,
};

/// The labels that stand for `break` and `continue` in one loop.
#[derive(Clone, Copy)]
struct OpenLoop {
    after: Option<Label>,
    again: Label,
}

struct Emitter<'a> {
    program: &'a mut Program,
    function: FunctionId,
    labels: Labels,
    /// The block or loop that a jump to each label now leaves; `None` in code that never runs.
    meanings: FxHashMap<Label, Option<Label>>,
    innermost: Option<OpenLoop>,
    /// How many items of graphs have been begun.
    clock: usize,
    /// For each label that has been left, the clock at the first time.
    first_uses: FxHashMap<Label, usize>,
    /// How deep each statement that has others in it nests.
    depths: FxHashMap<StmtId, usize>,
}

/// A graph that is being written.
struct Written {
    vertices: Vec<Vertex>,
    /// For each vertex, the label of the block that ends just before it, and that of its loop's body.
    labels: Vec<[Label; 2]>,
    open_heads: FxHashSet<usize>,
    span: Span,
}

impl Written {
    fn way_to(&self, vertex: usize) -> Label {
        self.labels[vertex][usize::from(self.open_heads.contains(&vertex))]
    }
}

pub(super) fn emit(
    program: &mut Program,
    function: FunctionId,
    nodes: Vec<Node>,
    labels: Labels,
) -> Outcome<Block> {
    let mut emitter = Emitter {
        program,
        function,
        labels,
        meanings: FxHashMap::default(),
        innermost: None,
        clock: 0,
        first_uses: FxHashMap::default(),
        depths: FxHashMap::default(),
    };
    let block: Block = emitter.list(nodes);
    // Later stages would drop the runs of a jump that no block catches, and so prove too much.
    if !emitter.first_uses.is_empty() {
        let span: Span = emitter.program[function].span;
        return Err(refused(span, "a function with this arrangement of jumps"));
    }
    match block.iter().find(|stmt| emitter.depths.get(stmt).is_some_and(|&depth| depth > MAX_NESTING)) {
        Some(&stmt) => Err(Exceeded::Nesting(emitter.program[stmt].span).into()),
        None => Ok(block),
    }
}

impl Emitter<'_> {
    fn list(&mut self, nodes: Vec<Node>) -> Block {
        let mut block = Block::new();
        let Some(span) = nodes.iter().find(|node| node.label().is_some()).map(|label| label.span) else {
            for node in nodes {
                self.node(node, &mut block);
            }
            return block;
        };
        let Graph { vertices, order, dead } =
            graph::arrange(self.program, self.function, &mut self.labels, nodes);
        let labels: Vec<[Label; 2]> =
            vertices.iter().map(|_| [self.labels.fresh(), self.labels.fresh()]).collect();
        let mut written = Written { vertices, labels, open_heads: FxHashSet::default(), span };
        self.dead_code(&mut written, &dead, &mut block);
        block.append(&mut self.items(&mut written, &order, None));
        block
    }

    /// Code that nothing leads to keeps its points and its checks, so that they are reported as unreachable.
    fn dead_code(&mut self, written: &mut Written, dead: &[usize], block: &mut Block) {
        let mut then = Block::new();
        for &vertex in dead {
            let vertex: Vertex = mem::take(&mut written.vertices[vertex]);
            self.meanings.extend(vertex.jumps.iter().map(|&(label, _)| (label, None)));
            for node in vertex.nodes {
                if node.point.is_some() || !matches!(node.kind, NodeKind::Goto(_)) {
                    self.node(node, &mut then);
                }
            }
        }
        if !then.is_empty() {
            let cond: CondId = self.constant(false);
            block.push(self.add(written.span, StmtKind::If { cond, then, otherwise: Block::new() }));
        }
    }

    /// `end` is the vertex that is reached by running off the last item.
    fn items(&mut self, written: &mut Written, items: &[Item], end: Option<usize>) -> Block {
        let mut block = Block::new();
        // For each run of statements that no block cuts in two: the clock when it began, and its
        // position in `block`.
        let mut runs: Vec<(usize, usize)> = Vec::new();
        for (position, item) in items.iter().enumerate() {
            let before: Label = written.labels[item.first()][0];
            let is_head: bool = position == 0 && end.is_some();
            if !is_head && let Some(first_use) = self.first_uses.remove(&before) {
                runs.truncate(runs.partition_point(|&(began, _)| began <= first_use));
                let inside: Block = block.split_off(runs.last().map_or(0, |&(_, start)| start));
                block.push(self.add(written.span, StmtKind::Labelled(before, inside)));
            }
            self.clock += 1;
            runs.push((self.clock, block.len()));
            let following: Option<usize> = items.get(position + 1).map(Item::first);
            match item {
                Item::Vertex(vertex) => self.vertex(written, *vertex, following.or(end), &mut block),
                Item::Loop(inside) => block.push(self.cycle(written, inside, following)),
            }
        }
        block
    }

    fn vertex(&mut self, written: &mut Written, vertex: usize, following: Option<usize>, block: &mut Block) {
        let Vertex { nodes, mut next, jumps } = mem::take(&mut written.vertices[vertex]);
        self.meanings.extend(jumps.iter().map(|&(label, target)| (label, Some(written.way_to(target)))));
        for mut node in nodes {
            if let (NodeKind::Goto(_), [(_, target)]) = (&node.kind, &jumps[..])
                && following == Some(*target)
            {
                node.kind = NodeKind::Plain(StmtKind::Skip);
                next = None;
            }
            self.node(node, block);
        }
        if let Some(next) = next
            && following != Some(next)
        {
            let leave: StmtKind = self.leave(written.way_to(next));
            block.push(self.add(written.span, leave));
        }
    }

    /// A loop made of jumps. If its head is a label of the user's, reports show its invariant there.
    fn cycle(&mut self, written: &mut Written, items: &[Item], following: Option<usize>) -> StmtId {
        let head: usize = items[0].first();
        let first: Option<&Node> = written.vertices[head].nodes.first();
        let span: Span = first.map_or(written.span, |node| node.span);
        let is_named: bool = matches!(first, Some(Node { kind: NodeKind::Label { is_named: true, .. }, .. }));
        let stmt: StmtId = self.add(span, StmtKind::Skip);
        let point: PointId = self.add_point(PointKind::LoopHead, stmt, !is_named);
        let open = OpenLoop {
            after: following.map(|vertex| written.labels[vertex][0]),
            again: written.labels[head][1],
        };
        written.open_heads.insert(head);
        let body: Block = self.loop_body(span, open, |this| this.items(written, items, Some(head)));
        written.open_heads.remove(&head);
        let cond: CondId = self.constant(true);
        self.fill(
            stmt,
            StmtKind::Loop { head: point, init: None, invariants: Block::new(), cond, step: None, body },
        );
        stmt
    }

    fn loop_body(&mut self, span: Span, open: OpenLoop, write: impl FnOnce(&mut Self) -> Block) -> Block {
        let outer: Option<OpenLoop> = self.innermost.replace(open);
        let body: Block = write(self);
        self.innermost = outer;
        match self.first_uses.remove(&open.again) {
            Some(_) => vec![self.add(span, StmtKind::Labelled(open.again, body))],
            None => body,
        }
    }

    fn node(&mut self, node: Node, block: &mut Block) {
        if node.point.is_none()
            && matches!(node.kind, NodeKind::Label { .. } | NodeKind::Plain(StmtKind::Skip))
        {
            return;
        }
        // The statement comes first, so that among points at one offset the outermost is the first.
        let mut stmt: StmtId = self.add(node.span, StmtKind::Skip);
        self.program.stmts[stmt.index()].point = node.point.map(|kind| self.add_point(kind, stmt, false));
        let mut after: Option<Label> = None;
        let kind: StmtKind = match node.kind {
            NodeKind::Plain(kind) => kind,
            NodeKind::Label { .. } => StmtKind::Skip,
            NodeKind::If(cond, then, otherwise) => {
                StmtKind::If { cond, then: self.list(then), otherwise: self.list(otherwise) }
            }
            NodeKind::Goto(label) => match self.meanings.get(&label).copied().unwrap_or(Some(label)) {
                Some(label) => self.leave(label),
                None => StmtKind::Halt,
            },
            NodeKind::Loop(repeated) => {
                after = Some(repeated.after);
                self.repeat(stmt, *repeated)
            }
        };
        self.fill(stmt, kind);
        if let Some(after) = after
            && self.first_uses.remove(&after).is_some()
        {
            stmt = self.add(node.span, StmtKind::Labelled(after, vec![stmt]));
        }
        block.push(stmt);
    }

    fn repeat(&mut self, stmt: StmtId, repeated: LoopNode) -> StmtKind {
        let LoopNode { is_head_hidden, init, invariants, cond, step, body, after, again } = repeated;
        let head: PointId = self.add_point(PointKind::LoopHead, stmt, is_head_hidden);
        let outer: Option<OpenLoop> = self.innermost.take();
        let (init, invariants, step) = (self.single(init), self.list(invariants), self.single(step));
        self.innermost = outer;
        let open = OpenLoop { after: Some(after), again };
        let body: Block = self.loop_body(self.program[stmt].span, open, |this| this.list(body));
        StmtKind::Loop { head, init, invariants, cond, step, body }
    }

    /// The nodes as one statement, if they do anything.
    fn single(&mut self, nodes: Vec<Node>) -> Option<StmtId> {
        let block: Block = self.list(nodes);
        if block.len() <= 1 {
            return block.first().copied();
        }
        let spans = || block.iter().map(|&stmt| self.program[stmt].span);
        let span =
            Span { start: spans().map(|span| span.start).min()?, end: spans().map(|span| span.end).max()? };
        let label: Label = self.labels.fresh();
        Some(self.add(span, StmtKind::Labelled(label, block)))
    }

    fn leave(&mut self, label: Label) -> StmtKind {
        match self.innermost {
            Some(open) if open.after == Some(label) => StmtKind::Break,
            Some(open) if open.again == label => StmtKind::Continue,
            _ => {
                self.first_uses.entry(label).or_insert(self.clock);
                StmtKind::Leave(label)
            }
        }
    }

    fn constant(&mut self, truth: bool) -> CondId {
        self.program.conds.push(Cond::Constant(truth));
        CondId(self.program.conds.len() as u32 - 1)
    }

    fn add(&mut self, span: Span, kind: StmtKind) -> StmtId {
        self.program.stmts.push(Stmt { span, point: None, kind: StmtKind::Skip });
        let stmt = StmtId(self.program.stmts.len() as u32 - 1);
        self.fill(stmt, kind);
        stmt
    }

    fn fill(&mut self, stmt: StmtId, kind: StmtKind) {
        let blocks: [&[StmtId]; 2] = match &kind {
            StmtKind::If { then, otherwise, .. } => [then, otherwise],
            StmtKind::Loop { body, .. } | StmtKind::Labelled(_, body) => [body, &[]],
            _ => [&[], &[]],
        };
        let inner = blocks.into_iter().flatten().map(|inner| self.depths.get(inner).copied().unwrap_or(0));
        if let Some(depth) = inner.max() {
            self.depths.insert(stmt, depth + 1);
        }
        self.program.stmts[stmt.index()].kind = kind;
    }

    fn add_point(&mut self, kind: PointKind, stmt: StmtId, is_hidden: bool) -> PointId {
        let offset: u32 = self.program[stmt].span.start;
        self.program.points.push(PointSite {
            kind,
            function: self.function,
            stmt: Some(stmt),
            offset,
            is_hidden,
        });
        PointId(self.program.points.len() as u32 - 1)
    }
}
