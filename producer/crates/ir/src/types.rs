//! Types. Each is stored once, so two are equal exactly when their ids are.

use std::fmt;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

index_vec::define_index_type! { pub struct TypeId = u32; }
index_vec::define_index_type! { pub struct RecordId = u32; }

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The unbounded integers.
    Int,
    Bool,
    /// `ptr<t>`: `nil`, or the address of a place of type `t`.
    Pointer(TypeId),
    /// `Ptr`: a pointer to anything. Only specifications have it.
    AnyPointer,
    Array {
        element: TypeId,
        length: u64,
    },
    Record(RecordId),
    Set(TypeId),
    Map {
        key: TypeId,
        value: TypeId,
    },
    Seq(TypeId),
    /// An integer of a fixed range. Only a unit, a local or a parameter has it: see [`UnaryOp::Widen`](crate::UnaryOp).
    Machine(MachineInt),
    /// A whole memory. Only a parameter of a predicate or a lemma has it, and an argument for one.
    Memory,
}

/// One of `i8` to `i64` and `u8` to `u64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MachineInt {
    pub signed: bool,
    pub bits: u8,
}

impl MachineInt {
    /// Its values: `-128..=127` for `i8`.
    pub fn range(self) -> RangeInclusive<i128> {
        let count = 1 << self.bits;
        if self.signed { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }
}

impl fmt::Display for MachineInt {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }
}

impl Type {
    /// Whether one unit of memory holds it, so that it is read and written whole.
    pub fn is_unit(self) -> bool {
        matches!(self, Type::Int | Type::Bool | Type::Pointer(_) | Type::Machine(_))
    }

    /// Whether memory can hold it.
    pub fn is_place(self) -> bool {
        self.is_unit() || matches!(self, Type::Array { .. } | Type::Record(_))
    }

    /// Whether a function can take it or give it. A record or an array is only ever a place.
    pub fn is_value(self) -> bool {
        !matches!(self, Type::Array { .. } | Type::Record(_) | Type::Memory)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Type::Pointer(_) | Type::AnyPointer)
    }

    /// The `t` of a `ptr<t>`.
    pub fn target(self) -> Option<TypeId> {
        if let Type::Pointer(target) = self { Some(target) } else { None }
    }
}

impl TypeId {
    pub const INT: TypeId = TypeId::from_raw_unchecked(0);
    pub const BOOL: TypeId = TypeId::from_raw_unchecked(1);
    pub const ANY_POINTER: TypeId = TypeId::from_raw_unchecked(2);
}

/// The types of a module. A type comes after the types that it is made of.
#[derive(Clone, Debug)]
pub struct Types(IndexSet<Type, FxBuildHasher>);

impl Default for Types {
    /// The types that have constants in [`TypeId`].
    fn default() -> Self {
        Types(IndexSet::from_iter([Type::Int, Type::Bool, Type::AnyPointer]))
    }
}

impl Types {
    /// The id of `ty`, which is added if it is new.
    pub fn intern(&mut self, ty: Type) -> TypeId {
        TypeId::new(self.0.insert_full(ty).0)
    }

    /// The id of `ty`, if the module has that type.
    pub fn find(&self, ty: Type) -> Option<TypeId> {
        self.0.get_index_of(&ty).map(TypeId::new)
    }

    pub fn ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.0.len()).map(TypeId::new)
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.0[id.index()]
    }
}
