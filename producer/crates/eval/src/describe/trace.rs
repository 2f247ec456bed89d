//! Writes a run that has stopped as a [`Trace`].

use super::names::{Names, is_cut_short};
use super::snapshot;
use crate::config::SHOWN_CELLS;
use crate::counterexample::{Equation, Midway, Move, Object, Snapshot, Trace};
use crate::execute::{Effect, Event, EventLog, Execution};
use crate::machine::{Machine, MemoryId};
use crate::places::PlaceId;
use crate::world::StateId;

pub fn trace(execution: &Execution, names: &mut Names) -> Trace {
    let machine = &execution.machine;
    // Objects are numbered in the order in which they are written, and the state midway matters most.
    let last_state = machine.memory(MemoryId::CURRENT).state();
    let midway =
        execution.last_havoc.map(|span| Midway { span, state: snapshot::of_state(machine, names, last_state) });
    let start = snapshot::of_state(machine, names, StateId::START);
    let path = moves(machine, names, &execution.events);
    let end = snapshot::of_current_memory(machine, names);
    let mut inputs = start_inputs(machine, &start);
    inputs.extend(allocation_inputs(machine, names));
    Trace { start, midway, uses_old: machine.subject.reached.has_old, path, end, failing: Vec::new(), inputs }
}

fn moves(machine: &Machine, names: &mut Names, events: &EventLog) -> Vec<Move> {
    let mut write = |event: &Event| Move::At { span: event.span, effect: effect(machine, names, &event.effect) };
    let mut moves = Vec::from_iter(events.first.iter().map(&mut write));
    if events.skipped > 0 {
        moves.push(Move::Skipped(events.skipped));
    }
    moves.extend(events.last.iter().map(write));
    moves
}

fn effect(machine: &Machine, names: &mut Names, effect: &Effect) -> String {
    match effect {
        Effect::Tested(holds) => holds.to_string(),
        Effect::Wrote { unit, value } => format!("{} = {}", names.place(machine, *unit), names.value(machine, value)),
        Effect::Allocated { unit, object } => {
            let name = names.root(machine, *object);
            let unit = names.place(machine, *unit);
            format!("{unit} = {name}{}", remark_on_allocated(machine, names, *object))
        }
    }
}

/// What a reader would not expect of an object that `alloc` gave: that it had a name, or that it holds more than zeros.
fn remark_on_allocated(machine: &Machine, names: &mut Names, object: PlaceId) -> String {
    if !machine.world.is_new(object) {
        return ", which no link leaves or enters".to_owned();
    }
    let units = unusual_units(machine).into_iter().filter(|&unit| machine.world.places[unit].root == object);
    let contents = Vec::from_iter(units.take(SHOWN_CELLS).map(|unit| start_equation(machine, names, unit).to_string()));
    if contents.is_empty() { String::new() } else { format!(", where {}", contents.join(", ")) }
}

/// The units of newly allocated objects that do not start with their default, in order.
fn unusual_units(machine: &Machine) -> Vec<PlaceId> {
    let world = &machine.world;
    let read = world.states[StateId::START].values.iter();
    let unusual = read.filter(|&(&unit, value)| world.is_new(unit) && *value != world.default_at(unit));
    let mut units = Vec::from_iter(unusual.map(|(&unit, _)| unit));
    units.sort_unstable();
    units
}

fn start_equation(machine: &Machine, names: &mut Names, unit: PlaceId) -> Equation {
    let place = names.place(machine, unit).to_string();
    Equation { place, value: names.value(machine, &machine.peek(MemoryId::START, unit)) }
}

/// The start as inputs. A parameter whose text is cut short is left out: it was computed from the precondition, and
/// will be again.
fn start_inputs(machine: &Machine, start: &Snapshot) -> Vec<Equation> {
    let values = Vec::from_iter(machine.world.parameters.iter().flatten());
    let (parameters, others) = start.objects.split_at(values.len());
    let whole = parameters.iter().zip(values).filter(|(_, value)| !is_cut_short(value)).map(|(object, _)| object);
    whole.chain(others).flat_map(Object::equations).collect()
}

/// The inputs that say what `alloc` gives. None is needed as long as that is a new object of zeros.
fn allocation_inputs(machine: &Machine, names: &mut Names) -> Vec<Equation> {
    let world = &machine.world;
    let progressions = Vec::from_iter(world.progressions.iter().filter(|(array, _)| world.is_new(*array)));
    let units = unusual_units(machine);
    let is_unusual = |&object: &PlaceId| {
        let mut parts = progressions.iter().map(|(array, _)| array).chain(&units);
        !world.is_new(object) || parts.any(|&part| world.places[part].root == object)
    };
    let Some(last) = world.allocated.iter().rposition(is_unusual) else { return Vec::new() };
    let objects = Vec::from_iter(world.allocated[..=last].iter().map(|&object| names.root(machine, object)));
    let mut inputs = vec![Equation { place: "alloc".into(), value: format!("[{}]", objects.join(", ")) }];
    for (array, progression) in progressions {
        inputs.push(Equation { place: names.place(machine, *array).to_string(), value: progression.to_string() });
    }
    for unit in units {
        inputs.push(start_equation(machine, names, unit));
    }
    inputs
}
