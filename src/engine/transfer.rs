//! What an action does to a state of any domain.

use crate::cfg::{Action, Arithmetic};
use crate::domain::{Domain, compute};
use crate::number::Interval;

pub(crate) fn transfer<D: Domain>(state: &mut D, action: &Action) {
    match action {
        Action::Assume(constraint, _) => state.assume(constraint),
        Action::Assign(var, form, spread) => {
            state.assign_within(*var, form, spread.as_deref().unwrap_or(&Interval::ZERO))
        }
        Action::Forget(var) => state.forget(*var),
        Action::Compute(arithmetic) => {
            let Arithmetic { result, operation, left, right } = &**arithmetic;
            compute(state, *result, *operation, left, right);
        }
        Action::Call(_) | Action::Pass(_) | Action::Fail(_) => {}
    }
}
