//! Finds the functions that only test their argument and perhaps end the run, such as a hand-made `assert`.
//! Their contracts can be exact. Each is run here twice: for an argument of zero, and for any other.

use lang_c::ast::{BinaryOperator, BlockItem, Constant, Expression, Label, Statement, UnaryOperator};
use rustc_hash::FxHashMap;

use super::survey::{Body, Survey};

/// How a call ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Return,
    /// The run fails a check.
    Fail,
    /// The run ends without a fault.
    Halt,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Guard {
    /// The name of the parameter that is tested, if it has one.
    pub(crate) parameter: Option<String>,
    pub(crate) if_zero: Fate,
    pub(crate) otherwise: Fate,
}

/// A guard may call guards that are this many calls deep.
const MAX_DEPTH: usize = 4;
/// A body that jumps more often may loop.
const MAX_JUMPS: usize = 8;

pub(super) fn find<'tree>(survey: &Survey<'tree>) -> FxHashMap<&'tree str, Guard> {
    let mut guards: FxHashMap<&str, Guard> = FxHashMap::default();
    for (&name, function) in &survey.functions {
        let (if_zero, otherwise): (Fate, Fate) = match name {
            "reach_error" | "__VERIFIER_error" | "__assert_fail" => (Fate::Fail, Fate::Fail),
            _ if function.body.is_some() => continue,
            "abort" | "exit" | "_exit" | "_Exit" | "quick_exit" => (Fate::Halt, Fate::Halt),
            "assert" | "__VERIFIER_assert" => (Fate::Fail, Fate::Return),
            "__VERIFIER_assume" => (Fate::Halt, Fate::Return),
            _ => continue,
        };
        guards.insert(name, Guard { parameter: function.parameter.map(str::to_owned), if_zero, otherwise });
    }
    for _ in 0..MAX_DEPTH {
        for (&name, function) in &survey.functions {
            if let Some(body) = function.body.as_ref().filter(|body| body.parameters.len() <= 1)
                && !guards.contains_key(name)
                && let (Some(if_zero), Some(otherwise)) =
                    (fate(body, false, &guards), fate(body, true, &guards))
                && (if_zero, otherwise) != (Fate::Return, Fate::Return)
            {
                let parameter: Option<String> = body.parameters.first().map(|name| (*name).to_owned());
                guards.insert(name, Guard { parameter, if_zero, otherwise });
            }
        }
    }
    guards
}

/// `None` if the body does anything else.
fn fate(body: &Body<'_>, is_nonzero: bool, guards: &FxHashMap<&str, Guard>) -> Option<Fate> {
    let mut run: Run<'_> =
        Run { parameter: body.parameters.first().copied(), is_nonzero, guards, sought: None };
    for _ in 0..MAX_JUMPS {
        match run.statement(body.statement)? {
            Flow::Next if run.sought.is_some() => return None,
            Flow::Next => return Some(Fate::Return),
            Flow::End(fate) => return Some(fate),
            Flow::Jump => {}
        }
    }
    None
}

enum Flow {
    Next,
    Jump,
    End(Fate),
}

struct Run<'a> {
    parameter: Option<&'a str>,
    is_nonzero: bool,
    guards: &'a FxHashMap<&'a str, Guard>,
    /// After a `goto`, the body is walked again, and everything before this label is passed over.
    sought: Option<&'a str>,
}

impl<'a> Run<'a> {
    fn statement(&mut self, statement: &'a Statement) -> Option<Flow> {
        match statement {
            Statement::Compound(items) => {
                for item in items {
                    let BlockItem::Statement(inner) = &item.node else { return None };
                    match self.statement(&inner.node)? {
                        Flow::Next => {}
                        flow => return Some(flow),
                    }
                }
                Some(Flow::Next)
            }
            Statement::Labeled(labelled) => {
                if let Label::Identifier(label) = &labelled.node.label.node {
                    self.sought.take_if(|sought| *sought == label.node.name);
                }
                self.statement(&labelled.node.statement.node)
            }
            Statement::If(branch) => {
                if self.sought.is_some() || self.truth(&branch.node.condition.node)? {
                    let flow: Flow = self.statement(&branch.node.then_statement.node)?;
                    if self.sought.is_none() || matches!(flow, Flow::Jump) {
                        return Some(flow);
                    }
                }
                branch.node.else_statement.as_ref().map_or(Some(Flow::Next), |it| self.statement(&it.node))
            }
            _ if self.sought.is_some() => Some(Flow::Next),
            Statement::Goto(label) => {
                self.sought = Some(&label.node.name);
                Some(Flow::Jump)
            }
            Statement::Return(None) => Some(Flow::End(Fate::Return)),
            Statement::Expression(None) => Some(Flow::Next),
            Statement::Expression(Some(expression)) => self.call(&expression.node),
            _ => None,
        }
    }

    fn call(&self, expression: &Expression) -> Option<Flow> {
        let Expression::Call(call) = expression else { return None };
        let Expression::Identifier(callee) = &call.node.callee.node else { return None };
        let guard: &Guard = self.guards.get(callee.node.name.as_str())?;
        let is_otherwise: bool =
            guard.if_zero == guard.otherwise || self.truth(&call.node.arguments.first()?.node)?;
        match if is_otherwise { guard.otherwise } else { guard.if_zero } {
            Fate::Return => Some(Flow::Next),
            fate => Some(Flow::End(fate)),
        }
    }

    fn truth(&self, condition: &Expression) -> Option<bool> {
        match condition {
            Expression::Identifier(name) if Some(name.node.name.as_str()) == self.parameter => {
                Some(self.is_nonzero)
            }
            Expression::Constant(constant) => match &constant.node {
                Constant::Integer(integer) => Some(integer.number.bytes().any(|digit| digit != b'0')),
                _ => None,
            },
            Expression::UnaryOperator(not) if not.node.operator.node == UnaryOperator::Negate => {
                Some(!self.truth(&not.node.operand.node)?)
            }
            Expression::BinaryOperator(comparison)
                if self.truth(&comparison.node.rhs.node) == Some(false) =>
            {
                match comparison.node.operator.node {
                    BinaryOperator::Equals => Some(!self.truth(&comparison.node.lhs.node)?),
                    BinaryOperator::NotEquals => self.truth(&comparison.node.lhs.node),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
