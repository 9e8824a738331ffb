//! An editor's side of the protocol, over the server's standard input and output.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Client {
    server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    /// What arrived while something else was awaited.
    pub(super) unread: Vec<Value>,
    uri: String,
    /// Numbers both the requests and the versions of the document.
    count: i64,
}

impl Client {
    pub(super) fn start(flags: &[&str]) -> Self {
        let mut command: Command = Command::new(env!("CARGO_BIN_EXE_analyze"));
        let mut server: Child = command
            .arg("lsp")
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let input: ChildStdin = server.stdin.take().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut stdout) {
                _ = sender.send(serde_json::to_value(message).unwrap());
            }
        });
        let mut client = Self { server, input, output, unread: Vec::new(), uri: String::new(), count: 0 };
        let id: i64 = client.send_request("initialize", json!({"capabilities": {}}));
        assert_eq!(client.response(id)["result"]["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client
    }

    pub(super) fn send_bytes(&mut self, body: &[u8]) {
        write!(self.input, "Content-Length: {}\r\n\r\n", body.len()).unwrap();
        self.input.write_all(body).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// The request is about the open document. Returns its id.
    pub(super) fn send_request(&mut self, method: &str, mut params: Value) -> i64 {
        self.count += 1;
        params["textDocument"] = json!({"uri": self.uri});
        let request: Value = json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params});
        self.send_bytes(request.to_string().as_bytes());
        self.count
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at);
            }
            self.unread.push(self.output.recv_timeout(PATIENCE).expect("the server answers"));
        }
    }

    pub(super) fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id)
    }

    pub(super) fn ask(&mut self, method: &str, params: Value) -> Value {
        let id: i64 = self.send_request(method, params);
        let mut response: Value = self.response(id);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    pub(super) fn open(&mut self, uri: &str, language: &str, text: &str) {
        self.count += 1;
        self.uri = uri.to_owned();
        let item: Value = json!({"uri": uri, "languageId": language, "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub(super) fn edit(&mut self, text: &str) {
        self.count += 1;
        let document: Value = json!({"uri": self.uri, "version": self.count});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"text": text}]}),
        );
    }

    /// The next that are published.
    pub(super) fn diagnostics(&mut self) -> Vec<Value> {
        let published: Value =
            self.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
        published["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Also shows that the server is still there.
    pub(super) fn finish(mut self) {
        self.ask("shutdown", json!({}));
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
