//! An invariant as a union of closed octagons, from which the page reads off the shadow on any two
//! variables without closing anything itself.

use std::ops::Bound;

use serde::Serialize;

use crate::analysis::Invariant;
use crate::domain::Octagon;
use crate::linear::{Constraint, Linear, Var};
use crate::number::Number;

/// A disjunction that would make more pieces than this is replaced by its hull.
const MAX_PIECES: usize = 8;

#[derive(Serialize, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    /// None is empty.
    pieces: Vec<Piece>,
    /// Whether the invariant may rule out points of the pieces.
    says_more: bool,
}

/// Index `2k` is the variable at position `k`, and `2k + 1` its opposite. An upper bound is a number,
/// after `<` if it is strict, or nothing if there is none.
#[derive(Serialize, PartialEq, Eq, Hash)]
struct Piece {
    bounds: Vec<String>,
    /// Two indices in order and the bound on their sum, where `bounds` do not imply it.
    sums: Vec<(usize, usize, String)>,
}

impl Shape {
    pub(super) fn new(invariant: &Invariant<'_>, vars: &[Var]) -> Self {
        let mut says_more: bool = !invariant.extras.is_empty() || invariant.is_abridged;
        let mut octagons = vec![restricted(&Octagon::new(), &invariant.facts, &mut says_more)];
        for disjunction in &invariant.disjunctions {
            let is_split = octagons.len() * disjunction.cases.len() <= MAX_PIECES;
            says_more |= !is_split;
            for octagon in std::mem::take(&mut octagons) {
                let cases = disjunction.cases.iter().map(|case| restricted(&octagon, case, &mut says_more));
                if is_split {
                    octagons.extend(cases.filter(|case| !case.is_empty()));
                } else {
                    octagons.extend(cases.reduce(|hull, case| hull.join(&case)));
                }
            }
        }
        octagons.retain(|octagon| !octagon.is_empty());
        Self { pieces: octagons.iter().map(|octagon| Piece::new(octagon, vars)).collect(), says_more }
    }
}

fn restricted(octagon: &Octagon, facts: &[Constraint], says_more: &mut bool) -> Octagon {
    let mut octagon = octagon.clone();
    for fact in facts {
        octagon.assume(fact);
    }
    // What an octagon makes of such a fact depends on the bounds it has, so it gets a second turn.
    for fact in facts {
        if !octagon.entails(fact) {
            octagon.assume(fact);
            *says_more = true;
        }
    }
    octagon
}

impl Piece {
    fn new(octagon: &Octagon, vars: &[Var]) -> Self {
        let forms: Vec<Linear> = vars.iter().flat_map(|var| var.both_signs().map(Linear::from)).collect();
        let upper = |form: Linear| octagon.bounds(form).upper();
        let bounds: Vec<_> = forms.iter().cloned().map(upper).collect();
        let mut sums = Vec::new();
        for v in 0..forms.len() {
            for u in 0..v - v % 2 {
                let sum = upper(&forms[u] + &forms[v]);
                if sum != plus(&bounds[u], &bounds[v]) {
                    sums.push((u, v, text(&sum)));
                }
            }
        }
        Self { bounds: bounds.iter().map(text).collect(), sums }
    }
}

fn plus(a: &Bound<Number>, b: &Bound<Number>) -> Bound<Number> {
    use Bound::{Excluded, Included, Unbounded};
    match (a, b) {
        (Unbounded, _) | (_, Unbounded) => Unbounded,
        (Included(a), Included(b)) => Included(a + b),
        (Included(a) | Excluded(a), Included(b) | Excluded(b)) => Excluded(a + b),
    }
}

fn text(bound: &Bound<Number>) -> String {
    let digits = |value: &Number| value.to_decimal().unwrap_or_else(|| value.to_string());
    match bound {
        Bound::Included(value) => digits(value),
        Bound::Excluded(value) => format!("<{}", digits(value)),
        Bound::Unbounded => String::new(),
    }
}
