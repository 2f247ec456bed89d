//! What an expression or a term translates to.

use crate::target::expr::Expr;
use crate::types::{INT, StructId, Type};

index_vec::define_index_type! { pub struct ObjectId = u32; }

/// The language has no values of records, so a struct is the list of its integers and pointers, in the order of memory.
/// Any other value is a list of one, and `void` of none. A `_Bool` is a `bool`.
#[derive(Clone, Debug)]
pub struct Value {
    pub ty: Type,
    pub scalars: Vec<Expr>,
}

/// An lvalue, or a part of a value.
#[derive(Clone, Debug)]
pub struct Place {
    pub ty: Type,
    /// Where it is, if it is in memory.
    pub memory: Option<Expr>,
    /// Its scalars, if they can be had without reading memory: the locals that hold them, or constants.
    pub scalars: Option<Vec<Expr>>,
    /// The variable that it is a part of, unless it is reached through a pointer.
    pub root: Option<ObjectId>,
    /// The last field on the way to it.
    pub field: Option<(StructId, usize)>,
}

impl Value {
    pub const VOID: Value = Value { ty: Type::Void, scalars: Vec::new() };

    pub fn new(ty: Type, scalar: Expr) -> Self {
        Value { ty, scalars: vec![scalar] }
    }

    pub fn null() -> Self {
        Value::new(Type::Null, Expr::name("nil"))
    }

    /// The `int` that a comparison gives in C.
    pub fn of_test(test: Expr) -> Self {
        Value::new(Type::Integer(INT), test.indicator())
    }

    /// The value of a type that is neither a struct nor `void`.
    pub fn scalar(&self) -> Expr {
        self.scalars[0].clone()
    }

    /// Its value as an integer, if it is one or a truth value.
    pub fn number(&self) -> Option<Expr> {
        match self.ty {
            Type::Integer(_) | Type::Mathematical => Some(self.scalar()),
            Type::Bool | Type::Boolean => Some(self.scalar().indicator()),
            _ => None,
        }
    }

    /// Whether it differs from 0, if it is a scalar.
    pub fn test(&self) -> Option<Expr> {
        match self.ty {
            Type::Bool | Type::Boolean => Some(self.scalar()),
            Type::Integer(_) | Type::Mathematical => Some(self.scalar().differs_from_zero()),
            Type::Pointer(_) => Some(self.scalar().differs_from_nil()),
            Type::Null => Some(Expr::truth(false)),
            _ => None,
        }
    }

    /// C11 6.3.2.3
    pub fn is_null_constant(&self) -> bool {
        self.ty == Type::Null || self.number().and_then(|number| number.as_number()) == Some(0)
    }
}

impl Place {
    /// A place that is reached through a pointer.
    pub fn in_memory(ty: Type, place: Expr) -> Self {
        Place { ty, memory: Some(place), scalars: None, root: None, field: None }
    }

    pub fn holding(value: Value) -> Self {
        Place { ty: value.ty, memory: None, scalars: Some(value.scalars), root: None, field: None }
    }
}
