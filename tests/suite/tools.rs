//! Runs other programs. The crate's own tests include this file too.

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::{env, thread};

#[derive(Debug)]
pub(crate) struct Finished {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// Runs `command` to its end with `input` on its standard input.
pub(crate) fn finish(command: &mut Command, input: &str) -> io::Result<Finished> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The child is free not to read it.
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    })?;
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().expect("no signal ends it");
    Ok(Finished { status, stdout: text(output.stdout), stderr: text(output.stderr) })
}

/// Runs an outside tool. If it is not installed the test goes on without it, unless `REQUIRE_TOOLS=1`.
pub(crate) fn tool(name: &str, arguments: &[&str], input: &str) -> Option<Finished> {
    match finish(Command::new(name).args(arguments), input) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            assert!(
                env::var_os("REQUIRE_TOOLS").is_none_or(|value| value != "1"),
                "`{name}` is not installed"
            );
            // Unlike `eprintln!`, this gets past the harness's capture.
            let note = format!("note: `{name}` is not installed, so a check that needs it was left out\n");
            io::stderr().write_all(note.as_bytes()).unwrap();
            None
        }
        finished => Some(finished.unwrap()),
    }
}

/// For a test that is pointless without the [`tool`].
pub(crate) fn is_installed(name: &str) -> bool {
    tool(name, &["--version"], "").is_some()
}
