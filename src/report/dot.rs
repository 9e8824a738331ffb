//! The control-flow graph for Graphviz, with a node for each statement as the user wrote it.
//!
//! The graph that the engine solves has temporaries and ghost variables that mean nothing to a
//! reader, so this one is drawn from the program's tree.

use std::fmt::{self, Display};
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::Check;
use super::reason::Wording;
use super::text::{header, header_span, printable, snippet};
use super::view::View;
use crate::analysis::Status;
use crate::program::{FunctionId, Label, PointId, Span, StmtId, StmtKind};

/// Text wraps at the first `&&` or `||` past this many characters, at a space past twice as many, and
/// anywhere at four times as many.
const WIDTH: usize = 40;
const WARNING_COLOR: &str = "#a15c00";
const INVARIANT_COLOR: &str = "#1a55a8";

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let report = view.report;
    let title =
        printable(report.source.name()).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    writeln!(out, "digraph {{\n  label=\"{title}\"; labelloc=t; fontname=Helvetica; ranksep=0.3;")?;
    writeln!(out, "  node [shape=box, fontname=Courier, fontsize=11, margin=\"0.15,0.06\"];")?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10];")?;
    for (number, warning) in report.warnings.iter().enumerate() {
        let line: String =
            warning.position(&report.source).map(|own| format!(" on line {}", own.line)).unwrap_or_default();
        let label: String = colored(WARNING_COLOR, &format!("warning{line}: {}", warning.message()));
        writeln!(out, "  w{number} [label=<{label}>, shape=note];")?;
    }
    let open_checks = view.checks().filter(|check| !check.status().holds()).collect();
    let mut drawing = Drawing { view, out, open_checks, label_ends: FxHashMap::default() };
    for function in (0..report.program.functions.len() as u32).map(FunctionId) {
        drawing.function(function)?;
    }
    writeln!(out, "}}")
}

#[derive(Clone, Copy)]
struct Node {
    /// With `number`, its name in the graph.
    letter: char,
    number: u32,
    offset: u32,
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.letter, self.number)
    }
}

/// Where control goes from a block: off its end, and by each kind of jump.
#[derive(Clone, Copy)]
struct Exits {
    next: Node,
    on_break: Node,
    on_continue: Node,
    on_return: Node,
}

struct Drawing<'a, 'o> {
    view: &'a View<'a>,
    out: &'o mut dyn Write,
    /// In source order.
    open_checks: Vec<Check<'a>>,
    /// Where control goes on leaving each labelled block around the statement that is being drawn.
    label_ends: FxHashMap<Label, Node>,
}

impl<'a> Drawing<'a, '_> {
    fn function(&mut self, id: FunctionId) -> io::Result<()> {
        let report = self.view.report;
        let is_top_level = id == FunctionId::TOP_LEVEL;
        let function = &report.program[id];
        let span = if is_top_level {
            Span { start: 0, end: report.source.text().len() as u32 }
        } else {
            function.span
        };
        let entry = Node { letter: 'f', number: id.0, offset: span.start };
        let exit = Node { letter: 'x', number: id.0, offset: span.end };
        let (entry_label, exit_label) = if is_top_level {
            (code("start"), invariant(self.view.readable(report.program.exit_point())) + &code("exit"))
        } else {
            let [requires, ensures] = if report.is_called(id) {
                report.summary(id).map(|half| invariant(self.view.spell(&half)))
            } else {
                [invariant("never called"), String::new()]
            };
            (code(&snippet(&report.source, function.span)) + &requires, ensures + &code("exit"))
        };

        writeln!(self.out, "  subgraph cluster_{} {{\n    label=\"\"; color=gray80;", id.0)?;
        self.node(entry, &entry_label, ", style=rounded")?;
        self.edge(entry, self.start_of(&function.body, exit), "")?;
        let mut pending = vec![(
            &function.body[..],
            Exits { next: exit, on_break: exit, on_continue: exit, on_return: exit },
        )];
        while let Some((block, exits)) = pending.pop() {
            let Some((statement, rest)) = self.drawn_part(block).split_first() else { continue };
            pending.push((rest, exits));
            self.statement(
                *statement,
                Exits { next: self.start_of(rest, exits.next), ..exits },
                &mut pending,
            )?;
        }
        self.node(exit, &exit_label, ", style=rounded")?;
        writeln!(self.out, "  }}")
    }

    /// Draws one statement, and leaves the blocks inside it in `pending`.
    fn statement(
        &mut self,
        id: StmtId,
        exits: Exits,
        pending: &mut Vec<(&'a [StmtId], Exits)>,
    ) -> io::Result<()> {
        let statement = &self.view.report.program[id];
        let node = self.node_of(id);
        let before: String = statement.point.map(|point| self.invariant_at(point)).unwrap_or_default();
        match &statement.kind {
            StmtKind::Loop { head, init, step, body, .. } => {
                let head_node = Node { letter: 'h', number: head.0, ..node };
                let start = init.map(|init| self.text_of(init)).unwrap_or_default();
                self.node(node, &(before + &start), if init.is_some() { "" } else { ", style=dashed" })?;
                self.edge(node, head_node, "")?;
                self.loop_head(head_node, *head, id)?;
                let again = step.map_or(head_node, |step| self.node_of(step));
                self.branch(head_node, self.start_of(body, again), exits.next)?;
                if let Some(step) = step {
                    self.node(again, &self.text_of(*step), "")?;
                    self.edge(again, head_node, "")?;
                }
                pending
                    .push((body, Exits { next: again, on_break: exits.next, on_continue: again, ..exits }));
                Ok(())
            }
            StmtKind::If { then, otherwise, .. } => {
                self.node(node, &(before + &self.text_of(id)), "")?;
                pending.extend([(&otherwise[..], exits), (&then[..], exits)]);
                self.branch(node, self.start_of(then, exits.next), self.start_of(otherwise, exits.next))
            }
            StmtKind::Labelled(label, body) => {
                self.label_ends.insert(*label, exits.next);
                match statement.point {
                    Some(_) => self.node(node, &(before + &self.text_of(id)), "")?,
                    None => self.node(node, " ", ", shape=point")?,
                }
                pending.push((body, exits));
                self.edge(node, self.start_of(body, exits.next), "")
            }
            kind => {
                self.node(node, &(before + &self.text_of(id)), "")?;
                let target = match kind {
                    StmtKind::Break => exits.on_break,
                    StmtKind::Continue => exits.on_continue,
                    StmtKind::Return(_) => exits.on_return,
                    StmtKind::Leave(label) => self.label_ends[label],
                    StmtKind::Halt => return Ok(()),
                    _ => exits.next,
                };
                self.edge(node, target, "")
            }
        }
    }

    fn invariant_at(&self, point: PointId) -> String {
        let site = &self.view.report.program[point];
        if site.is_hidden || !self.view.shows(site.offset) {
            return String::new();
        }
        let printed = self
            .view
            .printed(point)
            .map(|printed| invariant(format_args!("print: {}", self.view.spell(&printed))));
        invariant(self.view.readable(point)) + &printed.unwrap_or_default()
    }

    fn loop_head(&mut self, node: Node, head: PointId, statement: StmtId) -> io::Result<()> {
        if !self.view.shows(node.offset) {
            return Ok(());
        }
        if self.view.report.program[head].is_hidden {
            return self.node(node, &self.text_of(statement), ", peripheries=2");
        }
        let result = self.view.readable(head);
        let trace = self.view.trace(head, result.symbols.as_deref());
        let mut label: String =
            trace.iter().map(|(step, state)| colored("gray40", &format!("{step}: {state}"))).collect();
        label += &(invariant(result) + &self.text_of(statement));
        self.node(node, &label, ", peripheries=2, style=filled, fillcolor=\"#fff4cc\", xlabel=\"loop head\"")
    }

    /// A simple statement or a header, and the checks in it that are not proved.
    fn text_of(&self, id: StmtId) -> String {
        let program = &self.view.report.program;
        let source = &self.view.report.source;
        let Span { start, end } = header_span(program, id);
        // The first and third parts of a `for` header have nodes of their own.
        let parts: Vec<Span> = match &program[id].kind {
            StmtKind::Loop { init, step, .. } => {
                init.iter().chain(step).map(|part| program[*part].span).collect()
            }
            _ => Vec::new(),
        };
        let is_own = |check: &&Check<'_>| {
            !parts.iter().any(|part| (part.start..part.end).contains(&check.site().span.start))
        };
        let first: usize = self.open_checks.partition_point(|check| check.site().span.start < start);
        let checks =
            self.open_checks[first..].iter().take_while(|check| check.site().span.start < end).filter(is_own);
        let verdicts = checks.map(|check| {
            let color = if check.status() == Status::Violated { "#c01c28" } else { WARNING_COLOR };
            let mut label: String =
                colored(color, &format!("{}: {}", check.status().name(), check.message()));
            for (part, text) in check.reason().map(Wording::parts).unwrap_or_default() {
                label += &colored(color, &format!("{part}: {text}"));
            }
            label
        });
        let line = source.position(start).line;
        code(&format!("{line}: {}", header(source, program, id))) + &verdicts.collect::<String>()
    }

    fn node_of(&self, id: StmtId) -> Node {
        Node { letter: 's', number: id.0, offset: self.view.report.program[id].span.start }
    }

    fn start_of(&self, block: &[StmtId], after: Node) -> Node {
        self.drawn_part(block).first().map_or(after, |first| self.node_of(*first))
    }

    /// The block from its first statement that gets a node. What a front end made up gets none, unless
    /// it steers control.
    fn drawn_part<'b>(&self, block: &'b [StmtId]) -> &'b [StmtId] {
        let is_drawn = |id: &StmtId| {
            let statement = &self.view.report.program[*id];
            let goes_straight_on: bool = matches!(
                statement.kind,
                StmtKind::Declare(_)
                    | StmtKind::Assign { .. }
                    | StmtKind::Evaluate(_)
                    | StmtKind::Assume(_)
                    | StmtKind::Assert(..)
                    | StmtKind::Skip
            );
            statement.point.is_some() || !goes_straight_on
        };
        &block[block.iter().position(is_drawn).unwrap_or(block.len())..]
    }

    fn node(&mut self, node: Node, label: &str, attributes: &str) -> io::Result<()> {
        if !self.view.shows(node.offset) {
            return Ok(());
        }
        writeln!(self.out, "    {node} [label=<{label}>{attributes}];")
    }

    fn edge(&mut self, from: Node, to: Node, attributes: &str) -> io::Result<()> {
        if !self.view.shows(from.offset) || !self.view.shows(to.offset) {
            return Ok(());
        }
        writeln!(self.out, "    {from} -> {to}{attributes};")
    }

    fn branch(&mut self, from: Node, if_true: Node, if_false: Node) -> io::Result<()> {
        self.edge(from, if_true, " [label=\" true\"]")?;
        self.edge(from, if_false, " [label=\" false\"]")
    }
}

fn invariant(condition: impl Display) -> String {
    colored(INVARIANT_COLOR, &condition.to_string())
}

fn colored(color: &str, text: &str) -> String {
    format!("<font color=\"{color}\">{}</font><br/>", markup(text))
}

fn code(text: &str) -> String {
    format!("<b>{}</b><br/>", markup(text))
}

/// Escapes and wraps `text` for a label in angle brackets.
fn markup(text: &str) -> String {
    let mut markup = String::new();
    let mut column = 0;
    for (at, character) in text.char_indices() {
        let is_gap = [" && ", " || ", "  ["].iter().any(|gap| text[at..].starts_with(gap));
        if column >= WIDTH && is_gap || column >= 2 * WIDTH && character == ' ' || column >= 4 * WIDTH {
            markup += "<br/>";
            column = 0;
        }
        column += 1;
        match character {
            '&' => markup += "&amp;",
            '<' => markup += "&lt;",
            '>' => markup += "&gt;",
            character => markup.push(character),
        }
    }
    markup
}
