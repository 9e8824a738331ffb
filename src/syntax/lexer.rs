//! Tokens. They carry no data: the text under a token's span is its value.

use logos::{Lexer, Logos};

use crate::program::{Source, Span};

/// Where a symbol has several spellings, the others are what slides and word processors turn it into.
#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[\p{White_Space}\u{200B}\u{2060}\u{FEFF}\x1A]+")]
pub(super) enum Token {
    #[regex(r"[\p{L}\p{XID_Start}_][\p{L}\p{N}\p{XID_Continue}]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?|0[xX][0-9a-fA-F]+", priority = 3)]
    Number,
    #[token("assert")]
    Assert,
    #[token("assume")]
    Assume,
    #[token("break")]
    Break,
    #[token("continue")]
    Continue,
    #[token("else")]
    Else,
    #[token("false")]
    False,
    #[token("fn")]
    Fn,
    #[token("for")]
    For,
    #[token("havoc")]
    Havoc,
    #[token("if")]
    If,
    #[token("int")]
    Int,
    #[token("real")]
    Real,
    #[token("return")]
    Return,
    #[token("skip")]
    Skip,
    #[token("true")]
    True,
    #[token("while")]
    While,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("=")]
    Assign,
    #[token(":=")]
    #[token("≔")]
    ColonAssign,
    #[token("+=")]
    PlusAssign,
    #[token("-=")]
    #[token("−=")]
    #[token("–=")]
    MinusAssign,
    #[token("*=")]
    StarAssign,
    #[token("/=")]
    SlashAssign,
    #[token("%=")]
    PercentAssign,
    #[token("&=")]
    BitAndAssign,
    #[token("|=")]
    BitOrAssign,
    #[token("^=")]
    CaretAssign,
    #[token("<<=")]
    ShiftLeftAssign,
    #[token(">>=")]
    ShiftRightAssign,
    #[token("&")]
    BitAnd,
    #[token("|")]
    BitOr,
    #[token("^")]
    Caret,
    #[token("~")]
    Tilde,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token("..")]
    Dots,
    #[token("++")]
    PlusPlus,
    #[token("--")]
    #[token("−−")]
    MinusMinus,
    #[token("+")]
    Plus,
    #[token("-")]
    #[token("−")]
    #[token("–")]
    Minus,
    #[token("*")]
    #[token("×")]
    #[token("∗")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("!")]
    #[token("¬")]
    Not,
    #[token("&&")]
    #[token("∧")]
    And,
    #[token("||")]
    #[token("∨")]
    Or,
    #[token("==")]
    Eq,
    #[token("!=")]
    #[token("≠")]
    Ne,
    #[token("<")]
    Lt,
    #[token("<=")]
    #[token("≤")]
    #[token("⩽")]
    Le,
    #[token(">")]
    Gt,
    #[token(">=")]
    #[token("≥")]
    #[token("⩾")]
    Ge,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,

    // These are lexed as names, and become keywords only where no name could stand.
    Do,
    Ensures,
    Forall,
    Global,
    Halt,
    In,
    Invariant,
    PrintAll,
    Requires,

    // The grammar has no place for the rest, so they surface as syntax errors.
    UnclosedComment,
    #[regex(r"\.?[0-9](\.?[0-9a-zA-Z_])*\.?\.?", priority = 1)]
    MalformedNumber,
    Unknown,
}

fn line_comment(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<'_, Token>) -> Token {
    let rest = lexer.remainder();
    let (length, token) = match rest.find("*/") {
        Some(close) => (close + "*/".len(), Token::Comment),
        None => (rest.len(), Token::UnclosedComment),
    };
    lexer.bump(length);
    token
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) span: Span,
}

/// Every token of a text from some offset on, comments included.
#[derive(Clone)]
pub(super) struct Lexemes<'text>(Lexer<'text, Token>);

impl<'text> Lexemes<'text> {
    pub(super) fn new(text: &'text str, offset: u32) -> Self {
        let mut lexer = Token::lexer(text);
        lexer.bump(offset as usize);
        Self(lexer)
    }

    /// Takes the `0` of `0..n`, where `0..` looks like a malformed number at first.
    #[cold]
    fn number_before_dots(&mut self, start: usize, end: usize) -> Option<Lexeme> {
        let text: &'text str = self.0.source();
        *self = Self::new(text, end as u32);
        Self::new(&text[..end], start as u32).next()
    }

    pub(super) fn spelling(&self, lexeme: Lexeme) -> &'text str {
        &self.0.source()[lexeme.span.range()]
    }

    pub(super) fn without_comments(self) -> impl Iterator<Item = Lexeme> {
        self.filter(|lexeme| lexeme.token != Token::Comment)
    }
}

impl Iterator for Lexemes<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let token = self.0.next()?.unwrap_or(Token::Unknown);
        let range = self.0.span();
        if token == Token::MalformedNumber
            && let Some(length) = self.0.slice().find("..")
        {
            return self.number_before_dots(range.start, range.start + length);
        }
        Some(Lexeme { token, span: Span { start: range.start as u32, end: range.end as u32 } })
    }
}

/// The spans of all comments, in order. That of a `//` comment stops before its line end.
pub(crate) fn comments(source: &Source) -> Vec<Span> {
    let lexemes = Lexemes::new(source.text(), 0);
    lexemes.filter(|lexeme| lexeme.token == Token::Comment).map(|lexeme| lexeme.span).collect()
}
