//! Analysing files, several at a time, and printing their reports in the order given.

use std::collections::VecDeque;
use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{mem, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};
use sparse_octagons::{Format, Options, Presentation, Printer, Report, Source, Status, analyze};

use crate::arguments::{Analysis, Reporting};
use crate::failure::{self, Exit, Failure};
use crate::output::Output;
use crate::watchdog::{Limit, Watchdog};
use crate::{console, input, stats};

/// How many files each thread may be ahead of the one being printed. Their reports wait in memory.
const LOOKAHEAD: usize = 8;

pub(crate) fn main(arguments: &Analysis) -> Result<Exit, Failure> {
    let Analysis { files, jobs, report: reporting, method, limits } = arguments;
    if let (Format::Html | Format::Acsl | Format::Harness, [_, second, ..]) = (reporting.format, &files[..]) {
        let subject: &str =
            if reporting.format == Format::Html { "an HTML page shows" } else { "this format is for" };
        let message: String = format!("{subject} one file; run the command once for each");
        return Err(Failure::new(Exit::BadInput, second.display(), message));
    }
    let output = Output::open(reporting.output.as_deref(), files)?;
    let presentation = reporting.presentation().color(output.has_color()).heading(files.len() > 1);
    let watchdog = Watchdog::start(*limits, files.len() > 1)?;
    let worker = Worker { options: presentation.tailor(method.options()), watchdog: watchdog.clone() };
    let mut queue = Queue { worker, pool: thread_pool(*jobs, files.len()), pending: VecDeque::new() };
    let printer = Printer::new(presentation);
    let mut desk = Desk { reporting, watchdog: &watchdog, printer, output, has_report: false, is_cut: false };

    let mut exit = Exit::Success;
    let mut unread = files.iter();
    for left in (0..files.len()).rev() {
        for path in unread.by_ref().take(queue.room()) {
            queue.push(input::read(path, method.tuning.reading.encoding.as_deref()));
        }
        let analysed = queue.pop();
        let (status, is_read) = watchdog.printing(|| desk.deliver(analysed.as_ref()))?;
        exit = exit.max(status);
        if left == 0 {
            // The system frees the memory much faster.
            mem::forget(analysed);
        }
        if !is_read {
            // The files that are left have not been proved.
            return Ok(if left > 0 { exit.max(Exit::NotProved) } else { exit });
        }
    }
    desk.finish()?;
    Ok(exit)
}

/// None when one thread is enough, or is all that the system grants.
fn thread_pool(jobs: Option<NonZeroUsize>, files: usize) -> Option<ThreadPool> {
    if files == 1 {
        return None;
    }
    let threads = jobs.or_else(|| thread::available_parallelism().ok())?.get().min(files);
    if threads > 1 { ThreadPoolBuilder::new().num_threads(threads).build().ok() } else { None }
}

struct Analysed {
    source: Source,
    report: Report,
    spent: Duration,
}

/// The limit that stopped an analysis, or else what came of it.
type Attempt = Result<Result<Analysed, Failure>, Limit>;

#[derive(Clone)]
struct Worker {
    options: Options,
    watchdog: Watchdog,
}

impl Worker {
    fn attempt(&self, source: &Source) -> Attempt {
        let task = self.watchdog.watch(source.name(), Duration::ZERO);
        let report = analyze(source, &self.options.clone().monitor(task.monitor()));
        let spent = task.finish()?;
        let report = report.map_err(|error| Failure::library(source, error));
        Ok(report.map(|report| Analysed { source: source.clone(), report, spent }))
    }
}

/// A file that has been read, and its analysis if another thread has started one.
type Pending = (Result<Source, Failure>, Option<Receiver<Attempt>>);

struct Queue {
    worker: Worker,
    pool: Option<ThreadPool>,
    pending: VecDeque<Pending>,
}

impl Queue {
    /// How many more files it can take.
    fn room(&self) -> usize {
        let capacity = self.pool.as_ref().map_or(1, |pool| LOOKAHEAD * pool.current_num_threads());
        capacity.saturating_sub(self.pending.len())
    }

    fn push(&mut self, source: Result<Source, Failure>) {
        let started = self.pool.as_ref().zip(source.as_ref().ok()).map(|(pool, source)| {
            let worker = self.worker.clone();
            let source = source.clone();
            let (sender, receiver) = mpsc::channel();
            pool.spawn_fifo(move || drop(sender.send(worker.attempt(&source))));
            receiver
        });
        self.pending.push_back((source, started));
    }

    fn pop(&mut self) -> Result<Analysed, Failure> {
        let (source, started) = self.pending.pop_front().expect("each file is pushed before its turn");
        let source = source?;
        let attempt = match started.and_then(|receiver| receiver.recv().ok()) {
            // Memory is shared, so another file may be to blame.
            Some(Err(Limit::Memory)) => {
                self.go_on_alone();
                self.worker.attempt(&source)
            }
            Some(attempt) => attempt,
            None => self.worker.attempt(&source),
        };
        attempt.unwrap_or_else(|limit| Err(self.worker.watchdog.failure(source.name(), limit)))
    }

    /// Waits for the other threads and frees their reports. From now on files take turns.
    fn go_on_alone(&mut self) {
        self.pool = None;
        for (_, started) in &mut self.pending {
            if let Some(receiver) = started.take() {
                drop(receiver.recv());
            }
        }
    }
}

/// Prints what came of each file.
struct Desk<'a> {
    reporting: &'a Reporting,
    watchdog: &'a Watchdog,
    printer: Printer,
    output: Output,
    has_report: bool,
    /// Whether a limit was hit in the middle of a report.
    is_cut: bool,
}

impl Desk<'_> {
    /// The file's status, and whether anyone still reads the output. It fails only if the output does.
    fn deliver(&mut self, analysed: Result<&Analysed, &Failure>) -> Result<(Exit, bool), Failure> {
        let Analysed { source, report, spent } = match analysed {
            Ok(analysed) => analysed,
            Err(failure) => return Ok((self.fail(failure), true)),
        };
        if let Some(mistake) = self.mistaken_selection(source, report) {
            return Ok((self.fail(&Failure::new(Exit::BadInput, source.name(), mistake)), true));
        }
        input::tell_guess(source);
        failure::show(source, report.warnings());
        failure::show(source, &self.reporting.presentation().warnings(report));

        let task = self.watchdog.watch(source.name(), *spent);
        let start = Instant::now();
        let written = match self.reporting.format {
            // A cut would spoil the log that all files share, and results are quick to write.
            Format::Sarif => self.printer.add(report, self.output.writer()),
            _ => self.printer.add(report, task.guard(self.output.writer())),
        };
        if let (Err(_), Some(limit)) = (&written, task.stopped_at()) {
            self.is_cut = true;
            let ended = writeln!(self.output.writer()).and_then(|()| self.output.writer().flush());
            return Ok((self.fail(&self.watchdog.failure(source.name(), limit)), self.output.judge(ended)?));
        }
        let written = written.and_then(|()| self.output.writer().flush());
        let is_read = self.output.judge(written)?;
        let reporting_time = start.elapsed();
        self.has_report = true;

        if is_read && self.reporting.format == Format::Annotated && !report.is_proved() {
            // In a long listing they are easy to miss, and a comment cannot hold a line number.
            let summary = Presentation::new(Format::Summary).lines(self.reporting.lines.iter().cloned());
            let _ = report.write(std::io::stderr(), &summary.color(console::stderr_has_color()));
        }
        if is_read && self.reporting.stats {
            console::say(stats::table(source.name(), report.stats(), reporting_time));
        }
        Ok((self.status(source, report), is_read))
    }

    fn status(&self, source: &Source, report: &Report) -> Exit {
        if !report.is_proved() {
            return Exit::NotProved;
        }
        if !self.reporting.strict {
            return Exit::Success;
        }
        let objection: String = match report.checks().find(|check| check.status() == Status::Unreachable) {
            Some(check) => format!("{} on line {}", check.message(), check.position().line),
            None if report.warnings().is_empty() => return Exit::Success,
            None => "there is a warning".to_owned(),
        };
        Failure::new(Exit::NotProved, source.name(), format_args!("{objection} (--strict)")).tell()
    }

    fn fail(&mut self, failure: &Failure) -> Exit {
        failure.record(&mut self.printer);
        failure.tell()
    }

    /// A slip in `--var` or `--line` would otherwise look like a report with nothing to say.
    fn mistaken_selection(&self, source: &Source, report: &Report) -> Option<String> {
        let format: Format = self.reporting.format;
        if !format.suits(report.language()) {
            return Some(format!("the format `{format}` is for C, and this is a While program"));
        }
        if let Some(name) = self.reporting.variables.iter().find(|name| !report.has_variable(name)) {
            return Some(format!("the program has no variable named `{name}` (--var)"));
        }
        let line = self.reporting.lines.iter().map(|lines| *lines.start()).max()?;
        if line > source.line_count() {
            Some(format!("the file ends before line {line} (--line)"))
        } else {
            None
        }
    }

    fn finish(mut self) -> Result<(), Failure> {
        let written = self.printer.finish(self.output.writer());
        self.output.judge(written)?;
        if self.has_report && !self.is_cut { self.output.commit() } else { Ok(()) }
    }
}
