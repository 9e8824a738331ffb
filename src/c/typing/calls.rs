//! Calls: of functions with a body, and of those of which nothing is known.

use std::rc::Rc;

use lang_c::ast::{self, Expression};

use super::Typing;
use super::functions::{Definition, Linkage};
use super::library::{arbitrary, between, is_error_function, scramble};
use super::operands::Written;
use super::operators::advance;
use super::scope::{Meaning, Name};
use crate::c::refusal::{FUNCTION_POINTER, Outcome, invalid, refused};
use crate::c::tree::{Block, Content, Duration, Expr, ExprKind, Stmt};
use crate::c::types::{Integer, Kind, ObjectId, Signature, Type};
use crate::program::{Diagnostic, Span, count, quote};

impl<'u> Typing<'u> {
    pub(super) fn call(&mut self, span: Span, call: &'u ast::CallExpression) -> Outcome<Expr> {
        let name: &'u str = match &call.callee.node {
            Expression::Identifier(name) => &name.node.name,
            _ => return Err(refused(span, FUNCTION_POINTER)),
        };
        if self.frame.is_in_hint {
            return self.logic_call(span, name, &call.arguments);
        }
        if !matches!(self.meaning(Name::Ordinary(name)), None | Some(Meaning::Function)) {
            return Err(refused(span, FUNCTION_POINTER));
        }
        let (result, definition) = match self.functions.get(name) {
            Some(callable) => (callable.signature.result.clone(), callable.definition),
            None => (Integer::INT.into(), None),
        };
        if self.frame.is_unevaluated {
            return Ok(Expr::new(span, result, ExprKind::Halt));
        }
        if is_error_function(name) {
            let mut block: Block = self.effects_of(&call.arguments)?;
            let never = Box::new(Expr::constant(span, Integer::INT, 0));
            let failure = Expr::void(span, ExprKind::Assert(never));
            block.push(Stmt::evaluate(failure));
            return Ok(self.any_value(span, &result, None, &[])?.after(block));
        }
        if let Some(definition) = definition {
            let mut arguments: Vec<Expr> = Vec::new();
            for argument in &call.arguments {
                arguments.push(self.value(argument)?);
            }
            return self.call_defined(span, name, definition, arguments);
        }
        match self.library_call(span, name, &result, &call.arguments)? {
            Some(expr) => Ok(expr),
            None => self.unknown_call(span, name, &result, &call.arguments),
        }
    }

    /// Evaluates arguments whose values nothing needs.
    pub(super) fn effects_of(&mut self, arguments: &'u [Written]) -> Outcome<Block> {
        let mut block = Block::new();
        for argument in arguments {
            if !self.is_inert(argument) {
                block.push(Stmt::evaluate(self.value(argument)?));
            }
        }
        Ok(block)
    }

    /// Whether it is a literal, or a name such as `__func__` that nothing declares.
    fn is_inert(&self, argument: &'u Written) -> bool {
        match &argument.node {
            Expression::StringLiteral(_) | Expression::Constant(_) => true,
            Expression::Identifier(name) => {
                name.node.name.starts_with("__") && self.meaning(Name::Ordinary(&name.node.name)).is_none()
            }
            _ => false,
        }
    }

    pub(super) fn call_defined(
        &mut self,
        span: Span,
        name: &'u str,
        definition: Definition<'u>,
        arguments: Vec<Expr>,
    ) -> Outcome<Expr> {
        let linkage: Linkage = self.link(span, name, definition)?;
        let signature: Rc<Signature> = Rc::clone(&self.functions[name].signature);
        let wanted: usize = signature.parameters.len();
        if arguments.len() < wanted {
            let (name, wanted) = (quote(name), count(wanted, "argument"));
            return Err(invalid(span, format!("{name} takes {wanted}, but is given {}", arguments.len())));
        }
        // An argument may call the same function, so all are evaluated before any slot is filled.
        let is_staged: bool = arguments.len() > wanted || linkage.slots.iter().any(Option::is_some);
        let mut block = Block::new();
        let mut fillings = Block::new();
        let mut passed: Vec<Expr> = Vec::new();
        for (position, argument) in arguments.into_iter().enumerate() {
            let Some(ty) = signature.parameters.get(position) else {
                block.push(Stmt::evaluate(argument));
                continue;
            };
            let mut argument: Expr = self.convert(argument, ty)?;
            if is_staged {
                argument = self.saved(argument, &mut block);
            }
            match linkage.slots[position] {
                Some(slot) => fillings.push(Stmt::evaluate(self.variable(span, slot).assign(argument))),
                None => passed.push(argument),
            }
        }
        block.append(&mut fillings);
        let call = Expr::new(
            span,
            self.tree[linkage.routine].result.clone(),
            ExprKind::Call(linkage.routine, passed),
        );
        let Some(slot) = linkage.result_slot else { return Ok(call.after(block)) };
        block.push(Stmt::evaluate(call));
        let result: Expr = self.saved(self.variable(span, slot).read(), &mut block);
        Ok(result.after(block))
    }

    fn unknown_call(
        &mut self,
        span: Span,
        name: &'u str,
        result: &Type,
        arguments: &'u [Written],
    ) -> Outcome<Expr> {
        if self.unknown.insert(name) {
            self.warnings.add(|| {
                Diagnostic::warning(format!("{} has no body", quote(name)))
                    .with_label(span, "it may return any value, and write through its pointer arguments")
            });
        }
        let signature: Option<Rc<Signature>> = self.functions.get(name).map(|it| Rc::clone(&it.signature));
        let mut block = Block::new();
        let mut writes = Block::new();
        let mut pointers: Vec<Expr> = Vec::new();
        for (position, written) in arguments.iter().enumerate() {
            if self.is_inert(written) {
                continue;
            }
            let argument: Expr = self.value(written)?;
            let Some(pointee) = argument.ty.pointee() else {
                block.push(Stmt::evaluate(argument));
                continue;
            };
            let declared: Option<&Type> =
                signature.as_ref().and_then(|it| it.parameters.get(position)?.pointee());
            let is_read_only: bool = declared.unwrap_or(pointee).innermost().is_const;
            let pointer: Expr = self.saved(argument, &mut block);
            if !is_read_only {
                writes.push(scramble(pointer.clone()));
            }
            pointers.push(pointer);
        }
        block.append(&mut writes);
        Ok(self.any_value(span, result, Some(name), &pointers)?.after(block))
    }

    /// An arbitrary value. A pointer is null, starts a new array, or points into the same one as one of `known`.
    pub(super) fn any_value(
        &mut self,
        span: Span,
        ty: &Type,
        function: Option<&str>,
        known: &[Expr],
    ) -> Outcome<Expr> {
        match &ty.kind {
            Kind::Integer(integer) => Ok(arbitrary(span, *integer, function)),
            Kind::Pointer(pointee) => {
                let mut pointer: Expr = self.arbitrary_block(span, ty)?;
                let mut others: Vec<Expr> = vec![Expr::constant(span, ty.clone(), 0)];
                for other in known {
                    if other
                        .ty
                        .pointee()
                        .is_some_and(|it| !it.is_void() && (pointee.is_void() || it.is_related(pointee)))
                    {
                        let moved: Expr =
                            advance(span, other.clone(), arbitrary(span, Integer::signed(64), None));
                        others.push(self.convert(moved, ty)?);
                    }
                }
                for other in others {
                    pointer = self.select(span, between(span, 0, 1, None), other, pointer)?;
                }
                Ok(pointer)
            }
            Kind::Struct(_) => {
                let object: ObjectId = self.add_object(None, ty.unqualified(), Duration::Automatic);
                Ok(self.variable(span, object).read().after(vec![Stmt::declare(
                    span,
                    object,
                    Content::Arbitrary,
                )]))
            }
            Kind::Refused(construct, _) => Err(refused(span, construct)),
            _ => Ok(Expr::nothing(span)),
        }
    }

    /// A pointer to a new array of any length and contents.
    pub(super) fn arbitrary_block(&mut self, span: Span, pointer: &Type) -> Outcome<Expr> {
        let bytes: Expr = arbitrary(span, self.tree.types.size_type(), None);
        let block: Expr = self.allocate(span, bytes, false);
        self.convert(block, pointer)
    }

    pub(super) fn allocate(&mut self, span: Span, bytes: Expr, is_zeroed: bool) -> Expr {
        let object: ObjectId = self.add_object(None, Type::VOID, Duration::Allocated);
        Expr::new(
            span,
            Type::VOID.pointer(),
            ExprKind::Allocate { object, bytes: Box::new(bytes), is_zeroed },
        )
    }
}
