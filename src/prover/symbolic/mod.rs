//! Executes a program on symbols, to learn what each open check needs.
//!
//! All runs are followed at once: branches merge again, calls are executed in place, and a loop is passed by
//! induction or by unrolling. An invariant may therefore mention any value from before its loop.

mod calls;
mod established;
mod executor;
mod expressions;
mod induction;
mod loops;
mod names;
mod statements;

use std::rc::Rc;

use rustc_hash::FxHashSet;

pub(super) use self::executor::{Abandoned, Findings, Obligation};
use self::executor::{Executor, Frame, State};
pub(super) use self::names::Names;
use super::guess::Guides;
use super::paths::Path;
use super::plan::Attempt;
use super::reasoner::Reasoner;
use super::task::Task;
use crate::program::{CallGraph, FunctionId};

/// What one execution is to do.
#[derive(Clone, Copy)]
pub(super) struct Execution<'a> {
    pub(super) task: Task<'a>,
    pub(super) calls: &'a CallGraph,
    /// It has an entry for each check.
    pub(super) is_open: &'a [bool],
    pub(super) guides: Guides<'a>,
    pub(super) attempt: Attempt,
}

impl Execution<'_> {
    /// Executes the entry function, and each recursive one that may reach an open check.
    pub(super) fn run(self, reasoner: &mut Reasoner, names: &mut Names) -> Result<Findings, Abandoned> {
        let Self { task, calls, is_open, guides, attempt } = self;
        let sites = task.program.checks.iter().zip(is_open);
        let with_open_checks: FxHashSet<FunctionId> =
            sites.filter(|(_, is_open)| **is_open).map(|(site, _)| site.function).collect();
        names.restart();
        let mut executor = Executor {
            task,
            calls,
            is_open,
            guides,
            attempt,
            reasoner,
            names,
            state: State { path: Path::START, values: Rc::default() },
            frame: Frame { function: task.entry, slots: Rc::new([]), result: 0, depth: 0 },
            jumps: Vec::new(),
            findings: Findings::default(),
            indices: Vec::new(),
            redeclarations: 0,
            is_sketching: false,
            endless: FxHashSet::default(),
        };
        for function in calls.reachable_from([task.entry]) {
            let mut is_needed: bool = function == task.entry;
            if !is_needed && calls.is_recursive(function) {
                let reached = calls.reachable_from([function]);
                executor.spend(reached.len() as u64)?;
                is_needed = reached.iter().any(|callee| with_open_checks.contains(callee));
            }
            if is_needed {
                executor.frame.depth = 0;
                executor.execute_function(function)?;
            }
        }
        Ok(executor.findings)
    }
}
