//! Which front end reads a source, and what it is told.

use std::path::{Path, PathBuf};

use super::Error;
use crate::c::{self, DataModel};
use crate::program::{FunctionId, Language, Parsed, Program, Rejection, Source};
use crate::syntax;

/// How a source is read: its language and, for C, what a compiler would be told.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Dialect {
    language: Option<Language>,
    pub(crate) c: c::Settings,
}

impl Dialect {
    /// A source whose name ends in `.c` or `.i` is C, unless it is a valid While program. Any other is While.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the source in this language, whatever its name.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// The sizes of C's `long` and of its pointers.
    pub fn data_model(mut self, model: DataModel) -> Self {
        self.c.data_model = model;
        self
    }

    /// One more folder in which C's headers are looked for.
    pub fn include_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.c.include_folders.push(folder.into());
        self
    }

    /// One more macro for C, as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.c.definitions.push(definition.into());
        self
    }

    /// The program, and the function at which its runs start. It needs the deep stack.
    pub(crate) fn parse(&self, source: &Source, entry: Option<&str>) -> Result<(Parsed, FunctionId), Error> {
        let parsed: Parsed = match self.language {
            Some(Language::C) => c::parse(source, &self.c, entry)?,
            None if is_named_like_c(source) => self.parse_either(source, entry)?,
            _ => syntax::parse(source)?,
        };
        // The top level of a C program sets up the globals and then calls the entry itself.
        let start: FunctionId = match parsed.program.language {
            Language::C => FunctionId::TOP_LEVEL,
            Language::While => entry_function(&parsed.program, entry)?,
        };
        Ok((parsed, start))
    }

    /// Course material in While is often named like C. Of a text that is neither, the reader that got
    /// further is more likely to have understood the author, so its errors are the ones to show.
    fn parse_either(&self, source: &Source, entry: Option<&str>) -> Result<Parsed, Rejection> {
        let as_while: Rejection = match syntax::parse(source) {
            Ok(parsed) => return Ok(parsed),
            Err(rejection) => rejection,
        };
        c::parse(source, &self.c, entry).map_err(|as_c| match (progress(&as_while), progress(&as_c)) {
            (Some(in_while), Some(in_c)) if in_while > in_c => as_while,
            _ => as_c,
        })
    }

    /// The words of a command line that reads a source this way, and starts at `entry`.
    pub(crate) fn flags(&self, entry: Option<&str>) -> Vec<String> {
        let mut flags: Vec<String> = Vec::new();
        let mut add = |flag: &str, value: &str| flags.extend([flag.to_owned(), value.to_owned()]);
        match self.language {
            Some(Language::C) => add("--language", "c"),
            Some(Language::While) => add("--language", "while"),
            None => {}
        }
        if self.c.data_model == DataModel::Ilp32 {
            add("--data-model", "ilp32");
        }
        for folder in &self.c.include_folders {
            add("-I", &folder.to_string_lossy());
        }
        for definition in &self.c.definitions {
            add("-D", definition);
        }
        if let Some(entry) = entry {
            add("--entry", entry);
        }
        flags
    }
}

fn is_named_like_c(source: &Source) -> bool {
    Path::new(source.name()).extension().is_some_and(|extension| extension == "c" || extension == "i")
}

/// The offset of the first thing that a front end objected to.
fn progress(rejection: &Rejection) -> Option<u32> {
    let first = match rejection {
        Rejection::Invalid(diagnostics) => diagnostics.first()?,
        Rejection::Limit(diagnostic) => diagnostic,
    };
    Some(first.span()?.start)
}

/// The function with this name, or the top level for none.
pub(crate) fn entry_function(program: &Program, name: Option<&str>) -> Result<FunctionId, Error> {
    match program.functions.iter().position(|function| function.name.as_deref() == name) {
        Some(at) => Ok(FunctionId(at as u32)),
        None => Err(Error::UnknownEntry(name.unwrap_or_default().to_owned())),
    }
}
