//! Outside programs that some tests need.

use std::io::{self, Write};
use std::process::Command;

/// Whether `tool` is on the path. If not, says that the calling test is left out, or fails it when
/// `REQUIRE_TOOLS` is 1.
pub(crate) fn is_installed(tool: &str) -> bool {
    if Command::new(tool).arg("--version").output().is_ok() {
        return true;
    }
    assert!(std::env::var_os("REQUIRE_TOOLS").is_none_or(|value| value != "1"), "`{tool}` is not installed");
    // The harness would swallow what `eprintln!` writes in a test that passes.
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    io::stderr().write_all(format!("left out {test}: `{tool}` is not installed\n").as_bytes()).unwrap();
    false
}
