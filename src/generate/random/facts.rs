//! Conditions known to hold at the place being written.

use std::fmt;

const MAX_FACTS: usize = 10;

/// A comparison without effects, or a disjunction that ends in one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Fact {
    /// Any disjuncts before the comparison, each followed by `||`.
    alternatives: String,
    left: String,
    comparison: &'static str,
    right: String,
}

impl Fact {
    pub(super) fn new(left: impl fmt::Display, comparison: &'static str, right: impl fmt::Display) -> Self {
        Self { alternatives: String::new(), left: left.to_string(), comparison, right: right.to_string() }
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        Self { alternatives: format!("{self} || {}", other.alternatives), ..other.clone() }
    }

    /// For a single comparison.
    pub(super) fn negated(&self) -> Self {
        let comparison = match self.comparison {
            "==" => "!=",
            "!=" => "==",
            "<" => ">=",
            "<=" => ">",
            ">" => "<=",
            _ => "<",
        };
        Self { comparison, ..self.clone() }
    }

    /// A slightly stronger or different claim, which is likely to be false in some runs only.
    pub(super) fn overstated(&self) -> Self {
        let (comparison, shift) = match self.comparison {
            "<=" | "!=" => ("<", ""),
            ">=" => (">", ""),
            "<" => ("<", " - 1"),
            ">" => (">", " + 1"),
            _ => ("==", " + 1"),
        };
        Self { comparison, right: format!("{}{shift}", self.right), ..self.clone() }
    }

    fn is_comparison(&self) -> bool {
        self.alternatives.is_empty()
    }

    fn mentions(&self, name: &str) -> bool {
        [&self.alternatives, &self.left, &self.right].into_iter().any(|text| mentions(text, name))
    }
}

pub(super) fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| word == name)
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {} {}", self.alternatives, self.left, self.comparison, self.right)
    }
}

/// The latest few facts, oldest first.
#[derive(Debug, Clone, Default)]
pub(super) struct Facts(Vec<Fact>);

impl Facts {
    pub(super) fn all(&self) -> &[Fact] {
        &self.0
    }

    pub(super) fn take(&mut self) -> Vec<Fact> {
        std::mem::take(&mut self.0)
    }

    pub(super) fn learn(&mut self, fact: Fact) {
        if self.0.len() == MAX_FACTS {
            self.0.remove(0);
        }
        self.0.push(fact);
    }

    pub(super) fn forget(&mut self, name: &str) {
        self.0.retain(|fact| !fact.mentions(name));
    }

    /// Restates the facts about a variable after `amount` was added to it.
    pub(super) fn shift(&mut self, name: &str, amount: i32) {
        self.0.retain_mut(|fact| {
            if fact.left == name && fact.is_comparison() && !mentions(&fact.right, name) {
                fact.right += &offset(amount);
                return true;
            }
            !fact.mentions(name)
        });
    }

    /// Keeps what holds on both sides, and one disjunction of what does not.
    pub(super) fn join(&mut self, other: &Self) {
        let own = |one: &Self, rest: &Self| {
            one.0.iter().rev().find(|fact| fact.is_comparison() && !rest.0.contains(fact)).cloned()
        };
        let either = own(other, self)
            .zip(own(self, other))
            .filter(|(first, second)| first.negated() != *second)
            .map(|(first, second)| first.or(&second));
        self.0.retain(|fact| other.0.contains(fact));
        if let Some(either) = either {
            self.learn(either);
        }
    }
}

/// ` + 3`, ` - 3` or nothing.
pub(super) fn offset(amount: i32) -> String {
    match amount {
        0 => String::new(),
        1.. => format!(" + {amount}"),
        _ => format!(" - {}", -amount),
    }
}
