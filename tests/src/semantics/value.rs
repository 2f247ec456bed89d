//! Values, pointers and memories.

use std::collections::{BTreeMap, BTreeSet};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Variable(usize),
    /// A variable that only some other file declares.
    Undeclared,
    Heap(usize),
}

/// What a pointer other than `nil` points to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
        Place::whole(self.root, self.root_type)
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
        Place { root: self.root, root_type: self.root_type, path: [&self.path[..], &[position]].concat(), ty }
    }

    pub fn contains(&self, other: &Place) -> bool {
        (self.root, self.root_type) == (other.root, other.root_type) && other.path.starts_with(&self.path)
    }
}

/// The units that hold something other than zero, `false` or `nil`. So equal memories are equal maps.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Memory(Rc<BTreeMap<Place, Value>>);

impl Memory {
    pub fn load(&self, terms: &Terms, unit: &Place) -> Value {
        self.0.get(unit).cloned().unwrap_or_else(|| Value::plain(terms, unit.ty))
    }

    pub fn store(&mut self, unit: Place, value: Value) {
        let units = Rc::make_mut(&mut self.0);
        match value {
            Value::Int(0) | Value::Bool(false) | Value::Nil => units.remove(&unit),
            _ => units.insert(unit, value),
        };
    }

    /// Every unit that holds a pointer other than `nil`, with its target.
    pub fn links(&self) -> impl Iterator<Item = (&Place, &Place)> {
        self.0.iter().filter_map(|(unit, value)| Some((unit, value.place()?)))
    }

    pub fn untouched(&self, object: &Place) -> bool {
        matches!(object.root, Root::Heap(_))
            && object.path.is_empty()
            && self.links().all(|(unit, target)| !object.contains(unit) && !object.contains(target))
    }
}

impl Value {
    /// Some value of the type `ty`.
    pub fn plain(terms: &Terms, ty: Term) -> Value {
        match terms[ty].op {
            Op::IntType => Value::Int(0),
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
