//! From the text of a C file to its syntax tree: the preprocessor and the parser.
//!
//! The preprocessor is ours, so that every token keeps its place in the user's file. The tokens that it
//! yields are brought into the dialect of `lang-c`, measured against the limits, and written out as one
//! text for it to parse. The spans in the tree are offsets into that text, and [`Unit::span`] maps them back.

mod dialect;
mod hint;
mod layout;
mod lexer;
mod limits;
mod literal;
mod nesting;
mod old_c;
pub(crate) mod outline;
mod preprocessor;
mod specifier;
mod syntax_error;
#[cfg(test)]
mod tests;
mod token;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, parse_preprocessed};
use lang_c::span::Span as TreeSpan;

use self::hint::Hints;
pub(super) use self::hint::{Hint, HintKind};
use self::layout::Layout;
use self::preprocessor::Preprocessed;
use self::token::Token;
use super::Settings;
use crate::program::{Capped, Diagnostic, Rejection, Source, Span};

/// A parsed file, with the headers that it includes.
pub(super) struct Unit {
    pub(super) tree: TranslationUnit,
    pub(super) warnings: Vec<Diagnostic>,
    layout: Layout,
    hints: Hints,
}

impl Unit {
    /// Where a node is in the user's file. What a macro's body made is at the macro's use, and what a
    /// header made is at its `#include`.
    pub(super) fn span(&self, span: TreeSpan) -> Span {
        self.layout.span(span)
    }

    /// Whether a node starts in a header. What a header's macro makes in the user's file does not.
    pub(super) fn is_in_header(&self, span: TreeSpan) -> bool {
        self.layout.is_in_header(span)
    }

    /// The ACSL clauses just before the statement, declaration or function that starts where `span` does.
    pub(super) fn hints_before(&self, span: TreeSpan) -> &[Hint] {
        self.hints.before(span.start)
    }
}

/// It recurses as deep as the program nests: call it inside [`crate::limits::with_deep_stack`].
pub(super) fn read(source: &Source, settings: &Settings) -> Result<Unit, Rejection> {
    let mut warnings: Capped = Capped::default();
    let Preprocessed { tokens, annotations, files } = preprocessor::run(source, settings, &mut warnings)?;
    let tokens: Vec<Token> = dialect::adapt(old_c::supply_int(tokens));
    nesting::check(&tokens)?;
    let (text, mut layout) = Layout::new(&tokens);
    // This configuration only chooses the GNU dialect: nothing is run.
    let tree: TranslationUnit = match parse_preprocessed(&Config::with_gcc(), text) {
        Ok(parse) => parse.unit,
        Err(error) => {
            let error: Diagnostic = syntax_error::explain(&error, &tokens, &layout, &files);
            return Err(Rejection::Invalid(vec![error]));
        }
    };
    let hints: Hints = Hints::new(&annotations, &tokens, &tree, &mut layout, &mut warnings);
    Ok(Unit { tree, warnings: warnings.finish("warning"), layout, hints })
}
