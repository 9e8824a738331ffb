//! Variables by name, or by any other key of the client's.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::hash::Hash;

use super::text::write_form;
use super::{Constraint, Linear, Var};

/// Gives each key a variable of its own, and shows states in terms of the keys.
///
/// Variables are numbered in the order in which their keys first come. Use one table for all the states
/// that meet in an operation.
///
/// ```
/// use sparse_octagons::{Names, Octagon};
///
/// let mut names = Names::new();
/// let (count, time) = (names.int("count")?, names.real("time")?);
/// assert_eq!(names.get("count"), Some(count));
///
/// let state = Octagon::from_iter([count.below(time)]);
/// assert_eq!(names.show(&state).to_string(), "count < time");
/// # Ok::<(), sparse_octagons::TypeClashError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Names<K = String> {
    vars: HashMap<K, Var>,
    /// Each variable with its key, at the variable's index.
    keys: Vec<(Var, K)>,
}

/// One key was asked for both as an integer and as a real.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the key already names {0}, which has another type")]
#[non_exhaustive]
pub struct TypeClashError(pub Var);

impl<K> Default for Names<K> {
    fn default() -> Self {
        Self { vars: HashMap::new(), keys: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash> Names<K> {
    /// A table without keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// The integer variable of `key`, which is made if the key is new.
    ///
    /// # Errors
    /// If the key names a real.
    pub fn int(&mut self, key: K) -> Result<Var, TypeClashError> {
        self.declare(key, Var::int)
    }

    /// The real variable of `key`, which is made if the key is new.
    ///
    /// # Errors
    /// If the key names an integer.
    pub fn real(&mut self, key: K) -> Result<Var, TypeClashError> {
        self.declare(key, Var::real)
    }

    fn declare(&mut self, key: K, with_index: fn(u32) -> Var) -> Result<Var, TypeClashError> {
        let new: Var = with_index(u32::try_from(self.keys.len()).expect("memory ends before indices do"));
        match self.get(&key) {
            Some(old) if old.is_integer() == new.is_integer() => Ok(old),
            Some(old) => Err(TypeClashError(old)),
            None => {
                self.vars.insert(key.clone(), new);
                self.keys.push((new, key));
                Ok(new)
            }
        }
    }

    /// The variable of `key`, if it has one.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<Var>
    where
        K: Borrow<Q>,
    {
        self.vars.get(key).copied()
    }

    /// The key of `var`, if this table made it.
    pub fn key(&self, var: Var) -> Option<&K> {
        let (made, key) = self.keys.get(var.index() as usize)?;
        if *made == var { Some(key) } else { None }
    }

    /// The variables and their keys, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (Var, &K)> {
        self.keys.iter().map(|(var, key)| (*var, key))
    }

    /// Shows a variable, a form, a constraint or a state. A variable without a key looks as usual.
    pub fn show<'a>(&'a self, subject: &'a impl Show) -> impl Display + 'a
    where
        K: Display,
    {
        Shown { names: self, subject }
    }
}

struct Shown<'a, K, T> {
    names: &'a Names<K>,
    subject: &'a T,
}

impl<K: Clone + Eq + Hash + Display, T: Show> Display for Shown<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.subject.write_with(f, &|var| match self.names.key(var) {
            Some(key) => key.to_string(),
            None => var.to_string(),
        })
    }
}

/// What [`Names::show`] can show.
pub trait Show {
    /// Like [`Display::fmt`], with the given name for each variable.
    fn write_with(&self, f: &mut fmt::Formatter<'_>, name: &dyn Fn(Var) -> String) -> fmt::Result;
}

impl Show for Var {
    fn write_with(&self, f: &mut fmt::Formatter<'_>, name: &dyn Fn(Var) -> String) -> fmt::Result {
        f.write_str(&name(*self))
    }
}

impl Show for Linear {
    fn write_with(&self, f: &mut fmt::Formatter<'_>, name: &dyn Fn(Var) -> String) -> fmt::Result {
        write_form(f, self, &name)
    }
}

impl Show for Constraint {
    fn write_with(&self, f: &mut fmt::Formatter<'_>, name: &dyn Fn(Var) -> String) -> fmt::Result {
        self.display_with(name).fmt(f)
    }
}
