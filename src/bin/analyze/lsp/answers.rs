//! Hovers, inlay hints and code actions.

use std::collections::HashMap;
use std::time::Duration;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, Hover, HoverContents, HoverParams, InlayHint,
    InlayHintLabel, InlayHintParams, InlayHintTooltip, MarkupContent, MarkupKind, Range, TextEdit,
    WorkspaceEdit,
};
use sparse_octagons::{Error, Language, Options, Point, PointKind, Position, Report, Source, analyze};

use super::insertion::{self, Insertion};
use super::lines::Lines;

/// A longer inlay hint is cut short, and its tooltip has the rest.
const MAX_HINT_CHARACTERS: usize = 80;
/// Some editors ask for the hints of a whole file at once.
const MAX_HINTS: usize = 500;
/// Each action costs a parse of the file.
const MAX_ACTIONS: usize = 4;

pub(super) struct Analysed<'a> {
    report: &'a Report,
    /// In source order.
    points: Vec<Point<'a>>,
    name: &'a str,
    lines: &'a Lines<'a>,
    options: &'a Options,
}

impl<'a> Analysed<'a> {
    pub(super) fn new(report: &'a Report, name: &'a str, lines: &'a Lines<'a>, options: &'a Options) -> Self {
        Self { report, points: report.points().collect(), name, lines, options }
    }

    fn points_on(&self, range: Range) -> impl Iterator<Item = &Point<'a>> {
        let lines = range.start.line as usize + 1..=range.end.line as usize + 1;
        self.points.iter().filter(move |point| lines.contains(&point.position().line))
    }

    /// The loops that start on the lines of `range` and of which anything is known, with their invariants.
    fn loops_on(&self, range: Range) -> impl Iterator<Item = (&Point<'a>, String)> {
        let heads = self.points_on(range).filter(|point| point.kind() == PointKind::LoopHead);
        heads.map(|head| (head, head.invariant().to_string())).filter(|(_, facts)| facts != "true")
    }

    /// The verdicts of the checks under the cursor, and what holds before its statement.
    pub(super) fn hover(&self, asked: &HoverParams) -> Option<Hover> {
        let place: lsp_types::Position = asked.text_document_position_params.position;
        let cursor: Position = self.lines.to_analyzer(place);
        let mut paragraphs: Vec<String> = Vec::new();
        for check in self.report.checks() {
            if (check.position()..check.end()).contains(&cursor) {
                paragraphs.push(check.message());
            }
        }
        let nearby: Vec<&Point<'_>> = self.points_on(Range::new(place, place)).collect();
        let starts = nearby.iter().map(|point| point.position());
        let start: Option<Position> = starts.clone().filter(|start| *start <= cursor).max().or(starts.min());
        let language: &str = if self.report.language() == Language::C { "c" } else { "while" };
        for point in nearby.iter().filter(|point| Some(point.position()) == start) {
            let moment: &str = match point.kind() {
                PointKind::LoopHead => "Loop invariant",
                PointKind::Exit => "At the end",
                _ => "Before this statement",
            };
            paragraphs.push(format!("{moment}:\n```{language}\n{}\n```", point.invariant()));
        }
        if paragraphs.is_empty() {
            return None;
        }
        let markup = MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") };
        Some(Hover { contents: HoverContents::Markup(markup), range: None })
    }

    /// Each loop's invariant, at the end of the loop's first line.
    pub(super) fn hints(&self, asked: &InlayHintParams) -> Vec<InlayHint> {
        let mut hints: Vec<InlayHint> = Vec::new();
        for (head, invariant) in self.loops_on(asked.range).take(MAX_HINTS) {
            let mut label: String = head.summary();
            if let Some((cut, _)) = label.char_indices().nth(MAX_HINT_CHARACTERS) {
                label.replace_range(cut.., "…");
            }
            hints.push(InlayHint {
                position: self.lines.to_editor(self.lines.end_of_line(head.position())),
                label: InlayHintLabel::String(label),
                tooltip: Some(InlayHintTooltip::String(invariant)),
                padding_left: Some(true),
                padding_right: None,
                kind: None,
                text_edits: None,
                data: None,
            });
        }
        hints
    }

    /// For each loop on the lines asked about, an action that writes its invariant into the source.
    pub(super) fn actions(&self, asked: &CodeActionParams) -> Vec<CodeAction> {
        let mut actions: Vec<CodeAction> = Vec::new();
        let kind: CodeActionKind = CodeActionKind::REFACTOR_REWRITE;
        let is_wanted = |kinds: &Vec<CodeActionKind>| {
            kinds.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str()))
        };
        if !asked.context.only.as_ref().is_none_or(is_wanted) {
            return actions;
        }
        for (head, invariant) in self.loops_on(asked.range).take(MAX_ACTIONS) {
            let language: Language = self.report.language();
            let choices =
                insertion::choices(language, self.lines.text, self.lines.offset(head.position()), &invariant);
            let Some(chosen) = choices.into_iter().find(|choice| self.stays_valid(choice)) else { continue };
            let place: lsp_types::Position = self.lines.to_editor(chosen.offset);
            let edit: TextEdit = TextEdit::new(Range::new(place, place), chosen.text);
            actions.push(CodeAction {
                title: format!(
                    "Write the invariant of the loop on line {} into the source",
                    head.position().line
                ),
                kind: Some(kind.clone()),
                edit: Some(WorkspaceEdit::new(HashMap::from([(
                    asked.text_document.uri.clone(),
                    vec![edit],
                )]))),
                ..CodeAction::default()
            });
        }
        actions
    }

    /// With no time at all, an analysis stops as soon as the text has been read.
    fn stays_valid(&self, insertion: &Insertion) -> bool {
        let mut text: String = self.lines.text.to_owned();
        text.insert_str(insertion.offset, &insertion.text);
        let outcome = analyze(&Source::new(self.name, text), &self.options.clone().timeout(Duration::ZERO));
        matches!(outcome, Ok(_) | Err(Error::TimedOut))
    }
}
