//! Places and values as text.
//!
//! A heap object has no name in the source. It gets one such as `Node#1` when it is first written out, and keeps it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_ir::{Module, Type, TypeId};

use crate::config::SHOWN_ELEMENTS;
use crate::counterexample::{Equation, PlaceName};
use crate::machine::Machine;
use crate::places::{Origin, PlaceId};
use crate::value::{MemoryId, Value};

/// What stands before the `#` in the name of a variable that an importing file may declare.
pub const FOREIGN_KIND: &str = "var";

/// What stands before the `#` in the name of a heap object of type `ty`.
pub fn kind_of_object(module: &Module, ty: TypeId) -> String {
    if let Some(content) = module.content_of_box(ty) {
        return kind_of_object(module, module[content].ty);
    }
    match module[ty] {
        Type::Pointer(_) => "ptr".to_owned(),
        Type::Array { .. } => "array".to_owned(),
        _ => module.written_type_name(ty),
    }
}

/// The names of the heap objects and the foreign variables of one run.
#[derive(Clone, Default)]
pub struct Names {
    /// In the order in which the names were given.
    by_root: IndexMap<PlaceId, String, FxBuildHasher>,
    by_name: FxHashMap<String, PlaceId>,
    /// For each kind, the last number that was tried.
    last_numbers: FxHashMap<String, usize>,
}

impl Names {
    pub fn give(&mut self, root: PlaceId, name: String) {
        self.by_name.insert(name.clone(), root);
        self.by_root.insert(root, name);
    }

    pub fn find(&self, name: &str) -> Option<PlaceId> {
        self.by_name.get(name).copied()
    }

    pub(super) fn is_named(&self, root: PlaceId) -> bool {
        self.by_root.contains_key(&root)
    }

    /// The root that got its name after `earlier` others.
    pub(super) fn named_after(&self, earlier: usize) -> Option<PlaceId> {
        self.by_root.get_index(earlier).map(|(&root, _)| root)
    }

    pub fn root(&mut self, machine: &Machine, root: PlaceId) -> String {
        if let Some(name) = self.by_root.get(&root) {
            return name.clone();
        }
        let place = machine.world.places[root];
        if let Some(&local) = machine.boxed_locals.get(&root) {
            return self.name_box(machine, root, &machine.module[local].name);
        }
        if let Some(literal) = machine.literal_around(root) {
            return literal.to_owned();
        }
        let kind = match place.origin {
            Origin::Global(global) => {
                let name = &machine.module[global].name;
                return if machine.subject.hides(name) { format!("::{name}") } else { name.clone() };
            }
            Origin::Heap => kind_of_object(machine.module, place.ty),
            _ => FOREIGN_KIND.to_owned(),
        };
        let name = self.unused_name(&kind);
        self.give(root, name.clone());
        name
    }

    /// The box of a C local has the name of that local, with a number if something else has that name too.
    fn name_box(&mut self, machine: &Machine, root: PlaceId, local: &str) -> String {
        let module = machine.module;
        let is_taken = self.by_name.contains_key(local)
            || module.globals.iter().any(|global| global.name == local)
            || machine.subject.claim.parameters.iter().any(|&parameter| module[parameter].name == local);
        let name = if is_taken { self.unused_name(local) } else { local.to_owned() };
        self.give(root, name.clone());
        name
    }

    /// The next name of this kind. It skips those that the inputs of the run have taken.
    fn unused_name(&mut self, kind: &str) -> String {
        let number = self.last_numbers.entry(kind.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{kind}#{number}");
            if !self.by_name.contains_key(&name) {
                return name;
            }
        }
    }

    pub fn place(&mut self, machine: &Machine, place: PlaceId) -> PlaceName {
        let places = &machine.world.places;
        let object = self.root(machine, places[place].root);
        PlaceName { object, in_heap: places.in_heap(place), path: path(machine, place) }
    }

    /// That `unit` holds `value`.
    pub fn equation(&mut self, machine: &Machine, unit: PlaceId, value: &Value) -> Equation {
        let name = self.place(machine, unit);
        let place = if machine.world.places.is_liveness(unit) { format!("live({name})") } else { name.to_string() };
        Equation { place, value: self.value(machine, value) }
    }

    /// Such as `insert(Node#1, 3)`.
    pub fn call(&mut self, machine: &Machine, callee: &str, arguments: &[Value]) -> String {
        let arguments = Vec::from_iter(arguments.iter().map(|argument| self.value(machine, argument)));
        format!("{callee}({})", arguments.join(", "))
    }

    pub fn value(&mut self, machine: &Machine, value: &Value) -> String {
        match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(holds) => holds.to_string(),
            Value::Nil => machine.module.null_word().into(),
            Value::Pointer(place) if machine.stands_for_null(*place) => machine.module.null_word().into(),
            Value::Pointer(place) if machine.world.places[*place].origin == Origin::Heap => self.root(machine, *place),
            Value::Pointer(place) => format!("&{}", self.place(machine, *place)),
            Value::Set(elements) => format!("{{{}}}", list(elements, |element| self.value(machine, element))),
            Value::Seq(elements) => format!("[{}]", list(elements, |element| self.value(machine, element))),
            Value::Map(entries) => {
                let entry = |(key, held): &(Value, Value)| {
                    format!("{} |-> {}", self.value(machine, key), self.value(machine, held))
                };
                format!("{{{}}}", list(entries, entry))
            }
            Value::Block(place) => format!("Block({})", self.value(machine, &Value::Pointer(*place))),
            Value::Span { first, count } => format!("span({}, {count})", self.value(machine, &Value::Pointer(*first))),
            Value::Memory(memory) => memory_name(machine, *memory),
            Value::Between(_) | Value::OtherPointer { .. } | Value::Any => "some value".into(),
        }
    }
}

/// The word by which the source names a memory.
fn memory_name(machine: &Machine, memory: MemoryId) -> String {
    let is_it = |value: &Option<Value>| *value == Some(Value::Memory(memory));
    if let Some(position) = machine.world.parameters.iter().position(is_it) {
        return machine.module[machine.subject.claim.parameters[position]].name.clone();
    }
    match machine.labels.iter().find(|&(_, &labelled)| labelled == memory) {
        Some((&label, _)) => machine.module[label].name.clone(),
        None if memory == MemoryId::CURRENT => "now".to_owned(),
        None if memory == machine.activation.old => "old".to_owned(),
        None => "some memory".to_owned(),
    }
}

/// The first items with commas between them, and how many more there are.
fn list<T>(items: &[T], write: impl FnMut(&T) -> String) -> String {
    let mut texts: Vec<String> = items.iter().take(SHOWN_ELEMENTS).map(write).collect();
    if items.len() > SHOWN_ELEMENTS {
        texts.push(format!("and {} more", items.len() - SHOWN_ELEMENTS));
    }
    texts.join(", ")
}

/// Whether the text of a value leaves out some of its elements.
pub(super) fn is_cut_short(value: &Value) -> bool {
    value.size() > SHOWN_ELEMENTS
        || value.members().any(is_cut_short)
        || matches!(value, Value::Map(entries) if entries.iter().any(|(_, held)| is_cut_short(held)))
}

/// The way from its root to a place, such as `.cells[3]`. A step along a row is an index too.
pub(super) fn path(machine: &Machine, place: PlaceId) -> String {
    let places = &machine.world.places;
    // After an array, a plain index would mean one of its elements.
    let is_array = places.length(place).is_some();
    // To C, a step from an element of an array is just another index, even if it leaves the array.
    if let Origin::Shifted(first, offset) = places[place].origin
        && let Origin::Element(array, index) = places[first].origin
        && machine.module.is_c()
    {
        return format!("{}[{}]", path(machine, array), offset.saturating_add(index.into()));
    }
    match places[place].origin {
        Origin::Field(record, _) if machine.module.content_of_box(places[record].ty).is_some() => path(machine, record),
        Origin::Field(record, field) => format!("{}.{}", path(machine, record), machine.module[field].name),
        Origin::Element(array, index) => format!("{}[{index}]", path(machine, array)),
        Origin::Shifted(first, offset) => match (places[first].origin == Origin::Heap, is_array) {
            (true, false) => format!("[{offset}]"),
            (true, true) => format!("[{offset:+}]"),
            (false, _) => format!("{}[{offset:+}]", path(machine, first)),
        },
        Origin::Heap if places.starts_a_row(place) && !is_array => "[0]".to_owned(),
        Origin::Global(_) | Origin::Foreign(_) | Origin::Heap | Origin::Liveness(_) => String::new(),
    }
}
