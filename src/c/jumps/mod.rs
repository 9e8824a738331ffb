//! Turns code with `goto` into loops and labelled blocks, and leaves structured code as it is.
//!
//! First each `if` or loop that a jump enters is taken apart, until every jump goes to a label in a list
//! around it. Then each list with labels is read as a graph: its cycles become loops, and its other jumps
//! leave a block that ends just before their target (Ramsey, *Beyond Relooper*).

mod emit;
mod graph;
mod open;

use super::refusal::Outcome;
use crate::program::{Block, CondId, FunctionId, Label, PointKind, Program, Span, StmtKind};

/// A statement of the program form, except that it may be a label or a jump.
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) point: Option<PointKind>,
    pub(super) kind: NodeKind,
    /// The labels outside it to which it may jump.
    exits: Vec<Label>,
    /// Whether the next node may run after it.
    falls: bool,
}

pub(super) enum NodeKind {
    /// It has no statements inside it.
    Plain(StmtKind),
    If(CondId, Vec<Node>, Vec<Node>),
    Loop(Box<LoopNode>),
    /// It is named if the user wrote it for `goto`.
    Label {
        label: Label,
        is_named: bool,
    },
    Goto(Label),
}

pub(super) struct LoopNode {
    pub(super) is_head_hidden: bool,
    pub(super) init: Vec<Node>,
    pub(super) invariants: Vec<Node>,
    pub(super) cond: CondId,
    pub(super) step: Vec<Node>,
    pub(super) body: Vec<Node>,
    /// A jump to this label is a `break`.
    pub(super) after: Label,
    /// A jump to this label is a `continue`.
    pub(super) again: Label,
}

impl Node {
    /// For an `if` or a loop, `exits` and `falls` are right only once it has been opened.
    pub(super) fn new(span: Span, kind: NodeKind) -> Self {
        let falls: bool =
            !matches!(kind, NodeKind::Goto(_) | NodeKind::Plain(StmtKind::Return(_) | StmtKind::Halt));
        let exits: Vec<Label> = if let NodeKind::Goto(label) = kind { vec![label] } else { Vec::new() };
        Self { span, point: None, kind, exits, falls }
    }

    /// False only if the next node certainly does not run after it.
    pub(super) fn falls(&self) -> bool {
        self.falls
    }

    fn label(&self) -> Option<Label> {
        match self.kind {
            NodeKind::Label { label, .. } => Some(label),
            _ => None,
        }
    }
}

/// Hands out the labels of one function.
pub(super) struct Labels(pub(super) u32);

impl Labels {
    pub(super) fn fresh(&mut self) -> Label {
        self.0 += 1;
        Label(self.0 - 1)
    }
}

/// Adds the statements and their points to the program. The points are not yet in source order.
pub(super) fn structure(
    program: &mut Program,
    function: FunctionId,
    nodes: Vec<Node>,
    mut labels: Labels,
) -> Outcome<Block> {
    let nodes: Vec<Node> = open::open(program, nodes, &mut labels);
    emit::emit(program, function, nodes, labels)
}
