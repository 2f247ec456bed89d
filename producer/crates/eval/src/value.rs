//! Values, and the ways in which an evaluation ends without one.

use std::rc::Rc;

use super::places::Place;

/// A defined value. The last four stand for values that are not written out.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Int(i128),
    Bool(bool),
    Nil,
    Pointer(Place),
    /// In order and without repeats, so that equal sets are equal values.
    Set(Rc<[Value]>),
    /// In order of the keys.
    Map(Rc<[(Value, Value)]>),
    Seq(Rc<[Value]>),
    /// The units under a place that has too many to list.
    Block(Place),
    /// Any integer of an interval.
    Between(Interval),
    /// Any pointer but `nil` and those to the first so many places.
    Stranger(usize),
    Any,
}

impl Value {
    pub fn set(mut elements: Vec<Value>) -> Value {
        elements.sort();
        elements.dedup();
        Value::Set(elements.into())
    }

    /// Of two entries with one key, the first counts.
    pub fn map(mut entries: Vec<(Value, Value)>) -> Value {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|a, b| a.0 == b.0);
        Value::Map(entries.into())
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Value::Block(_) | Value::Between(_) | Value::Stranger(_) | Value::Any)
    }

    /// How many elements or entries it has.
    pub fn size(&self) -> usize {
        match self {
            Value::Set(elements) | Value::Seq(elements) => elements.len(),
            Value::Map(entries) => entries.len(),
            _ => 0,
        }
    }

    /// The elements of a set or a sequence, or the keys of a map.
    pub fn members(&self) -> Vec<Value> {
        match self {
            Value::Set(elements) | Value::Seq(elements) => elements.to_vec(),
            Value::Map(entries) => entries.iter().map(|entry| entry.0.clone()).collect(),
            _ => Vec::new(),
        }
    }

    /// The least interval known to hold an integer.
    pub fn interval(&self) -> Interval {
        match *self {
            Value::Int(number) => Interval { low: Some(number), high: Some(number) },
            Value::Between(interval) => interval,
            _ => Interval { low: None, high: None },
        }
    }
}

/// Both ends are inside it. One that is absent is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Interval {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

/// Why an evaluation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The term certainly has none.
    Undefined,
    /// The interpreter could not tell.
    Unsure,
}

pub type Evaluated<T = Value> = Result<T, Stop>;

/// Why the interpreter gave up a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Depth,
    Overflow,
}

/// The set of those among true, false and undefined that a formula may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truth(u8);

impl Truth {
    pub const TRUE: Truth = Truth(1);
    pub const FALSE: Truth = Truth(2);
    pub const DEFINED: Truth = Truth(3);
    pub const UNDEFINED: Truth = Truth(4);
    pub const UNSURE: Truth = Truth(7);

    pub fn of(value: Evaluated) -> Truth {
        match value {
            Ok(Value::Bool(true)) => Truth::TRUE,
            Ok(Value::Bool(false)) => Truth::FALSE,
            Ok(_) => Truth::DEFINED,
            Err(Stop::Undefined) => Truth::UNDEFINED,
            Err(Stop::Unsure) => Truth::UNSURE,
        }
    }

    pub fn value(self) -> Evaluated {
        match self {
            Truth::TRUE => Ok(Value::Bool(true)),
            Truth::FALSE => Ok(Value::Bool(false)),
            Truth::DEFINED => Ok(Value::Any),
            Truth::UNDEFINED => Err(Stop::Undefined),
            _ => Err(Stop::Unsure),
        }
    }

    pub fn may_be(self, other: Truth) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_certain(self) -> bool {
        self.0.count_ones() == 1
    }

    /// What is one or the other.
    pub fn either(self, other: Truth) -> Truth {
        Truth(self.0 | other.0)
    }

    pub fn negated(self) -> Truth {
        Truth(self.0 & 4 | (self.0 & 1) << 1 | (self.0 & 2) >> 1)
    }

    /// Kleene's strong conjunction, of every pair that the two may be.
    pub fn and(self, other: Truth) -> Truth {
        let undefined = |a: Truth, b: Truth| a.may_be(Truth::UNDEFINED) && b != Truth::FALSE;
        let is_undefined = undefined(self, other) || undefined(other, self);
        Truth(self.0 & other.0 & 1 | (self.0 | other.0) & 2 | u8::from(is_undefined) << 2)
    }
}
