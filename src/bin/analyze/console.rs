//! Standard error, and the choice of colour.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use clap::ColorChoice;

static CHOICE: OnceLock<ColorChoice> = OnceLock::new();

pub(crate) fn set_color(choice: ColorChoice) {
    CHOICE.get_or_init(|| choice);
}

/// Whether to colour what goes to a stream.
pub(crate) fn has_color(is_terminal: bool) -> bool {
    match CHOICE.get() {
        Some(ColorChoice::Always) => true,
        Some(ColorChoice::Never) => false,
        _ => is_terminal && is_capable() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
    }
}

pub(crate) fn stderr_has_color() -> bool {
    has_color(io::stderr().is_terminal())
}

/// Whether standard error can show a line that is redrawn.
pub(crate) fn can_animate() -> bool {
    io::stderr().is_terminal() && is_capable()
}

fn is_capable() -> bool {
    env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Unlike `eprint!`, it does not panic when nobody is listening.
pub(crate) fn say(text: impl AsRef<[u8]>) {
    let _ = io::stderr().write_all(text.as_ref());
}

/// One line, even if a file name in `message` has control characters.
pub(crate) fn say_error(message: &str) {
    let label = if stderr_has_color() { "\x1b[1;91merror\x1b[0m" } else { "error" };
    say(format!("{label}: {}\n", message.replace(char::is_control, "\u{FFFD}")));
}
