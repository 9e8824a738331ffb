//! Calls: one analysis of the callee for each different description of its arguments, up to a limit.
//!
//! A callee sees only what the caller knows of the arguments, and answers with a summary that
//! relates them to its results. Assuming the summary ties the results to the caller's other
//! variables, so a call costs nothing for those that are unrelated.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::ascent::{Ascent, thresholds};
use super::worklist::Body;
use super::{Context, ContextId, Engine, Head, Stop, Strategy};
use crate::cfg::{Action, Call, Cfg};
use crate::domain::Thresholds;
use crate::linear::{Formula, Relation};
use crate::program::FunctionId;

/// A function gets this many contexts of its own, and more for each place that calls it. Later calls
/// share one, which is widened.
const CONTEXTS: usize = 48;
const CONTEXTS_PER_CALL_SITE: usize = 4;
/// A summary starts from nothing, so it needs more joins than a loop before widening has a trend to go on.
const EXTRA_RECURSION_DELAY: u32 = 2;

pub(super) struct Callees<S: Strategy> {
    functions: Vec<Callee<S>>,
    /// For each cycle of the call graph that is being solved, the functions called so far.
    recursions: FxHashMap<usize, Vec<Member<S>>>,
}

struct Callee<S: Strategy> {
    /// Names the cycle of the call graph that it is on, if any.
    cycle: Option<usize>,
    contexts_left: usize,
    known: FxHashMap<Formula, ContextId>,
    merged: Option<(Ascent<S>, ContextId)>,
}

/// A function in a recursion, with one context for all its calls from within it.
struct Member<S: Strategy> {
    function: FunctionId,
    context: ContextId,
    entry: Ascent<S>,
    summary: Option<Ascent<S>>,
    /// The arguments that it was called with in this round.
    arguments: Vec<S::State>,
    /// What its last analysis gave, which at the end is no larger than `summary`.
    last_summary: Formula,
    thresholds: Thresholds,
}

impl<S: Strategy> Callees<S> {
    pub(super) fn new(cfg: &Cfg) -> Self {
        let new =
            |_| Callee { cycle: None, contexts_left: CONTEXTS, known: FxHashMap::default(), merged: None };
        let mut functions: Vec<Callee<S>> = cfg.routines.iter().map(new).collect();
        let mut graph = DiGraph::<(), ()>::new();
        for (caller, routine) in cfg.routines.iter().enumerate().filter(|_| cfg.routines.len() > 1) {
            for action in routine.actions() {
                if let Action::Call(call) = action {
                    graph.extend_with_edges([(caller as u32, call.callee.0)]);
                    functions[call.callee.index()].contexts_left += CONTEXTS_PER_CALL_SITE;
                }
            }
        }
        for (cycle, members) in kosaraju_scc(&graph).iter().enumerate() {
            if members.len() > 1 || graph.contains_edge(members[0], members[0]) {
                members.iter().for_each(|member: &NodeIndex| functions[member.index()].cycle = Some(cycle));
            }
        }
        Self { functions, recursions: FxHashMap::default() }
    }
}

impl<S: Strategy> Engine<'_, S> {
    pub(super) fn call(&mut self, call: &Call, state: &mut S::State) -> Result<ContextId, Stop> {
        let mut arguments: Vec<_> = call.inputs.iter().map(|(own, _)| *own).collect();
        arguments.sort();
        let entry = self.strategy.describe(state, &arguments).renamed(call.inputs.iter().copied());
        let context = self.context_for(call.callee, entry)?;
        let pairs = call.inputs.iter().chain(&call.outputs).map(|(own, theirs)| (*theirs, *own));
        self.strategy.assume(state, &self.contexts[context.0].summary.renamed(pairs));
        Ok(context)
    }

    /// A context of `function` whose entry covers `entry`.
    pub(super) fn context_for(&mut self, function: FunctionId, entry: Formula) -> Result<ContextId, Stop> {
        let callee = &mut self.callees.functions[function.index()];
        if let Some(cycle) = callee.cycle.filter(|cycle| self.callees.recursions.contains_key(cycle)) {
            return Ok(self.note_recursive_call(cycle, function, &entry));
        }
        if let Some(context) = callee.known.get(&entry) {
            return Ok(*context);
        }
        if callee.contexts_left == 0 {
            return self.merged_context(function, &entry);
        }
        callee.contexts_left -= 1;
        // With constant arguments a recursion is simply unfolded, which computes it exactly.
        let context = match callee.cycle.filter(|_| !self.fixes_every_input(function, &entry)) {
            Some(cycle) => self.solve_recursion(cycle, function, &entry)?,
            None => self.solve_once(function, entry.clone())?,
        };
        self.callees.functions[function.index()].known.insert(entry, context);
        Ok(context)
    }

    fn fixes_every_input(&self, function: FunctionId, entry: &Formula) -> bool {
        let [facts] = &entry.cases[..] else { return false };
        let equalities = facts.iter().filter(|fact| *fact.relation() == Relation::Equal);
        equalities.count() >= self.cfg[function].interface.inputs.len()
    }

    fn state_of(&mut self, formula: &Formula) -> S::State {
        let mut state = self.strategy.top();
        self.strategy.assume(&mut state, formula);
        state
    }

    fn state_at(&mut self, head: Head, formula: &Formula) -> S::State {
        let state = self.state_of(formula);
        self.strategy.arrive(head, false, state)
    }

    fn describe_entry(&mut self, function: FunctionId, state: &S::State) -> Formula {
        let mut inputs = self.cfg[function].interface.inputs.clone();
        inputs.sort();
        self.strategy.describe(state, &inputs)
    }

    fn thresholds_of(&self, function: FunctionId) -> Thresholds {
        thresholds(&self.cfg[function], 0..self.cfg[function].graph.node_count(), self.settings)
    }

    fn analyse(&mut self, function: FunctionId, entry: Formula) -> Result<Context<S::State>, Stop> {
        let state = self.state_of(&entry);
        let (events, exit) = Body::solve(self, function, state)?;
        let summary = exit.map_or(Formula::FALSE, |exit| {
            self.strategy.describe(&exit, &self.cfg[function].interface.vars())
        });
        Ok(Context::new(function, entry, summary, events))
    }

    fn add(&mut self, context: Context<S::State>) -> ContextId {
        self.contexts.push(context);
        ContextId(self.contexts.len() - 1)
    }

    fn solve_once(&mut self, function: FunctionId, entry: Formula) -> Result<ContextId, Stop> {
        let context = self.analyse(function, entry)?;
        Ok(self.add(context))
    }

    fn merged_context(&mut self, function: FunctionId, entry: &Formula) -> Result<ContextId, Stop> {
        let state = self.state_at(Head::Entry(function), entry);
        let ascent = match self.callees.functions[function.index()].merged.take() {
            None => Ascent::new(state, self.settings.widening_delay),
            Some((mut ascent, context)) => {
                let is_covered = self.strategy.is_included(&state, &ascent.state) || {
                    let thresholds = self.thresholds_of(function);
                    ascent.grow(self.strategy, &state, &thresholds).is_none()
                };
                if is_covered {
                    self.callees.functions[function.index()].merged = Some((ascent, context));
                    return Ok(context);
                }
                ascent
            }
        };
        let entry = self.describe_entry(function, &ascent.state);
        let context = match self.callees.functions[function.index()].cycle {
            Some(cycle) => self.solve_recursion(cycle, function, &entry)?,
            None => self.solve_once(function, entry)?,
        };
        self.callees.functions[function.index()].merged = Some((ascent, context));
        Ok(context)
    }

    fn members(&mut self, cycle: usize) -> &mut Vec<Member<S>> {
        self.callees.recursions.entry(cycle).or_default()
    }

    /// Answers with the summary so far, which starts as "never returns".
    fn note_recursive_call(&mut self, cycle: usize, function: FunctionId, entry: &Formula) -> ContextId {
        let state = self.state_at(Head::Entry(function), entry);
        if let Some(member) = self.members(cycle).iter_mut().find(|member| member.function == function) {
            member.arguments.push(state);
            return member.context;
        }
        let context = self.add(Context::new(function, Formula::FALSE, Formula::FALSE, Vec::new()));
        let member = Member {
            function,
            context,
            entry: Ascent::new(state, self.settings.widening_delay),
            summary: None,
            arguments: Vec::new(),
            last_summary: Formula::FALSE,
            thresholds: self.thresholds_of(function),
        };
        self.members(cycle).push(member);
        context
    }

    /// Grows the entries and summaries of a cycle's functions together until none changes.
    fn solve_recursion(
        &mut self,
        cycle: usize,
        function: FunctionId,
        entry: &Formula,
    ) -> Result<ContextId, Stop> {
        let first = self.note_recursive_call(cycle, function, entry);
        let mut is_stable = false;
        while !is_stable {
            is_stable = true;
            let mut at = 0;
            while at < self.members(cycle).len() {
                is_stable &= !self.update_summary(cycle, at)?;
                at += 1;
            }
            for member in self.callees.recursions.entry(cycle).or_default() {
                let arguments = member.arguments.drain(..).reduce(|a, b| self.strategy.join_at_head(&a, &b));
                is_stable &= arguments
                    .and_then(|next| member.entry.grow(self.strategy, &next, &member.thresholds))
                    .is_none();
            }
        }
        for member in self.callees.recursions.remove(&cycle).unwrap_or_default() {
            self.contexts[member.context.0].summary = member.last_summary;
        }
        Ok(first)
    }

    /// Analyses one member again. Returns whether its summary grew.
    fn update_summary(&mut self, cycle: usize, at: usize) -> Result<bool, Stop> {
        let member = &self.members(cycle)[at];
        let (function, id, entry) = (member.function, member.context, member.entry.state.clone());
        let entry = self.describe_entry(function, &entry);
        let mut context = self.analyse(function, entry)?;
        let head = Head::Summary(function);
        let next = self.state_at(head, &context.summary);

        let member = &mut self.callees.recursions.entry(cycle).or_default()[at];
        let has_grown = match &mut member.summary {
            Some(summary) => summary.grow(self.strategy, &next, &member.thresholds).is_some(),
            None if S::is_empty(&next) => false,
            None => {
                let delay = self.settings.widening_delay.saturating_add(EXTRA_RECURSION_DELAY);
                member.summary = Some(Ascent::new(next, delay));
                true
            }
        };
        let vars = self.cfg[function].interface.vars();
        let assumed = member
            .summary
            .as_ref()
            .map_or(Formula::FALSE, |summary| self.strategy.describe(&summary.state, &vars));
        member.last_summary = std::mem::replace(&mut context.summary, assumed);
        self.contexts[id.0] = context;
        Ok(has_grown)
    }
}
