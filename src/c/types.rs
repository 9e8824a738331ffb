//! The types of C, and their sizes as GCC lays them out on x86.

use std::ops::Index;
use std::rc::Rc;

use super::refusal::FUNCTION_POINTER;
use super::settings::DataModel;
use crate::program::Width;

/// A variable, a string literal or an allocation site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ObjectId(pub(super) usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct StructId(pub(super) usize);

/// Types of one width and signedness behave alike, so `long` is not told from `int` or `long long`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Integer {
    Bool,
    /// A bit-field has a width of its own.
    Machine(Width),
    /// The numbers of ACSL, and of code that the front end makes up.
    Mathematical,
}

impl Integer {
    pub(super) const CHAR: Self = Self::signed(8);
    pub(super) const INT: Self = Self::signed(32);

    pub(super) const fn signed(bits: u8) -> Self {
        Self::Machine(Width { bits, is_signed: true })
    }

    pub(super) const fn unsigned(bits: u8) -> Self {
        Self::Machine(Width { bits, is_signed: false })
    }

    pub(super) fn width(self) -> Option<Width> {
        match self {
            Self::Bool => Some(Width { bits: 1, is_signed: false }),
            Self::Machine(width) => Some(width),
            Self::Mathematical => None,
        }
    }

    pub(super) fn bytes(self) -> i128 {
        self.width().map_or(8, |width| i128::from(width.bits.div_ceil(8).next_power_of_two()))
    }

    pub(super) fn contains(self, value: i128) -> bool {
        self.width().is_none_or(|width| (limits(width).0..=limits(width).1).contains(&value))
    }

    /// The value that `value` has after a conversion to this type.
    pub(super) fn convert(self, value: i128) -> i128 {
        match self {
            Self::Bool => i128::from(value != 0),
            Self::Machine(width) => wrap(value, width),
            Self::Mathematical => value,
        }
    }

    /// The integer promotion.
    pub(super) fn promoted(self) -> Self {
        match self.width() {
            Some(width) if width.bits < 32 => Self::INT,
            _ => self,
        }
    }

    /// The usual arithmetic conversions.
    pub(super) fn common(self, other: Self) -> Self {
        let (Some(left), Some(right)) = (self.promoted().width(), other.promoted().width()) else {
            return Self::Mathematical;
        };
        if left.bits == right.bits {
            return Self::Machine(Width { bits: left.bits, is_signed: left.is_signed && right.is_signed });
        }
        Self::Machine(if left.bits > right.bits { left } else { right })
    }
}

/// The lowest and the highest value.
pub(super) fn limits(width: Width) -> (i128, i128) {
    let lowest: i128 = if width.is_signed { -(1 << (width.bits - 1)) } else { 0 };
    (lowest, lowest + (1 << width.bits) - 1)
}

pub(super) fn wrap(value: i128, width: Width) -> i128 {
    let lowest: i128 = limits(width).0;
    value.wrapping_sub(lowest).rem_euclid(1 << width.bits) + lowest
}

#[derive(Debug, Clone)]
pub(super) struct Type {
    pub(super) kind: Kind,
    pub(super) is_const: bool,
    pub(super) is_volatile: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Kind {
    Void,
    Integer(Integer),
    Pointer(Rc<Type>),
    Array(Rc<Type>, Length),
    Struct(StructId),
    Function(Rc<Signature>),
    /// It can be declared and often measured, but any use of it is refused under this name.
    Refused(&'static str, Option<Layout>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Fixed(i128),
    /// The value of a hidden variable.
    Held(ObjectId),
    /// The length that this array of integers was declared with.
    Own(ObjectId),
    Unknown,
}

#[derive(Debug)]
pub(super) struct Signature {
    pub(super) result: Type,
    /// Empty for a declaration without a prototype.
    pub(super) parameters: Vec<Type>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub(super) bytes: i128,
    pub(super) alignment: i128,
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        Self { kind, is_const: false, is_volatile: false }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Self {
        Kind::Integer(integer).into()
    }
}

impl Type {
    pub(super) const VOID: Self = Self { kind: Kind::Void, is_const: false, is_volatile: false };

    pub(super) fn pointer(&self) -> Self {
        Kind::Pointer(Rc::new(self.clone())).into()
    }

    pub(super) fn array(&self, length: Length) -> Self {
        Kind::Array(Rc::new(self.clone()), length).into()
    }

    pub(super) fn unqualified(&self) -> Self {
        self.kind.clone().into()
    }

    /// The qualifiers of an array belong to its elements.
    pub(super) fn qualified(&self, is_const: bool, is_volatile: bool) -> Self {
        match &self.kind {
            Kind::Array(element, length) if is_const || is_volatile => {
                element.qualified(is_const, is_volatile).array(*length)
            }
            kind => Self {
                kind: kind.clone(),
                is_const: self.is_const || is_const,
                is_volatile: self.is_volatile || is_volatile,
            },
        }
    }

    pub(super) fn integer(&self) -> Option<Integer> {
        match self.kind {
            Kind::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    pub(super) fn pointee(&self) -> Option<&Self> {
        match &self.kind {
            Kind::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    pub(super) fn is_pointer(&self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub(super) fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub(super) fn is_struct(&self) -> bool {
        matches!(self.kind, Kind::Struct(_))
    }

    pub(super) fn is_void(&self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    /// What is left without the dimensions.
    pub(super) fn innermost(&self) -> &Self {
        let mut ty: &Self = self;
        while let Kind::Array(element, _) = &ty.kind {
            ty = element;
        }
        ty
    }

    /// The dimensions, outermost first.
    pub(super) fn lengths(&self) -> Vec<Length> {
        let mut lengths: Vec<Length> = Vec::new();
        let mut ty: &Self = self;
        while let Kind::Array(element, length) = &ty.kind {
            lengths.push(*length);
            ty = element;
        }
        lengths
    }

    /// Whether memory of one type can be used as the other: dimensions and signedness aside, they agree.
    pub(super) fn is_related(&self, other: &Self) -> bool {
        match (&self.innermost().kind, &other.innermost().kind) {
            (Kind::Integer(left), Kind::Integer(right)) => {
                left.width().map(|width| width.bits) == right.width().map(|width| width.bits)
            }
            (Kind::Pointer(_), Kind::Pointer(_)) | (Kind::Void, Kind::Void) => true,
            (Kind::Struct(left), Kind::Struct(right)) => left == right,
            _ => false,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Struct {
    pub(super) fields: Vec<Field>,
    pub(super) is_defined: bool,
    pub(super) layout: Option<Layout>,
    /// One for the struct, and one for each field at any depth.
    pub(super) part_count: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Field {
    /// `None` for an anonymous struct, whose fields are named as if they were the outer one's.
    pub(super) name: Option<String>,
    pub(super) ty: Type,
    /// Its position when the struct and its fields at any depth are listed in preorder.
    pub(super) part: usize,
    /// Its distance in bytes from the start of the struct.
    pub(super) offset: i128,
}

/// What gives types their meaning: the data model, and the definitions of structs.
#[derive(Debug)]
pub(super) struct Types {
    pub(super) model: DataModel,
    pub(super) structs: Vec<Struct>,
}

impl Index<StructId> for Types {
    type Output = Struct;

    fn index(&self, id: StructId) -> &Struct {
        &self.structs[id.0]
    }
}

impl Types {
    /// The width of `long`, `size_t` and pointers.
    pub(super) fn word_bits(&self) -> u8 {
        match self.model {
            DataModel::Lp64 => 64,
            DataModel::Ilp32 => 32,
        }
    }

    pub(super) fn size_type(&self) -> Integer {
        Integer::unsigned(self.word_bits())
    }

    /// The layout of a number or a pointer, which on 32-bit x86 is never aligned to more than 4 bytes.
    pub(super) fn scalar_layout(&self, bytes: i128) -> Layout {
        Layout { bytes, alignment: if self.model == DataModel::Ilp32 { bytes.min(4) } else { bytes } }
    }

    /// A pointer to `pointee`, or what stands for it if that is a function.
    pub(super) fn pointer_to(&self, pointee: &Type) -> Type {
        match pointee.kind {
            Kind::Function(_) => Kind::Refused(FUNCTION_POINTER, self.layout(&Type::VOID.pointer())).into(),
            _ => pointee.pointer(),
        }
    }

    /// `None` if the size is not a known constant.
    pub(super) fn layout(&self, ty: &Type) -> Option<Layout> {
        match &ty.kind {
            Kind::Void | Kind::Function(_) => Some(self.scalar_layout(1)),
            Kind::Integer(integer) => Some(self.scalar_layout(integer.bytes())),
            Kind::Pointer(_) => Some(self.scalar_layout(i128::from(self.word_bits() / 8))),
            Kind::Array(element, Length::Fixed(length)) => {
                let layout: Layout = self.layout(element)?;
                let bytes: i128 = layout.bytes.checked_mul(*length)?;
                (bytes < 1 << 64).then_some(Layout { bytes, ..layout })
            }
            Kind::Array(..) => None,
            Kind::Struct(id) => self[*id].layout,
            Kind::Refused(_, layout) => *layout,
        }
    }

    /// The fields of a struct or of an array of structs; none for any other type.
    pub(super) fn fields(&self, ty: &Type) -> &[Field] {
        match ty.innermost().kind {
            Kind::Struct(id) => &self[id].fields,
            _ => &[],
        }
    }

    pub(super) fn part_count(&self, ty: &Type) -> usize {
        match ty.innermost().kind {
            Kind::Struct(id) => self[id].part_count.max(1),
            _ => 1,
        }
    }
}
