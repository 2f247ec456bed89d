//! The inputs with which `scopecert run` repeats a run.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_ir::{Claim, ClaimId, Module, StatementKind, VariableId};

use super::moves::{changed_units, unusual_units};
use super::names::{Names, is_cut_short};
use super::snapshot::Variables;
use crate::counterexample::{Equation, Object, Snapshot};
use crate::machine::Machine;
use crate::value::Value;
use crate::world::Unknown;

/// `start` begins with the `parameters`. One whose text is cut short is left out: it was computed from the
/// precondition, and will be again.
pub fn inputs(machine: &Machine, names: &mut Names, start: &Snapshot, parameters: &Variables) -> Vec<Equation> {
    let (of_parameters, others) = start.objects.split_at(parameters.len());
    let whole = of_parameters.iter().zip(parameters).filter(|(_, (_, value))| !is_cut_short(value));
    let mut inputs = Vec::from_iter(whole.map(|(object, _)| object).chain(others).flat_map(Object::equations));
    inputs.extend(allocation_inputs(machine, names));
    inputs.extend(machine.subject.reached.procedures.iter().filter_map(|&callee| results(machine, names, callee)));
    let callees = machine.subject.reached.procedures.iter().map(|&callee| &machine.module[callee]);
    let own = machine.subject.claim;
    for claim in [own].into_iter().chain(callees.filter(|&callee| !std::ptr::eq(callee, own))) {
        for (name, variable) in unset_locals(machine.module, claim) {
            // That no `malloc` fails goes without saying.
            let default = Value::default_of(machine.module[machine.module[variable].ty]);
            let mut held = machine.world.unknowns.iter().filter(|(unknown, _)| unknown.variable == variable);
            if machine.module.is_built_in(claim.span) && held.all(|(_, value)| *value == default) {
                continue;
            }
            let place = format!("{}.{name}", claim.name);
            inputs.extend(unknown_values(machine, names, variable).map(|value| Equation { place, value }));
        }
    }
    inputs
}

/// The locals that a claim declares without a value, each with its name in inputs. The second `x` is `x#2`.
pub fn unset_locals(module: &Module, claim: &Claim) -> Vec<(String, VariableId)> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    let mut locals = Vec::new();
    for statement in claim.statements() {
        let StatementKind::Declare(variable) = statement.kind else { continue };
        let name = &module[variable].name;
        let count = counts.entry(name).or_default();
        *count += 1;
        locals.push((if *count == 1 { name.clone() } else { format!("{name}#{count}") }, variable));
    }
    locals
}

/// Whether each call that was known only by its contract has left the memory as it was.
pub fn calls_change_nothing(machine: &Machine) -> bool {
    let mut states = machine.havoc_states().filter(|&state| machine.call_before(state).is_some());
    states.all(|state| changed_units(machine, state).is_empty())
}

/// Whether an annotation of C has read through NULL, and found something else than the 0 that a replay would find.
pub fn reads_through_null(machine: &Machine) -> bool {
    let world = &machine.world;
    let mut read = world.states.iter().flat_map(|state| &state.values);
    read.any(|(&unit, value)| machine.stands_for_null(unit) && *value != world.default_at(unit))
}

/// The inputs that say what `alloc` gives. None is needed as long as that is a new object of zeros.
fn allocation_inputs(machine: &Machine, names: &mut Names) -> Vec<Equation> {
    let world = &machine.world;
    let progressions = Vec::from_iter(world.progressions.iter().filter(|(array, _)| world.is_new(*array)));
    let units = unusual_units(machine);
    let parts = progressions.iter().map(|(array, _)| array).chain(units.keys());
    let filled = FxHashSet::from_iter(parts.map(|&part| world.places[part].root));
    let mut given = FxHashSet::default();
    let mut needed = 0;
    for (position, &object) in world.allocated.iter().enumerate() {
        let is_given_again = !given.insert(object) && machine.subject.claim.procedure().is_some();
        if is_given_again || !world.is_new(object) || filled.contains(&object) {
            needed = position + 1;
        }
    }
    if needed == 0 {
        return Vec::new();
    }
    let objects = Vec::from_iter(world.allocated[..needed].iter().map(|&object| names.root(machine, object)));
    let mut inputs = vec![Equation { place: "alloc".into(), value: format!("[{}]", objects.join(", ")) }];
    for (array, progression) in progressions {
        inputs.push(Equation { place: names.place(machine, *array).to_string(), value: progression.to_string() });
    }
    inputs.extend(units.into_iter().map(|(unit, value)| names.equation(machine, unit, value)));
    inputs
}

/// What the calls of an `extern` procedure returned, such as `next_key() = [3, 0]`.
fn results(machine: &Machine, names: &mut Names, callee: ClaimId) -> Option<Equation> {
    let callee = &machine.module[callee];
    let variable = callee.procedure().filter(|_| callee.is_axiom())?.result?;
    Some(Equation { place: format!("{}()", callee.name), value: unknown_values(machine, names, variable)? })
}

/// The list of what a variable held each time that it was unknown, unless the run has read none of that.
fn unknown_values(machine: &Machine, names: &mut Names, variable: VariableId) -> Option<String> {
    let unknowns = &machine.world.unknowns;
    let last = unknowns.keys().filter(|unknown| unknown.variable == variable).map(|unknown| unknown.occasion).max()?;
    let unread = Value::default_of(machine.module[machine.module[variable].ty]);
    let value = |occasion| names.value(machine, unknowns.get(&Unknown { variable, occasion }).unwrap_or(&unread));
    let values = Vec::from_iter((0..=last).map(value));
    Some(format!("[{}]", values.join(", ")))
}
