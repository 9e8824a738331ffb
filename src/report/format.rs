//! The formats, and the settings that they share.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::analysis::Options;
use crate::program::Language;

macro_rules! formats {
    ($(#[doc = $description:literal] $variant:ident = $name:literal,)*) => {
        /// A way to write a [`Report`](crate::Report).
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $description] $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name in lower case, as it is displayed and parsed.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// One sentence, for a help text.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description.trim_start(),)*
                }
            }
        }
    };
}

formats! {
    /// The source, with invariants and verdicts as comments.
    Annotated = "annotated",
    /// The checks that are not proved, then one line of counts.
    Summary = "summary",
    /// Every invariant and check, as one line of JSON.
    Json = "json",
    /// A page to explore in a browser, for a single file.
    Html = "html",
    /// The control-flow graph with its invariants, for Graphviz.
    Dot = "dot",
    /// The checks that are not proved, as a SARIF 2.1.0 log.
    Sarif = "sarif",
    /// An SMT-LIB 2 script in which a solver must answer `unsat` to every query.
    Smt2 = "smt2",
    /// For C: the source, with invariants and contracts as ACSL comments for Frama-C.
    Acsl = "acsl",
    /// For C: a file that, compiled with the program, feeds it the inputs of a failing run.
    Harness = "harness",
}

impl Format {
    /// Whether a program in `language` can be reported in this format.
    pub fn suits(self, language: Language) -> bool {
        language == Language::C || !matches!(self, Self::Acsl | Self::Harness)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The text names no [`Format`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a format; the formats are {names}",
        names = Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", "))]
pub struct ParseFormatError(String);

impl FromStr for Format {
    type Err = ParseFormatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|format| format.name() == text);
        found.copied().ok_or_else(|| ParseFormatError(text.to_owned()))
    }
}

/// A format and its settings. A format ignores those that it has no use for.
#[derive(Debug, Clone)]
#[must_use]
pub struct Presentation {
    pub(crate) format: Format,
    pub(crate) is_full: bool,
    pub(crate) has_color: bool,
    pub(crate) has_trace: bool,
    pub(crate) has_heading: bool,
    /// Empty for all of them, as is `lines`.
    pub(crate) variables: Vec<String>,
    pub(crate) lines: Vec<RangeInclusive<usize>>,
}

impl Presentation {
    /// Every line and variable, without colour or iterates.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            is_full: false,
            has_color: false,
            has_trace: false,
            has_heading: false,
            variables: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// Whether long invariants are written whole, and not cut down to what their statement mentions.
    pub fn full(self, is_full: bool) -> Self {
        Self { is_full, ..self }
    }

    /// Whether text for a terminal has ANSI colours.
    pub fn color(self, has_color: bool) -> Self {
        Self { has_color, ..self }
    }

    /// Whether the states that each loop head went through are written too.
    pub fn trace(self, has_trace: bool) -> Self {
        Self { has_trace, ..self }
    }

    /// Whether annotated source starts with the name of its file.
    pub fn heading(self, has_heading: bool) -> Self {
        Self { has_heading, ..self }
    }

    /// Writes only what invariants say of these variables and arrays. None at all means every one.
    pub fn variables(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { variables: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Writes only the points and checks on these lines. None at all means every line.
    pub fn lines(self, lines: impl IntoIterator<Item = RangeInclusive<usize>>) -> Self {
        Self { lines: lines.into_iter().collect(), ..self }
    }

    /// Makes `options` keep what this presentation shows, and no more.
    pub fn tailor(&self, options: Options) -> Options {
        let has_invariants = match self.format {
            Format::Summary => self.has_trace,
            Format::Sarif | Format::Harness => false,
            _ => true,
        };
        let has_iterates = has_invariants && self.has_trace || self.format == Format::Html;
        options.keep_invariants(has_invariants).keep_iterates(has_iterates)
    }
}
