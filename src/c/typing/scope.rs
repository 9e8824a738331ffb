//! What each name means, and what else is known at one place in a function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Typing;
use crate::c::tree::{Block, LabelId, RoutineId, Stmt, StmtKind};
use crate::c::types::{Integer, ObjectId, Type};
use crate::program::Span;

#[derive(Debug, Clone)]
pub(super) enum Meaning {
    Object(ObjectId),
    /// By its position among the globals. It becomes an object when it is first used.
    Global(usize),
    Function,
    Enumerator(i128, Integer),
    Type(Type),
    /// A name whose declaration is not understood, which matters only if it is used.
    Refused(&'static str),
}

/// The tags of structs, unions and enums do not clash with other names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name<'u> {
    Ordinary(&'u str),
    Tag(&'u str),
}

#[derive(Default)]
pub(super) struct Names<'u> {
    /// Each meaning comes with its position in `bound`. The last one is in force.
    meanings: FxHashMap<Name<'u>, Vec<(usize, Meaning)>>,
    bound: Vec<Name<'u>>,
}

impl<'u> Names<'u> {
    pub(super) fn get(&self, name: Name<'u>) -> Option<&Meaning> {
        self.since(0, name)
    }

    fn since(&self, first: usize, name: Name<'u>) -> Option<&Meaning> {
        let (position, meaning) = self.meanings.get(&name)?.last()?;
        (*position >= first).then_some(meaning)
    }

    pub(super) fn bind(&mut self, name: Name<'u>, meaning: Meaning) {
        self.meanings.entry(name).or_default().push((self.bound.len(), meaning));
        self.bound.push(name);
    }
}

/// A block, a `for` statement or a parameter list.
#[derive(Clone, Copy)]
struct Scope {
    first_name: usize,
    end: u32,
    visible_before: Option<ObjectId>,
}

/// A label that the user names.
pub(super) struct NamedLabel {
    pub(super) label: LabelId,
    pub(super) first_mention: Span,
    pub(super) is_defined: bool,
}

/// The labels found so far in the body of a `switch`.
#[derive(Default)]
pub(super) struct Cases {
    /// The lowest and the highest value that lead to each label.
    pub(super) ranges: Vec<(i128, i128, LabelId)>,
    /// The lowest value of each range, to find one that is repeated.
    pub(super) lowest: FxHashSet<i128>,
    pub(super) default: Option<LabelId>,
}

/// The state of reading one function.
pub(super) struct Frame<'u> {
    pub(super) routine: RoutineId,
    names: Names<'u>,
    scopes: Vec<Scope>,
    /// The latest automatic variable in scope.
    pub(super) visible: Option<ObjectId>,
    pub(super) named_labels: FxHashMap<&'u str, NamedLabel>,
    pub(super) break_label: Option<LabelId>,
    pub(super) continue_label: Option<LabelId>,
    pub(super) switches: Vec<Cases>,
    /// The variables that have their values when the function starts.
    pub(super) parameters: Vec<ObjectId>,
    /// The statements that save values at its start for ACSL clauses.
    pub(super) on_entry: Block,
    /// Where `return` goes, if there are clauses to check first.
    pub(super) exit: Option<LabelId>,
    /// The result type as the user wrote it, and the hidden variable that `return` assigns, if any.
    pub(super) result: Type,
    pub(super) result_slot: Option<ObjectId>,
    /// The statements that evaluate the lengths of arrays in the types just read.
    pub(super) measures: Block,
    /// Whether only the type of an expression is wanted, as under `sizeof`.
    pub(super) is_unevaluated: bool,
    /// Whether a prototype is being read, where lengths mean nothing.
    pub(super) is_in_prototype: bool,
    /// Whether the first or third part of a `for` is being read, which no jump may leave.
    pub(super) is_in_header: bool,
    /// Whether an ACSL clause is being read, in which integers are mathematical.
    pub(super) is_in_hint: bool,
}

impl Frame<'_> {
    pub(super) fn new(routine: RoutineId) -> Self {
        Self {
            routine,
            names: Names::default(),
            scopes: Vec::new(),
            visible: None,
            named_labels: FxHashMap::default(),
            break_label: None,
            continue_label: None,
            switches: Vec::new(),
            parameters: Vec::new(),
            on_entry: Block::new(),
            exit: None,
            result: Type::VOID,
            result_slot: None,
            measures: Block::new(),
            is_unevaluated: false,
            is_in_prototype: false,
            is_in_header: false,
            is_in_hint: false,
        }
    }
}

impl<'u> Typing<'u> {
    pub(super) fn is_at_file_scope(&self) -> bool {
        self.frame.scopes.is_empty()
    }

    pub(super) fn meaning(&self, name: Name<'u>) -> Option<&Meaning> {
        self.frame.names.get(name).or_else(|| self.file_scope.get(name))
    }

    /// The meaning that the innermost scope itself gives the name.
    pub(super) fn own_meaning(&self, name: Name<'u>) -> Option<&Meaning> {
        match self.frame.scopes.last() {
            Some(scope) => self.frame.names.since(scope.first_name, name),
            None => self.file_scope.get(name),
        }
    }

    pub(super) fn bind(&mut self, name: Name<'u>, meaning: Meaning) {
        if self.is_at_file_scope() {
            self.file_scope.bind(name, meaning);
        } else {
            self.frame.names.bind(name, meaning);
        }
    }

    /// Call it before the name is bound anew in a function.
    pub(super) fn note_hiding(&mut self, name: &'u str, scope: Option<Span>) {
        let is_variable: bool =
            matches!(self.meaning(Name::Ordinary(name)), Some(Meaning::Object(_) | Meaning::Global(_)));
        if is_variable && !self.is_at_file_scope() {
            self.tree.routines[self.frame.routine.0].hiding.push((name.to_owned(), scope));
        }
    }

    /// Runs `read` in a new scope, which ends at the offset `end`.
    pub(super) fn scoped<T>(&mut self, end: u32, read: impl FnOnce(&mut Self) -> T) -> T {
        let first_name: usize = self.frame.names.bound.len();
        let scope = Scope { first_name, end, visible_before: self.frame.visible };
        self.frame.scopes.push(scope);
        let result: T = read(self);
        self.frame.scopes.pop();
        self.frame.visible = scope.visible_before;
        let names: &mut Names<'u> = &mut self.frame.names;
        for name in names.bound.drain(first_name..) {
            names.meanings.entry(name).or_default().pop();
        }
        result
    }

    /// From the offset `start` to the end of the innermost scope.
    pub(super) fn rest_of_scope(&self, start: u32) -> Option<Span> {
        self.frame.scopes.last().map(|scope| Span { start, end: scope.end.max(start) })
    }

    /// A label that has the variables now in scope.
    pub(super) fn add_label(&mut self) -> LabelId {
        let labels: &mut Vec<Option<ObjectId>> = &mut self.tree.routines[self.frame.routine.0].labels;
        labels.push(self.frame.visible);
        LabelId(labels.len() - 1)
    }

    pub(super) fn goto(&self, span: Span, label: LabelId) -> Stmt {
        Stmt::made_up(span, StmtKind::Goto { label, visible: self.frame.visible })
    }
}
