//! The preprocessor is compared with `gcc -E`; the parser's wrapping is tested on small programs.

mod fuzz;
mod headers;
mod hints;
mod limits;
mod parsing;
mod preprocessing;

use super::{Unit, preprocessor, read};
use crate::c::Settings;
use crate::limits::with_deep_stack;
use crate::program::{Capped, Diagnostic, Rejection, Source};

/// The tokens after preprocessing, with a space between each two.
fn preprocessed_with(source: &Source, settings: &Settings) -> Result<String, Rejection> {
    let tokens = preprocessor::run(source, settings, &mut Capped::default())?.tokens;
    Ok(tokens.iter().map(|token| &*token.text).collect::<Vec<&str>>().join(" "))
}

fn preprocessed(text: &str) -> Result<String, Rejection> {
    preprocessed_with(&Source::new("test.c", text), &Settings::default())
}

fn unit(text: &str) -> Unit {
    read(&Source::new("test.c", text), &Settings::default())
        .unwrap_or_else(|error| panic!("{text}: {error:?}"))
}

/// `line:column: message`, after `limit ` if the rejection is one, or `ok`.
fn outcome_with(source: &Source, settings: &Settings) -> String {
    let describe = |error: &Diagnostic| match error.position(source) {
        Some(position) => format!("{}:{}: {}", position.line, position.column, error.message()),
        None => error.message().to_owned(),
    };
    with_deep_stack(|| match read(source, settings) {
        Ok(_) => "ok".to_owned(),
        Err(Rejection::Invalid(errors)) => describe(&errors[0]),
        Err(Rejection::Limit(error)) => format!("limit {}", describe(&error)),
    })
}

fn outcome(text: &str) -> String {
    outcome_with(&Source::new("test.c", text), &Settings::default())
}
