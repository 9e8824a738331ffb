//! A thread that holds work to `--timeout` and `--max-memory`, and shows its progress.
//!
//! Work is first asked to stop, so that other files can go on. One operation can outlast any
//! request, though, so past a grace in time or in memory the watchdog ends the process.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use clap::Args;
use indicatif::{HumanCount, ProgressBar};
use sparse_octagons::Monitor;

use crate::failure::{Exit, Failure};
use crate::{console, values};

const TICK: Duration = Duration::from_millis(10);
/// How long work may take to stop. It is longer when ending the process would lose other files.
const GRACE: Duration = Duration::from_millis(250);
const SHARED_GRACE: Duration = Duration::from_secs(5);
/// How far past its limit memory may grow meanwhile, in MiB: a quarter of it, within these bounds.
const MEMORY_GRACE: (u32, u32) = (32, 256);
/// Enough for a million variables.
const DEFAULT_MEBIBYTES: u32 = 4096;
/// Progress is shown once nothing has been printed for this long.
const QUIET: Duration = Duration::from_millis(500);

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Give up on a file after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    /// Give up when the process holds this many MiB; `4G` means GiB
    #[arg(long, value_name = "SIZE", default_value_t = DEFAULT_MEBIBYTES, value_parser = values::mebibytes)]
    max_memory: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    Time,
    Memory,
}

#[derive(Clone)]
pub(crate) struct Watchdog {
    limits: Limits,
    has_several_files: bool,
    state: Arc<Mutex<State>>,
}

struct State {
    jobs: Vec<Arc<Job>>,
    spinner: Option<ProgressBar>,
    /// `None` while something is being printed.
    quiet_since: Option<Instant>,
}

struct Job {
    file: String,
    start: Instant,
    /// On the same file, before `start`.
    spent: Duration,
    monitor: Monitor,
    stopped: OnceLock<(Limit, Instant)>,
}

/// Work on one file, which is watched until this is dropped.
pub(crate) struct Task<'a> {
    watchdog: &'a Watchdog,
    job: Arc<Job>,
}

impl Watchdog {
    pub(crate) fn start(limits: Limits, has_several_files: bool) -> Result<Self, Failure> {
        let state = State { jobs: Vec::new(), spinner: None, quiet_since: Some(Instant::now()) };
        let watchdog = Self { limits, has_several_files, state: Arc::new(Mutex::new(state)) };
        let own = watchdog.clone();
        let patrol = move || {
            let can_animate = console::can_animate();
            loop {
                thread::sleep(TICK);
                let mut state = own.state();
                own.enforce(&mut state);
                if can_animate {
                    state.show_progress();
                }
            }
        };
        match thread::Builder::new().spawn(patrol) {
            Ok(_) => Ok(watchdog),
            Err(error) => Err(Failure::new(Exit::Limit, "cannot start a thread", error)),
        }
    }

    /// `spent` counts toward the time limit.
    pub(crate) fn watch(&self, file: &str, spent: Duration) -> Task<'_> {
        let file = file.to_owned();
        let start = Instant::now();
        let monitor = Monitor::new();
        let job = Arc::new(Job { file, start, spent, monitor, stopped: OnceLock::new() });
        self.state().jobs.push(Arc::clone(&job));
        Task { watchdog: self, job }
    }

    /// Keeps the progress line out of the way of `print`.
    pub(crate) fn printing<T>(&self, print: impl FnOnce() -> T) -> T {
        self.state().hush();
        let result = print();
        self.state().quiet_since = Some(Instant::now());
        result
    }

    pub(crate) fn failure(&self, file: &str, limit: Limit) -> Failure {
        let Limits { timeout, max_memory } = self.limits;
        let limit = match limit {
            Limit::Time => {
                format!("time limit of {} s (--timeout)", timeout.unwrap_or_default().as_secs_f64())
            }
            Limit::Memory => format!("memory limit of {max_memory} MiB (--max-memory)"),
        };
        Failure::new(Exit::Limit, file, format_args!("stopped at the {limit}"))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lock is held to the end, so no task can finish and pass for whole while the process exits.
    fn enforce(&self, state: &mut State) {
        let resident = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem >> 20);
        let excess = resident.checked_sub(self.limits.max_memory as usize);
        for job in &state.jobs {
            if self.is_late(job) {
                job.stop(Limit::Time);
            } else if excess.is_some() {
                job.stop(Limit::Memory);
            }
        }
        let margin = (self.limits.max_memory / 4).clamp(MEMORY_GRACE.0, MEMORY_GRACE.1);
        let is_swelling = excess.is_some_and(|excess| excess >= margin as usize);
        let grace = if self.has_several_files { SHARED_GRACE } else { GRACE };
        let mut overdue: Vec<Failure> = Vec::new();
        for job in &state.jobs {
            if let Some((limit, since)) = job.stopped.get()
                && (is_swelling || since.elapsed() > grace)
            {
                overdue.push(self.failure(&job.file, *limit));
            }
        }
        if !overdue.is_empty() {
            state.hush();
            for failure in overdue {
                failure.tell();
            }
            if self.has_several_files {
                console::say_error("the work did not stop when asked, so the remaining files have no report");
            }
            process::exit(Exit::Limit as i32);
        }
    }

    fn is_late(&self, job: &Job) -> bool {
        self.limits.timeout.is_some_and(|timeout| job.elapsed() > timeout)
    }
}

impl State {
    fn show_progress(&mut self) {
        let (Some(job), Some(true)) =
            (self.jobs.first(), self.quiet_since.map(|since| since.elapsed() > QUIET))
        else {
            return;
        };
        let mut message = format!("{}: {} s", job.file.escape_debug(), job.elapsed().as_secs());
        if job.monitor.steps() > 0 {
            message += &format!(", {} steps", HumanCount(job.monitor.steps()));
        }
        let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
        spinner.set_message(message);
        spinner.tick();
    }

    fn hush(&mut self) {
        self.quiet_since = None;
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

impl Job {
    fn elapsed(&self) -> Duration {
        self.spent + self.start.elapsed()
    }

    fn stop(&self, limit: Limit) {
        self.stopped.get_or_init(|| (limit, Instant::now()));
        self.monitor.cancel();
    }
}

impl Task<'_> {
    pub(crate) fn monitor(&self) -> Monitor {
        self.job.monitor.clone()
    }

    /// The limit at which the work was asked to stop, if it was.
    pub(crate) fn stopped_at(&self) -> Option<Limit> {
        self.job.stopped.get().map(|(limit, _)| *limit)
    }

    /// The time spent on the file, unless the work went past a limit, however briefly.
    pub(crate) fn finish(self) -> Result<Duration, Limit> {
        match self.stopped_at() {
            Some(limit) => Err(limit),
            None if self.watchdog.is_late(&self.job) => Err(Limit::Time),
            None => Ok(self.job.elapsed()),
        }
    }

    /// A writer that fails once the work is asked to stop.
    pub(crate) fn guard(&self, out: impl Write) -> impl Write {
        Guarded { job: &self.job, out }
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.watchdog.state().jobs.retain(|job| !Arc::ptr_eq(job, &self.job));
    }
}

struct Guarded<'a, W> {
    job: &'a Job,
    out: W,
}

impl<W: Write> Write for Guarded<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.job.stopped.get() {
            Some(_) => Err(io::Error::other("a limit was hit")),
            None => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
