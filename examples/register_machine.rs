//! An analysis of another language, built on octagons alone: `cargo run --example register_machine`.
//!
//! It shows that a program for a machine with jumps never loads from outside its buffer.

use std::collections::BTreeSet;

use sparse_octagons::{Linear, Octagon, Thresholds, Var, Widening};

enum Instruction {
    Set(Var, Linear),
    JumpIfAtLeast(Var, Var, usize),
    Jump(usize),
    /// Reads the buffer at this offset.
    Load(Var),
}

const LENGTH: Var = Var::int(0);
const FRONT: Var = Var::int(1);
const BACK: Var = Var::int(2);

/// Compares a buffer's two ends, moving inward.
fn palindrome() -> Vec<Instruction> {
    use Instruction::*;
    vec![
        Set(FRONT, 0.into()),
        Set(BACK, LENGTH - 1),
        JumpIfAtLeast(FRONT, BACK, 8),
        Load(FRONT),
        Load(BACK),
        Set(FRONT, FRONT + 1),
        Set(BACK, BACK - 1),
        Jump(2),
    ]
}

/// Where control goes from address `at`, and in what state.
fn successors(instruction: &Instruction, at: usize, mut state: Octagon) -> Vec<(usize, Octagon)> {
    match instruction {
        Instruction::Set(register, value) => state.assign(*register, value),
        Instruction::Load(_) => {}
        Instruction::Jump(target) => return vec![(*target, state)],
        Instruction::JumpIfAtLeast(a, b, target) => {
            let mut taken = state.clone();
            taken.assume(a.at_least(*b));
            state.assume(a.below(*b));
            return vec![(*target, taken), (at + 1, state)];
        }
    }
    vec![(at + 1, state)]
}

/// What holds before each instruction, and at the end.
fn invariants(program: &[Instruction]) -> Vec<Octagon> {
    let mut states = vec![Octagon::empty(); program.len() + 1];
    states[0] = Octagon::from_iter([LENGTH.at_least(0)]);

    // Every cycle has a backward jump, so widening at their targets is enough to make this end.
    let mut widenings: Vec<Option<Widening>> = vec![None; states.len()];
    let mut pending = BTreeSet::from([0]);
    while let Some(at) = pending.pop_first().filter(|at| *at < program.len()) {
        for (next, state) in successors(&program[at], at, states[at].clone()) {
            if next <= at {
                widenings[next].get_or_insert_with(|| states[next].clone().into());
            }
            let grown = match &mut widenings[next] {
                Some(widening) => widening.widen(&state, &Thresholds::new()),
                None if state <= states[next] => None,
                None => Some(states[next].join(&state)),
            };
            if let Some(grown) = grown {
                states[next] = grown;
                pending.insert(next);
            }
        }
    }
    states
}

fn main() {
    let program = palindrome();
    for (at, (instruction, state)) in program.iter().zip(invariants(&program)).enumerate() {
        println!("{at}: {state}");
        if let Instruction::Load(offset) = instruction {
            assert!(
                !state.is_empty() && state.entails(offset.at_least(0)) && state.entails(offset.below(LENGTH))
            );
            println!("   this load is safe");
        }
    }
}

#[test]
fn runs() {
    main();
}
