//! The parser's input. It enforces the limits that show in the tokens alone, and keeps enough of
//! the context to explain an error and to carry on after it.

use super::keywords::Keywords;
use crate::limits::{MAX_LITERAL_DIGITS, MAX_NESTING, MAX_TOKENS};
use crate::program::Exceeded;
use crate::syntax::lexer::{Lexeme, Lexemes, Token};

pub(super) struct Tokens<'text> {
    text: &'text str,
    lexemes: Lexemes<'text>,
    keywords: Keywords,
    count: usize,
    open_braces: Vec<Lexeme>,
    /// Parentheses and square brackets open in this statement.
    open_brackets: usize,
    /// The length of the latest run of signs, each of which deepens the stack of the parser.
    prefixes: usize,
    /// The first token since the last `;`, `{` or `}` before `latest`.
    statement: Option<Lexeme>,
    previous: Option<Lexeme>,
    latest: Option<Lexeme>,
    latest_ends_statement: bool,
}

impl<'text> Tokens<'text> {
    pub(super) fn new(text: &'text str) -> Self {
        Self {
            text,
            lexemes: Lexemes::new(text, 0),
            keywords: Keywords::default(),
            count: 0,
            open_braces: Vec::new(),
            open_brackets: 0,
            prefixes: 0,
            statement: None,
            previous: None,
            latest: None,
            latest_ends_statement: true,
        }
    }

    pub(super) fn open_braces(&self) -> &[Lexeme] {
        &self.open_braces
    }

    /// The first token of the statement being read.
    pub(super) fn statement(&self) -> Option<Lexeme> {
        self.statement
    }

    /// The token before the latest one, or before the end of the text once that is reached.
    pub(super) fn previous(&self) -> Option<Lexeme> {
        self.previous
    }

    pub(super) fn latest_starts_line(&self) -> bool {
        self.previous.zip(self.latest).is_some_and(|(previous, latest)| {
            self.text[previous.span.end as usize..latest.span.start as usize].contains(['\n', '\r'])
        })
    }

    /// Drops the rest of the statement that `found`, the latest token, does not fit. Returns the
    /// first token of the next statement if that had to be read to tell.
    pub(super) fn skip_statement(&mut self, found: Lexeme) -> Result<Option<Lexeme>, Exceeded> {
        use Token::*;
        let mut lexeme = found;
        let mut in_initializer = false;
        loop {
            // The braces of `= {1, 2}` hold no statements.
            in_initializer |= lexeme.token == OpenBrace && self.previous.is_some_and(|it| it.token == Assign);
            if self.latest_ends_statement && (!in_initializer || lexeme.token == Semicolon) {
                return Ok(None);
            }
            let starts_statement = match lexeme.token {
                If | While | For | Assert | Assume | Havoc | Break | Continue | Return | Skip | Do
                | Global => true,
                Fn => self.open_braces.is_empty(),
                Int | Real => self.open_brackets == 0,
                Name => self.open_brackets == 0 && lexeme.span == found.span,
                _ => false,
            };
            if starts_statement && self.latest_starts_line() {
                self.statement = Some(lexeme);
                self.open_brackets = 0;
                return Ok(Some(lexeme));
            }
            match self.next().transpose()? {
                Some(next) => lexeme = next,
                None => return Ok(None),
            }
        }
    }

    fn track(&mut self, lexeme: Lexeme) -> Result<Lexeme, Exceeded> {
        use Token::*;
        let prefixes = std::mem::take(&mut self.prefixes);
        match lexeme.token {
            OpenParen | OpenBracket => self.open_brackets += 1,
            CloseParen | CloseBracket => self.open_brackets = self.open_brackets.saturating_sub(1),
            OpenBrace => {
                self.open_braces.push(lexeme);
                self.end_statement();
            }
            CloseBrace => {
                self.open_braces.pop();
                self.end_statement();
            }
            Semicolon if !self.in_for_header() => self.end_statement(),
            Not | Tilde | Minus | Plus | MinusMinus | PlusPlus => self.prefixes = prefixes + 1,
            Number if is_too_long(&self.text[lexeme.span.range()]) => {
                return Err(Exceeded::Literal(lexeme.span));
            }
            _ => {}
        }
        self.count += 1;
        if self.count > MAX_TOKENS {
            return Err(Exceeded::Tokens(lexeme.span));
        }
        // The checker counts exactly. Here `for (` and the first of a run of signs may be no level.
        if self.open_braces.len() + self.open_brackets + self.prefixes > MAX_NESTING + 2 {
            return Err(Exceeded::Nesting(lexeme.span));
        }
        Ok(lexeme)
    }

    fn in_for_header(&self) -> bool {
        self.open_brackets > 0 && self.statement.is_some_and(|first| first.token == Token::For)
    }

    fn end_statement(&mut self) {
        self.latest_ends_statement = true;
        self.open_brackets = 0;
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<Lexeme, Exceeded>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.previous = self.latest.or(self.previous);
        self.latest = self.lexemes.find(|lexeme| lexeme.token != Token::Comment);
        if let Some(lexeme) = &mut self.latest {
            lexeme.token =
                self.keywords.classify(lexeme.token, &self.text[lexeme.span.range()], &self.lexemes);
        }
        if std::mem::take(&mut self.latest_ends_statement) {
            self.statement = self.latest;
        }
        Some(self.track(self.latest?))
    }
}

/// An exponent counts as the zeros that it stands for.
fn is_too_long(literal: &str) -> bool {
    if let [b'0', b'x' | b'X', digits @ ..] = literal.as_bytes() {
        return digits.len() > MAX_LITERAL_DIGITS;
    }
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let zeros: usize = exponent.trim_start_matches(['+', '-']).parse().unwrap_or(usize::MAX);
    zeros.saturating_add(mantissa.len() - usize::from(mantissa.contains('.'))) > MAX_LITERAL_DIGITS
}
