//! Passes a loop by induction on the number of its iterations.
//!
//! What the loop changes gets new symbols, and the body is executed once to stand for every iteration. From
//! what it does, closed forms and then other facts are guessed. A guess is kept only if it holds on entry and
//! an iteration keeps it, given those that are kept. Nothing depends on the guesses being good.

use super::executor::{Abandoned, Executor, Mark, State, number};
use super::loops::Loop;
use super::names::Origin;
use crate::linear::Formula;
use crate::program::{Piece, StmtKind, SymbolId, Type};
use crate::prover::guess::{self, Candidate, Iteration, Varying, Wish};
use crate::prover::lemma::Lemma;
use crate::prover::logic::{Substitution, Symbol, Term};
use crate::prover::outline::{changes, pieces};
use crate::prover::paths::{Path, Step};
use crate::prover::plan::Attempt;
use crate::prover::reasoner::Purpose;

/// Closed forms build on each other. They are sought in this many passes.
const MAX_PASSES: usize = 5;

struct Induction<'a> {
    parts: Loop<'a>,
    entry: State,
    /// Taken once the head's symbols are made.
    mark: Mark,
    established: Vec<Formula>,
    /// The slot of each of `iteration.varying`.
    slots: Vec<usize>,
    iteration: Iteration,
    facts: Vec<Candidate>,
    /// The state at the head when the body was last executed.
    head: State,
}

impl Executor<'_> {
    /// Leaves the states that come out of the loop among the jumps.
    pub(super) fn summarise(&mut self, parts: Loop<'_>) -> Result<(), Abandoned> {
        let mut induction: Induction<'_> = self.start_induction(parts)?;
        let was_sketching: bool = std::mem::replace(&mut self.is_sketching, true);
        self.find_closed_forms(&mut induction)?;
        self.is_sketching = was_sketching;
        self.find_facts(&mut induction)?;
        self.note_lemma(&induction);
        self.leave(&induction);
        Ok(())
    }

    fn start_induction<'p>(&mut self, parts: Loop<'p>) -> Result<Induction<'p>, Abandoned> {
        let mut inside: Vec<Piece> =
            pieces(self.task.program, &[parts.invariants, parts.body, parts.step].concat());
        let mut tested: Vec<Piece> = vec![Piece::Cond(parts.cond)];
        while let Some(piece) = tested.pop() {
            inside.push(piece);
            piece.parts(self.task.program, &mut tested);
        }
        self.spend(inside.len() as u64 + self.names.in_use.len() as u64)?;
        let earlier: usize = self.names.in_use.len();
        let mut integer = |origin: Origin, name: &str| {
            self.names.symbol(&mut self.reasoner.terms, origin, number(name, Type::Int, None))
        };
        let counter: Term = integer(Origin::Counter(parts.head), "iterations");
        let bound: [Term; 2] = ["k", "j"].map(|name| integer(Origin::Index(parts.head), name));
        self.names.counters.insert(counter);
        let mut iteration = Iteration::new(parts.head, counter, bound);
        iteration.rigid.extend(&self.names.in_use[..earlier]);
        iteration.note_rigid_totals(self.terms());
        let mut slots: Vec<usize> = Vec::new();
        for (symbol, is_declared) in changes(self.task, &inside) {
            let mut changed: Vec<(usize, (Origin, Symbol))> =
                vec![(self.slot(symbol), self.describe(symbol))];
            if is_declared {
                changed.push((self.slot(symbol) + 1, self.describe_length(symbol)));
            }
            // Two parameters may be one array.
            changed.retain(|(slot, _)| !slots.contains(slot));
            for (slot, (origin, description)) in changed {
                let head: Term = self.names.symbol(&mut self.reasoner.terms, origin, description);
                iteration.varying.push(Varying::new(
                    head,
                    self.value(slot),
                    self.is_temporary(symbol, parts),
                ));
                slots.push(slot);
            }
        }
        let established: Vec<Formula> = self.established_at(parts.head, &slots);
        let entry: State = self.state.clone();
        Ok(Induction {
            parts,
            head: entry.clone(),
            entry,
            mark: self.mark(),
            established,
            slots,
            iteration,
            facts: Vec::new(),
        })
    }

    /// Whether nothing after the loop is likely to read the symbol.
    fn is_temporary(&self, id: SymbolId, parts: Loop<'_>) -> bool {
        let symbol = &self.task.program[self.frame.function][id];
        symbol.is_hidden
            || symbol.scope.is_some_and(|scope| scope.start >= self.task.program[parts.id].span.start)
    }

    /// Executes the body from a head where the current guesses hold, in place of any earlier execution.
    fn execute_body(&mut self, induction: &mut Induction<'_>) -> Result<(), Abandoned> {
        self.take_back(induction.mark);
        self.state = induction.entry.clone();
        let is_counted: Term = self.terms().at_most(Term::ZERO, induction.iteration.counter);
        self.assume(is_counted);
        for (slot, varying) in induction.slots.iter().zip(&induction.iteration.varying) {
            self.set(*slot, varying.current());
            let fits: Term = varying.fits(self.terms());
            self.assume(fits);
        }
        self.assume_established(&induction.established);
        for fact in &induction.facts {
            self.assume(fact.condition);
        }
        induction.head = self.state.clone();
        self.names.enter_body(induction.iteration.counter);
        let outcome: Result<(), Abandoned> = self.iterate(induction.parts, false);
        self.names.leave_body();
        outcome?;
        self.observe(induction);
        Ok(())
    }

    /// Tells the guessers what the body did.
    fn observe(&mut self, induction: &mut Induction<'_>) {
        let Induction { iteration, head, mark, slots, .. } = induction;
        let (terms, paths) = (&self.reasoner.terms, &self.reasoner.paths);
        for (slot, varying) in slots.iter().zip(&mut iteration.varying) {
            varying.next = if self.is_dead() { varying.current() } else { self.value(*slot) };
        }
        let steps: Vec<Step> = paths.steps_since(head.path, self.state.path);
        iteration.passed = steps.iter().flat_map(|step| terms.conjuncts(step.condition)).collect();
        iteration.branches = paths.branches_since(terms, head.path, self.state.path);
        iteration.indices = self.indices[mark.indices..].to_vec();
        iteration.goals.clear();
        for obligation in &self.findings.obligations[mark.obligations..] {
            iteration.goals.push((paths.branches_since(terms, head.path, obligation.path), obligation.goal));
        }
        for symbol in &self.names.in_use[mark.symbols..] {
            if self.names.streams.get(symbol) == Some(&iteration.counter) {
                iteration.rigid.insert(*symbol);
            }
        }
    }

    /// A closed form takes the place of its symbol, so the body is executed again with it.
    fn find_closed_forms(&mut self, induction: &mut Induction<'_>) -> Result<(), Abandoned> {
        self.execute_body(induction)?;
        for _ in 0..MAX_PASSES {
            if !guess::closed_forms(
                &mut self.reasoner.terms,
                &mut induction.iteration,
                self.attempt == Attempt::Totals,
            ) {
                break;
            }
            loop {
                self.reject_wrong_starts(induction);
                let claims: usize = self.reasoner.claims.len();
                self.execute_body(induction)?;
                if self.confirm_closed_forms(induction) {
                    break;
                }
                self.reasoner.claims.truncate(claims);
            }
        }
        Ok(())
    }

    fn reject_wrong_starts(&mut self, induction: &mut Induction<'_>) {
        let Iteration { counter, bound, varying, .. } = &mut induction.iteration;
        for varying in varying {
            while let Some(form) = varying.unconfirmed() {
                let first: Term = self.terms().replace(form, *counter, Term::ZERO);
                let goal: Term = self.terms().same(first, varying.entry, bound[1]);
                if self.reasoner.proves(induction.entry.path, goal, Purpose::Initiation(induction.parts.head))
                {
                    break;
                }
                varying.reject();
            }
        }
    }

    /// Whether the iteration kept them all. If not, the others were shown from a false premise.
    fn confirm_closed_forms(&mut self, induction: &mut Induction<'_>) -> bool {
        let Iteration { counter, bound, varying, .. } = &mut induction.iteration;
        let next_count: Term = self.terms().offset(*counter, 1);
        let mut are_all_kept: bool = true;
        for varying in varying.iter_mut() {
            let Some(form) = varying.unconfirmed() else { continue };
            let expected: Term = self.terms().replace(form, *counter, next_count);
            let goal: Term = self.terms().same(expected, varying.next, bound[1]);
            if !self.reasoner.proves(self.state.path, goal, Purpose::Preservation(induction.parts.head)) {
                varying.reject();
                are_all_kept = false;
            }
        }
        if are_all_kept {
            varying.iter_mut().for_each(Varying::confirm);
        }
        are_all_kept
    }

    /// Houdini's algorithm: assume all candidates, drop those that an iteration breaks, and repeat.
    fn find_facts(&mut self, induction: &mut Induction<'_>) -> Result<(), Abandoned> {
        let (head, guides) = (induction.parts.head, if self.is_sketching { None } else { Some(self.guides) });
        let values: Vec<Term> = self.scalars(&induction.head);
        if guides.is_some() {
            self.move_assertions_to_head(induction)?;
        }
        let mut at_entry: Substitution = induction.iteration.at_entry();
        for candidate in guess::facts(self.terms(), &induction.iteration, guides, &values) {
            let goal: Term = at_entry.apply(self.terms(), candidate.condition);
            // The body's own symbols stand for other values in each iteration, so no invariant may have them.
            if !induction.iteration.can_express(self.terms(), candidate.condition) {
                continue;
            }
            if self.reasoner.proves(induction.entry.path, goal, Purpose::Initiation(head)) {
                induction.facts.push(candidate);
            } else if candidate.is_wished {
                self.note_wish(induction.entry.path, goal);
            }
        }
        loop {
            let (claims, count): (usize, usize) = (self.reasoner.claims.len(), induction.facts.len());
            self.execute_body(induction)?;
            // A false polynomial makes every other query dear, so those are weeded out first.
            self.drop_broken_facts(induction, true);
            if induction.facts.len() == count {
                self.drop_broken_facts(induction, false);
            }
            if induction.facts.len() == count {
                return Ok(());
            }
            self.reasoner.claims.truncate(claims);
        }
    }

    /// Drops those of the polynomial facts, or of the others, that the iteration just executed does not keep.
    fn drop_broken_facts(&mut self, induction: &mut Induction<'_>, are_polynomial: bool) {
        let mut after: Substitution = induction.iteration.after_iteration(self.terms());
        let (back, purpose): (Path, Purpose) = (self.state.path, Purpose::Preservation(induction.parts.head));
        induction.facts.retain(|fact| {
            if self.terms().is_nonlinear(fact.condition) != are_polynomial {
                return true;
            }
            let goal: Term = after.apply(self.terms(), fact.condition);
            let is_kept: bool = self.reasoner.proves(back, goal, purpose);
            if !is_kept && fact.is_wished {
                let increment: Option<Term> = guess::increment(self.terms(), fact.condition, &mut after);
                self.note_wish(back, increment.unwrap_or(goal));
            }
            is_kept
        });
    }

    fn move_assertions_to_head(&mut self, induction: &mut Induction<'_>) -> Result<(), Abandoned> {
        for piece in pieces(self.task.program, induction.parts.body) {
            if let Piece::Stmt(id) = piece
                && let StmtKind::Assert(cond, check) = self.task.program[id].kind
                && self.is_open[check.index()]
                && self.is_simple(id)
            {
                self.state = induction.head.clone();
                induction.iteration.asserted.push(self.test(cond)?);
            }
        }
        Ok(())
    }

    fn note_wish(&mut self, path: Path, goal: Term) {
        let wishes: Vec<Wish> = Wish::all(self.reasoner, path, goal, &self.names.counters);
        self.findings.wishes.extend(wishes);
    }

    /// For each symbol of the current function, its value or its elements.
    fn scalars(&self, state: &State) -> Vec<Term> {
        self.frame.slots.iter().map(|slot| state.values[*slot]).collect()
    }

    fn note_lemma(&mut self, induction: &Induction<'_>) {
        let symbols = &self.task.program[self.frame.function].symbols;
        let length = |(symbol, slot): (&crate::program::Symbol, &usize)| {
            symbol.is_array.then(|| induction.head.values[slot + 1])
        };
        let mut closed_forms: Vec<SymbolId> = Vec::new();
        for (symbol, slot) in (0..).map(SymbolId).zip(self.frame.slots.iter()) {
            let position: Option<usize> = induction.slots.iter().position(|own| own == slot);
            if position.is_some_and(|position| induction.iteration.varying[position].is_solved()) {
                closed_forms.push(symbol);
            }
        }
        self.findings.lemmas.push(Lemma {
            head: induction.parts.head,
            path: induction.head.path,
            counter: induction.iteration.counter,
            values: self.scalars(&induction.head),
            lengths: symbols.iter().zip(self.frame.slots.iter()).map(length).collect(),
            closed_forms,
            facts: induction.facts.iter().map(|fact| fact.condition).collect(),
        });
    }

    /// Where a way out fixes the number of iterations, that number takes the counter's place.
    fn leave(&mut self, induction: &Induction<'_>) {
        let counter: Term = induction.iteration.counter;
        let exits = self.jumps.split_off(induction.mark.jumps);
        let is_only_exit: bool = exits.len() == 1;
        for (jump, state) in exits {
            self.state = state;
            let branches: Vec<Term> = self.reasoner.paths.branches_since(
                &self.reasoner.terms,
                induction.head.path,
                self.state.path,
            );
            for count in guess::counts(self.terms(), &induction.iteration, &branches) {
                let is_count: Term = self.terms().equal(counter, count);
                if self.reasoner.proves(self.state.path, is_count, Purpose::Simplification) {
                    self.assume(is_count);
                    self.replace_counter(counter, count);
                    if is_only_exit {
                        self.demote_branches(induction.head.path);
                    }
                    break;
                }
            }
            self.jump(jump);
        }
        self.state.path = Path::DEAD;
    }

    fn replace_counter(&mut self, counter: Term, count: Term) {
        for slot in 0..self.state.values.len() {
            let old: Term = self.value(slot);
            let mut new: Term = self.terms().replace(old, counter, count);
            if new != old {
                if self.terms().sort(new) != crate::prover::logic::Sort::Array {
                    new = self.reasoner.simplify(self.state.path, new);
                }
                self.set(slot, new);
            }
        }
    }

    /// Turns the branches since `start` into plain facts. That is right when no other way from there goes on.
    fn demote_branches(&mut self, start: Path) {
        let steps: Vec<Step> = self.reasoner.paths.steps_since(start, self.state.path);
        self.state.path = start;
        for step in steps {
            self.assume(step.condition);
        }
    }
}
