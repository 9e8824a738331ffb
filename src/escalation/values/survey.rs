//! What the explicit analysis learns of a slice once, before it chooses any variables.
//!
//! A *family* is a variable with the temporaries and parameters that carry its value through calls; it is
//! tracked as one. A *clan* is the families that meet in some action; it shares its thresholds.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::cfg::{Action, Cfg, Layout, Meaning, Role, Routine};
use crate::escalation::slice::{Local, Slice, live_variables};
use crate::linear::{Linear, Relation, Var};
use crate::number::Number;
use crate::program::{CallGraph, FunctionId};

/// Both are named by the position of one of their variables, so their tables have gaps.
pub(super) type Family = usize;
pub(super) type Clan = usize;

/// For each node of each function, the live variables.
pub(super) type Liveness = Arc<Vec<Vec<Vec<Var>>>>;

/// An integer variable, with the first and the last node at which it is in use.
pub(super) struct Lifetime {
    pub(super) var: Var,
    pub(super) family: Family,
    pub(super) first: usize,
    pub(super) last: usize,
}

pub(super) struct Survey {
    positions: FxHashMap<Local, usize>,
    /// These two have an entry for each position.
    families: Vec<Family>,
    clans: Vec<Clan>,
    /// For each clan, the constants that it is given or compared with and their neighbours, sorted.
    pub(super) thresholds: Vec<Vec<i64>>,
    /// For each clan, whether it can come by values that the program does not spell out.
    pub(super) is_computed: Vec<bool>,
    pub(super) live: Liveness,
    /// For each function, sorted by their first nodes.
    pub(super) lifetimes: Vec<Vec<Lifetime>>,
    pub(super) calls: CallGraph,
}

fn actions(cfg: &Cfg) -> impl Iterator<Item = (FunctionId, &Action)> {
    let routines = cfg.routines.iter().zip((0..).map(FunctionId));
    routines.flat_map(|(routine, function)| routine.actions().map(move |action| (function, action)))
}

/// The variable that `form` is, without a factor or an offset.
fn bare(form: &Linear) -> Option<Var> {
    match form.terms() {
        [(var, factor)] if *factor == Number::ONE && form.constant().is_zero() => Some(*var),
        _ => None,
    }
}

impl Survey {
    pub(super) fn new(slice: &Slice, layouts: &[Layout]) -> Self {
        let cfg: &Cfg = &slice.cfg;
        let live: Liveness = Arc::new(cfg.routines.iter().map(live_variables).collect());
        let lifetimes: Vec<Vec<Lifetime>> = cfg.routines.iter().zip(live.iter()).map(lifetimes).collect();
        let mut positions: FxHashMap<Local, usize> = FxHashMap::default();
        for (function, lifetimes) in (0..).map(FunctionId).zip(&lifetimes) {
            for lifetime in lifetimes {
                positions.insert((function, lifetime.var), positions.len());
            }
        }
        let mut survey = Self {
            thresholds: vec![Vec::new(); positions.len()],
            is_computed: vec![false; positions.len()],
            positions,
            families: Vec::new(),
            clans: Vec::new(),
            live,
            lifetimes,
            calls: cfg.call_graph(),
        };
        survey.group(slice, layouts);
        for (function, action) in actions(cfg) {
            survey.note_values(function, action);
        }
        for thresholds in &mut survey.thresholds {
            thresholds.sort_unstable();
            thresholds.dedup();
        }
        for (lifetime, family) in survey.lifetimes.iter_mut().flatten().zip(&survey.families) {
            lifetime.family = *family;
        }
        survey
    }

    /// The tables of families and of clans have this many entries.
    pub(super) fn size(&self) -> usize {
        self.positions.len()
    }

    /// `None` for a real variable.
    pub(super) fn family(&self, local: Local) -> Option<Family> {
        self.positions.get(&local).map(|position| self.families[*position])
    }

    pub(super) fn clan(&self, family: Family) -> Clan {
        self.clans[family]
    }

    fn group(&mut self, slice: &Slice, layouts: &[Layout]) {
        let unite = |sets: &mut UnionFind<usize>, a: Local, b: Local| {
            if let Some((a, b)) = self.positions.get(&a).zip(self.positions.get(&b)) {
                sets.union(*a, *b);
            }
        };
        let mut sets: UnionFind<usize> = UnionFind::new(self.size());
        for (function, action) in actions(&slice.cfg) {
            let layout: &Layout = &layouts[slice.map.functions[function.index()].index()];
            let is_carrier = |var: Var| matches!(layout.meaning(var), None | Some(Meaning::Initial(_)));
            if let Action::Call(call) = action {
                for (own, theirs) in call.inputs.iter().chain(&call.outputs) {
                    unite(&mut sets, (function, *own), (call.callee, *theirs));
                }
            } else if let Action::Assign(target, form, None) = action
                && let Some(source) = bare(form)
                && (is_carrier(*target) || is_carrier(source))
            {
                unite(&mut sets, (function, *target), (function, source));
            }
        }
        let families: Vec<Family> = sets.clone().into_labeling();
        for (function, action) in actions(&slice.cfg).filter(|(_, action)| !matches!(action, Action::Call(_)))
        {
            let mut vars = action.reads();
            vars.extend(action.writes());
            for pair in vars.windows(2) {
                unite(&mut sets, (function, pair[0]), (function, pair[1]));
            }
        }
        self.families = families;
        self.clans = sets.into_labeling();
    }

    fn note_values(&mut self, function: FunctionId, action: &Action) {
        let Some(var) = action.writes().first().or(action.reads().first()).copied() else { return };
        let Some(clan) = self.family((function, var)).map(|family| self.clan(family)) else { return };
        let mut constants: Vec<Number> = Vec::new();
        match action {
            Action::Assume(guard, role) => match guard.form().terms() {
                [(_, factor)] => constants.push((-guard.form().constant().over(factor)).floor()),
                terms => {
                    let is_plain: bool = terms.len() == 2
                        && guard.form().constant().is_zero()
                        && *guard.relation() == Relation::Equal;
                    self.is_computed[clan] |= !is_plain && *role != Role::Range;
                }
            },
            Action::Assign(_, form, spread) => match (form.as_constant(), spread) {
                (Some(constant), None) => constants.push(constant.clone()),
                (Some(constant), Some(spread)) => constants.extend(spread.ends().map(|end| &end + constant)),
                (None, _) => self.is_computed[clan] |= spread.is_some() || bare(form).is_none(),
            },
            Action::Compute(_) => self.is_computed[clan] = true,
            _ => {}
        }
        for constant in constants.iter().filter_map(Number::to_i64) {
            self.thresholds[clan].extend([constant.saturating_sub(1), constant, constant.saturating_add(1)]);
        }
    }
}

/// Their families are not filled in yet.
fn lifetimes((routine, live): (&Routine, &Vec<Vec<Var>>)) -> Vec<Lifetime> {
    let mut lifetimes: Vec<Lifetime> = Vec::new();
    let mut positions: FxHashMap<Var, usize> = FxHashMap::default();
    let mut note = |var: Var, node: usize| {
        if var.is_integer() {
            let position: usize = *positions.entry(var).or_insert(lifetimes.len());
            match lifetimes.get_mut(position) {
                Some(lifetime) => lifetime.last = node,
                None => lifetimes.push(Lifetime { var, family: 0, first: node, last: node }),
            }
        }
    };
    for var in &routine.interface.inputs {
        note(*var, 0);
    }
    for node in routine.graph.node_indices() {
        let actions = routine.graph.edges(node).flat_map(|edge| edge.weight());
        let used = actions.flat_map(|action| action.reads().into_iter().chain(action.writes()));
        for var in used.chain(live[node.index()].iter().copied()) {
            note(var, node.index());
        }
    }
    lifetimes
}
