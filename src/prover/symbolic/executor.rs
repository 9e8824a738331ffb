//! The state of a symbolic execution, and how it forks and merges.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::names::{Names, Origin};
use crate::program::{CallGraph, CheckId, FunctionId, Label, PointId, SymbolId, Type, Width};
use crate::prover::guess::{Guides, Wish};
use crate::prover::lemma::Lemma;
use crate::prover::logic::{Limits, Symbol, Term, Terms};
use crate::prover::paths::{Path, Step};
use crate::prover::plan::Attempt;
use crate::prover::reasoner::Reasoner;
use crate::prover::task::Task;

/// The execution ran out of work, or met something that it has no meaning for.
#[derive(Debug)]
pub(in crate::prover) struct Abandoned;

/// A condition that must hold on a path for a check to be proved.
#[derive(Debug, Clone, Copy)]
pub(in crate::prover) struct Obligation {
    pub(in crate::prover) check: CheckId,
    pub(in crate::prover) path: Path,
    pub(in crate::prover) goal: Term,
}

/// The runs that come one way, as the value of each variable in terms of symbols.
#[derive(Clone)]
pub(super) struct State {
    pub(super) path: Path,
    /// The value in each slot. A scalar has one slot. An array has one for its elements, and the next for its length.
    pub(super) values: Rc<Vec<Term>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
    Leave(Label),
    Return,
}

/// Where the variables of one call are.
#[derive(Clone)]
pub(super) struct Frame {
    pub(super) function: FunctionId,
    /// The slot of each symbol. A parameter that is passed by reference has the slot of its argument.
    pub(super) slots: Rc<[usize]>,
    pub(super) result: usize,
    /// How many calls are under way.
    pub(super) depth: usize,
}

/// What an execution has found so far.
#[derive(Default)]
pub(in crate::prover) struct Findings {
    pub(in crate::prover) obligations: Vec<Obligation>,
    pub(in crate::prover) lemmas: Vec<Lemma>,
    /// What wished-for invariants turned out to need.
    pub(in crate::prover) wishes: Vec<Wish>,
}

/// How far each list of the executor had grown, so that a trial can be taken back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) obligations: usize,
    pub(super) jumps: usize,
    pub(super) symbols: usize,
    pub(super) indices: usize,
    lemmas: usize,
}

pub(in crate::prover) struct Executor<'a> {
    pub(super) task: Task<'a>,
    pub(super) calls: &'a CallGraph,
    /// It has an entry for each check.
    pub(super) is_open: &'a [bool],
    pub(super) guides: Guides<'a>,
    pub(super) attempt: Attempt,
    pub(super) reasoner: &'a mut Reasoner,
    pub(super) names: &'a mut Names,
    pub(super) state: State,
    pub(super) frame: Frame,
    /// The states that have left the current statement early, and where they go.
    pub(super) jumps: Vec<(Jump, State)>,
    pub(super) findings: Findings,
    /// The index of each access to an array.
    pub(super) indices: Vec<Term>,
    /// How often an array was declared anew through a parameter.
    pub(super) redeclarations: usize,
    /// Whether a loop around this place is still finding its closed forms, so that dear guesses can wait.
    pub(super) is_sketching: bool,
    /// The heads of the loops that unrolling did not get to the end of.
    pub(super) endless: FxHashSet<PointId>,
}

pub(super) fn limits(width: Width) -> Limits {
    (width.lowest(), width.highest())
}

pub(super) fn number(name: &str, ty: Type, limits: Option<Limits>) -> Symbol {
    Symbol { name: name.to_owned(), is_array: false, is_integer: ty == Type::Int, limits }
}

impl Executor<'_> {
    pub(super) fn terms(&mut self) -> &mut Terms {
        &mut self.reasoner.terms
    }

    pub(super) fn is_dead(&self) -> bool {
        self.state.path == Path::DEAD
    }

    pub(super) fn unrolls(&self) -> bool {
        self.attempt == Attempt::Unrolling
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Abandoned> {
        self.terms().work += work;
        if self.reasoner.is_out_of_work() { Err(Abandoned) } else { Ok(()) }
    }

    pub(super) fn slot(&self, symbol: SymbolId) -> usize {
        self.frame.slots[symbol.index()]
    }

    pub(super) fn value(&self, slot: usize) -> Term {
        self.state.values[slot]
    }

    pub(super) fn set(&mut self, slot: usize, value: Term) {
        if Rc::strong_count(&self.state.values) > 1 {
            self.reasoner.terms.work += self.state.values.len() as u64 / 16;
        }
        Rc::make_mut(&mut self.state.values)[slot] = value;
    }

    pub(super) fn arbitrary(&mut self, origin: Origin, symbol: Symbol) -> Term {
        self.names.arbitrary(&mut self.reasoner.terms, origin, symbol)
    }

    /// What a variable or the elements of an array of the current function can hold.
    pub(super) fn describe(&self, id: SymbolId) -> (Origin, Symbol) {
        let symbol = &self.task.program[self.frame.function][id];
        let description =
            Symbol { is_array: symbol.is_array, ..number(&symbol.name, symbol.ty, symbol.width.map(limits)) };
        (Origin::Variable(self.frame.function, id), description)
    }

    pub(super) fn describe_length(&self, id: SymbolId) -> (Origin, Symbol) {
        let name: String = format!("len({})", self.task.program[self.frame.function][id].name);
        (Origin::Length(self.frame.function, id), number(&name, Type::Int, None))
    }

    /// Gives a variable, or each element of an array, an arbitrary value.
    pub(super) fn forget(&mut self, id: SymbolId) {
        let (origin, symbol): (Origin, Symbol) = self.describe(id);
        let value: Term = self.arbitrary(origin, symbol);
        self.set(self.slot(id), value);
    }

    pub(super) fn forget_length(&mut self, array: SymbolId) {
        let (origin, symbol): (Origin, Symbol) = self.describe_length(array);
        let length: Term = self.arbitrary(origin, symbol);
        self.set(self.slot(array) + 1, length);
        let is_natural: Term = self.terms().at_most(Term::ZERO, length);
        self.assume(is_natural);
    }

    pub(super) fn assume(&mut self, fact: Term) {
        self.state.path = self.reasoner.assume(self.state.path, fact);
    }

    /// Notes what an open check needs. A run that fails it stops, so the rest may assume it.
    pub(super) fn require(&mut self, check: Option<CheckId>, goal: Term) {
        if let Some(check) = check.filter(|check| self.is_open[check.index()])
            && goal != Term::TRUE
            && !self.is_dead()
        {
            self.findings.obligations.push(Obligation { check, path: self.state.path, goal });
        }
        self.assume(goal);
    }

    /// Goes on where `condition` holds, and returns the state in which it does not.
    pub(super) fn fork(&mut self, condition: Term) -> State {
        let opposite: Term = self.terms().not(condition);
        let mut other: State = self.state.clone();
        other.path = self.reasoner.paths.extend(other.path, Step { condition: opposite, is_branch: true });
        self.state.path = self.reasoner.paths.extend(self.state.path, Step { condition, is_branch: true });
        other
    }

    /// Guesses are made from a body's choices. Unrolled code is better off with maxima, whose order is free.
    pub(super) fn chooser(&self) -> fn(&mut Terms, Term, Term, Term) -> Term {
        if self.unrolls() && self.names.counter().is_none() {
            Terms::extreme_or_choice
        } else {
            Terms::choice
        }
    }

    /// Takes in the runs of `other`, which parted from the current ones at a fork.
    pub(super) fn merge(&mut self, other: State) {
        if other.path == Path::DEAD {
            return;
        }
        if self.is_dead() {
            self.state = other;
            return;
        }
        let choose = self.chooser();
        let Reasoner { terms, paths, .. } = &mut *self.reasoner;
        let (path, is_other): (Path, Term) = paths.merge(terms, other.path, self.state.path);
        self.state.path = path;
        if !Rc::ptr_eq(&self.state.values, &other.values) {
            terms.work += other.values.len() as u64 / 8;
            for (own, theirs) in Rc::make_mut(&mut self.state.values).iter_mut().zip(other.values.iter()) {
                if own != theirs {
                    *own = choose(terms, is_other, *theirs, *own);
                }
            }
        }
    }

    pub(super) fn jump(&mut self, jump: Jump) {
        self.jumps.push((jump, self.state.clone()));
        self.state.path = Path::DEAD;
    }

    /// Takes in the states that made `jump` since there were `first` in all. The latest go first, since
    /// they have most in common with the current one.
    pub(super) fn land(&mut self, jump: Jump, first: usize) {
        let arrivals: Vec<(Jump, State)> = self.jumps.extract_if(first.., |(own, _)| *own == jump).collect();
        for (_, state) in arrivals.into_iter().rev() {
            self.merge(state);
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            obligations: self.findings.obligations.len(),
            jumps: self.jumps.len(),
            symbols: self.names.in_use.len(),
            indices: self.indices.len(),
            lemmas: self.findings.lemmas.len(),
        }
    }

    pub(super) fn take_back(&mut self, mark: Mark) {
        self.findings.obligations.truncate(mark.obligations);
        self.jumps.truncate(mark.jumps);
        self.names.in_use.truncate(mark.symbols);
        self.indices.truncate(mark.indices);
        self.findings.lemmas.truncate(mark.lemmas);
    }
}
