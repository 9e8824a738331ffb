//! The fixpoint engine. It knows graphs and the domain trait, and never a particular domain.

mod ascent;
mod calls;
mod monitor;
mod solution;
mod strategy;
mod transfer;
mod worklist;

pub use monitor::Monitor;
pub(crate) use monitor::{Stop, Watch};

pub(crate) use solution::{Context, ContextId, IterateKind, Outcome, Solution};
pub(crate) use strategy::{Convex, Head, Strategy};
pub(crate) use transfer::transfer;

use self::calls::Callees;
use crate::cfg::Cfg;
use crate::linear::Formula;
use crate::number::Number;

/// How loops are iterated, and what is kept.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    /// How many times a loop head is joined before it is widened.
    pub(crate) widening_delay: u32,
    pub(crate) narrowing_steps: u32,
    /// Whether widening stops at zero and at the constants of the loop's own guards.
    pub(crate) uses_thresholds: bool,
    /// Whether it also stops at the bounds that are checked after the loop.
    pub(crate) aims_at_checks: bool,
    /// More constants to stop at.
    pub(crate) extra_thresholds: Vec<Number>,
    pub(crate) keeps_states: bool,
    pub(crate) keeps_iterates: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            widening_delay: 1,
            narrowing_steps: 2,
            uses_thresholds: true,
            aims_at_checks: false,
            extra_thresholds: Vec::new(),
            keeps_states: true,
            keeps_iterates: false,
        }
    }
}

/// How much work a run of the engine did.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    /// Passes over a loop's body.
    pub(crate) iterations: u64,
    pub(crate) widenings: u64,
    /// Analyses of a function's body, the entry's included.
    pub(crate) contexts: u64,
    /// The most in one of the states sampled.
    pub(crate) stored_cells: usize,
}

struct Engine<'a, S: Strategy> {
    cfg: &'a Cfg,
    settings: &'a Settings,
    strategy: &'a mut S,
    watch: &'a mut Watch,
    contexts: Vec<Context<S::State>>,
    callees: Callees<S>,
    /// How many loops and calls are being solved, each of which takes stack.
    depth: usize,
    effort: Effort,
}

/// Computes an inductive invariant for every point, in every calling context that it needs.
pub(crate) fn solve<S: Strategy>(
    cfg: &Cfg,
    strategy: &mut S,
    settings: &Settings,
    watch: &mut Watch,
) -> Result<Solution<S::State>, Stop> {
    let mut engine = Engine {
        cfg,
        settings,
        strategy,
        watch,
        contexts: Vec::new(),
        callees: Callees::new(cfg),
        depth: 0,
        effort: Effort::default(),
    };
    let root = engine.context_for(cfg.entry, Formula::all(cfg.precondition.clone()))?;
    Ok(Solution::new(cfg, engine.contexts, root, engine.effort))
}
