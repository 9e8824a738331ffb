//! From text to preprocessing tokens.

use std::borrow::Cow;
use std::rc::Rc;

use logos::{Lexer, Logos};
use rustc_hash::FxHashSet;

use super::limits::{MAX_TOKENS, too_many_tokens};
use super::token::{FileId, Kind, Origin, Token};
use crate::program::{Rejection, Span};

#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
enum Lexeme {
    #[regex(r"[ \t\x0B\x0C\x1A\u{A0}\u{FEFF}]+")]
    Space,
    #[regex(r"\r\n|\r|\n")]
    LineEnd,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*")]
    Name,
    #[regex(r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*")]
    Number,
    #[regex(r"[LuU]?'", |lexer| quoted(lexer, b'\''))]
    Character,
    #[regex(r#"(u8|[LuU])?""#, |lexer| quoted(lexer, b'"'))]
    String,
    #[regex(r"[\[\](){}.~?:;,#]|[-+*/%&|^!=<>]=?|<<=?|>>=?|->|\+\+|--|&&|\|\||##|\.\.\.")]
    #[regex(r"<:|:>|<%|%>|%:|%:%:")]
    Punctuator,
}

fn line_comment(lexer: &mut Lexer<'_, Lexeme>) {
    let rest: &str = lexer.remainder();
    lexer.bump(rest.find(['\r', '\n']).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<'_, Lexeme>) -> bool {
    let rest: &str = lexer.remainder();
    let end: Option<usize> = rest.find("*/");
    lexer.bump(end.map_or(rest.len(), |end| end + 2));
    end.is_some()
}

/// A literal without its closing quote takes the rest of its line, as in GCC.
fn quoted(lexer: &mut Lexer<'_, Lexeme>, quote: u8) -> bool {
    let rest: &[u8] = lexer.remainder().as_bytes();
    let mut length: usize = 0;
    let mut is_escaped: bool = false;
    while length < rest.len() && !matches!(rest[length], b'\r' | b'\n') {
        if rest[length] == quote && !is_escaped {
            lexer.bump(length + 1);
            return true;
        }
        is_escaped = rest[length] == b'\\' && !is_escaped;
        length += 1;
    }
    lexer.bump(length);
    false
}

/// How the tokens of a text get their origins.
#[derive(Debug, Clone, Copy)]
pub(super) enum Placement {
    /// The text is a part of the user's file, which starts at this offset and on this line.
    Main { offset: u32, line: u32 },
    /// The text is another file, all of which is reported at one span.
    Included { file: FileId, span: Span },
}

pub(super) fn tokenize(text: &str, placement: Placement) -> Result<Vec<Token>, Rejection> {
    let joined: Joined<'_> = Joined::new(text);
    let mut spellings: FxHashSet<Rc<str>> = FxHashSet::default();
    let mut tokens: Vec<Token> = Vec::new();
    let mut lines: LineCounter<'_> = LineCounter { text: text.as_bytes(), offset: 0, line_ends: 0 };
    let mut starts_line: bool = true;
    let mut follows_space: bool = false;
    for (lexeme, range) in Lexeme::lexer(&joined.text).spanned() {
        let spelling: &str = &joined.text[range.clone()];
        let Some(kind) = kind_of(lexeme.ok(), spelling) else {
            starts_line |= lexeme == Ok(Lexeme::LineEnd);
            follows_space = true;
            continue;
        };
        let start: usize = joined.original(range.start);
        let end: usize = joined.original(range.end - 1) + 1;
        let line_ends: u32 = lines.before(start);
        let origin: Origin = match placement {
            Placement::Main { offset, line } => {
                let span: Span = Span { start: offset + start as u32, end: offset + end as u32 };
                Origin { span, file: FileId::MAIN, line: line + line_ends }
            }
            Placement::Included { file, span } => Origin { span, file, line: 1 + line_ends },
        };
        if tokens.len() == MAX_TOKENS {
            return Err(too_many_tokens(origin.span));
        }
        let token: Token = Token::new(kind, shared(&mut spellings, spelling), origin);
        tokens.push(Token { starts_line, follows_space, ..token });
        // An annotation is a comment, so a directive may still follow it.
        starts_line &= kind == Kind::Annotation;
        follows_space = kind == Kind::Annotation;
    }
    Ok(tokens)
}

/// The kind of the token that `text` is, if it is exactly one.
pub(super) fn single_token(text: &str) -> Option<Kind> {
    let mut lexer: Lexer<'_, Lexeme> = Lexeme::lexer(text);
    let lexeme: Lexeme = lexer.next()?.ok()?;
    if lexeme == Lexeme::Comment || !lexer.remainder().is_empty() {
        return None;
    }
    kind_of(Some(lexeme), text)
}

/// `None` for what only separates tokens.
fn kind_of(lexeme: Option<Lexeme>, spelling: &str) -> Option<Kind> {
    match lexeme {
        Some(Lexeme::Comment) if is_annotation(spelling) => Some(Kind::Annotation),
        Some(Lexeme::Space | Lexeme::LineEnd | Lexeme::Comment) => None,
        Some(Lexeme::Name) => Some(Kind::Name),
        Some(Lexeme::Number) => Some(Kind::Number),
        Some(Lexeme::Character) => Some(Kind::Character),
        Some(Lexeme::String) => Some(Kind::String),
        Some(Lexeme::Punctuator) => Some(Kind::Punctuator),
        None if spelling.starts_with("/*") => Some(Kind::OpenComment),
        None => Some(Kind::Stray),
    }
}

/// Doxygen opens and closes its groups with `//@{` and `//@}`, which are no ACSL.
fn is_annotation(comment: &str) -> bool {
    comment[2..].starts_with('@') && !comment[3..].starts_with(['{', '}'])
}

fn shared(spellings: &mut FxHashSet<Rc<str>>, spelling: &str) -> Rc<str> {
    if let Some(known) = spellings.get(spelling) {
        return Rc::clone(known);
    }
    let new: Rc<str> = Rc::from(spelling);
    spellings.insert(Rc::clone(&new));
    new
}

/// A text in which each line that ends with a backslash is joined to the next.
struct Joined<'text> {
    text: Cow<'text, str>,
    /// For each joint, its offset in `text` and how many bytes are gone up to there.
    joints: Vec<(usize, usize)>,
}

impl<'text> Joined<'text> {
    fn new(original: &'text str) -> Self {
        let mut text: String = String::new();
        let mut joints: Vec<(usize, usize)> = Vec::new();
        let mut copied: usize = 0;
        for (backslash, _) in original.match_indices('\\') {
            // GCC allows blanks between the backslash and the line end.
            let rest: &str = original[backslash + 1..].trim_start_matches([' ', '\t']);
            if let Some(rest) = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\r', '\n'])) {
                text.push_str(&original[copied..backslash]);
                copied = original.len() - rest.len();
                joints.push((text.len(), copied - text.len()));
            }
        }
        if joints.is_empty() {
            return Self { text: Cow::Borrowed(original), joints };
        }
        text.push_str(&original[copied..]);
        Self { text: Cow::Owned(text), joints }
    }

    /// Where the byte at `offset` was before the lines were joined.
    fn original(&self, offset: usize) -> usize {
        match self.joints.partition_point(|&(joint, _)| joint <= offset) {
            0 => offset,
            count => offset + self.joints[count - 1].1,
        }
    }
}

struct LineCounter<'text> {
    text: &'text [u8],
    offset: usize,
    line_ends: u32,
}

impl LineCounter<'_> {
    /// How many lines end before `offset`, which never decreases from call to call.
    fn before(&mut self, offset: usize) -> u32 {
        for index in self.offset..offset {
            let byte: u8 = self.text[index];
            if byte == b'\n' || byte == b'\r' && self.text.get(index + 1) != Some(&b'\n') {
                self.line_ends += 1;
            }
        }
        self.offset = offset;
        self.line_ends
    }
}
