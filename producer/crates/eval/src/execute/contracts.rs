//! A call that is known only by its contract: that of an `extern` procedure, or any call as a proof sees it.

use scopecert_ir::ClaimId;

use super::execution::Execution;
use super::outcome::{Flow, Halt};
use crate::config::{MOST_LISTED_UNITS, MOST_VISITED_PARTS};
use crate::machine::{Footprint, Modified, Slot};
use crate::value::MemoryId;
use crate::world::StateId;

impl Execution<'_> {
    /// Ends the innermost call in some way that its contract allows. Returns the result, and the state that the call
    /// leads to unless it leaves the memory as it is.
    pub(super) fn any_outcome(&mut self, id: ClaimId) -> Flow<(Option<Slot>, Option<StateId>)> {
        let module = self.machine.module;
        let procedure = module[id].procedure().expect("only a procedure is called");
        let Ok((footprint, true)) = self.footprint(procedure) else { return Err(Halt::NoOutcome(id)) };

        // Any procedure may allocate, but code can tell only if it is handed a pointer. So an `extern` that can do
        // nothing else needs no new state, and a long run can call it any number of times.
        let gives_a_pointer = procedure.result.is_some_and(|result| module[module[result].ty].is_pointer());
        let mut state = None;
        if !module[id].is_axiom() || gives_a_pointer || !footprint.is_empty() {
            self.mention_units(&footprint);
            self.machine.activation.old = self.machine.havoc(Modified::ByCall(footprint))?;
            state = Some(self.machine.memory(MemoryId::CURRENT).state());
        }
        let result = procedure.result.map(|result| {
            let value = self.machine.new_unknown(result);
            self.machine.activation.locals.insert(result, value.clone());
            value
        });
        match self.assume(&module[id].ensures) {
            Ok(()) => {
                self.outcomes.calls += 1;
                self.outcomes.choices = self.machine.choices.as_ref().map_or(0, |choices| choices.made.len());
                Ok((result, state))
            }
            Err(_) if self.machine.exceeded.is_some() => Err(Halt::Unsure),
            Err(_) => Err(Halt::NoOutcome(id)),
        }
    }

    /// Makes some of the units that a callee may change known to the run. The caller's own `modifies` is checked at the
    /// known ones, and nothing else may ever mention these.
    fn mention_units(&mut self, footprint: &Footprint) {
        let places = &mut self.machine.world.places;
        let mut named = Vec::from_iter(footprint.places.iter().copied().take(MOST_LISTED_UNITS));
        if footprint.modifies_everything {
            named.extend(
                self.machine.module.globals.indices().take(MOST_VISITED_PARTS).map(|global| places.global(global)),
            );
        }
        for place in named {
            if places.units(place, MOST_VISITED_PARTS).is_none() {
                places.parts(place, 1);
            }
        }
    }
}
