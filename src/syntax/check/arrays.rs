//! Declarations and elements of arrays. One of several dimensions is stored row after row.

use super::exprs::literal;
use super::scope::{Extent, Shape, Variable};
use super::{Checked, Checker};
use crate::number::Number;
use crate::program::*;
use crate::syntax::lexer::Lexemes;
use crate::syntax::tree::{self, ArrayDeclarator, ExprKind as Written, Id, Name};

/// The values of an initialiser, each with its position among all elements.
type Values = Vec<(Number, Id<tree::Expr>)>;

impl Checker<'_> {
    /// Notes the dimensions of a declaration. `is_first` says that the name has had no other.
    pub(super) fn declare_shape(&mut self, array: ArrayDeclarator, is_first: bool) {
        let rank: usize = self.scope.shapes.get(&array.name.id).map_or(1, Vec::len);
        if !is_first && rank != 1 + array.others.len() {
            return self.misuse(array.name, "is declared again with another number of dimensions", None);
        }
        if array.others.len() == 0 {
            return;
        }
        let others = self.tree.arguments[array.others].iter().copied().map(Some);
        let sizes = std::iter::once(array.first).chain(others);
        let written: Shape =
            sizes.map(|size| self.literal_size(size).map_or(Extent::Varying, Extent::Fixed)).collect();
        let shape: &mut Shape = self.scope.shapes.entry(array.name.id).or_insert_with(|| written.clone());
        for (extent, written) in shape.iter_mut().zip(written) {
            if *extent != written {
                *extent = Extent::Varying;
            }
        }
    }

    fn literal_size(&self, size: Option<Id<tree::Expr>>) -> Option<Number> {
        let tree::Expr { span, kind: Written::Literal } = self.tree.exprs[size?] else { return None };
        Some(literal(&self.tree.text[span.range()]).1).filter(Number::is_integer)
    }

    /// The statements that make each array of this scope empty until its declaration runs.
    pub(super) fn clear_row_counts(&mut self) -> Block {
        let start: u32 = self.program[self.function].span.start;
        let span = Span { start, end: start };
        let mut block = Block::new();
        for symbol in std::mem::take(&mut self.scope.row_counts) {
            let value: Option<ExprId> = Some(self.add_integer(span, 0));
            block.push(self.add_stmt(span, StmtKind::Declare(vec![Declarator::Scalar { symbol, value }])));
        }
        block
    }

    /// Appends the declarators that make the array, and returns the assignments of its initialiser.
    pub(super) fn array_declarator(
        &mut self,
        array: ArrayDeclarator,
        declarators: &mut Vec<Declarator>,
    ) -> Checked<Block> {
        let span = Span { start: array.name.at, end: array.end };
        let variable: Variable = self.variable(array.name);
        let mut values = Values::new();
        let mut room: Option<(Number, Number)> = None;
        if let Some(braces) = array.values {
            room = self.lay_out(array, braces, &mut values)?;
        } else if array.first.is_none() {
            self.error(
                span,
                "this array has neither a size nor values",
                Some("write `int a[n];` or `int a[] = {1, 2, 3};`"),
            );
        }
        let mut sizes: Vec<ExprId> = vec![match array.first {
            Some(first) => self.value(first, Type::Int, "a size is an `int`")?,
            None => self.add_integer(span, room.clone().unwrap_or_default().0),
        }];
        for &size in &self.tree.arguments[array.others] {
            sizes.push(self.value(size, Type::Int, "a size is an `int`")?);
        }
        let size: ExprId = match self.shape(array.name) {
            Some(shape) if shape.len() == sizes.len() => self.total_size(span, &shape, &sizes, declarators),
            _ => sizes[0],
        };
        let check: Option<CheckId> = array.first.map(|_| self.add_check(CheckKind::Bounds, span));
        let has_gaps: bool = room.is_some_and(|(_, elements)| elements > (values.len() as i64).into());
        let fill: Option<ExprId> = has_gaps.then(|| self.add_integer(span, 0));
        declarators.push(Declarator::Array { symbol: variable.symbol, size, check, fill });

        let mut assignments = Block::with_capacity(values.len());
        for (position, value) in values {
            let span: Span = self.tree.exprs[value].span;
            let place = Place::Element {
                array: variable.symbol,
                index: self.add_integer(span, position),
                check: None,
            };
            let value: ExprId = self.value(value, variable.ty, "the elements are `int`s")?;
            assignments.push(self.add_stmt(span, StmtKind::Assign { place, operator: None, value }));
        }
        Ok(assignments)
    }

    /// Stores the sizes that vary, and returns the product of all, or -1 if one is negative.
    fn total_size(
        &mut self,
        span: Span,
        shape: &[Extent],
        sizes: &[ExprId],
        declarators: &mut Vec<Declarator>,
    ) -> ExprId {
        let mut signs: Vec<CondId> = Vec::new();
        let mut product: ExprId = self.add_integer(span, 1);
        for (extent, &size) in shape.iter().zip(sizes) {
            let factor: ExprId = self.extent(span, extent);
            if let Extent::Held(symbol) = *extent {
                declarators.push(Declarator::Scalar { symbol, value: Some(size) });
                let zero: ExprId = self.add_integer(span, 0);
                signs.push(self.add_cond(Cond::Compare(Comparison::Ge, factor, zero)));
            }
            product = self.product(span, product, factor);
        }
        let are_valid: CondId = match signs[..] {
            [] => return product,
            [only] => only,
            _ => self.add_cond(Cond::All(signs)),
        };
        let invalid: ExprId = self.add_integer(span, -1);
        self.add_expr(span, Type::Int, ExprKind::Select(are_valid, product, invalid))
    }

    fn extent(&mut self, span: Span, extent: &Extent) -> ExprId {
        match extent {
            Extent::Fixed(size) => self.add_integer(span, size.clone()),
            Extent::Held(symbol) => self.add_expr(span, Type::Int, ExprKind::Read(Place::Scalar(*symbol))),
            Extent::Varying => unreachable!("a shape that is handed out has a variable for each such extent"),
        }
    }

    fn product(&mut self, span: Span, left: ExprId, right: ExprId) -> ExprId {
        match (&self.program[left].kind, &self.program[right].kind) {
            (ExprKind::Literal(one), _) if *one == Number::ONE => right,
            (ExprKind::Literal(left), ExprKind::Literal(right)) if left.bits() < 64 => {
                self.add_integer(span, left * right)
            }
            _ => self.add_expr(span, Type::Int, ExprKind::Binary(Operator::Multiply, left, right)),
        }
    }

    /// Finds the position of each value. Returns the numbers of rows and of elements, or `None` after an error.
    fn lay_out(
        &mut self,
        array: ArrayDeclarator,
        braces: Id<tree::Expr>,
        values: &mut Values,
    ) -> Checked<Option<(Number, Number)>> {
        let span = Span { start: array.name.at, end: array.end };
        let rows: Option<Number> = self.literal_size(array.first);
        // The number of elements in a row, in a row of that, and so on down to 1.
        let mut strides: Vec<Number> = vec![Number::ONE];
        for &size in self.tree.arguments[array.others].iter().rev() {
            match self.literal_size(Some(size)).map(|size| &size * &strides[strides.len() - 1]) {
                Some(stride) if stride.is_positive() && stride.to_i64().is_some() => strides.push(stride),
                _ => break,
            }
        }
        strides.reverse();
        if strides.len() <= array.others.len() || array.first.is_some() && rows.is_none() {
            self.error(
                span,
                "the sizes of an array with values are positive literals",
                Some("the first may be left out"),
            );
            return Ok(None);
        }
        let limit: Option<Number> = rows.as_ref().map(|rows| rows * &strides[0]);
        let end: Number = self.lay_out_braces(braces, Number::ZERO, limit, &strides, values)?;
        let rows: Number = rows.unwrap_or_else(|| end.over(&strides[0]).ceil());
        let elements: Number = &rows * &strides[0];
        Ok(Some((rows, elements)))
    }

    /// Places items from `next` on and before `limit`, and returns the position after them. As in C, inner
    /// braces fill a row of `strides[0]` elements, and bare values run on from row to row.
    fn lay_out_braces(
        &mut self,
        braces: Id<tree::Expr>,
        mut next: Number,
        limit: Option<Number>,
        strides: &[Number],
        values: &mut Values,
    ) -> Checked<Number> {
        let Written::Braces(items) = self.tree.exprs[braces].kind else { return Ok(next) };
        for &item in &self.tree.arguments[items] {
            let tree::Expr { span, kind } = self.tree.exprs[item];
            if limit.as_ref().is_some_and(|limit| next >= *limit) {
                self.error(span, "there is no room for this value", None);
                break;
            }
            if !matches!(kind, Written::Braces(_)) {
                values.push((next.clone(), item));
                next = next + Number::ONE;
            } else if strides.len() > 1 && next.remainder(&strides[0]).is_zero() {
                let end: Number = &next + &strides[0];
                self.nested(span, |this| {
                    this.lay_out_braces(item, next, Some(end.clone()), &strides[1..], values)
                })?;
                next = end;
            } else {
                self.error(span, "expected a number, since no row starts here", None);
                break;
            }
        }
        Ok(next)
    }

    /// A single index into an array of several dimensions counts through all its elements.
    pub(super) fn element(&mut self, name: Name, indices: &[Id<tree::Expr>]) -> Checked<(Place, Type)> {
        let array: Variable = self.array(name);
        let shape: Option<Shape> = if indices.len() > 1 { self.shape(name) } else { None };
        match shape {
            Some(shape) if shape.len() == indices.len() => {
                let index: ExprId = self.flat_index(name, array.symbol, &shape, indices)?;
                return Ok((Place::Element { array: array.symbol, index, check: None }, array.ty));
            }
            _ if indices.len() > 1 && array.is_array => {
                let rank: String = count(shape.map_or(1, |shape| shape.len()), "dimension");
                self.misuse(name, &format!("has {rank}, but is given {} indices", indices.len()), None);
            }
            _ => {}
        }
        let (index, check) = self.index(name, indices[0])?;
        Ok((Place::Element { array: array.symbol, index, check: Some(check) }, array.ty))
    }

    /// The check of an index runs from the array's name to the index's closing bracket.
    fn index(&mut self, name: Name, index: Id<tree::Expr>) -> Checked<(ExprId, CheckId)> {
        let index_end: u32 = self.tree.exprs[index].span.end;
        let bracket = Lexemes::new(self.tree.text, index_end).without_comments().next();
        let span = Span { start: name.at, end: bracket.map_or(index_end, |bracket| bracket.span.end) };
        let index: ExprId = self.nested(span, |this| this.value(index, Type::Int, "an index is an `int`"))?;
        Ok((index, self.add_check(CheckKind::Bounds, span)))
    }

    /// Each index is a level of nesting, since the result is a sum of products that deep.
    fn flat_index(
        &mut self,
        name: Name,
        array: SymbolId,
        shape: &[Extent],
        indices: &[Id<tree::Expr>],
    ) -> Checked<ExprId> {
        let last: usize = indices.len() - 1;
        let span: Span = self.tree.exprs[indices[last]].span;
        let mut row: Option<ExprId> = None;
        if last > 0 {
            row = Some(self.nested(span, |this| this.flat_index(name, array, shape, &indices[..last]))?);
        }
        let (index, check) = self.index(name, indices[last])?;
        let length: ExprId =
            if last == 0 { self.rows(span, array, shape) } else { self.extent(span, &shape[last]) };
        let index: ExprId = self.add_expr(span, Type::Int, ExprKind::Index { index, length, check });
        let Some(row) = row else { return Ok(index) };
        let start: ExprId = self.product(span, row, length);
        Ok(self.add_expr(span, Type::Int, ExprKind::Binary(Operator::Add, start, index)))
    }

    /// The first extent, which is zero until the declaration has run.
    fn rows(&mut self, span: Span, array: SymbolId, shape: &[Extent]) -> ExprId {
        let written: ExprId = self.extent(span, &shape[0]);
        if matches!(shape[0], Extent::Held(_)) || shape.contains(&Extent::Fixed(Number::ZERO)) {
            return written;
        }
        let length: ExprId = self.add_expr(span, Type::Int, ExprKind::Len(array));
        self.add_expr(span, Type::Int, ExprKind::Min(written, length))
    }
}
