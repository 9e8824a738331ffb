//! Resolves names and types, turning the parser's tree into a [`Tree`].
//!
//! File scope is read first, and forgivingly, since headers declare much that no program uses. The body of
//! a function and the initialiser of a global are read only once the entry is found to reach them.

mod bytes;
mod calls;
mod declarations;
mod declarators;
mod entry;
mod expressions;
mod fold;
mod functions;
mod hints;
mod initialisers;
mod library;
mod literals;
mod operands;
mod operators;
mod scope;
mod specifiers;
mod statements;
mod structs;

use lang_c::ast;
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use self::declarations::Global;
use self::functions::Callable;
use self::scope::{Frame, Names};
use super::refusal::Outcome;
use super::settings::DataModel;
use super::text::Unit;
use super::tree::{Block, Content, Duration, Expr, Object, Place, PlaceKind, RoutineId, Stmt, Tree};
use super::types::{ObjectId, Type, Types};
use crate::limits::MAX_NESTING;
use crate::program::{Capped, Exceeded, Span};

struct Typing<'u> {
    unit: &'u Unit,
    tree: Tree,
    warnings: &'u mut Capped,
    file_scope: Names<'u>,
    globals: Vec<Global<'u>>,
    functions: FxHashMap<&'u str, Callable<'u>>,
    /// The functions that are called and whose bodies are yet to be read.
    unread: Vec<&'u str>,
    /// The functions without a body that have had their warning.
    unknown: FxHashSet<&'u str>,
    /// Where the ACSL clauses start that have had their warning.
    ignored_hints: FxHashSet<u32>,
    /// The objects that an expression has named so far.
    named: FxHashSet<ObjectId>,
    /// Declares and initialises the objects of static duration.
    setup: Block,
    frame: Frame<'u>,
    depth: usize,
}

pub(super) fn resolve<'u>(
    unit: &'u Unit,
    model: DataModel,
    entry: &str,
    warnings: &'u mut Capped,
) -> Outcome<Tree> {
    let mut typing = Typing {
        unit,
        tree: Tree { types: Types { model, structs: Vec::new() }, objects: Vec::new(), routines: Vec::new() },
        warnings,
        file_scope: Names::default(),
        globals: Vec::new(),
        functions: FxHashMap::default(),
        unread: Vec::new(),
        unknown: FxHashSet::default(),
        ignored_hints: FxHashSet::default(),
        named: FxHashSet::default(),
        setup: Block::new(),
        frame: Frame::new(RoutineId::START),
        depth: 0,
    };
    typing.add_routine("", Span::default(), Type::VOID);
    for external in &unit.tree.0 {
        match &external.node {
            ast::ExternalDeclaration::Declaration(declaration) => typing.file_declaration(declaration)?,
            ast::ExternalDeclaration::FunctionDefinition(definition) => typing.define(definition)?,
            ast::ExternalDeclaration::StaticAssert(assertion) => typing.static_assertion(assertion)?,
        }
    }
    let call: Block = typing.call_entry(entry)?;
    while let Some(name) = typing.unread.pop() {
        typing.read_body(name)?;
    }
    typing.warn_of_unreached_assertions(entry);
    typing.setup.extend(call);
    typing.tree.routines[RoutineId::START.0].body = typing.setup;
    Ok(typing.tree)
}

impl Typing<'_> {
    fn span<T>(&self, node: &Node<T>) -> Span {
        self.unit.span(node.span)
    }

    /// Runs `read` one level further down the tree, from the node at `span`.
    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth == MAX_NESTING {
            return Err(Exceeded::Nesting(span).into());
        }
        self.depth += 1;
        let result: Outcome<T> = read(self);
        self.depth -= 1;
        result
    }

    fn add_object(&mut self, name: Option<&str>, ty: Type, duration: Duration) -> ObjectId {
        let (name, owner) = (name.map(str::to_owned), self.frame.routine);
        self.tree.objects.push(Object { name, ty, duration, owner, scope: None, previous: None });
        ObjectId(self.tree.objects.len() - 1)
    }

    fn variable(&self, span: Span, object: ObjectId) -> Place {
        Place { span, ty: self.tree[object].ty.clone(), kind: PlaceKind::Variable(object) }
    }

    /// Evaluates `value` in `block`, and gives the hidden variable that then holds it.
    fn temporary(&mut self, value: Expr, block: &mut Block) -> Place {
        let span: Span = value.span;
        let object: ObjectId = self.add_object(None, value.ty.clone(), Duration::Automatic);
        if value.ty.is_struct() {
            block.push(Stmt::declare(span, object, Content::Zero));
            block.push(Stmt::evaluate(self.variable(span, object).assign(value)));
        } else {
            block.push(Stmt::declare(span, object, Content::Value(value)));
        }
        self.variable(span, object)
    }

    /// Evaluates `value` in `block`, and gives an expression for it that can be repeated.
    fn saved(&mut self, value: Expr, block: &mut Block) -> Expr {
        if value.value().is_some() { value } else { self.temporary(value, block).read() }
    }
}
