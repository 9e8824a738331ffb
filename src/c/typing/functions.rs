//! Declarations and definitions of functions.

use std::mem;
use std::rc::Rc;

use lang_c::ast::{self, DerivedDeclarator};
use lang_c::span::Node;

use super::Typing;
use super::declarators::Declared;
use super::scope::{Frame, Meaning, Name};
use super::specifiers::Specifiers;
use crate::c::refusal::{Outcome, invalid, refused};
use crate::c::text::HintKind;
use crate::c::tree::{Block, Content, Duration, Expr, Parameter, Routine, RoutineId, Stmt, StmtKind};
use crate::c::types::{Integer, Kind, Length, ObjectId, Signature, Type};
use crate::program::{Span, quote};

/// Where a function is declared, and its parameter list there.
pub(super) type Prototype<'u> = (lang_c::span::Span, Option<&'u DerivedDeclarator>);

/// What is known of a function's name.
#[derive(Clone)]
pub(super) struct Callable<'u> {
    pub(super) signature: Rc<Signature>,
    pub(super) definition: Option<Definition<'u>>,
    /// A contract may stand before any of them.
    pub(super) declarations: Vec<Prototype<'u>>,
    pub(super) linkage: Option<Linkage>,
}

#[derive(Clone, Copy)]
pub(super) struct Definition<'u> {
    pub(super) written: &'u Node<ast::FunctionDefinition>,
    pub(super) parameters: &'u DerivedDeclarator,
}

/// How a function with a body is called.
#[derive(Clone)]
pub(super) struct Linkage {
    pub(super) routine: RoutineId,
    /// For each parameter that is a struct, the hidden global that carries it.
    pub(super) slots: Vec<Option<ObjectId>>,
    /// The same for a result that is a struct or a pointer.
    pub(super) result_slot: Option<ObjectId>,
}

impl<'u> Typing<'u> {
    pub(super) fn declare_function(
        &mut self,
        name: &'u str,
        signature: Rc<Signature>,
        prototype: Prototype<'u>,
    ) {
        self.bind(Name::Ordinary(name), Meaning::Function);
        let fresh = Callable {
            signature: Rc::clone(&signature),
            definition: None,
            declarations: Vec::new(),
            linkage: None,
        };
        let callable: &mut Callable<'u> = self.functions.entry(name).or_insert(fresh);
        callable.declarations.push(prototype);
        if callable.definition.is_none() && !signature.parameters.is_empty() {
            callable.signature = signature;
        }
    }

    pub(super) fn define(&mut self, written: &'u Node<ast::FunctionDefinition>) -> Outcome<()> {
        let span: Span = self.span(&written.node.declarator);
        let base: Type = self.base_type(&Specifiers::of_declaration(&written.node.specifiers))?;
        let declared: Declared<'u> = self.declared(&base, Some(&written.node.declarator))?;
        let (Some(name), Some(parameters), Kind::Function(signature)) =
            (declared.name, declared.parameters, declared.ty.kind)
        else {
            return Err(invalid(span, "this has a body, but is not a function"));
        };
        let definition = Definition { written, parameters };
        self.frame.is_in_prototype = true;
        let parameters = self.scoped(0, |this| this.parameters(definition, |_, _, ty| ty));
        self.frame.is_in_prototype = false;
        let signature = Rc::new(Signature { result: signature.result.clone(), parameters: parameters? });
        self.declare_function(name, Rc::clone(&signature), (written.span, Some(definition.parameters)));
        if let Some(callable) = self.functions.get_mut(name) {
            callable.signature = signature;
            if callable.definition.replace(definition).is_some() {
                return Err(invalid(span, format!("the function {} is defined twice", quote(name))));
            }
        }
        Ok(())
    }

    /// Calls `declare` on each parameter as soon as it is read, since a later one's type may name it.
    fn parameters<T>(
        &mut self,
        definition: Definition<'u>,
        mut declare: impl FnMut(&mut Self, Option<&'u str>, Type) -> T,
    ) -> Outcome<Vec<T>> {
        let mut parameters: Vec<T> = Vec::new();
        match definition.parameters {
            DerivedDeclarator::Function(function) => {
                for parameter in &function.node.parameters {
                    let declared: Declared<'u> = self.parameter(&parameter.node)?;
                    if !declared.ty.is_void() {
                        parameters.push(declare(self, declared.name, declared.ty));
                    }
                }
            }
            DerivedDeclarator::KRFunction(names) => {
                let mut typed: Vec<(Option<&'u str>, T)> = Vec::new();
                for declaration in &definition.written.node.declarations {
                    let base: Type =
                        self.base_type(&Specifiers::of_declaration(&declaration.node.specifiers))?;
                    for item in &declaration.node.declarators {
                        let declared = self.declared_parameter(&base, Some(&item.node.declarator))?;
                        typed.push((declared.name, declare(self, declared.name, declared.ty)));
                    }
                }
                for name in names {
                    let name: Option<&'u str> = Some(&name.node.name);
                    parameters.push(match typed.iter().position(|(other, _)| *other == name) {
                        Some(position) => typed.swap_remove(position).1,
                        None => declare(self, name, Integer::INT.into()),
                    });
                }
            }
            _ => {}
        }
        Ok(parameters)
    }

    pub(super) fn add_routine(&mut self, name: &str, span: Span, result: Type) -> RoutineId {
        let name: String = name.to_owned();
        let routine = Routine {
            name,
            span,
            parameters: Vec::new(),
            result,
            body: Block::new(),
            labels: Vec::new(),
            hiding: Vec::new(),
        };
        self.tree.routines.push(routine);
        RoutineId(self.tree.routines.len() - 1)
    }

    /// Makes the function part of the tree when it is first called.
    pub(super) fn link(&mut self, call: Span, name: &'u str, definition: Definition<'u>) -> Outcome<Linkage> {
        if let Some(linkage) = &self.functions[name].linkage {
            return Ok(linkage.clone());
        }
        let signature: Rc<Signature> = Rc::clone(&self.functions[name].signature);
        for ty in signature.parameters.iter().chain([&signature.result]) {
            if let Kind::Refused(construct, _) = ty.kind {
                return Err(refused(call, construct));
            }
        }
        let mut slot = |ty: &Type, is_needed: bool| {
            is_needed.then(|| self.add_object(None, ty.unqualified(), Duration::Static))
        };
        let slots: Vec<Option<ObjectId>> =
            signature.parameters.iter().map(|ty| slot(ty, ty.is_struct())).collect();
        let result: &Type = &signature.result;
        let result_slot: Option<ObjectId> = slot(result, result.is_struct() || result.is_pointer());
        let result: Type = if result_slot.is_some() { Type::VOID } else { result.clone() };
        let routine: RoutineId = self.add_routine(name, self.span(definition.written), result);
        let linkage = Linkage { routine, slots, result_slot };
        if let Some(callable) = self.functions.get_mut(name) {
            callable.linkage = Some(linkage.clone());
        }
        self.unread.push(name);
        Ok(linkage)
    }

    pub(super) fn read_body(&mut self, name: &'u str) -> Outcome<()> {
        let Callable { signature, definition: Some(definition), linkage: Some(linkage), .. } =
            self.functions[name].clone()
        else {
            unreachable!("only a linked function waits to be read");
        };
        let span: Span = self.span(definition.written);
        self.frame = Frame::new(linkage.routine);
        self.frame.result = signature.result.clone();
        self.frame.result_slot = linkage.result_slot;
        let (mut start, mut body) = self.scoped(span.end, |this| -> Outcome<(Block, Block)> {
            let mut start: Block = this.receive(span, definition, &linkage)?;
            let requirements: Vec<Expr> =
                this.contract(name, HintKind::Requires, &this.frame.parameters.clone())?;
            start.extend(requirements.into_iter().map(Stmt::evaluate));
            if this.has_contract(name, HintKind::Ensures) {
                this.prepare_exit(span, &mut start);
            }
            let mut body = Block::new();
            if let ast::Statement::Compound(items) = &definition.written.node.statement.node {
                this.items(items, &mut body)?;
            }
            Ok((start, body))
        })?;
        let end = Span { start: span.end, ..span };
        if name == "main" && signature.result.integer().is_some() && self.frame.exit.is_none() {
            let success = Expr::constant(end, signature.result.clone(), 0);
            body.push(Stmt::made_up(end, StmtKind::Return(Some(Box::new(success)))));
        }
        if let Some(label) = self.frame.exit {
            let variables: Vec<ObjectId> = self.values_on_entry(span, &body);
            body.push(Stmt::made_up(end, StmtKind::Label { label, is_named: false }));
            body.extend(self.contract(name, HintKind::Ensures, &variables)?.into_iter().map(Stmt::evaluate));
            if let (Some(result), None) = (self.frame.result_slot, linkage.result_slot) {
                body.push(Stmt::made_up(
                    end,
                    StmtKind::Return(Some(Box::new(self.variable(end, result).read()))),
                ));
            }
        }
        start.append(&mut self.frame.on_entry);
        start.append(&mut body);
        let undefined = self.frame.named_labels.iter().filter(|(_, named)| !named.is_defined);
        if let Some((name, named)) = undefined.min_by_key(|(_, named)| named.label) {
            return Err(invalid(named.first_mention, format!("there is no label {}", quote(name))));
        }
        self.tree.routines[linkage.routine.0].body = start;
        Ok(())
    }

    /// Declares the parameters, and gives the statements that start the body.
    fn receive(&mut self, span: Span, definition: Definition<'u>, linkage: &Linkage) -> Outcome<Block> {
        let variables: Vec<ObjectId> = self.parameters(definition, |this, name, ty| {
            let variable: ObjectId = this.add_object(name, ty, Duration::Automatic);
            if let Some(name) = name {
                this.note_hiding(name, None);
                this.bind(Name::Ordinary(name), Meaning::Object(variable));
            }
            variable
        })?;
        self.frame.parameters.clone_from(&variables);
        let mut body: Block = mem::take(&mut self.frame.measures);
        for (variable, slot) in variables.into_iter().zip(&linkage.slots) {
            if let Some(slot) = *slot {
                body.push(Stmt::declare(span, variable, Content::Zero));
                body.push(Stmt::evaluate(
                    self.variable(span, variable).assign(self.variable(span, slot).read()),
                ));
                continue;
            }
            let array: Option<Type> =
                self.tree[variable].ty.pointee().map(|ty| ty.innermost().array(Length::Unknown));
            let borrowed: Option<ObjectId> =
                array.map(|array| self.add_object(None, array, Duration::Borrowed));
            self.tree.routines[linkage.routine.0].parameters.push(Parameter { variable, borrowed });
        }
        Ok(body)
    }
}
