//! What the engine keeps at a node: one value of a domain, or several.

use std::marker::PhantomData;

use super::transfer;
use crate::cfg::Action;
use crate::domain::{Domain, Thresholds};
use crate::linear::{Constraint, Formula, Var};
use crate::number::Interval;
use crate::program::FunctionId;

/// A place where a sequence of states must be made to end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// The head of the function's loop with this index, which lies within `depth` others.
    Loop { function: FunctionId, index: u32, depth: u32 },
    /// The arguments of a recursive or much-called function.
    Entry(FunctionId),
    /// The summary of a recursive function.
    Summary(FunctionId),
}

/// The operations of [`Domain`], with room for a state to be split into cases.
pub(crate) trait Strategy {
    /// Whether `widen` keeps a sequence for each case, and so decides itself when to join instead.
    const PACES_WIDENING: bool = false;

    /// Whether a context costs so little that a recursion may be unfolded into thousands.
    const UNFOLDS_FREELY: bool = false;

    type State: Clone;
    type Iterate;

    fn top(&self) -> Self::State;
    fn is_empty(state: &Self::State) -> bool;
    fn is_included(&mut self, state: &Self::State, other: &Self::State) -> bool;
    fn join(&mut self, state: &Self::State, other: &Self::State) -> Self::State;

    /// Applies an action on numbers; the engine handles calls and checks.
    fn apply(&mut self, state: &mut Self::State, action: &Action);
    fn assume(&mut self, state: &mut Self::State, formula: &Formula);
    fn describe(&mut self, state: &Self::State, vars: &[Var]) -> Formula;

    fn start_widening(&mut self, state: &Self::State) -> Self::Iterate;
    fn widen(
        &mut self,
        iterate: &mut Self::Iterate,
        next: &Self::State,
        thresholds: &Thresholds,
    ) -> Option<Self::State>;

    /// Called on a state that reaches `head`, from outside or round again. It may regroup the cases.
    fn arrive(&mut self, _head: Head, _is_again: bool, state: Self::State) -> Self::State {
        state
    }

    /// Joins two states that have both arrived at a head, keeping their grouping.
    fn join_at_head(&mut self, state: &Self::State, other: &Self::State) -> Self::State {
        self.join(state, other)
    }

    /// The values that `var` can have, or more.
    fn bounds(_state: &Self::State, _var: Var) -> Interval {
        Interval::ALL
    }

    fn stored_cells(_state: &Self::State) -> usize {
        0
    }

    fn is_out_of_work(&self) -> bool {
        false
    }
}

/// One value of `D` at each node.
pub(crate) struct Convex<D>(PhantomData<fn() -> D>);

impl<D> Default for Convex<D> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<D: Domain> Strategy for Convex<D> {
    const UNFOLDS_FREELY: bool = true;

    type State = D;
    type Iterate = D::Iterate;

    fn top(&self) -> D {
        D::default()
    }

    fn is_empty(state: &D) -> bool {
        state.is_empty()
    }

    fn is_included(&mut self, state: &D, other: &D) -> bool {
        state.is_included_in(other)
    }

    fn join(&mut self, state: &D, other: &D) -> D {
        state.join(other)
    }

    fn apply(&mut self, state: &mut D, action: &Action) {
        transfer(state, action);
    }

    fn assume(&mut self, state: &mut D, formula: &Formula) {
        let Some((last, others)) = formula.cases.split_last() else {
            return state.assume(&Constraint::constant(false));
        };
        let mut cases: Vec<D> = Vec::with_capacity(others.len());
        for case in others {
            let mut own: D = state.clone();
            for fact in case {
                own.assume(fact);
            }
            cases.push(own);
        }
        for fact in last {
            state.assume(fact);
        }
        for case in &cases {
            *state = state.join(case);
        }
    }

    fn describe(&mut self, state: &D, vars: &[Var]) -> Formula {
        if state.is_empty() { Formula::FALSE } else { Formula::all(state.constraints_on(vars)) }
    }

    fn bounds(state: &D, var: Var) -> Interval {
        state.bounds(&var.into())
    }

    fn stored_cells(state: &D) -> usize {
        state.stored_cells()
    }

    fn start_widening(&mut self, state: &D) -> D::Iterate {
        state.clone().into()
    }

    fn widen(&mut self, iterate: &mut D::Iterate, next: &D, thresholds: &Thresholds) -> Option<D> {
        D::widen(iterate, next, thresholds)
    }
}
