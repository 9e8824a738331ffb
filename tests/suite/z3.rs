//! Runs a certificate through `z3`.

use crate::tools::{Finished, tool};

/// Limits one query's work, in z3's own units, which do not depend on the machine's speed. A standing
/// limit would also bind each `push` scope as a whole, and one hard query would cancel those after it.
const LIMITED_QUERY: &str = "(set-option :rlimit 2000000) (check-sat) (set-option :rlimit 0)";
/// Non-linear search does not always count its work.
const MILLISECONDS_LIMIT: &str = "-t:10000";

/// The queries that were not answered `unsat`, each by the comment above it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Doubts {
    pub(crate) refuted: Vec<String>,
    pub(crate) undecided: Vec<String>,
}

/// Fails if z3 says anything but one answer for each query.
pub(crate) fn doubts(script: &str) -> Doubts {
    let finished = tool("z3", &["-in", MILLISECONDS_LIMIT], &script.replace("(check-sat)", LIMITED_QUERY));
    let Finished { status, stdout: answers, stderr } = finished.expect("the test has looked for z3");
    assert!(status == 0 && stderr.is_empty(), "z3 said:\n{answers}{stderr}");
    let queries: Vec<_> = script.lines().filter_map(|line| line.strip_prefix("; query ")).collect();
    assert!(!queries.is_empty() && queries.len() == answers.lines().count(), "z3 said:\n{answers}");

    let mut doubts = Doubts::default();
    for (query, answer) in queries.into_iter().zip(answers.lines()) {
        let claim = query.split_once(": ").unwrap().1.to_owned();
        match answer {
            "unsat" => {}
            "sat" => doubts.refuted.push(claim),
            "unknown" => doubts.undecided.push(claim),
            _ => panic!("z3 said `{answer}` to query {query}"),
        }
    }
    doubts
}
