//! The text that the parser reads, and the way back from its offsets to the user's file.

use lang_c::span::Span as TreeSpan;

use super::token::{FileId, Origin, Token, cover};
use crate::program::Span;

#[derive(Default)]
pub(super) struct Layout {
    /// Where each token starts in the text. The tokens of ACSL clauses come after its end.
    offsets: Vec<usize>,
    origins: Vec<Origin>,
    /// The indices of the tokens on both sides of each place where a macro breaks the order of the file.
    /// Between two such places, neither the starts nor the ends of the spans ever decrease.
    breaks: Vec<usize>,
    length: usize,
}

impl Layout {
    pub(super) fn new(tokens: &[Token]) -> (String, Self) {
        let mut layout: Self = Self::default();
        let mut text: String = String::new();
        let mut before: &str = "";
        for token in tokens {
            // `lang-c` wants the double brackets of an attribute without a space between them.
            let spelling: &str = token.spelling();
            let is_doubled: bool = spelling == before && matches!(spelling, "(" | ")");
            if !text.is_empty() && !is_doubled {
                text.push(' ');
            }
            layout.length = text.len();
            layout.add(token.origin);
            text.push_str(spelling);
            before = spelling;
        }
        layout.length = text.len() + 1;
        (text, layout)
    }

    /// Gives a token the next free offset.
    pub(super) fn add(&mut self, origin: Origin) -> TreeSpan {
        if let Some(last) = self.origins.last()
            && (origin.span.start < last.span.start || origin.span.end < last.span.end)
        {
            self.breaks.extend([self.origins.len() - 1, self.origins.len()]);
        }
        self.offsets.push(self.length);
        self.origins.push(origin);
        self.length += 1;
        TreeSpan::span(self.length - 1, self.length)
    }

    pub(super) fn offset(&self, token: usize) -> usize {
        self.offsets[token]
    }

    /// The index of the last token that starts at or before `offset`.
    pub(super) fn token_at(&self, offset: usize) -> usize {
        self.offsets.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The least span that holds every token of the node.
    pub(super) fn span(&self, node: TreeSpan) -> Span {
        if node.is_none() || self.origins.is_empty() {
            return Span::default();
        }
        let first: usize = self.token_at(node.start);
        let last: usize = self.token_at(node.end.saturating_sub(1)).max(first);
        let mut span: Span = cover(self.origins[first].span, self.origins[last].span);
        let breaks: &[usize] = &self.breaks[self.breaks.partition_point(|&index| index < first)..];
        for &index in breaks.iter().take_while(|&&index| index <= last) {
            span = cover(span, self.origins[index].span);
        }
        span
    }

    pub(super) fn is_in_header(&self, node: TreeSpan) -> bool {
        let origin: Option<&Origin> = self.origins.get(self.token_at(node.start));
        !node.is_none() && origin.is_some_and(|origin| origin.file != FileId::MAIN)
    }
}
