//! Formulas with names, so that each is written once.

use super::frame::{Frame, Slot};
use super::script::Script;
use super::term::{Sort, Term};
use crate::linear::{Formula, Var};

/// A condition on some variables of a layout.
#[derive(Debug, Clone)]
pub(super) struct Predicate {
    /// `true` and `false` stand for themselves.
    name: String,
    /// The variables that it speaks of, sorted.
    pub(super) vars: Vec<Var>,
}

impl Predicate {
    pub(super) fn truth(holds: bool) -> Self {
        Self { name: holds.to_string(), vars: Vec::new() }
    }

    pub(super) fn of(name: &str, formula: &Formula, frame: Frame<'_>, script: &mut Script) -> Self {
        let vars = formula.cases.iter().flatten().flat_map(|fact| fact.form().vars()).collect();
        Self::define(name, vars, &Term::formula(formula, &|var| parameter(frame, var)), frame, script)
    }

    /// `body` speaks of `vars` through [`parameter`].
    pub(super) fn define(
        name: &str,
        mut vars: Vec<Var>,
        body: &Term,
        frame: Frame<'_>,
        script: &mut Script,
    ) -> Self {
        if body.is(true) || body.is(false) {
            return Self::truth(body.is(true));
        }
        vars.sort();
        vars.dedup();
        let name: String = script.predicate_name(name);
        let parameters: Vec<_> =
            vars.iter().map(|var| format!("({} {})", parameter(frame, *var), Sort::from(*var))).collect();
        script.line(format_args!("(define-fun {name} ({}) Bool\n  {body})", parameters.join(" ")));
        Self { name, vars }
    }

    pub(super) fn apply(&self, value: impl FnMut(Var) -> Term) -> Term {
        let arguments: Vec<_> = self.vars.iter().copied().map(value).collect();
        Term::apply(&self.name, &arguments, Sort::Bool)
    }
}

/// How the body of a predicate names `var`.
pub(super) fn parameter(frame: Frame<'_>, var: Var) -> Term {
    frame.constant(Slot::Number(var))
}
