//! Writes what came of each step of a run.

use std::collections::BTreeMap;

use super::names::Names;
use crate::config::SHOWN_CELLS;
use crate::counterexample::Move;
use crate::execute::{Effect, Event, EventLog};
use crate::machine::{Machine, Slot};
use crate::places::PlaceId;
use crate::value::{MemoryId, Value};
use crate::world::StateId;

pub fn of(machine: &Machine, names: &mut Names, events: &EventLog) -> Vec<Move> {
    let mut write = |event: &Event| Move::At {
        span: event.span,
        depth: event.depth,
        effect: effect(machine, names, &event.effect),
    };
    let mut moves = Vec::from_iter(events.first.iter().map(&mut write));
    if events.skipped > 0 {
        moves.push(Move::Skipped(events.skipped));
    }
    moves.extend(events.last.iter().map(write));
    moves
}

fn effect(machine: &Machine, names: &mut Names, effect: &Effect) -> String {
    let module = machine.module;
    match effect {
        Effect::Tested(holds) => holds.to_string(),
        Effect::Wrote { unit, value } => names.equation(machine, *unit, value).to_string(),
        Effect::Allocated { unit, object } => {
            let name = names.root(machine, *object);
            let unit = names.place(machine, *unit);
            if !machine.world.is_new(*object) {
                return format!("{unit} = {name}, which no link leaves or enters");
            }
            format!("{unit} = {name}{}", unusual_contents(machine, names, *object))
        }
        Effect::SetLocal { variable, value } => format!("{} = {}", module[*variable].name, slot(machine, names, value)),
        Effect::Called { callee, arguments } => {
            format!("calls {}", names.call(machine, &module[*callee].name, arguments))
        }
        Effect::Returned(None) => "returns".to_owned(),
        Effect::Returned(Some(value)) => format!("returns {}", names.value(machine, value)),
        Effect::MetContract { callee, arguments, result, state } => {
            let mut text = format!("{} may return", names.call(machine, &module[*callee].name, arguments));
            if let Some(result) = result {
                text += &format!(" {}", slot(machine, names, result));
            }
            let changed = state.map(|state| changed_units(machine, state)).unwrap_or_default();
            text + &listing(machine, names, ", with ", changed)
        }
        Effect::AllocatedRow { result, root, count, is_reused } => {
            let name = names.root(machine, *root);
            let mut text = match result
                .filter(|&result| !module.is_temporary(result) && !module.is_built_in(module[result].span))
            {
                None => format!("gives {name}"),
                Some(local) => format!("{} = {name}", module[local].name),
            };
            if *count > 1 {
                text += &format!(", {} of {count}", if module.is_c() { "an array" } else { "a row" });
            }
            if *is_reused {
                text + ", the address of a dead object"
            } else {
                text + &unusual_contents(machine, names, *root)
            }
        }
        Effect::Freed(Value::Nil) => "frees nothing".to_owned(),
        Effect::Freed(pointer) => format!("frees {}", names.value(machine, pointer)),
    }
}

/// A value that nothing read does not matter.
fn slot(machine: &Machine, names: &mut Names, slot: &Slot) -> String {
    machine.settled_slot(slot).map_or_else(|| "anything".to_owned(), |value| names.value(machine, value))
}

/// What a reader would not expect of an object that `alloc` gave: that it holds more than zeros.
fn unusual_contents(machine: &Machine, names: &mut Names, object: PlaceId) -> String {
    let mut units = unusual_units(machine);
    units.retain(|&unit, _| machine.world.places[unit].root == object);
    listing(machine, names, ", where ", units)
}

/// The first few of the units as equations, after `opening`. Without any unit it is empty.
fn listing(machine: &Machine, names: &mut Names, opening: &str, units: BTreeMap<PlaceId, &Value>) -> String {
    let shown = units.into_iter().take(SHOWN_CELLS);
    let equations = Vec::from_iter(shown.map(|(unit, value)| names.equation(machine, unit, value).to_string()));
    if equations.is_empty() { String::new() } else { format!("{opening}{}", equations.join(", ")) }
}

/// The units of newly allocated objects that do not start with their default.
pub(super) fn unusual_units<'m>(machine: &'m Machine) -> BTreeMap<PlaceId, &'m Value> {
    let world = &machine.world;
    let read = world.states[StateId::START].values.iter().map(|(&unit, value)| (unit, value));
    read.filter(|&(unit, value)| world.is_new(unit) && *value != world.default_at(unit)).collect()
}

/// The units that were read in a state, and hold something else than before the havoc that led to it.
pub(super) fn changed_units<'m>(machine: &'m Machine, state: StateId) -> BTreeMap<PlaceId, &'m Value> {
    let before = machine.memory_before(state).unwrap_or(MemoryId::START);
    let read = machine.world.states[state].values.iter().map(|(&unit, value)| (unit, value));
    read.filter(|&(unit, value)| *value != machine.peek(before, unit)).collect()
}
