//! One concrete run of a source text, and how it is told.

use super::message::{
    inputs, moment, numbers, omitted_elements, replay, with_calls, with_run, written_calls,
};
use super::subject::Topic;
use super::text::{count, printable, snippet};
use crate::analysis::{Dialect, Error, Status};
use crate::concrete::{self, Outcome, Run, RunOptions};
use crate::limits::with_deep_stack;
use crate::program::{Diagnostic, Parsed, Program, Source};

/// Runs a While or C program once, with exact arithmetic.
///
/// ```
/// use sparse_octagons::{Ending, RunOptions, Source, run};
///
/// let source = Source::new("die.while", "assert rand(1, 6) != 4;");
/// let ending = |face: i64| run(&source, &RunOptions::default().choices([face.into()])).map(|run| run.ending());
/// assert_eq!(ending(3)?, Ending::Finished);
/// assert_eq!(ending(4)?, Ending::Failed);
/// assert_eq!(ending(7)?, Ending::BadChoice);
/// # Ok::<(), sparse_octagons::Error>(())
/// ```
///
/// # Errors
/// If the program is not valid or is past a limit, or the entry function does not exist.
pub fn run(source: &Source, options: &RunOptions) -> Result<Execution, Error> {
    run_as(source, &Dialect::new(), options)
}

/// Like [`run`], for a source that is read in `dialect`.
///
/// # Errors
/// As [`run`].
pub fn run_as(source: &Source, dialect: &Dialect, options: &RunOptions) -> Result<Execution, Error> {
    with_deep_stack(|| {
        let (Parsed { program, warnings }, entry) = dialect.parse(source, options.entry.as_deref())?;
        let run: Run = concrete::run(&program, entry, options);
        let flags: Vec<String> = dialect.flags(options.entry.as_deref());
        Ok(Execution { source: source.clone(), options: options.clone(), flags, program, warnings, run })
    })
}

/// What [`run`] did.
#[derive(Debug)]
pub struct Execution {
    source: Source,
    options: RunOptions,
    /// What a command needs in order to repeat the run, beside its choices.
    flags: Vec<String>,
    program: Program,
    warnings: Vec<Diagnostic>,
    run: Run,
}

/// How an [`Execution`] ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ending {
    /// It reached the end of the program.
    Finished,
    /// An `assume` was false, or a `rand` had nothing to choose from.
    Discarded,
    /// It failed a check.
    Failed,
    /// It took too many steps, too much memory, or too deep a recursion.
    Limit,
    /// The given choices ran out, or one was not among the values that the run could take.
    BadChoice,
}

impl Execution {
    /// How it ended.
    pub fn ending(&self) -> Ending {
        match self.run.outcome {
            Outcome::Finished => Ending::Finished,
            Outcome::Discarded(_) => Ending::Discarded,
            Outcome::Failed(_) => Ending::Failed,
            Outcome::Limit(_) => Ending::Limit,
            Outcome::BadChoice(_) => Ending::BadChoice,
        }
    }

    /// What looks like a mistake in the program, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Where and why it ended, and with which values, ending in a newline. `color` adds ANSI codes.
    pub fn render(&self, color: bool) -> String {
        let Self { source, flags, program, run, .. } = self;
        let in_detail = |diagnostic| with_run(diagnostic, source, program, run, flags);
        let diagnostic = match &run.outcome {
            Outcome::Finished => return self.last_state(),
            Outcome::Discarded(span) => in_detail(
                Diagnostic::note("the run is discarded").with_label(*span, "no run goes on from here"),
            ),
            Outcome::Failed(check) => {
                let span = program[*check].span;
                let topic: Topic = Topic::of_each_check(source, program)[check.index()];
                let message: String = topic.sentence(source, program, Status::Violated) + &moment(run);
                in_detail(Diagnostic::error(message).with_label(span, Status::Violated.name()))
            }
            Outcome::Limit(limit) => {
                let label = format!("stopped here, after {}", count(run.steps as usize, "step"));
                let diagnostic = Diagnostic::error(limit.to_string());
                in_detail(match run.statement {
                    Some(span) => diagnostic.with_label(span, label),
                    None => diagnostic,
                })
            }
            Outcome::BadChoice(bad) => with_calls(
                Diagnostic::error(bad.to_string()).with_label(bad.span, ""),
                source,
                written_calls(program, &run.calls),
            ),
        };
        diagnostic.render(source, color)
    }

    /// What the run's `print` and `print_all` statements showed, a line for each.
    pub fn printed(&self) -> String {
        let mut text = String::new();
        for printed in &self.run.printed {
            let values = printed.values.iter().map(|(span, value)| (snippet(&self.source, *span), value));
            let mut items: Vec<String> = values
                .chain(numbers(&printed.variables))
                .map(|(name, value)| format!("{name} = {value}"))
                .collect();
            let omitted: usize = omitted_elements(&printed.variables);
            if omitted > 0 {
                items.push(format!("and {}", count(omitted, "more element")));
            }
            text += format!("line {}: {}", self.source.position(printed.span.start).line, items.join(", "))
                .trim_end();
            text.push('\n');
        }
        if self.run.unprinted > 0 {
            text += &format!("and {} that there is no room for\n", count(self.run.unprinted, "more print"));
        }
        text
    }

    fn last_state(&self) -> String {
        let Self { source, options, flags, program, run, .. } = self;
        let steps: String = count(run.steps as usize, "step");
        let mut lines: Vec<String> =
            vec![format!("{}: the run finished after {steps}", printable(source.name()))];
        if !run.choices.is_empty() {
            lines.push(format!("inputs: {}", inputs(source, program, run)));
            if let Some(command) = replay(source, run, flags) {
                lines.push(format!("replay: {command}"));
            }
        }
        let unused: usize = options.choices.as_ref().map_or(0, |given| given.len() - run.choices.len());
        if unused > 0 {
            lines.push(format!("unused: the last {}", count(unused, "choice")));
        }
        lines.extend(numbers(&run.variables).into_iter().map(|(name, value)| format!("{name} = {value}")));
        let omitted: usize = omitted_elements(&run.variables);
        if omitted > 0 {
            lines.push(format!("and {}", count(omitted, "more element")));
        }
        lines.join("\n") + "\n"
    }
}
