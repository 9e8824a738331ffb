//! Calls and parameters, and the expansion of helpers that only test and stop.

use super::Lowering;
use super::conditions::Test;
use super::pointers::Pointer;
use super::symbols::{Component, POINTER};
use crate::c::funnels::{Course, polarity};
use crate::c::memory::{Home, Region};
use crate::c::refusal::Outcome;
use crate::c::tree::{Expr, ExprKind, Parameter, PlaceKind, RoutineId};
use crate::c::types::ObjectId;
use crate::program::{
    Argument, Comparison, CondId, ExprId, FunctionId, Place, Span, StmtKind, Symbol, SymbolId,
};

/// An argument that has been translated.
struct Given {
    /// One for an integer, and four for a pointer.
    values: Vec<ExprId>,
    /// What a pointer points into, if that is one region.
    region: Option<Region>,
    /// The length of the list of statements once it was translated.
    mark: usize,
}

impl<'t> Lowering<'t> {
    /// Makes the function's parameters. Each of C's gives the arrays that it borrows and then its components.
    pub(super) fn receive_parameters(&mut self) -> Outcome<()> {
        let mut copied: Vec<(ObjectId, Vec<(Component, SymbolId)>)> = Vec::new();
        for &parameter in &self.tree[self.routine].parameters {
            if let Some(borrowed) = self.memory.borrowed(parameter) {
                for leaf in self.memory.leaves(Region::root(borrowed)) {
                    self.symbol(leaf, Component::Value);
                }
            }
            let region: Region = Region::root(parameter.variable);
            let mut symbols: Vec<(Component, SymbolId)> = Vec::new();
            for component in self.components(region) {
                if self.memory.home(parameter.variable) == Home::Local {
                    self.symbol(region, component);
                } else {
                    let width = self.describe(self.routine, region, component).width;
                    symbols.push((component, self.build.hidden_symbol(width)));
                }
            }
            if !symbols.is_empty() {
                copied.push((parameter.variable, symbols));
            }
        }
        let function = &mut self.build.program.functions[self.build.function.index()];
        let parameters: &[Symbol] = if self.routine == RoutineId::START { &[] } else { &function.symbols };
        function.arity = parameters.len();

        // A parameter that other functions reach through a pointer is copied to where they can see it.
        for (variable, symbols) in copied {
            let mut pointer: Pointer = self.constant_pointer(self.memory.cell(Region::root(variable)));
            for (component, symbol) in symbols {
                let value: ExprId = self.build.read(Place::Scalar(symbol));
                match POINTER.iter().position(|&part| part == component) {
                    Some(position) => pointer.parts[position] = value,
                    None => self.define_number(variable, value)?,
                }
            }
            if self.tree[variable].ty.is_pointer() {
                self.define_pointer(variable, &pointer)?;
            }
        }
        Ok(())
    }

    /// `None` if the callee gives no value, and so the call has been added to the statements.
    pub(super) fn call(
        &mut self,
        span: Span,
        callee: RoutineId,
        arguments: &[Expr],
    ) -> Outcome<Option<ExprId>> {
        if let Some(course) = self.funnels.course(callee) {
            self.expand(span, callee, course, arguments)?;
            return Ok(None);
        }
        let parameters: &[Parameter] = &self.tree[callee].parameters;
        let mut given: Vec<Given> = Vec::new();
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            given.push(self.argument(parameter, argument)?);
        }
        for Given { values, mark, .. } in given.iter_mut().rev() {
            self.keep(*mark, values);
        }
        let mut passed: Vec<Argument> = Vec::new();
        for (&parameter, Given { values, region, .. }) in parameters.iter().zip(given) {
            if let (Some(borrowed), Some(region)) = (self.memory.borrowed(parameter), region) {
                for leaf in self.memory.leaves(Region::root(borrowed)) {
                    passed.push(Argument::Array(self.symbol(region.shifted(leaf.part), Component::Value)));
                }
            }
            passed.extend(values.into_iter().map(Argument::Value));
        }
        self.build.span = span;
        let function: FunctionId = self.functions[&callee];
        let call: ExprId = self.build.call(function, passed);
        if self.build.program[function].result.is_none() {
            self.emit(StmtKind::Evaluate(call));
            return Ok(None);
        }
        Ok(Some(call))
    }

    fn argument(&mut self, parameter: Parameter, argument: &Expr) -> Outcome<Given> {
        if !argument.ty.is_pointer() {
            return Ok(Given { values: vec![self.number(argument)?], region: None, mark: self.out.len() });
        }
        let mut pointer: Pointer = self.pointer(argument)?;
        let region: Option<Region> = pointer.targets.only_region();
        if let Some(borrowed) = self.memory.borrowed(parameter) {
            let has_target: CondId = self.has_target(&pointer);
            let is_null: CondId = self.build.compare_with(Comparison::Eq, pointer.tag(), 0);
            let [own, null, wild] =
                [self.memory.tag(Region::root(borrowed)), 0, -1].map(|tag| self.build.literal(tag));
            let other: ExprId =
                if pointer.targets.may_be_wild { self.build.select(is_null, null, wild) } else { null };
            self.discard(pointer.tag());
            pointer.parts[0] = self.build.select(has_target, own, other);
        }
        let needed: Vec<Component> = self.components(Region::root(parameter.variable));
        let mut values: Vec<ExprId> = Vec::new();
        for (component, value) in POINTER.into_iter().zip(pointer.parts) {
            if needed.contains(&component) {
                values.push(value);
            } else {
                self.discard(value);
            }
        }
        Ok(Given { values, region, mark: self.out.len() })
    }

    fn expand(
        &mut self,
        span: Span,
        helper: RoutineId,
        course: &Course<'t>,
        arguments: &[Expr],
    ) -> Outcome<()> {
        let parameters: &[Parameter] = &self.tree[helper].parameters;
        // The usual helper tests whether its argument is zero. The argument then stays a condition.
        if let Course::Test(cond, then, otherwise) = course
            && ![then, otherwise].iter().any(|rest| matches!(***rest, Course::Test(..)))
            && let Some((first, others)) = arguments.split_first()
            && others.iter().all(is_inert)
            && let Some(holds) = polarity(cond, parameters[0].variable)
        {
            let test: Test = self.test(first)?;
            let test: Test = if holds { test } else { self.negated(test) };
            return self.fork(span, test, then, otherwise);
        }
        let mut bindings: Vec<(ObjectId, ExprId)> = Vec::new();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            if argument.ty.is_pointer() {
                self.effect(argument)?;
            } else {
                let value: ExprId = self.number(argument)?;
                bindings.push((parameter.variable, self.pin(value)));
            }
        }
        self.bindings.extend(bindings);
        self.run(span, course)?;
        self.bindings.clear();
        Ok(())
    }

    fn run(&mut self, span: Span, course: &Course<'t>) -> Outcome<()> {
        self.build.span = span;
        match course {
            Course::Return => {}
            Course::Fail => self.fail(span)?,
            Course::Halt => self.emit(StmtKind::Halt),
            Course::Test(cond, then, otherwise) => {
                let test: Test = self.test(cond)?;
                self.fork(span, test, then, otherwise)?;
            }
        }
        Ok(())
    }

    fn fork(&mut self, span: Span, test: Test, then: &Course<'t>, otherwise: &Course<'t>) -> Outcome<()> {
        self.build.span = span;
        match (then, otherwise) {
            (_, Course::Fail) => self.assert(test, span),
            (Course::Return, Course::Halt) => self.assume(test),
            (Course::Fail, _) | (Course::Halt, Course::Return) => {
                let test: Test = self.negated(test);
                return self.fork(span, test, otherwise, then);
            }
            _ => {
                let (then, ()) = self.apart(|this| this.run(span, then))?;
                let (otherwise, ()) = self.apart(|this| this.run(span, otherwise))?;
                self.emit_if(test, then, otherwise);
                return Ok(());
            }
        }
        self.run(span, then)
    }
}

/// Whether it is a constant or the address of a variable, such as a message.
fn is_inert(argument: &Expr) -> bool {
    match &argument.kind {
        ExprKind::Constant(_) => true,
        ExprKind::Convert(inner) => is_inert(inner),
        ExprKind::Address(place) => matches!(place.kind, PlaceKind::Variable(_)),
        _ => false,
    }
}
