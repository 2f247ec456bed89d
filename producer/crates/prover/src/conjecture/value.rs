//! The values of a test, and the operators that read no memory.

use std::rc::Rc;

use scopecert_kernel::internals::{Op, Term};

/// Two values are equal in the logic just when they are equal here.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Nil,
    Pointer(Place),
    /// In order and without repeats.
    Set(Rc<[Value]>),
    Seq(Rc<[Value]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// An object of the heap, by its number.
    Object(u32),
    Field {
        object: u32,
        name: Term,
    },
    /// A program variable, by its address.
    Global(Term),
}

impl Value {
    pub fn set(mut members: Vec<Value>) -> Value {
        members.sort();
        members.dedup();
        Value::Set(members.into())
    }

    /// `op(self)`, unless that is undefined or beyond a test.
    pub fn unary(&self, op: Op) -> Option<Value> {
        use Value::*;
        Some(match (op, self) {
            (Op::Cast | Op::Widen, _) => self.clone(),
            (Op::Not, Bool(truth)) => Bool(!truth),
            (Op::Negate, Int(number)) => Int(number.checked_neg()?),
            (Op::Singleton, _) => Set([self.clone()].into()),
            (Op::Unit, _) => Seq([self.clone()].into()),
            (Op::Card, Set(items)) | (Op::Len, Seq(items)) => Int(items.len() as i64),
            (Op::Min, Set(items)) | (Op::Head, Seq(items)) => items.first()?.clone(),
            (Op::Max, Set(items)) => items.last()?.clone(),
            (Op::Tail, Seq(items)) => Seq(items.get(1..)?.into()),
            (Op::Elems, Seq(items)) => Value::set(items.to_vec()),
            _ => return None,
        })
    }

    /// `self op other`, for an operator that needs both.
    pub fn binary(&self, op: Op, other: &Value) -> Option<Value> {
        use Value::*;
        Some(match (op, self, other) {
            (Op::Equal, ..) => Bool(self == other),
            (Op::Less, Int(a), Int(b)) => Bool(a < b),
            (Op::AtMost, Int(a), Int(b)) => Bool(a <= b),
            (Op::Add, Int(a), Int(b)) => Int(a.checked_add(*b)?),
            (Op::Subtract, Int(a), Int(b)) => Int(a.checked_sub(*b)?),
            (Op::Multiply, Int(a), Int(b)) => Int(a.checked_mul(*b)?),
            (Op::Divide, Int(a), Int(b)) => Int(a.checked_div(*b)?),
            (Op::Remainder, Int(a), Int(b)) => Int(a.checked_rem(*b)?),
            (Op::In, _, Set(members)) => Bool(members.contains(self)),
            (Op::Subset, Set(a), Set(b)) => Bool(a.iter().all(|member| b.contains(member))),
            (Op::Union, Set(a), Set(b)) => Value::set([&a[..], b].concat()),
            (Op::Inter, Set(a), Set(b)) => Set(a.iter().filter(|member| b.contains(member)).cloned().collect()),
            (Op::Minus, Set(a), Set(b)) => Set(a.iter().filter(|member| !b.contains(member)).cloned().collect()),
            (Op::Concat, Seq(a), Seq(b)) if a.len() + b.len() <= LONGEST => {
                Seq(a.iter().chain(&**b).cloned().collect())
            }
            (Op::Index, Seq(items), Int(index)) => items.get(usize::try_from(*index).ok()?)?.clone(),
            _ => return None,
        })
    }
}

/// No test makes a longer sequence. A function that doubles one would otherwise fill the machine's memory.
const LONGEST: usize = 256;
