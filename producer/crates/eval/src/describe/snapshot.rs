//! Groups the units of a memory into objects, in the order in which a reader would follow the pointers.

use std::collections::{BTreeMap, BTreeSet};

use scopecert_ir::VariableId;

use super::names::{Names, path};
use crate::config::{SHOWN_CELLS, SHOWN_ELEMENTS, SMALL_ARRAY};
use crate::counterexample::{Cell, Object, Snapshot};
use crate::machine::Machine;
use crate::places::{Origin, PlaceId, Places, Validity};
use crate::value::{MemoryId, Value};
use crate::world::StateId;

/// Parameters or locals, with their values.
pub type Variables<'v> = [(VariableId, &'v Value)];

/// What the run read of one of the world's states.
pub fn of_state(machine: &Machine, names: &mut Names, state: StateId, variables: &Variables) -> Snapshot {
    let world = &machine.world;
    let read = &world.states[state].values;
    let is_crowded = read.len() as u64 > SMALL_ARRAY;
    let mut units = BTreeMap::new();
    for (&unit, value) in read {
        let is_unallocated = world.is_new(unit) && world.is_allocated_after(unit, state);
        // The integers of a large array are summed up by its progression. Other defaults there say little.
        let is_dull = world.places[unit].in_large_array && value.as_int().is_none() && *value == world.default_at(unit);
        let is_left_out = is_unallocated || (is_dull && is_crowded);
        if !is_left_out {
            units.insert(unit, value.clone());
        }
    }
    let most_cells = if state == StateId::START { usize::MAX } else { SHOWN_CELLS };
    Writer { machine, names, units, most_cells }.snapshot(variables)
}

/// What the run read or wrote of the current memory. Of a dead object, only what a formula has just read is shown.
pub fn of_current_memory(machine: &Machine, names: &mut Names, variables: &Variables) -> Snapshot {
    let mut units = BTreeMap::new();
    let mut memory = Some(MemoryId::CURRENT);
    while let Some(id) = memory {
        let state = machine.memory(id).state();
        let known = machine.world.states[state].values.keys().chain(machine.memory(id).writes().keys());
        for &unit in known {
            units.entry(unit).or_insert_with(|| machine.peek(id, unit));
        }
        // What a call has left alone is still known from before it.
        memory = machine.memory_before(state).filter(|_| machine.call_before(state).is_some());
    }
    if let Some(epoch) = machine.memory(MemoryId::CURRENT).epoch {
        let places = &machine.world.places;
        let is_freed = |(&unit, live): (&PlaceId, &Value)| places.is_liveness(unit) && *live == Value::Int(0);
        let dead =
            BTreeSet::from_iter(units.iter().filter(|&entry| is_freed(entry)).map(|(&unit, _)| places[unit].root));
        units.retain(|&unit, _| {
            places.is_liveness(unit)
                || !dead.contains(&places[unit].root)
                || machine.world.leftovers.contains_key(&(epoch, unit))
        });
    }
    Writer { machine, names, units, most_cells: SHOWN_CELLS }.snapshot(variables)
}

/// Where the memory that is the value of the parameter `name` differs from the start. Its objects are written `name@x`.
pub fn of_memory_parameter(machine: &Machine, names: &mut Names, name: &str, memory: MemoryId) -> Vec<Object> {
    let read = &machine.world.states[machine.memory(memory).state()].values;
    let differing = read.iter().filter(|&(&unit, value)| *value != machine.peek(MemoryId::START, unit));
    let mut objects = Vec::new();
    for (&unit, value) in BTreeMap::from_iter(differing) {
        let place = names.place(machine, unit);
        let mut object = Object::variable(format!("{name}@{}", place.object), cell(machine, names, place.path, value));
        if machine.world.places.is_liveness(unit) {
            object.cells.clear();
            object.live = value.as_int();
        }
        objects.push(object);
    }
    objects
}

fn cell(machine: &Machine, names: &mut Names, path: String, value: &Value) -> Cell {
    let target = value.as_place().map(|target| names.place(machine, target));
    Cell { path, value: names.value(machine, value), target }
}

struct Writer<'w, 'a> {
    machine: &'w Machine<'a>,
    names: &'w mut Names,
    /// The units to show, with what they hold.
    units: BTreeMap<PlaceId, Value>,
    /// How many units of large arrays, or far along a row, are shown for one object.
    most_cells: usize,
}

impl Writer<'_, '_> {
    /// The parameters and locals, then the variables, then the heap objects in the order in which they are reached.
    fn snapshot(mut self, variables: &Variables) -> Snapshot {
        let machine = self.machine;
        let places = &machine.world.places;
        let mut objects = Vec::new();
        for &(variable, value) in variables {
            let cell = cell(machine, self.names, String::new(), value);
            objects.push(Object::variable(machine.module[variable].name.clone(), cell));
        }
        let mut unwritten: BTreeMap<PlaceId, Vec<PlaceId>> = BTreeMap::new();
        // Nobody needs to be told what a string literal holds, or that a local of C ends with its block.
        let is_hidden = |unit: PlaceId| {
            machine.is_in_made_up_global(unit)
                || machine.literal_around(unit).is_some()
                || (places.is_liveness(unit) && machine.boxed_locals.contains_key(&places[unit].root))
        };
        for &unit in self.units.keys().filter(|&&unit| !is_hidden(unit)) {
            unwritten.entry(places[unit].root).or_default().push(unit);
        }
        let mut roots = Vec::from_iter(unwritten.keys().copied());
        roots.sort_by_key(|&root| places[root].origin);
        let mut roots = roots.into_iter().peekable();
        let is_global = |root: &PlaceId| matches!(places[*root].origin, Origin::Global(_));
        // Writing a pointer names its target, so the order of the names is breadth-first.
        let mut followed_names = 0;
        loop {
            let root = if let Some(global) = roots.next_if(is_global) {
                global
            } else if let Some(named) = self.names.named_after(followed_names) {
                followed_names += 1;
                named
            } else if let Some(unreached) = roots.next() {
                unreached
            } else {
                return Snapshot { objects };
            };
            let Some(units) = unwritten.remove(&root) else { continue };
            // An object that nothing leads to is left out, unless it holds something.
            if is_global(&root) || self.names.is_named(root) || !units.iter().all(|&unit| self.holds_default(unit)) {
                let object = self.object(root, units);
                if !object.cells.is_empty() || object.live.is_some() {
                    objects.push(object);
                }
            }
        }
    }

    fn holds_default(&self, unit: PlaceId) -> bool {
        self.units[&unit] == self.machine.world.default_at(unit)
    }

    /// An array that holds a progression is shown as that, followed by the elements that depart from it.
    fn object(&mut self, root: PlaceId, mut units: Vec<PlaceId>) -> Object {
        let machine = self.machine;
        let places = &machine.world.places;
        let live = units.iter().find(|&&unit| places.is_liveness(unit)).and_then(|unit| self.units[unit].as_int());
        units.retain(|&unit| !places.is_liveness(unit));
        units.sort_by_cached_key(|&unit| positions(places, unit));
        let is_list = self.is_list(root, &units);
        // To `run`, an object that is mentioned is one live object, unless it is a list or `alloc` gives it.
        let is_mentioned = self.names.is_named(root) || !units.is_empty();
        let goes_without_saying = is_mentioned && !places.starts_a_row(root) && !machine.world.reused.contains(&root);
        let live = live.filter(|&live| live != 1 || !goes_without_saying);
        let name = self.names.root(machine, root);
        let mut object = Object { name, in_heap: places.in_heap(root), cells: Vec::new(), omitted: 0, live, is_list };
        let mut large_cells = 0;
        let mut summed_up = None;
        for unit in units {
            if let Origin::Element(array, _) = places[unit].origin
                && let Some(progression) = machine.world.progression(array)
            {
                if summed_up != Some(array) {
                    object.cells.push(Cell {
                        path: path(machine, array),
                        value: progression.to_string(),
                        target: None,
                    });
                    summed_up = Some(array);
                }
                if self.holds_default(unit) {
                    continue;
                }
            }
            let is_far =
                matches!(places.validity(unit), Validity::WhileLive { offset, .. } if offset >= SHOWN_ELEMENTS as i128);
            if places[unit].in_large_array || is_far {
                large_cells += 1;
                if large_cells > self.most_cells {
                    object.omitted += 1;
                    continue;
                }
            }
            object.cells.push(cell(machine, self.names, path(machine, unit), &self.units[&unit]));
        }
        object
    }

    /// Whether the units are the first objects of a row, in order. A list of pointers would read as one of objects.
    fn is_list(&self, root: PlaceId, units: &[PlaceId]) -> bool {
        let places = &self.machine.world.places;
        let is_at = |(&unit, offset)| places.validity(unit) == Validity::WhileLive { root, offset };
        places.starts_a_row(root)
            && places.is_unit(root)
            && !places.holds_pointer(root)
            && !units.is_empty()
            && units.iter().zip(0..).all(is_at)
    }
}

/// The position of each step, field and element on the way from its root to a place. These sort as memory is laid out.
fn positions(places: &Places, place: PlaceId) -> Vec<i128> {
    let (mut way, last) = match places[place].origin {
        Origin::Field(record, field) => (positions(places, record), field.position as i128),
        Origin::Element(array, index) => (positions(places, array), index.into()),
        Origin::Shifted(first, offset) if first == places[place].root => (Vec::new(), offset),
        Origin::Shifted(first, offset) => (positions(places, first), offset),
        _ => (Vec::new(), 0),
    };
    way.push(last);
    way
}
