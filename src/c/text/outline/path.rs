//! The memory that an assignment or an argument may reach.

/// Variables are numbered in the order of their declarations.
pub(super) type VariableId = usize;

/// Memory that is reached from a variable.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path<'tree> {
    pub(super) root: VariableId,
    pub(super) steps: Vec<Step<'tree>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step<'tree> {
    /// Just what a pointer points to.
    Target,
    /// Any element.
    Elements,
    Field(&'tree str),
}

/// What an argument lets the callee reach.
pub(super) enum Argument<'tree> {
    /// It is `&path`.
    Address(Path<'tree>),
    /// It is the value of the path, perhaps with something added.
    Value {
        path: Path<'tree>,
        is_moved: bool,
    },
    /// It is a constant or a string.
    Literal,
    Unknown,
}

impl<'tree> Argument<'tree> {
    /// The path of `*argument`.
    pub(super) fn target(&self) -> Option<Path<'tree>> {
        match self {
            Self::Address(path) => Some(path.clone()),
            Self::Value { path, is_moved: false } if path.steps.is_empty() => Some(path.with(Step::Target)),
            _ => self.elements(),
        }
    }

    /// The path of `argument[i]`, for any `i`.
    pub(super) fn elements(&self) -> Option<Path<'tree>> {
        match self {
            Self::Address(path) if path.steps.last() == Some(&Step::Target) => {
                Some(Path { root: path.root, steps: vec![Step::Elements] })
            }
            Self::Address(path) => Some(path.clone()),
            Self::Value { path, .. } => Some(path.with(Step::Elements)),
            Self::Literal | Self::Unknown => None,
        }
    }
}

impl<'tree> Path<'tree> {
    fn with(&self, step: Step<'tree>) -> Self {
        Self { root: self.root, steps: [&self.steps[..], &[step]].concat() }
    }
}
