//! Finding and opening headers, and the definitions that come before the first line.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::substitution::spelled;
use super::{OpenFile, Outcome, Preprocessor, headers};
use crate::c::text::lexer::{Placement, tokenize};
use crate::c::text::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_TOKENS, exceeded, too_many_tokens};
use crate::c::text::token::{FileId, Kind, Origin, Token, spelling_at};
use crate::limits::MAX_FILE_BYTES;
use crate::program::{DecodeError, Diagnostic, Rejection, Source, Span, quote};

struct HeaderName {
    name: String,
    /// Whether it was in double quotes, rather than in angle brackets.
    is_quoted: bool,
}

enum Header {
    BuiltIn(&'static str),
    OnDisk { path: PathBuf, next_folder: usize },
}

impl Preprocessor<'_> {
    /// Puts the predefined macros and then those of `-D` before the user's file.
    pub(super) fn predefine(&mut self) -> Outcome<()> {
        for definition in self.settings.definitions.iter().rev() {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            let line: String = format!("#define {name} {value}").replace(['\r', '\n'], " ");
            self.open(
                &format!("the option {}", quote(&format!("-D{definition}"))),
                None,
                &line,
                Span::default(),
            )?;
        }
        self.open(
            "the predefined macros",
            None,
            &headers::predefined(self.settings.data_model),
            Span::default(),
        )
    }

    pub(super) fn include(&mut self, operands: &[Token], is_next: bool, origin: Origin) -> Outcome<()> {
        let header: HeaderName = self.header_name(operands, origin)?;
        let depth: usize = self.open_files.len();
        if depth > MAX_INCLUDE_DEPTH {
            let message: String = format!("headers nest deeper than the limit of {MAX_INCLUDE_DEPTH} levels");
            let error: Diagnostic = self.files.locate(Diagnostic::error(message), origin, "");
            let help: String =
                format!("if {} includes itself, give it an include guard", quote(&header.name));
            return Err(Rejection::Limit(error.with_help(Some(help))));
        }
        match self.find(&header, is_next) {
            Some(Header::BuiltIn(text)) => {
                // Only `assert.h` means something new each time, since it looks at `NDEBUG`.
                let name: String = format!("<{}>", header.name);
                if header.name == "assert.h" || self.finished_files.insert(PathBuf::from(&name)) {
                    self.count_include(text, origin)?;
                    self.open(&name, None, text, origin.span)?;
                }
                Ok(())
            }
            Some(Header::OnDisk { path, next_folder }) => self.include_file(path, next_folder, origin),
            None => {
                let error: Diagnostic =
                    Diagnostic::error(format!("the header {} is not found", quote(&header.name)));
                let help: &str =
                    "only the headers of standard C are built in; name the folder of any other with `-I`";
                Err(Rejection::Invalid(vec![self.files.locate(error, origin, "").with_help(Some(help))]))
            }
        }
    }

    /// `__has_include(...)`, whose keyword has been read.
    pub(super) fn has_include(&mut self, keyword: &Token) -> Outcome<bool> {
        let mut operands: Vec<Token> = Vec::new();
        while let Some(token) = self.next_unexpanded()? {
            if token.is(")") && spelling_at(&operands, 0) == "(" {
                let header: HeaderName = self.header_name(&operands[1..], keyword.origin)?;
                return Ok(self.find(&header, false).is_some());
            }
            operands.push(token);
        }
        Err(self.error("`__has_include` takes the name of a header in brackets", keyword.origin))
    }

    /// `#pragma once`.
    pub(super) fn finish_file(&mut self) {
        if let Some(path) = self.file().path.clone() {
            self.finished_files.insert(identity(&path));
        }
    }

    fn header_name(&mut self, operands: &[Token], origin: Origin) -> Outcome<HeaderName> {
        let mut operands: Vec<Token> = operands.to_vec();
        if operands.first().is_some_and(|first| first.kind == Kind::Name) {
            operands = self.expand_in_isolation(operands, origin)?;
        }
        let first: &str = spelling_at(&operands, 0);
        if let Some(name) = first.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Ok(HeaderName { name: name.to_owned(), is_quoted: true });
        }
        match operands.iter().position(|token| token.is(">")) {
            Some(end) if first == "<" => {
                Ok(HeaderName { name: spelled(&operands[1..end]), is_quoted: false })
            }
            _ => Err(self.error("expected the name of a header, as `\"name.h\"` or `<name.h>`", origin)),
        }
    }

    /// A name in quotes is looked for beside the including file first, and one in angle brackets last. The
    /// `-I` folders come before the built-in headers, as they come before the system's in a compiler.
    fn find(&mut self, header: &HeaderName, is_next: bool) -> Option<Header> {
        let in_folder = |folder: &Path, next_folder: usize| {
            let path: PathBuf = folder.join(&header.name);
            // A device or a pipe might never end, so only a regular file will do.
            if path.is_file() { Some(Header::OnDisk { path, next_folder }) } else { None }
        };
        let includer: Option<PathBuf> = self.file().path.clone();
        let beside = || in_folder(includer.as_deref()?.parent()?, 0);
        if header.is_quoted
            && !is_next
            && let Some(found) = beside()
        {
            return Some(found);
        }
        // The built-in headers rely on each other, so nothing on disk may stand in for what they include.
        if includer.is_some() {
            let first: usize = if is_next { self.file().next_folder } else { 0 };
            for (index, folder) in self.settings.include_folders.iter().enumerate().skip(first) {
                if let Some(found) = in_folder(folder, index + 1) {
                    return Some(found);
                }
            }
        }
        match headers::built_in(&header.name) {
            Some(text) => Some(Header::BuiltIn(text)),
            None if is_next => None,
            None => beside(),
        }
    }

    fn include_file(&mut self, path: PathBuf, next_folder: usize, origin: Origin) -> Outcome<()> {
        let identity: PathBuf = identity(&path);
        let is_guarded: bool =
            self.guards.get(&identity).is_some_and(|guard| self.macros.contains_key(guard));
        if is_guarded || self.finished_files.contains(&identity) {
            return Ok(());
        }
        let header: Source = self.read_header(&path, origin)?;
        self.count_include(header.text(), origin)?;
        self.open(header.name(), Some(path), header.text(), origin.span)?;
        self.file().next_folder = next_folder;
        if let Some(guard) = guard_of(self.file().tokens.as_slice()) {
            self.guards.insert(identity, guard);
        }
        Ok(())
    }

    fn read_header(&self, path: &Path, origin: Origin) -> Outcome<Source> {
        let name: String = path.display().to_string();
        let mut bytes: Vec<u8> = Vec::new();
        let most: u64 = MAX_FILE_BYTES as u64 + 1;
        if let Err(error) = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)) {
            return Err(self.error(format!("cannot read the header `{name}`: {error}"), origin));
        }
        Source::decode(name.as_str(), bytes).map_err(|error| {
            let message: String = format!("cannot read the header `{name}`: {error}");
            if error == DecodeError::TooLarge {
                exceeded(message, origin.span)
            } else {
                self.error(message, origin)
            }
        })
    }

    fn count_include(&mut self, text: &str, origin: Origin) -> Outcome<()> {
        self.spent.includes += 1;
        self.spent.included_bytes += text.len();
        if self.spent.includes > MAX_INCLUDES {
            return Err(exceeded(
                format!("more than the limit of {MAX_INCLUDES} headers are included"),
                origin.span,
            ));
        }
        if self.spent.included_bytes > MAX_FILE_BYTES {
            let limit: usize = MAX_FILE_BYTES >> 20;
            return Err(exceeded(
                format!("the headers are larger than the limit of {limit} MiB"),
                origin.span,
            ));
        }
        Ok(())
    }

    fn open(&mut self, name: &str, path: Option<PathBuf>, text: &str, span: Span) -> Outcome<()> {
        let file: FileId = self.files.add(name);
        let tokens: Vec<Token> = tokenize(text, Placement::Included { file, span })?;
        self.spent.included_tokens += tokens.len();
        if self.spent.included_tokens > MAX_TOKENS {
            return Err(too_many_tokens(span));
        }
        self.open_files.push(OpenFile::new(name, path, tokens));
        Ok(())
    }
}

/// The same for every path to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// `NAME`, if the file is one `#ifndef NAME` without another branch. Then it need not be read again while
/// that is defined, so a guarded header counts only once against the limits.
fn guard_of(tokens: &[Token]) -> Option<Rc<str>> {
    if spelling_at(tokens, 0) != "#" || spelling_at(tokens, 1) != "ifndef" {
        return None;
    }
    let mut depth: usize = 0;
    for (index, token) in tokens.iter().enumerate() {
        if !token.starts_line || !token.is("#") {
            continue;
        }
        match spelling_at(tokens, index + 1) {
            "if" | "ifdef" | "ifndef" => depth += 1,
            "endif" if index + 2 == tokens.len() && depth == 1 => return Some(Rc::clone(&tokens[2].text)),
            "endif" | "else" | "elif" | "elifdef" | "elifndef" if depth == 1 => return None,
            "endif" => depth -= 1,
            _ => {}
        }
    }
    None
}
