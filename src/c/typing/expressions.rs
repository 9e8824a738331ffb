//! Expressions: names, places, casts and `sizeof`.

use std::mem;

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::Typing;
use super::fold::folded;
use super::literals;
use super::operands::{Written, target};
use super::operators::{advance, arithmetic, cast};
use super::scope::{Meaning, Name};
use crate::c::refusal::{FUNCTION_POINTER, Outcome, UNRELATED_CAST, invalid, refused};
use crate::c::tree::{
    Block, Content, Declaration, Duration, Expr, ExprKind, Operator, Place, PlaceKind, Stmt, StmtKind,
};
use crate::c::types::{Integer, Kind, Length, ObjectId, Type};
use crate::program::{Rejection, Span, quote};

impl<'u> Typing<'u> {
    /// The expression as an operand: an array has become a pointer to its first element.
    pub(super) fn value(&mut self, written: &'u Written) -> Outcome<Expr> {
        let expr: Expr = self.expression(written)?;
        match (&expr.ty.kind, expr.kind) {
            (Kind::Refused(construct, _), _) => Err(refused(expr.span, construct)),
            (Kind::Array(element, _), ExprKind::Read(array)) => {
                let whole: Expr = self.address(expr.span, *array)?;
                Ok(Expr::new(expr.span, element.pointer(), ExprKind::Convert(Box::new(whole))))
            }
            (Kind::Pointer(_), ExprKind::Read(place)) if place.ty.is_volatile => {
                Err(refused(expr.span, "a volatile pointer"))
            }
            (_, ExprKind::Read(place)) if place.ty.is_volatile && self.frame.is_in_hint => {
                Err(invalid(expr.span, "it reads something volatile"))
            }
            (Kind::Pointer(_), ExprKind::Select(..)) if self.frame.is_in_hint => {
                Err(invalid(expr.span, "it chooses between pointers"))
            }
            (Kind::Integer(_), kind) if self.frame.is_in_hint => {
                Ok(cast(Expr { kind, ..expr }, Integer::Mathematical))
            }
            (_, kind) => Ok(Expr { kind, ..expr }),
        }
    }

    pub(super) fn integer(&mut self, written: &'u Written) -> Outcome<Expr> {
        let expr: Expr = self.value(written)?;
        match expr.ty.kind {
            Kind::Integer(_) => Ok(expr),
            _ => Err(invalid(self.span(written), "an integer is needed here")),
        }
    }

    /// An expression that is tested for being zero.
    pub(super) fn condition(&mut self, written: &'u Written) -> Outcome<Expr> {
        let expr: Expr = self.value(written)?;
        match expr.ty.kind {
            Kind::Integer(_) | Kind::Pointer(_) => Ok(expr),
            _ => Err(invalid(self.span(written), "an integer or a pointer is needed here")),
        }
    }

    pub(super) fn place(&mut self, written: &'u Written) -> Outcome<Place> {
        match self.expression(written)?.kind {
            ExprKind::Read(place) => Ok(*place),
            _ => Err(invalid(self.span(written), "a variable, an element or a field is needed here")),
        }
    }

    pub(super) fn type_of(&mut self, written: &'u Written) -> Outcome<Type> {
        let was_unevaluated: bool = mem::replace(&mut self.frame.is_unevaluated, true);
        let expr: Outcome<Expr> = self.expression(written);
        self.frame.is_unevaluated = was_unevaluated;
        Ok(expr?.ty)
    }

    /// A place, an array included, comes back as a read of it.
    pub(super) fn expression(&mut self, written: &'u Written) -> Outcome<Expr> {
        let span: Span = self.span(written);
        self.nested(span, |this| match &written.node {
            Expression::Identifier(name) => this.identifier(span, &name.node.name),
            Expression::Constant(constant) if this.frame.is_in_hint => {
                literals::mathematical(span, &constant.node)
            }
            Expression::Constant(constant) => {
                literals::constant(span, &constant.node, this.tree.types.word_bits())
            }
            Expression::StringLiteral(pieces) => {
                Ok(this.string(span, &literals::string_bytes(span, &pieces.node)?))
            }
            Expression::Member(member) => this.selection(span, &member.node),
            Expression::Call(call) => this.call(span, &call.node),
            Expression::CompoundLiteral(literal) => this.compound_literal(span, &literal.node),
            Expression::SizeOfTy(name) => this.with_type(&name.node.0, |this, ty| this.size_of(span, &ty)),
            Expression::SizeOfVal(operand) => {
                let ty: Type = this.type_of(&operand.node.0)?;
                this.size_of(span, &ty)
            }
            Expression::AlignOf(name) => this.with_type(&name.node.0, |this, ty| {
                let layout = this.tree.types.layout(ty.innermost()).ok_or_else(|| unmeasured(span))?;
                Ok(Expr::constant(span, this.tree.types.size_type(), layout.alignment))
            }),
            Expression::OffsetOf(offset) => this.offset_of(span, &offset.node),
            Expression::UnaryOperator(unary) => this.unary(span, &unary.node),
            Expression::BinaryOperator(binary) => this.binary(span, &binary.node),
            Expression::Conditional(conditional) => this.conditional(span, &conditional.node),
            Expression::Cast(written) => this.with_type(&written.node.type_name, |this, ty| {
                let operand: Expr = this.value(&written.node.expression)?;
                let is_number: bool = operand.ty.integer().is_some() && ty.integer().is_some();
                // A cast that is refused is reported where it starts.
                this.convert(if is_number { operand } else { Expr { span, ..operand } }, &ty)
            }),
            Expression::Comma(operands) => {
                let mut block = Block::new();
                for operand in operands.iter() {
                    block.push(Stmt::evaluate(this.value(operand)?));
                }
                Ok(with_last_value(span, block))
            }
            Expression::Statement(stmt) => this.statement_expression(span, stmt),
            Expression::GenericSelection(_) => Err(refused(span, "`_Generic`")),
            Expression::VaArg(_) => Err(refused(span, "`va_arg`")),
        })
    }

    /// Evaluates the lengths in a type name before the expression that `build` makes with it.
    fn with_type(
        &mut self,
        name: &'u Node<ast::TypeName>,
        build: impl FnOnce(&mut Self, Type) -> Outcome<Expr>,
    ) -> Outcome<Expr> {
        let earlier: usize = self.frame.measures.len();
        let ty: Type = self.type_name(name)?;
        let measures: Block = self.frame.measures.split_off(earlier);
        Ok(build(self, ty)?.after(measures))
    }

    pub(super) fn identifier(&mut self, span: Span, name: &'u str) -> Outcome<Expr> {
        let object: ObjectId = match self.meaning(Name::Ordinary(name)) {
            Some(&Meaning::Object(object)) => object,
            Some(&Meaning::Global(position)) if self.frame.is_unevaluated => {
                let ty: Type = self.global_type(position)?;
                self.add_object(None, ty, Duration::Automatic)
            }
            Some(&Meaning::Global(position)) => self.global(position)?,
            Some(&Meaning::Enumerator(value, integer)) => return Ok(Expr::constant(span, integer, value)),
            Some(Meaning::Function) => return Err(refused(span, FUNCTION_POINTER)),
            Some(Meaning::Refused(construct)) => return Err(refused(span, construct)),
            None if name == "\\result" => {
                self.frame.result_slot.ok_or_else(|| invalid(span, "there is no result"))?
            }
            None if matches!(name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") => {
                let function: String = self.tree[self.frame.routine].name.clone();
                return Ok(self.string(span, function.as_bytes()));
            }
            Some(Meaning::Type(_)) | None => {
                return Err(invalid(span, format!("{} is not declared", quote(name))));
            }
        };
        if !self.frame.is_unevaluated {
            self.named.insert(object);
        }
        Ok(self.variable(span, object).read())
    }

    fn string(&mut self, span: Span, bytes: &[u8]) -> Expr {
        let ty: Type = Type::from(Integer::CHAR).array(Length::Unknown);
        let object: ObjectId = self.add_object(None, ty, Duration::Static);
        let assignments: Vec<Expr> = self.spell(span, object, bytes);
        if !self.frame.is_unevaluated {
            self.setup.push(Stmt::declare(span, object, Content::Zero));
            self.setup.extend(assignments.into_iter().map(Stmt::evaluate));
        }
        self.variable(span, object).read()
    }

    fn compound_literal(&mut self, span: Span, literal: &'u ast::CompoundLiteral) -> Outcome<Expr> {
        let ty: Type = self.type_name(&literal.type_name)?;
        let object: ObjectId = self.add_object(None, ty, Duration::Automatic);
        let declaration = Declaration { object, length: None, content: Content::Zero };
        let mut block: Block = vec![Stmt::made_up(span, StmtKind::Declare(Box::new(declaration)))];
        let assignments: Vec<Expr> = self.listed_assignments(span, object, &literal.initializer_list)?;
        block.extend(assignments.into_iter().map(Stmt::evaluate));
        Ok(self.variable(span, object).after(block).read())
    }

    fn selection(&mut self, span: Span, member: &'u ast::MemberExpression) -> Outcome<Expr> {
        let whole: Expr = self.value(&member.expression)?;
        let mut place: Place = match member.operator.node {
            ast::MemberOperator::Indirect => target(span, whole)?,
            ast::MemberOperator::Direct => match whole.kind {
                ExprKind::Read(place) => *place,
                _ => {
                    let mut block = Block::new();
                    self.temporary(whole, &mut block).after(block)
                }
            },
        };
        for position in self.path_to(&place.ty, &member.identifier)? {
            place = self.field(span, place, position);
        }
        Ok(place.read())
    }

    fn path_to(&self, ty: &Type, name: &Node<ast::Identifier>) -> Outcome<Vec<usize>> {
        let span: Span = self.span(name);
        if ty.is_struct()
            && let Some(path) = self.field_path(ty, &name.node.name)
        {
            return Ok(path);
        }
        let anonymous = self.tree.types.fields(ty).iter().filter(|field| field.name.is_none());
        for ty in anonymous.map(|field| &field.ty).chain([ty]) {
            if let Kind::Refused(construct, _) = ty.kind {
                return Err(refused(span, construct));
            }
        }
        Err(invalid(span, format!("there is no field {}", quote(&name.node.name))))
    }

    pub(super) fn field(&self, span: Span, whole: Place, position: usize) -> Place {
        let ty: Type =
            self.tree.types.fields(&whole.ty)[position].ty.qualified(whole.ty.is_const, whole.ty.is_volatile);
        Place { span, ty, kind: PlaceKind::Field(Box::new(whole), position) }
    }

    /// `&a[i]` is `a + i` and `&*p` is `p`: neither is an access, so neither is checked.
    pub(super) fn address(&mut self, span: Span, place: Place) -> Outcome<Expr> {
        let ty: Type = place.ty.pointer();
        match place.kind {
            _ if matches!(place.ty.kind, Kind::Function(_)) => Err(refused(span, FUNCTION_POINTER)),
            PlaceKind::Target(pointer) => Ok(Expr::new(span, ty, ExprKind::Convert(pointer))),
            PlaceKind::Element(array, index) => {
                let first = Expr::new(span, ty, ExprKind::Convert(Box::new(self.address(span, *array)?)));
                Ok(advance(span, first, *index))
            }
            _ => Ok(Expr::new(span, ty, ExprKind::Address(Box::new(place)))),
        }
    }

    pub(super) fn size_of(&mut self, span: Span, ty: &Type) -> Outcome<Expr> {
        let size_type: Integer = self.tree.types.size_type();
        if let Some(layout) = self.tree.types.layout(ty) {
            return Ok(Expr::constant(span, size_type, size_type.convert(layout.bytes)));
        }
        match self.tree.types.layout(ty.innermost()) {
            Some(element) if !ty.lengths().contains(&Length::Unknown) => {
                let count = Expr::new(span, Integer::Mathematical, ExprKind::Count(ty.clone()));
                let bytes = Expr::constant(span, size_type, element.bytes);
                Ok(arithmetic(span, Operator::Multiply, cast(count, size_type), bytes))
            }
            _ => Err(unmeasured(span)),
        }
    }

    fn offset_of(&mut self, span: Span, written: &'u ast::OffsetOfExpression) -> Outcome<Expr> {
        let mut ty: Type = self.type_name(&written.type_name)?;
        self.size_of(span, &ty)?;
        let mut offset: i128 = self.step_into(&mut ty, &written.designator.node.base)?;
        for member in &written.designator.node.members {
            match (&member.node, ty.kind.clone()) {
                (ast::OffsetMember::Member(name), _) => offset += self.step_into(&mut ty, name)?,
                (ast::OffsetMember::Index(index), Kind::Array(element, _)) => {
                    let bytes: i128 = self.tree.types.layout(&element).map_or(0, |layout| layout.bytes);
                    offset = offset.wrapping_add(self.constant(index)?.wrapping_mul(bytes));
                    ty = Type::clone(&element);
                }
                _ => return Err(invalid(span, "this does not name a member")),
            }
        }
        Ok(cast(Expr::constant(span, Integer::Mathematical, offset), self.tree.types.size_type()))
    }

    /// Replaces a struct by the type of its field, and gives the field's offset.
    fn step_into(&self, ty: &mut Type, name: &Node<ast::Identifier>) -> Outcome<i128> {
        let mut offset: i128 = 0;
        for position in self.path_to(ty, name)? {
            let field = &self.tree.types.fields(ty)[position];
            offset += field.offset;
            *ty = field.ty.clone();
        }
        Ok(offset)
    }

    /// Converts as a cast does, and as an assignment does in old C.
    pub(super) fn convert(&mut self, expr: Expr, to: &Type) -> Outcome<Expr> {
        let span: Span = expr.span;
        match (&expr.ty.kind, &to.kind) {
            (_, Kind::Refused(construct, _)) => return Err(refused(span, construct)),
            (Kind::Integer(_), Kind::Integer(integer)) => return Ok(cast(expr, *integer)),
            (Kind::Struct(from), Kind::Struct(to)) if from == to => return Ok(expr),
            (Kind::Integer(_) | Kind::Pointer(_), Kind::Pointer(_)) if expr.value() == Some(0) => {
                return Ok(Expr::constant(span, to.unqualified(), 0));
            }
            (Kind::Integer(_), Kind::Pointer(_)) => {
                return Err(refused(span, "a cast from an integer to a pointer"));
            }
            (Kind::Pointer(from), Kind::Pointer(to)) => {
                if !from.is_void() && !to.is_void() && !from.is_related(to) {
                    return Err(match (&from.innermost().kind, &to.innermost().kind) {
                        (Kind::Refused(construct, _), _) | (_, Kind::Refused(construct, _)) => {
                            refused(span, construct)
                        }
                        _ => refused(span, UNRELATED_CAST),
                    });
                }
            }
            (Kind::Pointer(_), Kind::Integer(_)) | (_, Kind::Void) => {}
            (Kind::Void, _) => return Err(invalid(span, "this has no value")),
            _ => return Err(invalid(span, "this cannot be converted to the type that is needed")),
        }
        Ok(folded(Expr::new(span, to.unqualified(), ExprKind::Convert(Box::new(expr)))))
    }
}

impl Place {
    fn after(self, block: Block) -> Self {
        Self { span: self.span, ty: self.ty.clone(), kind: PlaceKind::After(block, Box::new(self)) }
    }
}

/// The block as an expression. If its last statement is an expression, that gives the value.
pub(super) fn with_last_value(span: Span, mut block: Block) -> Expr {
    let value: Expr = match block.pop_if(|last| matches!(last.kind, StmtKind::Evaluate(_))) {
        Some(Stmt { kind: StmtKind::Evaluate(value), .. }) => *value,
        _ => Expr::nothing(span),
    };
    Expr::new(span, value.ty.clone(), ExprKind::After(block, Box::new(value)))
}

fn unmeasured(span: Span) -> Rejection {
    invalid(span, "the size of this type is not known")
}
