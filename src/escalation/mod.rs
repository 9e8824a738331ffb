//! Stronger analyses for the checks that the first one leaves open.
//!
//! Each open check gets slices of its own. The `plan` lists the attempts in order, each a `method` with a
//! `budget`, and this file only carries them out.

mod budget;
mod invariants;
mod method;
mod plan;
mod polyhedra;
mod product_names;
mod slice;
#[cfg(test)]
mod tests;
mod values;
mod walks;

use rustc_hash::FxHashMap;

use self::budget::{Ledger, Meter, SELECTION_STEP, SLICING_STEP};

pub(crate) use self::invariants::Fixpoint;
pub(crate) use self::method::Success;
use self::method::{Known, Tools, Workbench};
use self::plan::Attempt;
pub(crate) use self::plan::Plan;
use self::product_names::{Factors, ProductNames};
use self::slice::{Index, Local, PointRanks, Reach, Selected, Selection, Slice, select};
use crate::cfg::{Cfg, Layout};
use crate::engine::{Stop, Watch};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId, Program};

/// The program, and what has been made of it so far.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) program: &'a Program,
    pub(crate) cfg: &'a Cfg,
    pub(crate) layouts: &'a [Layout],
    pub(crate) known: Known<'a>,
    /// Whether anybody will ask for the invariants.
    pub(crate) keeps_states: bool,
}

/// What came of a plan.
pub(crate) struct Escalated {
    /// Each after the name of its method.
    pub(crate) successes: Vec<(&'static str, Success)>,
    /// The products that their invariants may mention.
    pub(crate) products: Vec<(FunctionId, Var, Factors)>,
    /// The checks that are still open, and on which a budget or a size limit ended some attempt.
    pub(crate) cut_short: Vec<CheckId>,
    /// The checks that were given up because some run of their slice fails them.
    pub(crate) failing: Vec<CheckId>,
}

/// Makes each attempt of `plan` for all the `open` checks before the next, dearer one, so that hard checks
/// cannot use up what easy ones on the same variables need.
pub(crate) fn escalate(
    plan: &Plan,
    subject: Subject<'_>,
    open: &[CheckId],
    watch: &mut Watch,
) -> Result<Escalated, Stop> {
    let Subject { program, cfg, layouts, .. } = subject;
    let index = Index::new(cfg, layouts, open);
    let mut escalation = Escalation {
        ranks: PointRanks::new(program, &index),
        index,
        subject,
        is_open: vec![false; program.checks.len()],
        is_cut_short: vec![false; program.checks.len()],
        sites: Vec::new(),
        by_selection: FxHashMap::default(),
        by_check: FxHashMap::default(),
        ledger: Ledger::default(),
        products: ProductNames::new(layouts),
        successes: Vec::new(),
        failing: Vec::new(),
    };
    for check in open {
        escalation.is_open[check.index()] = true;
    }
    for (turn, attempt) in plan.attempts.iter().enumerate() {
        for &check in open {
            for &reach in attempt.reaches {
                escalation.pursue(check, reach, turn, attempt, watch)?;
            }
        }
    }
    let Escalation { is_open, is_cut_short, products, successes, failing, .. } = escalation;
    let mut cut_short: Vec<CheckId> = open.to_vec();
    cut_short.retain(|check| is_open[check.index()] && is_cut_short[check.index()]);
    Ok(Escalated { successes, products: products.into_list(), cut_short, failing })
}

/// A workbench, with what this file keeps of it.
struct Worksite {
    bench: Workbench,
    /// The variables on which its losses are booked. An input that many checks only read is not among them.
    accounts: Vec<Local>,
    /// The work of making the slice, until an attempt has taken it over.
    unpaid: u64,
    /// The position in the plan of the last attempt on it.
    last_turn: Option<usize>,
}

struct Escalation<'a> {
    index: Index<'a>,
    ranks: PointRanks,
    subject: Subject<'a>,
    /// These two have an entry for each check of the program. One is open until it is proved or hopeless.
    is_open: Vec<bool>,
    is_cut_short: Vec<bool>,
    sites: Vec<Worksite>,
    /// Checks often have the same slice, and then share its attempts. The values are positions in `sites`.
    by_selection: FxHashMap<(Selection, bool), usize>,
    by_check: FxHashMap<(CheckId, Reach), usize>,
    ledger: Ledger,
    products: ProductNames,
    successes: Vec<(&'static str, Success)>,
    failing: Vec<CheckId>,
}

impl Escalation<'_> {
    fn pursue(
        &mut self,
        check: CheckId,
        reach: Reach,
        turn: usize,
        attempt: &Attempt,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        if !self.is_open[check.index()] {
            return Ok(());
        }
        watch.look()?;
        let Some(position) = self.site_for(check, reach, attempt) else { return Ok(()) };
        if self.sites[position].last_turn.replace(turn) != Some(turn) {
            self.make(attempt, position, watch)?;
        }
        // Only its own slice is sure to have everything that a check depends on.
        if self.sites[position].bench.failing.contains(&check) {
            self.is_open[check.index()] = false;
            self.failing.push(check);
        }
        Ok(())
    }

    fn make(&mut self, attempt: &Attempt, position: usize, watch: &mut Watch) -> Result<(), Stop> {
        let site: &mut Worksite = &mut self.sites[position];
        let bench: &mut Workbench = &mut site.bench;
        bench.goals.retain(|goal| self.is_open[bench.slice.checks[goal.index()].index()]);
        if bench.goals.is_empty() {
            return Ok(());
        }

        let allowance: u64 = self.ledger.allowance(attempt.purse, &site.accounts, bench.slice.size);
        let Subject { layouts, known, keeps_states, .. } = self.subject;
        let mut tools = Tools {
            layouts,
            known,
            products: &mut self.products,
            keeps_states,
            meter: Meter::new(allowance),
            watch,
        };
        tools.meter.charge(std::mem::take(&mut site.unpaid));
        let ending: Result<(), Stop> =
            if allowance == 0 { Err(Stop::OutOfWork) } else { attempt.method.attempt(bench, &mut tools) };
        self.ledger.book(attempt.purse, &site.accounts, tools.meter.loss());

        for success in bench.successes.drain(..) {
            for (closed, _) in &success.closed {
                self.is_open[closed.index()] = false;
            }
            self.successes.push((attempt.method.name(), success));
        }
        match ending {
            Err(Stop::OutOfWork) => {
                for goal in &bench.goals {
                    self.is_cut_short[bench.slice.checks[goal.index()].index()] = true;
                }
                Ok(())
            }
            Err(Stop::TooDeep) => Ok(()),
            other => other,
        }
    }

    /// The position of the slice for `check`, which is cut when it is first needed and can be afforded.
    fn site_for(&mut self, check: CheckId, reach: Reach, attempt: &Attempt) -> Option<usize> {
        if let Some(position) = self.by_check.get(&(check, reach)) {
            return Some(*position);
        }
        let is_barred = |var: Local| self.ledger.is_spent(attempt.purse, var);
        let Selected { selection, is_cramped, steps } = select(&self.index, check, reach, &is_barred);
        self.is_cut_short[check.index()] |= is_cramped || selection.is_none();
        let key: (Selection, bool) = (selection?, reach.is_shared);
        let position: usize = match self.by_selection.get(&key) {
            Some(position) => *position,
            None => {
                let slice = Slice::new(&self.index, &self.ranks, &key.0, &self.is_open);
                let accounts: Vec<Local> = key.0.vars().filter(|var| self.index.is_changing(*var)).collect();
                let unpaid: u64 = slice.size * SLICING_STEP;
                self.sites.push(Worksite { bench: Workbench::new(slice), accounts, unpaid, last_turn: None });
                self.by_selection.insert(key, self.sites.len() - 1);
                self.sites.len() - 1
            }
        };
        self.ledger.book(attempt.purse, &self.sites[position].accounts, steps * SELECTION_STEP);
        self.by_check.insert((check, reach), position);
        Some(position)
    }
}
