//! Verdicts and runs in words. Every format says them the same way.

use super::text::{Color, count, list, printable, snippet};
use crate::analysis::{Report, Status, around_index};
use crate::concrete::{Input, Origin, Run, Value, Variable};
use crate::number::Number;
use crate::program::{Diagnostic, ExprKind, FunctionId, Language, Piece, Program, Source, Span};

/// A deep recursion shows only this many of its calls, the innermost.
const MAX_CALLS: usize = 8;
/// More choices would make a command too long to paste.
const MAX_REPLAY_CHOICES: usize = 200;

impl Status {
    const ALL: [Self; 4] = [Self::Proved, Self::Unreachable, Self::Unknown, Self::Violated];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Unreachable => "unreachable",
            Self::Unknown => "unknown",
            Self::Violated => "violated",
        }
    }

    pub(crate) fn color(self) -> Color {
        match self {
            Self::Proved | Self::Unreachable => Color::Green,
            Self::Unknown => Color::Yellow,
            Self::Violated => Color::Red,
        }
    }
}

/// `3 checks: 2 proved, 1 unknown`, and the worst status among them.
pub(crate) fn counts(report: &Report) -> (String, Status) {
    let mut parts = Vec::new();
    let mut worst = Status::Proved;
    for status in Status::ALL {
        let number = report.statuses().filter(|own| *own == status).count();
        if number > 0 {
            parts.push(format!("{number} {}", status.name()));
            worst = status;
        }
    }
    match report.pursued().count() {
        0 => ("no checks".to_owned(), worst),
        total => (format!("{}: {}", count(total, "check"), parts.join(", ")), worst),
    }
}

/// A chain of calls, without the one by which the top level of a C program starts its entry.
pub(crate) fn written_calls<'c>(program: &Program, calls: &'c [Span]) -> &'c [Span] {
    let (Language::C, Some((first, rest))) = (program.language, calls.split_first()) else { return calls };
    let mut pieces: Vec<Piece> =
        program[FunctionId::TOP_LEVEL].body.iter().copied().map(Piece::Stmt).collect();
    while let Some(piece) = pieces.pop() {
        if let Piece::Expr(call) = piece
            && let ExprKind::Call(..) = program[call].kind
        {
            return if program[call].span == *first { rest } else { calls };
        }
        piece.parts(program, &mut pieces);
    }
    calls
}

/// The innermost of `calls`, from the inside outward, and how many more there are.
pub(crate) fn innermost(calls: &[Span]) -> (impl Iterator<Item = Span>, usize) {
    (calls.iter().rev().take(MAX_CALLS).copied(), calls.len().saturating_sub(MAX_CALLS))
}

/// Adds a note for each call that led to the place of `diagnostic`.
pub(crate) fn with_calls(mut diagnostic: Diagnostic, source: &Source, calls: &[Span]) -> Diagnostic {
    let (calls, more) = innermost(calls);
    for call in calls {
        let line = source.position(call.start).line;
        diagnostic = diagnostic.with_note(format!("in the call `{}` on line {line}", snippet(source, call)));
    }
    if more > 0 { diagnostic.with_note(format!("in {}", count(more, "more call"))) } else { diagnostic }
}

/// Adds what `run` was given, where it was, and how to repeat it.
pub(crate) fn with_run(
    diagnostic: Diagnostic,
    source: &Source,
    program: &Program,
    run: &Run,
    flags: &[String],
) -> Diagnostic {
    let replay: String = replay(source, run, flags)
        .unwrap_or_else(|| format!("it takes {} choices, too many to list here", run.choices.len()));
    let mut diagnostic: Diagnostic = with_calls(diagnostic, source, written_calls(program, &run.calls));
    for (label, text) in
        [("inputs", inputs(source, program, run)), ("values", values(run)), ("replay", replay)]
    {
        if !text.is_empty() {
            diagnostic = diagnostic.with_note(format!("{label}: {text}"));
        }
    }
    diagnostic
}

/// What an input was for. A call in C is named as the user wrote it.
pub(crate) fn input_name(source: &Source, program: &Program, input: &Input) -> String {
    if program.language == Language::C && input.origin == Origin::Call && !input.span.range().is_empty() {
        return snippet(source, input.span);
    }
    input.label.clone()
}

/// `n = 3, rand(1, 6) = 4`; empty for a run without choices.
pub(crate) fn inputs(source: &Source, program: &Program, run: &Run) -> String {
    let items =
        run.inputs.iter().map(|input| format!("{} = {}", input_name(source, program, input), input.value));
    list(items, run.choices.len())
}

/// `i = 3, len(a) = 3`
pub(crate) fn values(run: &Run) -> String {
    let state: Vec<(String, &Number)> = numbers(&run.variables);
    let total: usize = state.len() + omitted_elements(&run.variables) + run.unlisted;
    list(state.into_iter().map(|(name, value)| format!("{name} = {value}")), total)
}

/// The numbers in `variables`, each under the expression that names it. Those that the last statement
/// read come first, and the bulk of the arrays last.
pub(crate) fn numbers(variables: &[Variable]) -> Vec<(String, &Number)> {
    let mut state: Vec<(String, &Number)> = Vec::new();
    let mut bulk: Vec<(String, &Number)> = Vec::new();
    for variable in variables {
        match &variable.value {
            Value::Number(number) => state.push((variable.name.clone(), number)),
            Value::Array { length, cells, latest, .. } => {
                let (before, after) = around_index(&variable.name);
                state.push((format!("len({before})"), length));
                for (index, number) in cells {
                    let was_used: bool = variable.relevant && latest.as_ref() == Some(index);
                    if was_used { &mut state } else { &mut bulk }
                        .push((format!("{before}[{index}]{after}"), number));
                }
            }
        }
    }
    // The fields of an array of structs have one length.
    state.dedup();
    state.append(&mut bulk);
    state
}

/// How many elements have a value and are not among the [`numbers`].
pub(crate) fn omitted_elements(variables: &[Variable]) -> usize {
    let omitted = |value: &Value| if let Value::Array { omitted, .. } = value { *omitted } else { 0 };
    variables.iter().map(|variable| omitted(&variable.value)).sum()
}

/// For a run that fails a loop's invariant, when it does so. It follows the word "fails".
pub(crate) fn moment(run: &Run) -> String {
    match run.iterations {
        None => String::new(),
        Some(0) => " on entry to the loop".to_owned(),
        Some(iterations) => format!(" after {}", count(iterations as usize, "iteration")),
    }
}

/// The shell command that repeats `run`, unless it would be too long.
pub(crate) fn replay(source: &Source, run: &Run, flags: &[String]) -> Option<String> {
    if run.choices.len() > MAX_REPLAY_CHOICES {
        return None;
    }
    let name = printable(source.name());
    let name = if name.starts_with('-') && name != "-" { format!("./{name}") } else { name };
    let mut command = format!("analyze run {}", shlex::try_quote(&name).ok()?);
    for flag in flags {
        command += &format!(" {}", shlex::try_quote(&printable(flag)).ok()?);
    }
    if !run.choices.is_empty() {
        let choices: Vec<_> = run.choices.iter().map(Number::to_string).collect();
        command += &format!(" --choices={}", choices.join(","));
    }
    Some(command)
}
