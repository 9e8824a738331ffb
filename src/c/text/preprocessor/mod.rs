//! The preprocessor of C11, with the extensions of GCC that ordinary programs use.
//!
//! Tokens are pulled through a stack: the open files at the bottom, and above them the replacements of the
//! macros that are being expanded. A macro is disabled while its replacement is on the stack.

mod annotation;
mod condition;
mod definition;
mod directive;
mod expansion;
mod headers;
mod include;
mod substitution;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::vec;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::annotation::{Annotation, Clause};
use self::definition::Macro;
#[cfg(test)]
pub(super) use self::headers::BUILT_IN;
pub(super) use self::headers::is_declared_in_headers;
use super::lexer::{Placement, tokenize};
use super::limits::{MAX_TOKENS, too_many_tokens};
use super::token::{FileId, Files, Kind, Origin, Token};
use crate::c::Settings;
use crate::program::{Capped, Diagnostic, Rejection, Source};

pub(super) struct Preprocessed {
    pub(super) tokens: Vec<Token>,
    pub(super) annotations: Vec<Annotation>,
    pub(super) files: Files,
}

pub(super) fn run(source: &Source, settings: &Settings, warnings: &mut Capped) -> Outcome<Preprocessed> {
    let mut preprocessor: Preprocessor<'_> = Preprocessor::new(source, settings, warnings)?;
    preprocessor.predefine()?;
    let mut tokens: Vec<Token> = Vec::new();
    let mut annotations: Vec<Annotation> = Vec::new();
    // The clauses of the comments since the last token.
    let mut clauses: Vec<Clause> = Vec::new();
    while let Some(mut token) = preprocessor.next_expanded()? {
        if token.kind == Kind::Annotation {
            clauses.append(&mut preprocessor.clauses(&token)?);
            continue;
        }
        if token.is("_Pragma") {
            preprocessor.pragma_operator(&token)?;
            continue;
        }
        if tokens.len() == MAX_TOKENS {
            return Err(too_many_tokens(token.span()));
        }
        if !clauses.is_empty() {
            token.annotation = Some(annotations.len() as u32);
            annotations.push(Annotation { clauses: std::mem::take(&mut clauses) });
        }
        tokens.push(token);
    }
    if !clauses.is_empty() {
        annotations.push(Annotation { clauses });
    }
    Ok(Preprocessed { tokens, annotations, files: preprocessor.files })
}

type Outcome<T> = Result<T, Rejection>;

struct Preprocessor<'run> {
    source: &'run Source,
    settings: &'run Settings,
    warnings: &'run mut Capped,
    files: Files,
    /// The user's file, and then each header that the one before is including.
    open_files: Vec<OpenFile>,
    replacements: Vec<Replacement>,
    macros: FxHashMap<Rc<str>, Rc<Macro>>,
    /// The definitions that `#pragma push_macro` has put aside.
    pushed_macros: FxHashMap<Rc<str>, Vec<Option<Rc<Macro>>>>,
    /// The macros whose replacements are on the stack.
    disabled: FxHashSet<Rc<str>>,
    /// The files that are not to be read again.
    finished_files: FxHashSet<PathBuf>,
    /// For a file that is all one `#ifndef`, the name that it tests.
    guards: FxHashMap<PathBuf, Rc<str>>,
    /// Whether `defined` is an operator, as it is in the condition of an `#if`.
    is_in_condition: bool,
    /// Whether a macro that was replaced by nothing had a space before it, which the next token inherits.
    owes_space: bool,
    /// The next value of `__COUNTER__`.
    counter: usize,
    spent: Spent,
}

/// What counts against the limits.
#[derive(Default)]
struct Spent {
    includes: usize,
    included_bytes: usize,
    included_tokens: usize,
    macro_tokens: usize,
    macro_depth: usize,
}

struct OpenFile {
    /// `None` for what is built in.
    path: Option<PathBuf>,
    /// Where in the list of `-I` folders an `#include_next` starts to look.
    next_folder: usize,
    tokens: vec::IntoIter<Token>,
    conditionals: Vec<Conditional>,
    /// What `__FILE__` gives, as a string literal.
    presumed_name: Rc<str>,
    /// What `#line` adds to the true line for `__LINE__`.
    line_shift: i64,
}

impl OpenFile {
    fn new(name: &str, path: Option<PathBuf>, tokens: Vec<Token>) -> Self {
        Self {
            path,
            next_folder: 0,
            tokens: tokens.into_iter(),
            conditionals: Vec::new(),
            presumed_name: format!("\"{}\"", substitution::escaped(name)).into(),
            line_shift: 0,
        }
    }

    fn peek(&self) -> Option<&Token> {
        self.tokens.as_slice().first()
    }
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    origin: Origin,
    /// Whether the tokens of the present branch are kept.
    is_active: bool,
    /// Whether no later branch can be taken.
    is_decided: bool,
    has_else: bool,
}

struct Replacement {
    /// The macro that it replaces. Without one, the tokens are expanded in isolation, and reading stops at
    /// their end.
    name: Option<Rc<str>>,
    tokens: vec::IntoIter<Token>,
}

impl<'run> Preprocessor<'run> {
    fn new(source: &'run Source, settings: &'run Settings, warnings: &'run mut Capped) -> Outcome<Self> {
        let mut files: Files = Files::default();
        files.add(source.name());
        let tokens: Vec<Token> = tokenize(source.text(), Placement::Main { offset: 0, line: 1 })?;
        let path: PathBuf = Path::new(source.name()).to_owned();
        Ok(Self {
            source,
            settings,
            warnings,
            files,
            open_files: vec![OpenFile::new(source.name(), Some(path), tokens)],
            replacements: Vec::new(),
            macros: definition::dynamic_macros(),
            pushed_macros: FxHashMap::default(),
            disabled: FxHashSet::default(),
            finished_files: FxHashSet::default(),
            guards: FxHashMap::default(),
            is_in_condition: false,
            owes_space: false,
            counter: 0,
            spent: Spent::default(),
        })
    }

    fn file(&mut self) -> &mut OpenFile {
        self.open_files.last_mut().expect("the user's file is never closed")
    }

    /// The next token of the files that no directive has taken or skipped.
    fn next_from_files(&mut self) -> Outcome<Option<Token>> {
        loop {
            let Some(token) = self.file().tokens.next() else {
                if let Some(conditional) = self.file().conditionals.pop() {
                    return Err(self.error("this conditional has no `#endif`", conditional.origin));
                }
                if self.open_files.len() == 1 {
                    return Ok(None);
                }
                self.open_files.pop();
                continue;
            };
            if token.kind == Kind::OpenComment {
                return Err(self.open_comment(&token));
            }
            if token.starts_line && token.is("#") {
                self.directive(&token)?;
            } else if self.is_active() {
                return Ok(Some(token));
            }
        }
    }

    fn is_active(&mut self) -> bool {
        self.file().conditionals.last().is_none_or(|conditional| conditional.is_active)
    }

    fn open_comment(&self, comment: &Token) -> Rejection {
        let mut origin: Origin = comment.origin;
        if origin.file == FileId::MAIN && self.source.text()[origin.span.range()].starts_with("/*") {
            origin.span.end = origin.span.start + 2;
        }
        self.error("this comment has no `*/`", origin)
    }

    fn error(&self, message: impl Into<String>, origin: Origin) -> Rejection {
        Rejection::Invalid(vec![self.files.locate(Diagnostic::error(message), origin, "")])
    }

    fn warn(&mut self, message: impl Into<String>, origin: Origin) {
        self.warnings.add(|| self.files.locate(Diagnostic::warning(message), origin, ""));
    }
}
