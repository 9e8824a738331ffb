//! The call that starts the program.

use std::rc::Rc;

use lang_c::ast;
use lang_c::span::Node;
use lang_c::visit::{self, Visit};

use super::Typing;
use super::declarators::parameter_names;
use super::functions::{Callable, Definition};
use super::library::{arbitrary, between, is_assert_function, is_error_function};
use crate::c::refusal::{Outcome, refused};
use crate::c::text::HintKind;
use crate::c::tree::{Block, Content, Duration, Expr, ExprKind, Place, PlaceKind, Stmt};
use crate::c::types::{Integer, Kind, ObjectId, Signature, Type};
use crate::program::{Diagnostic, Rejection, Span, quote};

impl<'u> Typing<'u> {
    /// Calls the entry with arbitrary arguments.
    pub(super) fn call_entry(&mut self, entry: &str) -> Outcome<Block> {
        let Some((&name, Callable { signature, definition: Some(definition), .. })) =
            self.functions.get_key_value(entry)
        else {
            let error = Diagnostic::error(format!("there is no function {} to start from", quote(entry)));
            return Err(Rejection::Invalid(vec![error.with_help(self.entry_advice())]));
        };
        let (signature, definition): (Rc<Signature>, Definition<'u>) = (Rc::clone(signature), *definition);
        let span: Span = self.span(&definition.written.node.declarator);
        let mut block = Block::new();
        let mut arguments: Vec<Expr> = Vec::new();
        let names: Vec<Option<&Node<ast::Identifier>>> = parameter_names(Some(definition.parameters));
        for (position, ty) in signature.parameters.iter().enumerate() {
            // A failing run labels each input with the text at its span.
            let span: Span = names.get(position).copied().flatten().map_or(span, |name| self.span(name));
            arguments.push(match &ty.kind {
                Kind::Integer(Integer::INT) if name == "main" && position == 0 => {
                    between(span, 0, i32::MAX.into(), None)
                }
                Kind::Integer(integer) => arbitrary(span, *integer, None),
                Kind::Pointer(_) if name == "main" => {
                    let strings: Type = Kind::Refused("a use of `argv`", None).into();
                    let object: ObjectId = self.add_object(None, strings, Duration::Static);
                    Expr::new(span, ty.clone(), ExprKind::Address(Box::new(self.variable(span, object))))
                }
                Kind::Pointer(_) => self.arbitrary_block(span, ty)?,
                Kind::Refused(construct, _) => return Err(refused(span, construct)),
                _ => {
                    let object: ObjectId = self.add_object(None, ty.unqualified(), Duration::Automatic);
                    block.push(Stmt::declare(span, object, Content::Arbitrary));
                    self.variable(span, object).read()
                }
            });
        }
        if name != "main" && signature.parameters.iter().any(Type::is_pointer) {
            self.warnings.add(|| {
                Diagnostic::warning(format!(
                    "each pointer given to {} is taken to start an array of its own",
                    quote(name)
                ))
                .with_label(span, "the arrays have any length and contents")
                .with_help(Some("to cover null or overlapping arguments, write a `main` that passes them"))
            });
        }
        if self.has_contract(name, HintKind::Requires) {
            self.assume_requirements(name, &mut arguments, &mut block)?;
        }
        block.push(Stmt::evaluate(self.call_defined(span, name, definition, arguments)?));
        Ok(block)
    }

    /// The entry's `requires` clauses say which arguments its unseen callers give it.
    fn assume_requirements(&mut self, name: &str, arguments: &mut [Expr], block: &mut Block) -> Outcome<()> {
        let mut variables: Vec<ObjectId> = Vec::new();
        for argument in arguments {
            let saved: Place = self.temporary(argument.clone(), block);
            if let PlaceKind::Variable(variable) = saved.kind {
                variables.push(variable);
            }
            *argument = saved.read();
        }
        for clause in self.contract(name, HintKind::Requires, &variables)? {
            if let ExprKind::Hint(cond, _) = clause.kind {
                block.push(Stmt::evaluate(Expr::void(clause.span, ExprKind::Assume(cond))));
            }
        }
        Ok(())
    }

    fn entry_advice(&self) -> Option<String> {
        let defined = self.functions.iter().filter_map(|(name, callable)| Some((callable.definition?, name)));
        let (_, last) = defined.max_by_key(|(definition, _)| definition.written.span.start)?;
        Some(format!("name the function to analyse, as in `--entry {last}`"))
    }

    /// A file whose assertions are all out of the entry's reach would otherwise pass in silence.
    pub(super) fn warn_of_unreached_assertions(&mut self, entry: &str) {
        let mut unreached: Option<(usize, &str, Span)> = None;
        for (&name, callable) in &self.functions {
            let Some(Definition { written, .. }) = callable.definition else { continue };
            let mut finder = AssertionFinder(false);
            finder.visit_function_definition(&written.node, &written.span);
            if !finder.0 || is_assertion(name) {
                continue;
            }
            if callable.linkage.is_some() {
                return;
            }
            if unreached.is_none_or(|(start, ..)| written.span.start > start) {
                unreached = Some((written.span.start, name, self.span(&written.node.declarator)));
            }
        }
        if let Some((_, name, span)) = unreached {
            self.warnings.add(|| {
                Diagnostic::warning(format!(
                    "no assertion is checked, since {} calls no function that has one",
                    quote(entry)
                ))
                .with_label(span, "this is never called")
                .with_help(Some(format!("analyse it with `--entry {name}`")))
            });
        }
    }
}

fn is_assertion(name: &str) -> bool {
    is_error_function(name) || is_assert_function(name)
}

/// Looks for a call that is a check of kind `assert`.
struct AssertionFinder(bool);

impl<'ast> Visit<'ast> for AssertionFinder {
    fn visit_call_expression(&mut self, call: &'ast ast::CallExpression, span: &'ast lang_c::span::Span) {
        if let Node { node: ast::Expression::Identifier(name), .. } = &*call.callee {
            self.0 |= is_assertion(&name.node.name);
        }
        visit::visit_call_expression(self, call, span);
    }
}
