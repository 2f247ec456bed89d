//! Values, pointers and memories.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

use scopecert_kernel::internals::{Op, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(i128),
    Bool(bool),
    Nil,
    Pointer(Place),
    Set(Rc<BTreeSet<Value>>),
    Map(Rc<BTreeMap<Value, Value>>),
    /// A sequence, or a list of arguments.
    Seq(Rc<Vec<Value>>),
    Memory(Memory),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Root {
    Variable(usize),
    /// A variable that only some other file declares.
    Undeclared,
    /// An object in a row of the heap. The rows of each type are numbered apart.
    Heap {
        row: usize,
        offset: i128,
    },
    /// The heap object off the end of the row of a variable, a field or an array, whose place at offset 0 is `first`.
    Beyond {
        first: Rc<Place>,
        offset: i128,
    },
}

impl Root {
    pub fn is_in_heap(&self) -> bool {
        matches!(self, Root::Heap { .. } | Root::Beyond { .. })
    }
}

/// What a pointer other than `nil` points to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub root: Root,
    pub root_type: Term,
    /// Positions of fields and of elements.
    pub path: Vec<u64>,
    pub ty: Term,
}

impl Place {
    pub fn whole(root: Root, ty: Term) -> Self {
        Place { root, root_type: ty, path: Vec::new(), ty }
    }

    pub fn object(&self) -> Place {
        Place::whole(self.root.clone(), self.root_type)
    }

    /// How many fields or elements it has; a unit has none.
    pub fn width(&self, terms: &Terms) -> u64 {
        match terms[self.ty].op {
            Op::RecordType => terms.declarations[terms[self.ty].payload() as usize].types.len() as u64,
            Op::ArrayType => terms[self.ty].payload(),
            _ => 0,
        }
    }

    pub fn part(&self, terms: &Terms, position: u64) -> Place {
        let ty = match terms[self.ty].op {
            Op::RecordType => terms.declarations[terms[self.ty].payload() as usize].types[position as usize],
            _ => terms[self.ty].slots[0],
        };
        Place { root: self.root.clone(), root_type: self.root_type, path: [&self.path[..], &[position]].concat(), ty }
    }

    pub fn contains(&self, other: &Place) -> bool {
        (&self.root, self.root_type) == (&other.root, other.root_type) && other.path.starts_with(&self.path)
    }
}

/// Neither map holds a zero, `false` or `nil`, so equal memories have equal maps.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Memory {
    units: Rc<BTreeMap<Place, Value>>,
    /// By the object at offset 0 of a row of the heap.
    extents: Rc<BTreeMap<Place, i128>>,
}

impl Memory {
    pub fn load(&self, terms: &Terms, unit: &Place) -> Value {
        self.units.get(unit).cloned().unwrap_or_else(|| Value::plain(terms, unit.ty))
    }

    pub fn store(&mut self, unit: Place, value: Value) {
        let units = Rc::make_mut(&mut self.units);
        match value {
            Value::Int(0) | Value::Bool(false) | Value::Nil => units.remove(&unit),
            _ => units.insert(unit, value),
        };
    }

    /// Every unit that holds something other than zero, `false` or `nil`.
    pub fn units(&self) -> impl Iterator<Item = &Place> {
        self.units.keys()
    }

    pub fn extent(&self, start: &Place) -> i128 {
        self.extents.get(start).copied().unwrap_or(0)
    }

    pub fn with_extent(&self, start: &Place, extent: i128) -> Memory {
        let mut memory = self.clone();
        let extents = Rc::make_mut(&mut memory.extents);
        match extent {
            0 => extents.remove(start),
            _ => extents.insert(start.clone(), extent),
        };
        memory
    }

    pub fn has_extents_of(&self, other: &Memory) -> bool {
        self.extents == other.extents
    }

    /// Every unit that holds a pointer other than `nil`, with its target.
    pub fn links(&self) -> impl Iterator<Item = (&Place, &Place)> {
        self.units.iter().filter_map(|(unit, value)| Some((unit, value.place()?)))
    }

    pub fn untouched(&self, object: &Place) -> bool {
        object.root.is_in_heap()
            && object.path.is_empty()
            && self.links().all(|(unit, target)| !object.contains(unit) && !object.contains(target))
    }
}

/// The values of the machine type `ty`.
pub fn range(terms: &Terms, ty: Term) -> RangeInclusive<i128> {
    let count = 1 << terms[ty].payload();
    if terms[ty].op == Op::SignedType { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
}

impl Value {
    /// Some value of the type `ty`.
    pub fn plain(terms: &Terms, ty: Term) -> Value {
        match terms[ty].op {
            Op::IntType | Op::SignedType | Op::UnsignedType => Value::Int(0),
            Op::BoolType => Value::Bool(false),
            Op::PointerType | Op::AnyPointerType => Value::Nil,
            Op::SetType => Value::Set(Rc::default()),
            Op::MapType => Value::Map(Rc::default()),
            Op::SeqType => Value::Seq(Rc::default()),
            Op::MemoryType => Value::Memory(Memory::default()),
            other => panic!("{other:?} has no values"),
        }
    }

    pub fn set(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::Set(Rc::new(elements.into_iter().collect()))
    }

    pub fn seq(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::Seq(Rc::new(elements.into_iter().collect()))
    }

    pub fn map(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
        Value::Map(Rc::new(entries.into_iter().collect()))
    }

    pub fn place(&self) -> Option<&Place> {
        if let Value::Pointer(place) = self { Some(place) } else { None }
    }
}
