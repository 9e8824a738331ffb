//! The conversation with the editor.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Sender};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit as ExitNotification,
    Notification as _,
};
use lsp_types::request::{
    CodeActionRequest, HoverRequest, Initialize, InlayHintRequest, Request as _, Shutdown,
};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, InitializeResult,
    OneOf, ServerCapabilities, ServerInfo, TextDocumentItem, TextDocumentSyncKind,
};
use serde_json::Value;

use super::child::{Child, News};
use super::diagnostics::{about_whole_file, publication};
use crate::console;
use crate::failure::{Exit, Failure};

enum Event {
    Editor(Message),
    EditorLeft,
    /// From the worker with this serial number.
    Worker(u64, News),
}

/// An open document, and the analysis of its latest text.
struct Document {
    /// Its text is left empty, since only the worker needs that.
    item: TextDocumentItem,
    serial: u64,
    /// `None` once the worker has ended.
    worker: Option<Child>,
    /// The requests that the worker has yet to answer.
    waiting: Vec<RequestId>,
}

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    /// The open files, under their URIs.
    documents: HashMap<String, Document>,
    workers_started: u64,
    events: Sender<Event>,
}

pub(super) fn main() -> Result<Exit, Failure> {
    let (events, queue) = mpsc::channel::<Event>();
    let from_editor: Sender<Event> = events.clone();
    thread::Builder::new()
        .spawn(move || listen(&from_editor))
        .map_err(|error| Failure::new(Exit::Limit, "cannot start a thread", error))?;
    let mut server = Server { phase: Phase::Starting, documents: HashMap::new(), workers_started: 0, events };
    for event in queue {
        match event {
            Event::EditorLeft => break,
            Event::Editor(Message::Notification(note)) if note.method == ExitNotification::METHOD => break,
            Event::Editor(Message::Notification(note)) => server.take_note(note),
            Event::Editor(Message::Request(request)) => server.answer(request),
            Event::Editor(Message::Response(_)) => {}
            Event::Worker(serial, news) => server.pass_on(serial, news),
        }
    }
    // The protocol asks for status 1 when the editor leaves without a shutdown.
    Ok(if server.phase == Phase::ShutDown { Exit::Success } else { Exit::NotProved })
}

fn listen(events: &Sender<Event>) {
    let mut stdin = io::stdin().lock();
    loop {
        match Message::read(&mut stdin) {
            Ok(Some(message)) => _ = events.send(Event::Editor(message)),
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                console::say_error("lsp: skipped a message that is not JSON-RPC in UTF-8");
            }
            _ => break,
        }
    }
    _ = events.send(Event::EditorLeft);
}

/// An editor that no longer reads will also close the input, which ends the server.
fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

fn refuse(id: RequestId, code: ErrorCode, reason: &str) {
    send(Response::new_err(id, code as i32, reason.to_owned()));
}

fn introduction() -> InitializeResult {
    InitializeResult {
        capabilities: ServerCapabilities {
            text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            ..ServerCapabilities::default()
        },
        server_info: Some(ServerInfo {
            name: "analyze".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        }),
    }
}

impl Server {
    fn answer(&mut self, request: Request) {
        match (&self.phase, request.method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                send(Response::new_ok(request.id, introduction()));
            }
            (Phase::Starting, _) => {
                refuse(request.id, ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::ShutDown, _) => refuse(request.id, ErrorCode::InvalidRequest, "the server has shut down"),
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                for (_, document) in self.documents.drain() {
                    document.abandon();
                }
                send(Response::new_ok(request.id, ()));
            }
            (Phase::Serving, HoverRequest::METHOD | InlayHintRequest::METHOD | CodeActionRequest::METHOD) => {
                let Some(uri) = request.params["textDocument"]["uri"].as_str() else {
                    return refuse(request.id, ErrorCode::InvalidParams, "the request names no document");
                };
                match self.documents.get_mut(uri) {
                    Some(Document { worker: Some(worker), waiting, .. }) => {
                        waiting.push(request.id.clone());
                        worker.send(request.into());
                    }
                    _ => send(Response::new_ok(request.id, ())),
                }
            }
            (Phase::Serving, _) => {
                refuse(request.id, ErrorCode::MethodNotFound, "the server has no such method")
            }
        }
    }

    fn take_note(&mut self, note: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        let outcome: serde_json::Result<()> = match note.method.as_str() {
            DidOpenTextDocument::METHOD => serde_json::from_value(note.params)
                .map(|opened: DidOpenTextDocumentParams| self.analyse(opened.text_document)),
            DidChangeTextDocument::METHOD => {
                serde_json::from_value(note.params).map(|edit| self.change(edit))
            }
            DidCloseTextDocument::METHOD => {
                serde_json::from_value(note.params).map(|closed| self.close(closed))
            }
            Cancel::METHOD => serde_json::from_value(note.params.get("id").cloned().unwrap_or(Value::Null))
                .map(|id: RequestId| self.cancel(id)),
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            console::say_error(&format!("lsp: skipped `{}`: {error}", note.method));
        }
    }

    fn change(&mut self, mut edit: DidChangeTextDocumentParams) {
        // The server asks for whole texts, so the last change says everything.
        if let Some(document) = self.documents.get(edit.text_document.uri.as_str())
            && let Some(change) = edit.content_changes.pop()
        {
            let version: i32 = edit.text_document.version;
            self.analyse(TextDocumentItem { version, text: change.text, ..document.item.clone() });
        }
    }

    fn close(&mut self, closed: DidCloseTextDocumentParams) {
        if let Some(document) = self.documents.remove(closed.text_document.uri.as_str()) {
            send(publication(&document.item, Vec::new()));
            document.abandon();
        }
    }

    fn cancel(&mut self, id: RequestId) {
        if self.documents.values_mut().any(|document| document.stop_waiting_for(&id)) {
            refuse(id, ErrorCode::RequestCanceled, "the request was cancelled");
        }
    }

    /// Ends the analysis of the document's previous text, and starts that of this one.
    fn analyse(&mut self, mut item: TextDocumentItem) {
        if let Some(previous) = self.documents.remove(item.uri.as_str()) {
            previous.abandon();
        }
        self.workers_started += 1;
        let serial: u64 = self.workers_started;
        let events: Sender<Event> = self.events.clone();
        let worker: Option<Child> =
            match Child::start(move |news| _ = events.send(Event::Worker(serial, news))) {
                Ok(worker) => {
                    worker.send(Notification::new(DidOpenTextDocument::METHOD.to_owned(), &item).into());
                    Some(worker)
                }
                Err(error) => {
                    send(publication(
                        &item,
                        vec![about_whole_file(format!("cannot start the analysis: {error}"))],
                    ));
                    None
                }
            };
        item.text = String::new();
        self.documents
            .insert(item.uri.as_str().to_owned(), Document { item, serial, worker, waiting: Vec::new() });
    }

    /// News of a worker that has been replaced is about an older text, and is dropped.
    fn pass_on(&mut self, serial: u64, news: News) {
        let Some(document) = self.documents.values_mut().find(|document| document.serial == serial) else {
            return;
        };
        match news {
            News::Said(Message::Response(response)) => {
                if document.stop_waiting_for(&response.id) {
                    send(response);
                }
            }
            News::Said(message) => send(message),
            News::Ended(complaint) => {
                document.worker = None;
                let reason: &str = complaint.trim().lines().next().unwrap_or("its process was ended");
                let message =
                    format!("the analysis did not finish: {}", reason.trim_start_matches("error: "));
                send(publication(&document.item, vec![about_whole_file(message)]));
                for id in document.waiting.drain(..) {
                    send(Response::new_ok(id, ()));
                }
            }
        }
    }
}

impl Document {
    /// Returns whether the request was waiting.
    fn stop_waiting_for(&mut self, id: &RequestId) -> bool {
        let before: usize = self.waiting.len();
        self.waiting.retain(|other| other != id);
        self.waiting.len() < before
    }

    /// Ends the worker, and tells the editor not to wait for its answers.
    fn abandon(self) {
        for id in self.waiting {
            refuse(id, ErrorCode::ContentModified, "the document has changed");
        }
    }
}
