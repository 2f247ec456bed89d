//! What a run of translated C must know to speak of it in C's terms.

use scopecert_ir::VariableId;

use super::activation::Slot;
use super::state::Machine;
use crate::places::{Origin, PlaceId};
use crate::value::Value;

impl Machine<'_> {
    /// Notes which local a box holds, if `variable` is being pointed at one.
    pub fn note_box(&mut self, variable: VariableId, value: &Slot) {
        if let Slot::Known(Value::Pointer(root)) = *value
            && self.module.is_boxed(variable)
            && !self.module.is_temporary(variable)
        {
            self.boxed_locals.insert(root, variable);
        }
    }

    /// Whether `place` is in a global that only the translation has.
    pub fn is_in_made_up_global(&self, place: PlaceId) -> bool {
        let places = &self.world.places;
        let Origin::Global(global) = places[places[place].root].origin else { return false };
        self.module.is_made_up(&self.module[global].name, self.module[global].span)
    }
}
