//! The process that analyses one text of one document, and then answers requests about it.
//!
//! It reads and writes messages as the server does. The first that it reads holds the document.

use std::io;
use std::path::Path;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Request, Response};
use lsp_types::TextDocumentItem;
use lsp_types::request::{HoverRequest, InlayHintRequest, Request as _};
use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sparse_octagons::{DecodeError, Error, MAX_FILE_BYTES, Options, Report, Source, analyze};

use super::answers::Analysed;
use super::diagnostics;
use super::lines::Lines;
use crate::failure::{Exit, Failure};
use crate::watchdog::{Limits, Watchdog};

pub(super) fn main(options: Options, limits: Limits) -> Result<Exit, Failure> {
    let Some(item) = read_document() else {
        return Err(Failure::new(
            Exit::BadInput,
            "lsp",
            "a worker is started by the server, with a document",
        ));
    };
    let name: String = file_name(&item);
    if item.text.len() > MAX_FILE_BYTES {
        return Err(Failure::new(Exit::Limit, name, DecodeError::TooLarge));
    }
    let source: Source = Source::new(&name, item.text.as_str());
    let lines: Lines<'_> = Lines::new(&item.text);

    let watchdog: Watchdog = Watchdog::start(limits, false)?;
    let task = watchdog.watch(&name, Duration::ZERO);
    let outcome: Result<Report, Error> = analyze(&source, &options.clone().monitor(task.monitor()));
    let found = diagnostics::of(&outcome, &source, &lines);
    task.finish().map_err(|limit| watchdog.failure(&name, limit))?;
    send(diagnostics::publication(&item, found).into())?;

    let analysed: Option<Analysed<'_>> =
        outcome.as_ref().ok().map(|report| Analysed::new(report, &name, &lines, &options));
    while let Ok(Some(Message::Request(request))) = Message::read(&mut io::stdin().lock()) {
        let response: Response = match (&analysed, request.method.as_str()) {
            (None, _) => Response::new_ok(request.id, ()),
            (Some(analysed), HoverRequest::METHOD) => respond(request, |asked| analysed.hover(&asked)),
            (Some(analysed), InlayHintRequest::METHOD) => respond(request, |asked| analysed.hints(&asked)),
            (Some(analysed), _) => respond(request, |asked| analysed.actions(&asked)),
        };
        send(response.into())?;
    }
    Ok(Exit::Success)
}

fn read_document() -> Option<TextDocumentItem> {
    match Message::read(&mut io::stdin().lock()) {
        Ok(Some(Message::Notification(opened))) => serde_json::from_value(opened.params).ok(),
        _ => None,
    }
}

fn send(message: Message) -> Result<(), Failure> {
    message.write(&mut io::stdout().lock()).map_err(|error| Failure::io("standard output", "write", &error))
}

fn respond<P: DeserializeOwned, R: Serialize>(request: Request, answer: impl FnOnce(P) -> R) -> Response {
    match serde_json::from_value(request.params) {
        Ok(asked) => Response::new_ok(request.id, answer(asked)),
        Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}

/// The name decides the language, and where C's headers are looked for.
fn file_name(item: &TextDocumentItem) -> String {
    let path = percent_decode_str(item.uri.path().as_str()).decode_utf8_lossy();
    // The path of a URI has a slash before the drive.
    let has_drive: bool = cfg!(windows) && path.get(2..3) == Some(":");
    let mut name: String = path[usize::from(has_drive)..].to_owned();
    let is_named_like_c: bool = Path::new(&name).extension().is_some_and(|end| end == "c" || end == "i");
    if item.language_id == "c" && !is_named_like_c {
        name.push_str(".c");
    }
    name
}
