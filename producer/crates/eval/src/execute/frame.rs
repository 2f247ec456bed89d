//! `modifies` and `frees`: what they name on entry, and whether a procedure has kept to that at its end.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, Modifies, Obligation, Procedure};

use super::execution::Execution;
use super::outcome::{Flow, Halt, Violation};
use crate::machine::Footprint;
use crate::places::{Origin, PlaceId};
use crate::value::{MemoryId, NoValue, Value};

impl Execution<'_> {
    /// What the procedure of the present activation may change, and whether that is known exactly. A clause that cannot
    /// be evaluated allows everything.
    pub(super) fn footprint(&mut self, procedure: &Procedure) -> Flow<(Footprint, bool)> {
        let mut footprint = Footprint::default();
        let mut is_exact = true;
        for region in procedure.modifies.regions() {
            let pointers = self.item(Obligation::Modifies, region.span, region.expression())?;
            is_exact &= footprint.add_modified(&mut self.machine.world.places, &pointers, region.field());
        }
        footprint.modifies_everything = !is_exact || matches!(procedure.modifies, Modifies::Everything);
        for &item in &procedure.frees {
            let pointers = self.item(Obligation::Frees, self.span(item), item)?;
            if !footprint.add_freed(&pointers) {
                footprint.frees_everything = true;
                is_exact = false;
            }
        }
        Ok((footprint, is_exact))
    }

    fn item(&mut self, obligation: Obligation, span: Span, expr: ExprId) -> Flow<Value> {
        match self.machine.in_activation(|machine, env| machine.value(expr, env)) {
            Ok(pointers) => {
                self.machine.spend(pointers.size())?;
                Ok(pointers)
            }
            Err(NoValue::Undefined) => Err(Halt::Violated(Violation::Undefined { obligation, expr, span })),
            Err(NoValue::Unsure) => Ok(Value::Any),
        }
    }

    /// Stops the run if the claim has freed or changed what it may not. A `modifies` that could not be evaluated
    /// passes, and counts as unsettled.
    pub(super) fn check_frame(&mut self) -> Flow {
        let units = self.machine.possibly_changed(MemoryId::START, MemoryId::CURRENT);
        self.machine.spend(units.len())?;
        for &unit in &units {
            if let Origin::Liveness(root) = self.machine.world.places[unit].origin
                && self.is_wrongly_freed(root)
            {
                return Err(Halt::Violated(Violation::Freed(root)));
            }
        }
        for &unit in &units {
            if self.is_wrongly_modified(unit) {
                return Err(Halt::Violated(Violation::Modified(unit)));
            }
        }
        self.checks += 1;
        let names_some = self.machine.subject.claim.procedure().is_some_and(|own| !own.modifies.regions().is_empty());
        if names_some && self.machine.footprint.modifies_everything {
            self.unsettled += 1;
        }
        Ok(())
    }

    fn is_wrongly_freed(&mut self, root: PlaceId) -> bool {
        if self.machine.footprint.may_free(root) {
            return false;
        }
        let before = self.machine.live_length(MemoryId::START, root, 1);
        before > 0 && self.machine.live_length(MemoryId::CURRENT, root, before) < before
    }

    fn is_wrongly_modified(&mut self, unit: PlaceId) -> bool {
        let machine = &mut self.machine;
        !machine.footprint.may_modify(&mut machine.world.places, unit)
            && machine.is_valid(MemoryId::START, unit)
            && machine.is_valid(MemoryId::CURRENT, unit)
            && machine.load(MemoryId::START, unit, &[]) != machine.load(MemoryId::CURRENT, unit, &[])
    }
}
