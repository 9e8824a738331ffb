//! Putting arguments into the body of a macro, with `#` and `##`.

use std::ops::Range;

use super::definition::Definition;
use super::{Outcome, Preprocessor};
use crate::c::text::lexer::single_token;
use crate::c::text::token::{Kind, Origin, Token, closing_bracket, spelling_at};
use crate::program::quote;

/// One use of a macro.
struct Use<'call> {
    definition: &'call Definition,
    /// As written. The variable ones are missing if not even their comma was given.
    arguments: &'call [Vec<Token>],
    /// An argument is expanded at most once, and only if it is needed so.
    expanded: Vec<Option<Vec<Token>>>,
    origin: Origin,
}

impl<'call> Use<'call> {
    fn written(&self, parameter: usize) -> &'call [Token] {
        self.arguments.get(parameter).map_or(&[], Vec::as_slice)
    }

    fn variable_parameter(&self) -> Option<usize> {
        if self.definition.is_variadic { Some(self.definition.arity? - 1) } else { None }
    }
}

impl Preprocessor<'_> {
    pub(super) fn substitute(
        &mut self,
        definition: &Definition,
        arguments: &[Vec<Token>],
        origin: Origin,
    ) -> Outcome<Vec<Token>> {
        let expanded: Vec<Option<Vec<Token>>> = vec![None; definition.arity.unwrap_or(0)];
        self.substitute_part(&mut Use { definition, arguments, expanded, origin }, 0..definition.body.len())
    }

    fn substitute_part(&mut self, call: &mut Use<'_>, part: Range<usize>) -> Outcome<Vec<Token>> {
        let body: &[Token] = &call.definition.body[..part.end];
        let mut result: Vec<Token> = Vec::new();
        // Where the left operand of a `##` starts in `result`. It is empty if that is the end.
        let mut left_start: usize = 0;
        let mut owes_space: bool = false;
        let mut index: usize = part.start;
        while index < part.end {
            if body[index].is("##") {
                index += 1;
                continue;
            }
            let is_pasted: bool = index > part.start && body[index - 1].is("##");
            let is_variable: bool = call.variable_parameter().is_some()
                && call.definition.parameters[index] == call.variable_parameter();
            let follows_space: bool = body[index].follows_space;
            let mut operand: Vec<Token> = self.operand(call, body, &mut index)?;
            self.spend_on_macros(operand.len().max(1), call.origin)?;
            if !is_pasted {
                left_start = result.len();
                owes_space |= follows_space;
            } else if is_variable && result[left_start..].last().is_some_and(|left| left.is(",")) {
                // In GCC, `, ## __VA_ARGS__` pastes nothing, and drops the comma if no arguments follow.
                let is_only_parameter: bool = call.definition.arity == Some(1);
                if Some(call.arguments.len()) < call.definition.arity
                    || is_only_parameter && operand.is_empty()
                {
                    result.pop();
                }
            } else if result.len() > left_start && !operand.is_empty() {
                let left: Token = result.pop().expect("the left operand is not empty");
                operand[0] = self.paste(&left, &operand[0], call.origin)?;
            }
            if result.len() == left_start
                && let Some(first) = operand.first_mut()
            {
                first.follows_space = owes_space || is_pasted && first.follows_space;
                owes_space = false;
            }
            result.append(&mut operand);
        }
        Ok(result)
    }

    /// What the body gives at `index`, which then moves past it.
    fn operand(&mut self, call: &mut Use<'_>, body: &[Token], index: &mut usize) -> Outcome<Vec<Token>> {
        let start: usize = *index;
        let token: &Token = &body[start];
        *index += 1;
        if token.is("#")
            && let Some(&Some(parameter)) = call.definition.parameters.get(start + 1)
        {
            *index += 1;
            let text: String = stringized(call.written(parameter));
            self.spend_on_macros(text.len(), call.origin)?;
            return Ok(vec![Token::new(Kind::String, text, call.origin)]);
        }
        if token.is("__VA_OPT__")
            && spelling_at(body, start + 1) == "("
            && let Some(variable) = call.variable_parameter()
        {
            let end: Option<usize> = closing_bracket(body, start + 1);
            let Some(end) = end.filter(|&end| !body[start + 1..end].iter().any(|it| it.is("__VA_OPT__")))
            else {
                return Err(self.error("`__VA_OPT__` must be closed, and cannot be nested", call.origin));
            };
            *index = end + 1;
            self.spend_on_macros(end - start, call.origin)?;
            if self.expanded_argument(call, variable)?.is_empty() {
                return Ok(Vec::new());
            }
            return self.substitute_part(call, start + 2..end);
        }
        let Some(parameter) = call.definition.parameters[start] else {
            return Ok(vec![Token { origin: call.origin, ..token.clone() }]);
        };
        if start > 0 && body[start - 1].is("##") || spelling_at(body, start + 1) == "##" {
            return Ok(call.written(parameter).to_vec());
        }
        Ok(self.expanded_argument(call, parameter)?.to_vec())
    }

    fn expanded_argument<'a>(&mut self, call: &'a mut Use<'_>, parameter: usize) -> Outcome<&'a [Token]> {
        if call.expanded[parameter].is_none() {
            let written: Vec<Token> = call.written(parameter).to_vec();
            call.expanded[parameter] = Some(self.expand_in_isolation(written, call.origin)?);
        }
        Ok(call.expanded[parameter].as_deref().unwrap_or_default())
    }

    fn paste(&mut self, left: &Token, right: &Token, origin: Origin) -> Outcome<Token> {
        let text: String = format!("{}{}", left.text, right.text);
        self.spend_on_macros(text.len(), origin)?;
        let Some(kind) = single_token(&text) else {
            let (left, right) = (quote(&left.text), quote(&right.text));
            return Err(self.error(format!("`##` cannot make one token of {left} and {right}"), origin));
        };
        Ok(Token { follows_space: left.follows_space, ..Token::new(kind, text, origin) })
    }
}

/// The tokens as they were written, with one space wherever there was any.
pub(super) fn spelled(tokens: &[Token]) -> String {
    spelled_with(tokens, |token| token.text.to_string())
}

fn stringized(tokens: &[Token]) -> String {
    let inside: String = spelled_with(tokens, |token| match token.kind {
        Kind::String | Kind::Character => escaped(&token.text),
        _ => token.text.to_string(),
    });
    format!("\"{inside}\"")
}

fn spelled_with(tokens: &[Token], spell: impl Fn(&Token) -> String) -> String {
    let mut text: String = String::new();
    for token in tokens {
        if token.follows_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&spell(token));
    }
    text
}

/// The text as it is written inside a string literal.
pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r")
}
