//! Running a script on a report in headless Chromium.

use std::fs;

use crate::support::{Folder, tool};

const FLAGS: &[&str] = &[
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    "--force-prefers-reduced-motion",
    "--window-size=1366,768",
    // Timers fire without any real wait.
    "--virtual-time-budget=60000",
    "--dump-dom",
];

/// Fails unless `script`, which may use all of `reader.js`, meets its expectations on `page`.
pub(super) fn browse(page: &str, script: &str) {
    let reader = include_str!("reader.js");
    let page = format!("{page}<script type=\"module\">\n{reader}\nrun(async () => {{{script}}});\n</script>");
    let folder = Folder::with(&[("page.html", &page)]);
    let profile = format!("--user-data-dir={}", folder.path().join("profile").display());
    let address = folder.path().join("page.html").display().to_string();
    let mut arguments = FLAGS.to_vec();
    // Chromium refuses to start its sandbox as root.
    arguments.extend(is_owned_by_root(&fs::metadata(&address).unwrap()).then_some("--no-sandbox"));
    arguments.extend([&*profile, &*address]);

    let Some(browser) = tool("chromium", &arguments, "") else { return };
    let console: Vec<_> = browser.stderr.lines().filter(|line| line.contains(":CONSOLE")).collect();
    assert!(console.is_empty(), "{console:#?}");
    let verdict = browser.stdout.split_once("data-verdict=\"").and_then(|(_, rest)| rest.split('"').next());
    let verdict = verdict.unwrap_or_else(|| panic!("the script did not finish: {}", browser.stderr));
    assert_eq!(verdict.replace("&quot;", "'"), "PASSED");
}

#[cfg(unix)]
fn is_owned_by_root(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::uid(file) == 0
}

#[cfg(not(unix))]
fn is_owned_by_root(_: &fs::Metadata) -> bool {
    false
}
