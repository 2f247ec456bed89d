//! Values, and the ways in which an evaluation ends without one.
//!
//! An *exact* value is written out in a normal form, so two exact values are equal in the logic just when they are
//! equal in Rust. The others stand for one of many values, or for one that is too large. They are never inside a
//! collection.

use std::rc::Rc;

use scopecert_ir::Type;

use crate::interval::Interval;
use crate::places::PlaceId;

index_vec::define_index_type! { pub struct MemoryId = u32; }

impl MemoryId {
    /// The memory in which the run starts.
    pub const START: MemoryId = MemoryId::from_raw_unchecked(0);
    /// The memory that statements act on. It is the only one that changes once it has been read.
    pub const CURRENT: MemoryId = MemoryId::from_raw_unchecked(1);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(i128),
    Bool(bool),
    Nil,
    Pointer(PlaceId),
    /// In order and without repeats.
    Set(Rc<[Value]>),
    /// In order of the keys, each of which occurs once.
    Map(Rc<[(Value, Value)]>),
    Seq(Rc<[Value]>),
    /// An argument for a parameter of type `memory`. It has no normal form, but is never inside a collection.
    Memory(MemoryId),
    /// Not exact: `span(first, count)`, where that has too many members to list.
    Span {
        first: PlaceId,
        count: i128,
    },
    /// Not exact: the set of the units under a place that has too many to list.
    Block(PlaceId),
    /// Not exact: any integer of an interval.
    Between(Interval),
    /// Not exact: any pointer but `nil` and those to the first `excluded` places.
    OtherPointer {
        excluded: usize,
    },
    /// Not exact: any value of its type.
    Any,
}

impl Value {
    /// Any pointer but `nil`.
    pub const NOT_NIL: Value = Value::OtherPointer { excluded: 0 };

    pub fn set(mut elements: Vec<Value>) -> Value {
        if elements.is_empty() {
            return Value::empty_set();
        }
        elements.sort();
        elements.dedup();
        Value::Set(elements.into())
    }

    pub fn empty_set() -> Value {
        // Most parts of an expression have an empty scope, and even an empty `Rc` allocates.
        thread_local! { static EMPTY: Rc<[Value]> = Rc::default(); }
        Value::Set(EMPTY.with(Rc::clone))
    }

    /// Of two entries with one key, the first counts.
    pub fn map(mut entries: Vec<(Value, Value)>) -> Value {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|a, b| a.0 == b.0);
        Value::Map(entries.into())
    }

    /// 0, `false`, `nil` or an empty collection.
    pub fn default_of(ty: Type) -> Value {
        match ty {
            Type::Int | Type::Machine(_) => Value::Int(0),
            Type::Memory => Value::Memory(MemoryId::START),
            Type::Bool => Value::Bool(false),
            Type::Set(_) => Value::empty_set(),
            Type::Map { .. } => Value::Map(Rc::default()),
            Type::Seq(_) => Value::Seq(Rc::default()),
            Type::Pointer(_) | Type::AnyPointer | Type::Array { .. } | Type::Record(_) => Value::Nil,
        }
    }

    pub fn is_exact(&self) -> bool {
        use Value::*;
        !matches!(self, Span { .. } | Block(_) | Between(_) | OtherPointer { .. } | Any)
    }

    pub fn as_int(&self) -> Option<i128> {
        if let Value::Int(number) = *self { Some(number) } else { None }
    }

    /// The place that it points to, if it is an exact pointer other than `nil`.
    pub fn as_place(&self) -> Option<PlaceId> {
        if let Value::Pointer(place) = *self { Some(place) } else { None }
    }

    /// How many elements or entries it has. What is no collection has none.
    pub fn size(&self) -> usize {
        match self {
            Value::Set(elements) | Value::Seq(elements) => elements.len(),
            Value::Map(entries) => entries.len(),
            _ => 0,
        }
    }

    /// The elements of a set or a sequence, or the keys of a map.
    pub fn members(&self) -> impl Iterator<Item = &Value> {
        (0..).map_while(move |position| match self {
            Value::Set(elements) | Value::Seq(elements) => elements.get(position),
            Value::Map(entries) => entries.get(position).map(|(key, _)| key),
            _ => None,
        })
    }

    /// The least interval that is known to hold it, if it is an integer.
    pub fn interval(&self) -> Interval {
        match *self {
            Value::Int(number) => Interval::between(number, number),
            Value::Between(interval) => interval,
            _ => Interval::ALL,
        }
    }
}

/// Why an evaluation gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoValue {
    /// The expression certainly has none.
    Undefined,
    /// The interpreter could not tell.
    Unsure,
}

pub type Evaluated<T = Value> = Result<T, NoValue>;
