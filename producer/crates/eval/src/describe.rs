//! Writes places, values, memories and paths in the user's names.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};

use super::execute::{Event, FIRST_EVENTS, Run};
use super::finding::{Cell, Equation, Move, Object, Snapshot, Story, Target};
use super::machine::{Machine, MemoryId};
use super::places::{Origin, Place, SMALL_ARRAY};
use super::value::Value;

const MOST_ELEMENTS: usize = 24;
/// Of the units of large arrays in one object. A start is never cut short, so that it can be run again.
const MOST_CELLS: usize = 8;

/// The names of heap objects: `Node#1`, `Node#2`, in the order in which they are first written.
#[derive(Clone, Default)]
pub struct Names {
    names: FxHashMap<Place, String>,
    order: Vec<Place>,
    taken: BTreeSet<String>,
    /// For each kind of object, the last number that was tried.
    numbers: BTreeMap<String, usize>,
}

impl Names {
    pub fn give(&mut self, object: Place, name: String) {
        self.taken.insert(name.clone());
        self.names.insert(object, name);
        self.order.push(object);
    }

    pub fn find(&self, name: &str) -> Option<Place> {
        self.order.iter().copied().find(|object| self.names[object] == name)
    }

    fn root(&mut self, machine: &Machine, root: Place) -> String {
        let entry = machine.world.places[root];
        if let Origin::Variable(index) = entry.origin {
            let name = &machine.terms.declarations[index].name;
            return if machine.subject.hides(name) { format!("::{name}") } else { name.clone() };
        } else if !self.names.contains_key(&root) {
            let kind = match machine.terms[entry.ty].op {
                _ if entry.origin != Origin::Heap => "var",
                Op::RecordType => &machine.terms.declaration(entry.ty).name,
                op => op.shape().name,
            };
            let number = self.numbers.entry(kind.to_owned()).or_default();
            let next = || {
                *number += 1;
                format!("{kind}#{number}")
            };
            let unused = std::iter::repeat_with(next).find(|name| !self.taken.contains(name));
            self.give(root, unused.unwrap_or_default());
        }
        self.names[&root].clone()
    }

    pub fn place(&mut self, machine: &Machine, place: Place) -> String {
        self.root(machine, machine.world.places[place].root) + &path(machine, place)
    }

    pub fn target(&mut self, machine: &Machine, place: Place) -> Target {
        Target { object: self.root(machine, machine.world.places[place].root), path: path(machine, place) }
    }

    pub fn value(&mut self, machine: &Machine, value: &Value) -> String {
        let list = |names: &mut Names, values: &mut dyn Iterator<Item = (&Value, Option<&Value>)>| {
            let mut item = |(key, held): (&Value, Option<&Value>)| match held {
                Some(held) => format!("{} |-> {}", names.value(machine, key), names.value(machine, held)),
                None => names.value(machine, key),
            };
            let mut items: Vec<String> = values.take(MOST_ELEMENTS).map(&mut item).collect();
            items.extend((value.size() > MOST_ELEMENTS).then(|| format!("and {} more", value.size() - MOST_ELEMENTS)));
            items.join(", ")
        };
        match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Nil => "nil".into(),
            Value::Pointer(place) if machine.world.places[*place].origin == Origin::Heap => self.root(machine, *place),
            Value::Pointer(place) => format!("&{}", self.place(machine, *place)),
            Value::Set(elements) => format!("{{{}}}", list(self, &mut elements.iter().map(|one| (one, None)))),
            Value::Seq(elements) => format!("[{}]", list(self, &mut elements.iter().map(|one| (one, None)))),
            Value::Map(entries) => {
                format!("{{{}}}", list(self, &mut entries.iter().map(|(key, held)| (key, Some(held)))))
            }
            Value::Block(place) => format!("Block({})", self.value(machine, &Value::Pointer(*place))),
            Value::Between(_) | Value::Stranger(_) | Value::Any => "some value".into(),
        }
    }

    fn cell(&mut self, machine: &Machine, path: String, value: &Value) -> Cell {
        let target = match *value {
            Value::Pointer(to) => Some(self.target(machine, to)),
            _ => None,
        };
        Cell { path, value: self.value(machine, value), target }
    }

    /// The parameters, then the variables, then the heap objects in the order in which they are reached.
    fn snapshot(&mut self, machine: &Machine, units: &BTreeMap<Place, Value>, most_cells: usize) -> Snapshot {
        let (world, mut objects) = (&machine.world, Vec::new());
        for (name, value) in machine.subject.claim.names.iter().zip(&world.parameters) {
            let cells = value.iter().map(|value| self.cell(machine, String::new(), value)).collect();
            objects.extend(value.as_ref().map(|_| Object { name: name.clone(), in_heap: false, cells, omitted: 0 }));
        }
        let mut roots: BTreeMap<Place, Vec<Place>> = BTreeMap::new();
        units.keys().for_each(|&unit| roots.entry(world.places[unit].root).or_default().push(unit));
        let mut pending: Vec<Place> = roots.keys().rev().copied().collect();
        pending.sort_by_key(|&root| std::cmp::Reverse(world.places[root].origin));
        let mut reached = 0;
        while let Some(&next) = pending.last().or(self.order.get(reached)) {
            let is_variable = matches!(world.places[next].origin, Origin::Variable(_));
            let root = match self.order.get(reached) {
                Some(&named) if !is_variable => (named, reached += 1).0,
                _ => pending.pop().unwrap_or(next),
            };
            // An object that nothing leads to is left out, unless it holds something.
            let holds_something = |unit: &Place| units[unit] != world.default_at(machine.terms, *unit);
            let is_shown =
                |own: &Vec<Place>| is_variable || self.names.contains_key(&root) || own.iter().any(holds_something);
            if let Some(own) = roots.remove(&root).filter(is_shown) {
                objects.push(self.object(machine, root, own, units, most_cells));
            }
        }
        Snapshot { objects }
    }

    fn object(
        &mut self,
        machine: &Machine,
        root: Place,
        mut own: Vec<Place>,
        units: &BTreeMap<Place, Value>,
        most: usize,
    ) -> Object {
        let (world, places) = (&machine.world, &machine.world.places);
        let mut object =
            Object { name: self.root(machine, root), in_heap: places.in_heap(root), cells: Vec::new(), omitted: 0 };
        own.sort_by_cached_key(|&unit| steps(machine, unit));
        let (mut large_cells, mut last_array) = (0, None);
        for unit in own {
            let array = places.parent(unit).filter(|&parent| places.length(parent).is_some());
            let fill = array.and_then(|array| world.fill(array));
            if let Some((array, fill)) = array.zip(fill).filter(|_| array != last_array) {
                object.cells.push(Cell { path: path(machine, array), value: fill.to_string(), target: None });
            }
            last_array = array;
            if fill.is_some() && units[&unit] == world.default_at(machine.terms, unit) {
                continue;
            }
            large_cells += usize::from(places[unit].in_large_array);
            if large_cells > most && places[unit].in_large_array {
                object.omitted += 1;
            } else {
                object.cells.push(self.cell(machine, path(machine, unit), &units[&unit]));
            }
        }
        object
    }

    /// What the run read of one of the world's states.
    fn state(&mut self, machine: &Machine, index: usize) -> Snapshot {
        let world = &machine.world;
        let is_unborn = |root: Place| world.births.get(&root).is_some_and(|&born| index < born && world.is_new(root));
        let is_shown = |(unit, value): &(&Place, &Value)| {
            let place = world.places[**unit];
            let is_dull =
                place.in_large_array && place.ty != Term::INT && **value == world.default_at(machine.terms, **unit);
            !is_unborn(place.root) && (!is_dull || world.states[index].values.len() as u64 <= SMALL_ARRAY)
        };
        let units = world.states[index].values.iter().filter(is_shown).map(|(unit, value)| (*unit, value.clone()));
        self.snapshot(machine, &units.collect(), if index == 0 { usize::MAX } else { MOST_CELLS })
    }

    pub fn story(&mut self, run: &Run) -> Story {
        let machine = &run.machine;
        let midway = run.jumped_at.map(|span| (span, self.state(machine, machine.last_state())));
        let start = self.state(machine, 0);
        let mut path: Vec<Move> =
            run.events.iter().map(|(span, event)| Move::At(*span, self.event(machine, event))).collect();
        if run.skipped_events > 0 {
            path.insert(FIRST_EVENTS, Move::Skipped(run.skipped_events));
        }
        let read = machine.world.states[machine.last_state()].values.keys();
        let known = read.chain(machine.memory(MemoryId::CURRENT).writes.keys());
        let units = known.map(|&unit| (unit, machine.peek(MemoryId::CURRENT, unit))).collect();
        let end = self.snapshot(machine, &units, MOST_CELLS);
        let inputs = self.inputs(machine, &start);
        Story { start, midway, uses_old: machine.subject.uses_old, path, end, failing: Vec::new(), inputs }
    }

    /// The start, and what `alloc` gives if that is not always a new object of zeros.
    fn inputs(&mut self, machine: &Machine, start: &Snapshot) -> Vec<Equation> {
        let world = &machine.world;
        // The parameters come first. One that is cut short was computed from the precondition, and will be again.
        let mut cut_short = world.parameters.iter().flatten().map(is_cut_short);
        let whole = start.objects.iter().filter(|_| cut_short.next() != Some(true));
        let mut inputs: Vec<Equation> = whole.flat_map(Object::equations).collect();
        let is_odd = |(unit, value): &(&Place, &Value)| {
            world.is_new(world.places[**unit].root) && **value != world.default_at(machine.terms, **unit)
        };
        let odd: BTreeMap<&Place, &Value> = world.states[0].values.iter().filter(is_odd).collect();
        let fills = world.fills.iter().filter(|(array, _)| world.is_new(world.places[*array].root));
        let mut contents: Vec<(Place, String)> = fills.map(|&(array, fill)| (array, fill.to_string())).collect();
        contents.extend(odd.into_iter().map(|(unit, value)| (*unit, self.value(machine, value))));
        let matters = |object: &Place| {
            !world.is_new(*object) || contents.iter().any(|(part, _)| world.places[*part].root == *object)
        };
        if let Some(last) = world.allocated.iter().rposition(matters) {
            let objects: Vec<String> = world.allocated[..=last].iter().map(|&one| self.root(machine, one)).collect();
            inputs.push(Equation { place: "alloc".into(), value: format!("[{}]", objects.join(", ")) });
        }
        inputs.extend(contents.into_iter().map(|(part, value)| Equation { place: self.place(machine, part), value }));
        inputs
    }

    fn event(&mut self, machine: &Machine, event: &Event) -> String {
        match event {
            Event::Tested(holds) => holds.to_string(),
            Event::Wrote(unit, value) => format!("{} = {}", self.place(machine, *unit), self.value(machine, value)),
            Event::Allocated(unit, object) => {
                let (world, name) = (&machine.world, self.root(machine, *object));
                let text = format!("{} = {name}", self.place(machine, *unit));
                if !world.is_new(*object) {
                    return text + ", which no link leaves or enters";
                }
                let is_odd =
                    |unit: &Place| machine.peek(MemoryId::START, *unit) != world.default_at(machine.terms, *unit);
                let odd = world.places.all().filter(|&unit| world.places[unit].root == *object).filter(is_odd);
                let mut holding = |unit| {
                    format!(
                        "{name}{} = {}",
                        path(machine, unit),
                        self.value(machine, &machine.peek(MemoryId::START, unit))
                    )
                };
                let holding: Vec<String> = odd.take(MOST_CELLS).map(&mut holding).collect();
                if holding.is_empty() { text } else { format!("{text}, where {}", holding.join(", ")) }
            }
        }
    }
}

fn is_cut_short(value: &Value) -> bool {
    value.size() > MOST_ELEMENTS
        || value.members().iter().any(is_cut_short)
        || matches!(value, Value::Map(entries) if entries.iter().any(|(_, held)| is_cut_short(held)))
}

/// The position of each part on the way from its root to a place.
fn steps(machine: &Machine, place: Place) -> Vec<u64> {
    let step = |part: Place| match machine.world.places[part].origin {
        Origin::Field(_, position) => Some(position as u64),
        Origin::Element(_, index) => Some(index),
        _ => None,
    };
    let mut steps: Vec<u64> = machine.world.places.enclosing(place).filter_map(step).collect();
    steps.reverse();
    steps
}

fn path(machine: &Machine, place: Place) -> String {
    match machine.world.places[place].origin {
        Origin::Field(record, position) => {
            let names = &machine.terms.declaration(machine.world.places[record].ty).names;
            format!("{}.{}", path(machine, record), names[position])
        }
        Origin::Element(array, index) => format!("{}[{index}]", path(machine, array)),
        _ => String::new(),
    }
}
