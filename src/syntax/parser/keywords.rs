//! Words that are keywords in some places and names in all others.
//!
//! Programs may use these words as names. So each becomes a keyword only where a name would be a syntax
//! error, which the tokens next to it are enough to tell.

use crate::syntax::lexer::{Lexemes, Token};

#[derive(Default)]
pub(super) struct Keywords {
    previous: Option<Token>,
    before_previous: Option<Token>,
    /// The `fn`, `while` or `for` whose body has not started yet.
    header: Option<Token>,
    /// Parentheses and square brackets that are open.
    depth: usize,
}

impl Keywords {
    /// What the next token of the text is to the grammar. `rest` holds those after it.
    #[inline]
    pub(super) fn classify(&mut self, token: Token, spelling: &str, rest: &Lexemes<'_>) -> Token {
        use Token::*;
        let token: Token = if token == Name { self.keyword(spelling, rest).unwrap_or(Name) } else { token };
        match token {
            Fn | While | For => self.header = Some(token),
            OpenParen | OpenBracket => self.depth += 1,
            CloseParen | CloseBracket => self.depth = self.depth.saturating_sub(1),
            OpenBrace | CloseBrace if self.header != Some(For) || self.depth == 0 => {
                self.header = None;
                self.depth = 0;
            }
            Semicolon if self.header == Some(For) && self.depth > 0 => {}
            Semicolon | If => {
                self.header = None;
                self.depth = 0;
            }
            _ => {}
        }
        self.before_previous = self.previous.replace(token);
        token
    }

    fn keyword(&self, spelling: &str, rest: &Lexemes<'_>) -> Option<Token> {
        use Token::*;
        let ahead =
            |distance: usize| rest.clone().without_comments().nth(distance).map(|lexeme| lexeme.token);
        let (keyword, fits): (Token, bool) = match spelling {
            "do" => (Do, self.starts_statement() && self.can_follow_do(ahead(0)?)),
            "global" => (Global, matches!(ahead(0)?, Int | Real)),
            "halt" => (Halt, self.starts_statement() && ahead(0)? == Semicolon),
            "print_all" => (PrintAll, self.starts_statement() && ahead(0)? == Semicolon),
            "forall" => (
                Forall,
                ahead(0)? == Name
                    && rest.clone().without_comments().nth(1).is_some_and(|word| rest.spelling(word) == "in"),
            ),
            "in" => (In, self.before_previous == Some(Forall)),
            "invariant" => (Invariant, self.ends_loop_header() && can_start_condition(ahead(0)?)),
            "requires" => (Requires, self.ends_function_header()),
            "ensures" => (Ensures, self.ends_function_header()),
            _ => return None,
        };
        fits.then_some(keyword)
    }

    fn starts_statement(&self) -> bool {
        use Token::*;
        self.depth == 0
            && matches!(
                self.previous,
                None | Some(Semicolon | OpenBrace | CloseBrace | CloseParen | Else | Do)
            )
    }

    /// After a `)`, only a block counts, so that `while (c) do ... done` is seen as another language's.
    fn can_follow_do(&self, next: Token) -> bool {
        use Token::*;
        next == OpenBrace
            || self.previous != Some(CloseParen)
                && matches!(
                    next,
                    Name | If | While | For | Assert | Assume | Havoc | Break | Continue | Return | Skip
                )
    }

    fn follows_operand(&self) -> bool {
        use Token::*;
        self.depth == 0
            && matches!(self.previous, Some(Name | Number | True | False | CloseParen | CloseBracket))
    }

    fn ends_loop_header(&self) -> bool {
        let follows_star: bool =
            (self.before_previous, self.previous) == (Some(Token::While), Some(Token::Star));
        matches!(self.header, Some(Token::While | Token::For)) && (self.follows_operand() || follows_star)
    }

    fn ends_function_header(&self) -> bool {
        self.header == Some(Token::Fn)
            && (self.follows_operand() || self.before_previous == Some(Token::Arrow))
    }
}

fn can_start_condition(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Number | True | False | OpenParen | Not | Tilde | Minus | Plus)
}
