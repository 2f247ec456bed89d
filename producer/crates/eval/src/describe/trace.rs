//! Writes a run that has stopped as a [`Trace`].

use scopecert_ir::VariableId;

use super::names::Names;
use super::{moves, replay, snapshot};
use crate::counterexample::{Equation, Midway, Replaced, Trace};
use crate::execute::Execution;
use crate::machine::{Locals, Machine};
use crate::value::Value;
use crate::world::StateId;

pub fn trace(execution: &Execution, names: &mut Names) -> Trace {
    let machine = &execution.machine;
    let parameters = parameters(machine);
    let is_procedure = machine.subject.claim.procedure().is_some();
    // Objects are numbered in the order in which they are written, and the state midway matters most.
    let midway = execution.last_cut.as_ref().map(|cut| {
        let variables = if is_procedure { locals(machine, &cut.locals) } else { parameters.clone() };
        Midway { span: cut.span, state: snapshot::of_state(machine, names, cut.state, &variables) }
    });
    let mut start = snapshot::of_state(machine, names, StateId::START, &parameters);
    let path = moves::of(machine, names, &execution.events);

    // An `ensures` sees the parameters as they were on entry, and the result.
    let result = result(execution);
    let variables = if is_procedure && !execution.has_returned {
        locals(machine, users_locals(machine))
    } else {
        parameters.iter().copied().chain(result).collect()
    };
    let mut end = snapshot::of_current_memory(machine, names, &variables);
    for position in machine.subject.memory_parameters() {
        if let Some(Value::Memory(memory)) = machine.world.parameters[position] {
            let name = &machine.module[machine.subject.claim.parameters[position]].name;
            let objects = snapshot::of_memory_parameter(machine, names, name, memory);
            start.objects.extend(objects.iter().cloned());
            end.objects.extend(objects);
        }
    }
    let changed_while_dead = changed_while_dead(machine, names);
    let reads_through_null = replay::reads_through_null(machine);
    Trace {
        inputs: replay::inputs(machine, names, &start, &parameters),
        is_repeatable: changed_while_dead.is_empty() && replay::calls_change_nothing(machine) && !reads_through_null,
        reads_through_null,
        has_exited: machine.has_exited(),
        start,
        midway,
        replaced: execution.replaced.map(|(span, callee)| Replaced { span, callee }),
        uses_old: machine.subject.reached.has_old,
        path,
        end,
        failing: Vec::new(),
        result: result.map(|(_, value)| names.value(machine, value)),
        changed_while_dead,
    }
}

/// The parameters of the claim that the run has read, but for memories.
fn parameters<'m>(machine: &'m Machine) -> Vec<(VariableId, &'m Value)> {
    let all = machine.subject.claim.parameters.iter().zip(&machine.world.parameters);
    let read = all.filter_map(|(&parameter, value)| Some((parameter, value.as_ref()?)));
    read.filter(|(_, value)| !matches!(value, Value::Memory(_))).collect()
}

/// The locals of the innermost call that is not one of a built-in function.
fn users_locals<'m>(machine: &'m Machine) -> &'m Locals {
    let mut activations = machine.callers.iter().chain([&machine.activation]);
    let innermost = activations.rfind(|activation| !machine.module.is_built_in(activation.claim.span));
    &innermost.unwrap_or(&machine.activation).locals
}

/// Those that have a name, and a value that is settled. A local that is kept in a box is shown with the memory.
fn locals<'m>(machine: &'m Machine, locals: &'m Locals) -> Vec<(VariableId, &'m Value)> {
    let module = machine.module;
    let named = locals.iter().filter(|&(&variable, _)| !module.is_temporary(variable) && !module.is_boxed(variable));
    // The copy of a parameter that C assigns stands for that parameter.
    let declared = |variable: VariableId| (module.written(module[variable].span), &module[variable].name);
    let is_copied = |variable| locals.keys().any(|&other| other > variable && declared(other) == declared(variable));
    let named = named.filter(|&(&variable, _)| !is_copied(variable));
    named.filter_map(|(&variable, slot)| Some((variable, machine.settled_slot(slot)?))).collect()
}

fn result<'e>(execution: &'e Execution) -> Option<(VariableId, &'e Value)> {
    let machine = &execution.machine;
    let result =
        machine.subject.claim.procedure()?.result.filter(|_| execution.has_returned && !machine.has_exited())?;
    Some((result, machine.settled_slot(machine.activation.locals.get(&result)?)?))
}

fn changed_while_dead(machine: &Machine, names: &mut Names) -> Vec<Equation> {
    let mut changed = Vec::from_iter(machine.world.leftovers.iter().filter(|(_, leftover)| leftover.has_changed));
    changed.sort_by_key(|&(&(epoch, unit), _)| (epoch.0, unit));
    changed.into_iter().map(|(&(_, unit), leftover)| names.equation(machine, unit, &leftover.value)).collect()
}
