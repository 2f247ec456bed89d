//! Groups the units of a memory into objects, in the order in which a reader would follow the pointers.

use std::collections::BTreeMap;

use super::names::{Names, path};
use crate::config::{SHOWN_CELLS, SMALL_ARRAY};
use crate::counterexample::{Cell, Object, Snapshot};
use crate::machine::{Machine, MemoryId};
use crate::places::{Origin, PlaceId, Places};
use crate::value::Value;
use crate::world::StateId;

/// What the run read of one of the world's states.
pub fn of_state(machine: &Machine, names: &mut Names, state: StateId) -> Snapshot {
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
    Writer { machine, names, units, most_cells }.snapshot()
}

/// What the run read or wrote of the current memory.
pub fn of_current_memory(machine: &Machine, names: &mut Names) -> Snapshot {
    let memory = machine.memory(MemoryId::CURRENT);
    let known = machine.world.states[memory.state()].values.keys().chain(memory.writes().keys());
    let units = known.map(|&unit| (unit, machine.peek(MemoryId::CURRENT, unit))).collect();
    Writer { machine, names, units, most_cells: SHOWN_CELLS }.snapshot()
}

struct Writer<'w, 'a> {
    machine: &'w Machine<'a>,
    names: &'w mut Names,
    /// The units to show, with what they hold.
    units: BTreeMap<PlaceId, Value>,
    /// How many units of large arrays are shown for one object.
    most_cells: usize,
}

impl Writer<'_, '_> {
    /// The parameters, then the variables, then the heap objects in the order in which they are reached.
    fn snapshot(mut self) -> Snapshot {
        let places = &self.machine.world.places;
        let mut objects = self.parameters();
        let mut unwritten: BTreeMap<PlaceId, Vec<PlaceId>> = BTreeMap::new();
        for &unit in self.units.keys() {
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
                objects.push(self.object(root, units));
            }
        }
    }

    /// The parameters that the run has read.
    fn parameters(&mut self) -> Vec<Object> {
        let machine = self.machine;
        let mut objects = Vec::new();
        for (&parameter, value) in machine.subject.claim.parameters.iter().zip(&machine.world.parameters) {
            if let Some(value) = value {
                let cells = vec![self.cell(String::new(), value)];
                objects.push(Object {
                    name: machine.module[parameter].name.clone(),
                    in_heap: false,
                    cells,
                    omitted: 0,
                });
            }
        }
        objects
    }

    fn holds_default(&self, unit: PlaceId) -> bool {
        self.units[&unit] == self.machine.world.default_at(unit)
    }

    /// An array that holds a progression is shown as that, followed by the elements that depart from it.
    fn object(&mut self, root: PlaceId, mut units: Vec<PlaceId>) -> Object {
        let machine = self.machine;
        let places = &machine.world.places;
        let name = self.names.root(machine, root);
        let mut object = Object { name, in_heap: places.in_heap(root), cells: Vec::new(), omitted: 0 };
        units.sort_by_cached_key(|&unit| positions(places, unit));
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
            if places[unit].in_large_array {
                large_cells += 1;
                if large_cells > self.most_cells {
                    object.omitted += 1;
                    continue;
                }
            }
            let value = self.units[&unit].clone();
            object.cells.push(self.cell(path(machine, unit), &value));
        }
        object
    }

    fn cell(&mut self, path: String, value: &Value) -> Cell {
        let target = value.as_place().map(|target| self.names.place(self.machine, target));
        Cell { path, value: self.names.value(self.machine, value), target }
    }
}

/// The position of each field and element on the way from its root to a place. These sort in the order of the source.
fn positions(places: &Places, place: PlaceId) -> Vec<u64> {
    let position = |part: PlaceId| match places[part].origin {
        Origin::Field(_, field) => Some(field.position as u64),
        Origin::Element(_, index) => Some(index),
        _ => None,
    };
    let mut positions: Vec<u64> = places.enclosing(place).filter_map(position).collect();
    positions.reverse();
    positions
}
