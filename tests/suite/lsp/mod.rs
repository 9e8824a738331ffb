//! The language server, as editors use it.

mod client;

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use self::client::Client;
use crate::support::{FALSE, Folder, PROVED, UNKNOWN, finish};
use crate::tools::is_installed;

const URI: &str = "file:///test.while";
const ERROR: i64 = 1;
const WARNING: i64 = 2;

fn at(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

fn on_line(line: u32) -> Value {
    json!({"range": {"start": at(line, 0), "end": at(line, 0)}, "context": {"diagnostics": []}})
}

fn hover(client: &mut Client, line: u32, character: u32) -> String {
    let hover: Value = client.ask("textDocument/hover", json!({"position": at(line, character)}));
    hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn message(diagnostic: &Value) -> &str {
    diagnostic["message"].as_str().unwrap()
}

/// The ASCII `text` after the first action on a line, if there is one.
fn rewritten(client: &mut Client, text: &str, line: u32) -> Option<String> {
    let actions: Value = client.ask("textDocument/codeAction", on_line(line));
    let edit: &Value = &actions[0]["edit"]["changes"].as_object()?.values().next()?[0];
    let place = |part: &str| edit["range"]["start"][part].as_u64().unwrap() as usize;
    let offset: usize =
        text.split_inclusive('\n').take(place("line")).map(str::len).sum::<usize>() + place("character");
    Some([&text[..offset], edit["newText"].as_str()?, &text[offset..]].concat())
}

/// With `--domain dense-octagon`, this takes far longer than any test.
fn endless() -> String {
    let mut text: String = "x0 = rand(0, 9);\n".to_owned();
    for index in 1..1500 {
        text += &format!("x{index} = x{}; while * {{ x{index}++; }}\n", index - 1);
    }
    text
}

#[test]
fn diagnostics_follow_the_text() {
    let mut client: Client = Client::start(&["--precision", "fast"]);
    client.open(URI, "while", FALSE);
    let [failure] = &client.diagnostics()[..] else { panic!("one check fails") };
    assert_eq!((&failure["severity"], &failure["range"]["start"]), (&json!(ERROR), &at(1, 0)));
    assert!(message(failure).lines().skip(1).any(|note| note.contains('7')), "{failure}");

    client.edit("x = ;");
    assert_eq!(client.diagnostics()[0]["range"], json!({"start": at(0, 4), "end": at(0, 5)}));
    assert_eq!(hover(&mut client, 0, 0), "");
    client.edit(UNKNOWN);
    assert!(
        client
            .diagnostics()
            .iter()
            .any(|open| open["severity"] == WARNING && open["range"]["start"] == at(1, 4))
    );
    client.edit(PROVED);
    assert!(client.diagnostics().is_empty());

    client.edit(FALSE);
    assert_eq!(client.diagnostics().len(), 1);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert!(client.diagnostics().is_empty());
    client.finish();
}

#[test]
fn hovers_and_hints_show_invariants() {
    let mut client: Client = Client::start(&[]);
    client.open(URI, "while", PROVED);
    assert!(hover(&mut client, 1, 8).contains("Loop invariant:\n```while\n0 <= i && i <= 10\n```"));
    assert!(hover(&mut client, 2, 0).contains("0 <= i && i <= 9"));
    assert_eq!(hover(&mut client, 900, 900), "");
    let hints: Value =
        client.ask("textDocument/inlayHint", json!({"range": {"start": at(0, 0), "end": at(9, 0)}}));
    assert_eq!((&hints[0]["position"], &hints[0]["label"]), (&at(1, 14), &json!("0 <= i <= 10")));
    assert_eq!(client.ask("textDocument/inlayHint", on_line(4)), json!([]));
    client.finish();
}

#[test]
fn positions_count_utf16_units() {
    let mut client: Client = Client::start(&[]);
    let line: &str = "/* 😀😀 é */ x = 1; x = 2; assert x == 3;";
    for (before, row, shift) in [("", 0, 0), ("\u{FEFF}", 0, 1), ("// 😀\r\n\r", 2, 0)] {
        let column = |part: &str| line[..line.find(part).unwrap()].encode_utf16().count() as u32 + shift;
        client.open(URI, "while", &format!("{before}{line}\n"));
        assert_eq!(client.diagnostics()[0]["range"]["start"], at(row, column("assert")));
        assert!(hover(&mut client, row, column("assert") - 1).contains("x == 1"));
        assert!(hover(&mut client, row, column("assert")).contains("x == 2"));
    }
    client.finish();
}

#[test]
fn an_action_writes_an_invariant_that_is_then_proved() {
    let mut client: Client = Client::start(&[]);
    let facts: &str = "0 <= i && i <= 9";
    for (language, before, after) in [
        (
            "while",
            "i = 0;\nwhile i < 9 /* { */ { i++; }",
            "i = 0;\nwhile i < 9 invariant FACTS /* { */ { i++; }",
        ),
        ("while", "\nfor (i = 0; i < 9; i++){ }", "\nfor (i = 0; i < 9; i++) invariant FACTS { }"),
        ("while", "i = 0;\n  while (i < 9) i++;", "i = 0;\n  /* invariant FACTS */\n  while (i < 9) i++;"),
        (
            "c",
            "int main() { int i = 0;\n  while (i < 9) i++; }",
            "int main() { int i = 0;\n  /*@ loop invariant FACTS; */\n  while (i < 9) i++; }",
        ),
        (
            "c",
            "int main() { int i = 0; //@ loop invariant i < 99;\nwhile (i < 9) i++; }",
            "int main() { int i = 0; //@ loop invariant FACTS; loop invariant i < 99;\nwhile (i < 9) i++; }",
        ),
    ] {
        client.open("untitled:Untitled-1", language, before);
        assert_eq!(client.diagnostics(), [Value::Null; 0]);
        let written: String = rewritten(&mut client, before, 1).expect(before);
        assert_eq!(written, after.replace("FACTS", facts));
        client.edit(&written);
        assert_eq!(client.diagnostics(), [Value::Null; 0]);
        assert_eq!(rewritten(&mut client, &written, written.lines().count() as u32 - 1), None);
    }
    client.finish();
}

#[test]
fn c_is_read_with_the_headers_beside_it() {
    let folder: Folder = Folder::with(&[]);
    fs::create_dir(folder.path().join("my code")).unwrap();
    fs::write(folder.path().join("my code/size.h"), "#define SIZE 4\n").unwrap();
    let mut client: Client = Client::start(&[]);
    let uri: String = format!("file://{}/my%20code/main.c", folder.path().display());
    client.open(&uri, "c", "#include \"size.h\"\nint a[SIZE];\nint main() { return a[SIZE]; }\n");
    let [failure] = &client.diagnostics()[..] else { panic!("one check fails") };
    assert_eq!((&failure["severity"], &failure["range"]["start"]), (&json!(ERROR), &at(2, 20)));
    client.finish();
}

#[test]
fn an_edit_cancels_the_analysis_under_way() {
    let mut client: Client = Client::start(&["--domain", "dense-octagon", "--timeout", "1000"]);
    client.open(URI, "while", &endless());
    let [cancelled, outdated] = [0; 2].map(|_| client.send_request("textDocument/inlayHint", on_line(1)));
    client.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(client.response(cancelled)["error"]["code"], -32800);
    client.edit(FALSE);
    assert_eq!(client.response(outdated)["error"]["code"], -32801);
    assert_eq!(client.diagnostics()[0]["severity"], ERROR);
    assert!(client.unread.is_empty());
    client.finish();
}

#[test]
fn a_limit_ends_only_the_analysis() {
    let mut client: Client = Client::start(&["--domain", "dense-octagon", "--timeout", "0.2"]);
    client.open(URI, "while", &endless());
    assert_eq!(hover(&mut client, 1, 0), "");
    assert!(message(&client.diagnostics()[0]).contains("time limit"));
    client.finish();
}

#[test]
fn no_text_and_no_message_ends_the_server() {
    let mut client: Client = Client::start(&["--precision", "fast"]);
    for broken in ["\0\u{1}{{{ /*".to_owned(), "(".repeat(200_000), format!("x = {}1;", "- ".repeat(200_000))]
    {
        client.open(URI, "while", &broken);
        assert_eq!(client.diagnostics()[0]["severity"], ERROR);
    }
    client.edit(&"if * { assert nondet() != 0; }\n".repeat(201));
    assert!(message(client.diagnostics().last().unwrap()).contains("200 of the 201"));

    client.send_bytes(b"{\"method\": \xFF");
    client.notify("textDocument/didChange", json!(7));
    for (method, code) in [("textDocument/hover", -32602), ("textDocument/rename", -32601)] {
        let id: i64 = client.send_request(method, json!({}));
        assert_eq!(client.response(id)["error"]["code"], code);
    }
    client.edit(PROVED);
    assert!(client.diagnostics().is_empty());
    client.finish();
}

#[test]
fn neovim_shows_and_applies_what_the_server_says() {
    if !is_installed("nvim") {
        return;
    }
    let text: &str = "i = 0;\n/* 😀 */ while i < 10 { i++; }\n/* 😀😀 */ assert i == 11;\n";
    let folder: Folder = Folder::with(&[("count.while", text), ("drive.lua", include_str!("neovim.lua"))]);
    let mut neovim: Command = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "count.while", "-c", "luafile drive.lua"]);
    neovim.current_dir(folder.path()).env("ANALYZE", env!("CARGO_BIN_EXE_analyze"));
    neovim.env("XDG_CACHE_HOME", folder.path()).env("XDG_STATE_HOME", folder.path());
    let seen: Value = serde_json::from_str(&finish(&mut neovim, "").unwrap().stdout).unwrap();
    assert!(seen["underlined"].as_str().is_some_and(|text| text.starts_with("assert i == 11")), "{seen}");
    assert!(seen["hover"].as_str().is_some_and(|text| text.contains("i == 10")), "{seen}");
    assert_eq!(seen["hint"], "0 <= i <= 10");
    assert_eq!(seen["rewritten"], "/* 😀 */ while i < 10 invariant 0 <= i && i <= 10 { i++; }");
}

#[test]
fn the_extension_names_files_that_exist() {
    let read = |name: &Value| {
        fs::read_to_string(format!(
            "{}/editors/vscode/{}",
            env!("CARGO_MANIFEST_DIR"),
            name.as_str().unwrap()
        ))
        .unwrap()
    };
    let parse = |name: &Value| serde_json::from_str::<Value>(&read(name)).unwrap();
    let package: Value = parse(&json!("package.json"));
    let grammar: &Value = &package["contributes"]["grammars"][0];
    assert_eq!(parse(&grammar["path"])["scopeName"], grammar["scopeName"]);
    assert_eq!(
        parse(&package["contributes"]["languages"][0]["configuration"])["comments"]["lineComment"],
        "//"
    );
    assert!(read(&package["main"]).contains("'lsp'"));
}
