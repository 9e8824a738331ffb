//! The ACSL clauses that the analyzer checks and then uses, and what each stands before.

mod build;
mod quantifier;
mod term;

use lang_c::ast::{BlockItem, Expression, Statement, TranslationUnit};
use lang_c::span::{Node, Span as TreeSpan};
use lang_c::visit::{self, Visit};
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::preprocessor::{Annotation, Clause};
use super::token::Token;
use crate::program::{Capped, Diagnostic, Span, quote};

pub(in crate::c) struct Hint {
    pub(in crate::c) kind: HintKind,
    /// From the keyword to the end of the condition.
    pub(in crate::c) span: Span,
    /// It computes with mathematical integers and has no side effects. `\result` is an identifier, and
    /// `\old(e)`, `\abs(e)`, `\min(a, b)`, `\max(a, b)` and `\forall(k, from, to, body)` are calls. The last
    /// says that `body` holds whenever `from <= k < to`.
    pub(in crate::c) condition: Node<Expression>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::c) enum HintKind {
    /// Before a loop.
    Invariant,
    /// Before a statement or a declaration, inside a function.
    Assert,
    /// Before the definition or a declaration of a function.
    Requires,
    /// In the same places as `Requires`.
    Ensures,
}

/// Each is filed under the offset of what it stands before.
#[derive(Default)]
pub(super) struct Hints(FxHashMap<usize, Vec<Hint>>);

impl Hints {
    pub(super) fn new(
        annotations: &[Annotation],
        tokens: &[Token],
        tree: &TranslationUnit,
        layout: &mut Layout,
        warnings: &mut Capped,
    ) -> Self {
        let mut hints: Self = Self::default();
        if annotations.is_empty() {
            return hints;
        }
        let mut offsets: Vec<Option<usize>> = vec![None; annotations.len()];
        for (index, token) in tokens.iter().enumerate() {
            if let Some(annotation) = token.annotation {
                offsets[annotation as usize] = Some(layout.offset(index));
            }
        }
        let anchors: Anchors = Anchors::of(tree);
        for (annotation, offset) in annotations.iter().zip(offsets) {
            let anchor: Option<Anchor> = offset.and_then(|offset| anchors.0.get(&offset).copied());
            for clause in &annotation.clauses {
                match read(clause, anchor, layout) {
                    Ok(hint) => hints.0.entry(offset.unwrap_or(usize::MAX)).or_default().extend(hint),
                    Err(reason) => warnings.add(|| {
                        Diagnostic::warning("this ACSL clause is ignored")
                            .with_label(clause.origin.span, reason)
                    }),
                }
                // What follows holds only under the behaviour's assumptions.
                if clause.keyword == "behavior" {
                    break;
                }
            }
        }
        hints
    }

    pub(super) fn before(&self, offset: usize) -> &[Hint] {
        self.0.get(&offset).map_or(&[], Vec::as_slice)
    }
}

/// The error says why the clause is not understood.
fn read(clause: &Clause, anchor: Option<Anchor>, layout: &mut Layout) -> Result<Option<Hint>, String> {
    let kind: HintKind = match clause.keyword.as_str() {
        "loop invariant" => HintKind::Invariant,
        "assert" => HintKind::Assert,
        "requires" => HintKind::Requires,
        "ensures" => HintKind::Ensures,
        // The analysis finds for itself what is assigned.
        "assigns" | "loop assigns" => return Ok(None),
        other => {
            let known: &str = "`loop invariant`, `assert`, `requires` and `ensures`";
            return Err(format!("only {known} are read, not {}", quote(other)));
        }
    };
    match (kind, anchor) {
        (HintKind::Invariant, Some(Anchor::Loop))
        | (HintKind::Assert, Some(Anchor::Loop | Anchor::Statement))
        | (HintKind::Requires | HintKind::Ensures, Some(Anchor::External)) => {}
        (HintKind::Invariant, _) => return Err("it must stand just before a loop".into()),
        (HintKind::Assert, _) => return Err("it must stand between statements".into()),
        _ => return Err("it must stand just before a function".into()),
    }
    let condition: Node<Expression> = term::parse(&clause.operands, layout)?;
    Ok(Some(Hint { kind, span: clause.origin.span, condition }))
}

/// What a comment can stand before.
#[derive(Clone, Copy)]
enum Anchor {
    Loop,
    /// Any other statement, or a declaration in a block.
    Statement,
    /// A function or a declaration outside all functions.
    External,
}

/// Each is filed under the offset at which it starts.
struct Anchors(FxHashMap<usize, Anchor>);

impl Anchors {
    fn of(tree: &TranslationUnit) -> Self {
        let mut anchors: Self = Self(tree.0.iter().map(|item| (item.span.start, Anchor::External)).collect());
        anchors.visit_translation_unit(tree);
        anchors
    }
}

impl<'tree> Visit<'tree> for Anchors {
    fn visit_block_item(&mut self, item: &'tree BlockItem, span: &'tree TreeSpan) {
        if let BlockItem::Declaration(_) = item {
            self.0.insert(span.start, Anchor::Statement);
        }
        visit::visit_block_item(self, item, span);
    }

    fn visit_statement(&mut self, statement: &'tree Statement, span: &'tree TreeSpan) {
        let is_loop: bool =
            matches!(statement, Statement::While(_) | Statement::DoWhile(_) | Statement::For(_));
        self.0.insert(span.start, if is_loop { Anchor::Loop } else { Anchor::Statement });
        visit::visit_statement(self, statement, span);
    }
}
