//! The types of C and of ACSL, with the sizes that gcc gives them on x86-64.

use std::rc::Rc;

use index_vec::IndexVec;
use scopecert_base::source::Span;
use scopecert_syntax_c::code::{Name, Number, Rank};

use crate::error::{Result, invalid};
use crate::target::bounds::Bounds;

index_vec::define_index_type! { pub struct StructId = u32; }

/// A `const` leaves no trace here, and an `enum` is its integer type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    /// `_Bool`
    Bool,
    Integer(Integer),
    Pointer(Rc<Type>),
    Array(Rc<Type>, u64),
    Struct(StructId),
    /// That of `NULL` and `\null`, which converts to every pointer type.
    Null,

    // The rest are ACSL's. The elements of `\empty` and `\Nil` are `Void`.
    Mathematical,
    Boolean,
    Set(Rc<Type>),
    List(Rc<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer {
    pub rank: Rank,
    pub signed: bool,
}

pub const CHAR: Integer = Integer { rank: Rank::Char, signed: true };
pub const INT: Integer = Integer { rank: Rank::Int, signed: true };
pub const UNSIGNED: Integer = Integer { rank: Rank::Int, signed: false };
pub const SIZE: Integer = Integer { rank: Rank::Long, signed: false };
pub const POINTER_DIFFERENCE: Integer = Integer { rank: Rank::Long, signed: true };

const POINTER_BYTES: u64 = 8;

impl Integer {
    pub fn bits(self) -> u32 {
        match self.rank {
            Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => 32,
            Rank::Long | Rank::LongLong => 64,
        }
    }

    pub fn bounds(self) -> Bounds {
        let count = 1 << self.bits();
        if self.signed { Bounds::between(-count / 2, count / 2 - 1) } else { Bounds::between(0, count - 1) }
    }

    /// The machine integer that holds it, such as `i32`.
    pub fn machine(self) -> String {
        format!("{}{}", if self.signed { 'i' } else { 'u' }, self.bits())
    }

    /// C11 6.3.1.1
    pub fn promoted(self) -> Integer {
        if self.rank < Rank::Int { INT } else { self }
    }

    /// The usual arithmetic conversions, C11 6.3.1.8.
    pub fn common(self, other: Integer) -> Integer {
        let (left, right) = (self.promoted(), other.promoted());
        let rank = left.rank.max(right.rank);
        let (signed, unsigned) = if left.signed { (left, right) } else { (right, left) };
        let is_signed = if left.signed == right.signed { left.signed } else { signed.bits() > unsigned.bits() };
        Integer { rank, signed: is_signed }
    }

    /// The first type in the table of C11 6.4.4.1 that holds the constant.
    pub fn of_constant(number: Number) -> Option<Integer> {
        let ranks = [Rank::Int, Rank::Long, Rank::LongLong].into_iter().filter(|&rank| rank >= number.rank);
        let is_allowed =
            |ty: &Integer| if ty.signed { !number.is_unsigned } else { number.is_unsigned || !number.is_decimal };
        let types = ranks.flat_map(|rank| [true, false].map(|signed| Integer { rank, signed }));
        types.filter(is_allowed).find(|ty| ty.bounds().contains(number.value.into()))
    }
}

impl Type {
    pub fn pointer(self) -> Type {
        Type::Pointer(Rc::new(self))
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::Pointer(_) | Type::Null)
    }

    /// The values of an integer type. Any other has no bounds.
    pub fn bounds(&self) -> Bounds {
        if let Type::Integer(integer) = self { integer.bounds() } else { Bounds::ANY }
    }
}

pub struct Struct {
    /// The name of its record.
    pub name: String,
    /// Its tag, or else the first `typedef` of it.
    pub written: Name,
    /// There is none while it is incomplete. If a field is outside the subset, it can still be pointed to.
    pub definition: Option<Result<Rc<Fields>>>,
}

pub struct Fields {
    pub list: Vec<(Name, Type)>,
    pub layout: Layout,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub bytes: u64,
    pub alignment: u64,
    /// How many integers and pointers it is made of.
    pub scalars: u64,
    pub has_array: bool,
    pub has_pointer: bool,
}

#[derive(Default)]
pub struct Structs(pub IndexVec<StructId, Struct>);

impl Structs {
    /// `span` is where they are needed.
    pub fn fields(&self, id: StructId, span: Span) -> Result<Rc<Fields>> {
        let incomplete = || Err(invalid(format!("`{}` is incomplete here", self.shown(&Type::Struct(id))), span));
        self.0[id].definition.clone().unwrap_or_else(incomplete)
    }

    /// Fails for a type that no object has.
    pub fn layout(&self, ty: &Type, span: Span) -> Result<Layout> {
        let scalar =
            |bytes| Layout { bytes, alignment: bytes, scalars: 1, has_array: false, has_pointer: ty.is_pointer() };
        match ty {
            Type::Bool => Ok(scalar(1)),
            Type::Integer(integer) => Ok(scalar(u64::from(integer.bits() / 8))),
            Type::Pointer(_) | Type::Null => Ok(scalar(POINTER_BYTES)),
            Type::Struct(id) => Ok(self.fields(*id, span)?.layout),
            Type::Array(element, length) => {
                let element = self.layout(element, span)?;
                let bytes = fitting(element.bytes.checked_mul(*length), span)?;
                Ok(Layout { bytes, scalars: element.scalars * length, has_array: true, ..element })
            }
            _ => Err(invalid(format!("`{}` is not the type of an object", self.shown(ty)), span)),
        }
    }

    /// Each field starts at a multiple of its alignment, and the size is a multiple of the greatest of those.
    pub fn lay_out(&self, list: Vec<(Name, Type)>) -> Result<Fields> {
        let mut layout = Layout { bytes: 0, alignment: 1, scalars: 0, has_array: false, has_pointer: false };
        for (name, ty) in &list {
            let field = self.layout(ty, name.span)?;
            layout.bytes = fitting(layout.bytes.next_multiple_of(field.alignment).checked_add(field.bytes), name.span)?;
            layout.alignment = layout.alignment.max(field.alignment);
            layout.scalars += field.scalars;
            layout.has_array |= field.has_array;
            layout.has_pointer |= field.has_pointer;
        }
        layout.bytes = layout.bytes.next_multiple_of(layout.alignment);
        Ok(Fields { list, layout })
    }

    /// The type as a message names it.
    pub fn shown(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "_Bool".into(),
            Type::Integer(Integer { rank, signed }) => {
                let name = ["char", "short", "int", "long", "long long"][*rank as usize];
                if *signed { name.into() } else { format!("unsigned {name}") }
            }
            Type::Pointer(target) => format!("{} *", self.shown(target)),
            Type::Array(element, length) => format!("{}[{length}]", self.shown(element)),
            Type::Struct(id) => format!("struct {}", self.0[*id].written.text),
            Type::Null => "void *".into(),
            Type::Mathematical => "integer".into(),
            Type::Boolean => "boolean".into(),
            Type::Set(element) => format!("set<{}>", self.shown(element)),
            Type::List(element) => format!("\\list<{}>", self.shown(element)),
        }
    }
}

/// The size of an object fits in a `ptrdiff_t`.
fn fitting(bytes: Option<u64>, span: Span) -> Result<u64> {
    bytes.filter(|&bytes| i64::try_from(bytes).is_ok()).ok_or_else(|| invalid("this type is too large", span))
}
