//! The fixpoint engine. It knows graphs and the domain trait, and never a particular domain.

mod arrivals;
mod ascent;
mod call_graph;
mod calls;
mod interface;
mod loops;
mod monitor;
mod recursion;
mod retry;
mod sharing;
mod solution;
mod strategy;
mod thresholds;
mod transfer;
mod unfolding;
mod worklist;

pub use monitor::Monitor;
pub(crate) use monitor::{Stop, Watch};
pub(crate) use solution::{Context, ContextId, IterateKind, Outcome, Solution};
pub(crate) use strategy::{Convex, Head, Strategy};
pub(crate) use transfer::transfer;

use rustc_hash::FxHashMap;

use self::calls::Callee;
use self::recursion::Recursion;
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
    /// How many rounds of each loop are analysed one by one, before the rest are summed up.
    pub(crate) unrolled_rounds: u32,
    /// Whether the state at every point is kept. Without it, see [`Cfg::keeps_heads`].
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
            unrolled_rounds: 0,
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
    keeps_heads: bool,
    contexts: Vec<Context<S::State>>,
    /// One for each function.
    callees: Vec<Callee<S>>,
    /// The cycles of the call graph that are being solved, by their rank.
    recursions: FxHashMap<usize, Recursion<S>>,
    /// Whether this is the second attempt, which spends more on calls.
    is_thorough: bool,
    /// Whether a thorough attempt would unfold some recursion that this one summed up.
    could_unfold: bool,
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
        keeps_heads: cfg.keeps_heads(),
        contexts: Vec::new(),
        callees: Callee::all(cfg),
        recursions: FxHashMap::default(),
        is_thorough: false,
        could_unfold: false,
        depth: 0,
        effort: Effort::default(),
    };
    let earlier_steps: u64 = engine.watch.steps();
    let first: ContextId = engine.solve_entry()?;
    let root: ContextId = engine.better_root(first, engine.watch.steps() - earlier_steps)?;
    Ok(Solution::new(cfg, engine.contexts, root, engine.effort))
}

impl<S: Strategy> Engine<'_, S> {
    fn solve_entry(&mut self) -> Result<ContextId, Stop> {
        let entry = Formula::all(self.cfg.precondition.clone());
        Ok(self.context_for(self.cfg.entry, entry)?.context)
    }
}
