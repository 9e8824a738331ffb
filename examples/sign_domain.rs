//! A domain of your own in the engine: `cargo run --example sign_domain`.

use std::collections::BTreeMap;
use std::ops::Bound::{self, Excluded, Included};

use sparse_octagons::{
    Constraint, Domain, Format, Interval, Linear, Number, Options, Presentation, Relation, Source,
    Thresholds, Var, analyze_with,
};

/// Which of -1, 0 and 1 a variable's sign can be, without gaps.
type SignRange = (i32, i32);
const ANY: SignRange = (-1, 1);

/// The rule of signs. A variable that is missing can have any sign.
#[derive(Clone, Default)]
struct Signs {
    is_empty: bool,
    known: BTreeMap<Var, SignRange>,
}

fn signs_in(range: &Interval) -> SignRange {
    let sign_at = |end: Bound<Number>, if_open_at_zero: i32| match end {
        Excluded(end) if end == Number::ZERO => if_open_at_zero,
        Included(end) | Excluded(end) => end.cmp(&Number::ZERO) as i32,
        _ => -if_open_at_zero,
    };
    (sign_at(range.lower(), 1), sign_at(range.upper(), -1))
}

impl Signs {
    fn of(&self, var: Var) -> SignRange {
        self.known.get(&var).copied().unwrap_or(ANY)
    }

    fn range_of(&self, var: Var) -> Interval {
        let step = i32::from(var.is_integer());
        match self.of(var) {
            (0, 0) => Interval::ZERO,
            (lowest @ 0..=1, _) => Interval::at_least(lowest * step),
            (_, highest @ -1..=0) => Interval::at_most(highest * step),
            _ => Interval::ALL,
        }
    }
}

fn exactly(value: &Number) -> Interval {
    Interval::between(value.clone(), value.clone())
}

impl Domain for Signs {
    // There are finitely many signs, so joining is enough to make a loop's iteration end.
    type Iterate = Self;

    fn is_empty(&self) -> bool {
        self.is_empty
    }

    fn is_included_in(&self, other: &Self) -> bool {
        let is_within = |(var, (lowest, highest)): (&Var, &SignRange)| {
            *lowest <= self.of(*var).0 && self.of(*var).1 <= *highest
        };
        self.is_empty || !other.is_empty && other.known.iter().all(is_within)
    }

    fn join(&self, other: &Self) -> Self {
        if self.is_empty || other.is_empty {
            return if self.is_empty { other.clone() } else { self.clone() };
        }
        let hull = |(var, own): (&Var, &SignRange)| {
            (*var, (own.0.min(other.of(*var).0), own.1.max(other.of(*var).1)))
        };
        Self { is_empty: false, known: self.known.iter().map(hull).collect() }
    }

    fn widen(iterate: &mut Self, next: &Self, _: &Thresholds) -> Option<Self> {
        if next.is_included_in(iterate) {
            return None;
        }
        *iterate = iterate.join(next);
        Some(iterate.clone())
    }

    fn assume(&mut self, constraint: &Constraint) {
        let form = constraint.form();
        let allowed = match constraint.relation() {
            Relation::Equal => Interval::ZERO,
            Relation::AtMost | Relation::Below => Interval::at_most(0),
            Relation::NotEqual => {
                self.is_empty |= self.bounds(form) == Interval::ZERO;
                return;
            }
            _ => return,
        };
        self.is_empty |= !(&self.bounds(form) - &allowed).contains(&Number::ZERO);
        for (var, factor) in form.terms() {
            let term = &allowed - &self.bounds(&(form - *var * factor.clone()));
            let (lowest, highest) = signs_in(&(&term * &exactly(factor)));
            let own: SignRange = self.of(*var);
            self.known.insert(*var, (own.0.max(lowest), own.1.min(highest)));
        }
    }

    fn forget(&mut self, var: Var) {
        self.known.remove(&var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        self.known.insert(var, signs_in(&(&self.bounds(form) + spread)));
    }

    fn bounds(&self, form: &Linear) -> Interval {
        let terms = form.terms().iter().map(|(var, factor)| &self.range_of(*var) * &exactly(factor));
        terms.fold(exactly(form.constant()), |sum, term| &sum + &term)
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        let describe = |var: &Var| match self.of(*var) {
            (0, 0) => Some(var.equals(0)),
            (0, _) => Some(var.at_least(0)),
            (1, _) => Some(var.above(0)),
            (_, 0) => Some(var.at_most(0)),
            (_, -1) => Some(var.below(0)),
            _ => None,
        };
        if self.is_empty {
            vec![Constraint::constant(false)]
        } else {
            vars.iter().filter_map(describe).collect()
        }
    }
}

const FACTORIAL: &str = "\
product = 1;
for (factor = 1; *; factor++) {
    product *= factor;
}
assert product > 0;
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let report = analyze_with::<Signs>(&Source::new("factorial.while", FACTORIAL), &Options::new())?;
    report.write(std::io::stdout(), &Presentation::new(Format::Annotated))?;
    assert!(report.is_proved());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
    let wrong = Source::new("wrong.while", FACTORIAL.replace("factor = 1", "factor = 0"));
    assert!(!analyze_with::<Signs>(&wrong, &Options::new()).unwrap().is_proved());
}
