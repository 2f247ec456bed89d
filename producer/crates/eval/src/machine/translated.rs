//! What a run of translated C must know to speak of it in C's terms.

use scopecert_base::source::Span;
use scopecert_ir::{Claim, ExprId, ExprKind, Global, VariableId};

use super::activation::Slot;
use super::state::Machine;
use crate::places::{Origin, PlaceId};
use crate::value::{MemoryId, Value};

// The names that the translation gives its own globals.
const NULL_PREFIX: &str = "_null_";
const STRING_PREFIX: &str = "_string_";
const EXIT_FLAG: &str = "_exited";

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

    /// Notes whether the allocation at `span` stands for a block of no objects. No other `alloc` of a built-in function
    /// has a constant `count`.
    pub fn note_allocation(&mut self, span: Span, count: ExprId, root: PlaceId) {
        if self.module.is_built_in(span) && matches!(self.module[count].kind, ExprKind::Int(_)) {
            self.empty_blocks.insert(root);
        } else {
            self.empty_blocks.remove(&root);
        }
    }

    /// C may free such a block, though here it is dead. So a run that finds it not freeable shows nothing of the C.
    pub fn is_empty_block(&self, place: PlaceId) -> bool {
        self.empty_blocks.contains(&place)
    }

    /// Whether the variable is the copy that the body of a C function works on, of a parameter that it assigns.
    pub fn is_copy_of_parameter(&self, variable: VariableId, claim: &Claim) -> bool {
        let declared = |variable: VariableId| self.module.written(self.module[variable].span);
        !claim.parameters.contains(&variable)
            && claim.parameters.iter().any(|&other| declared(other) == declared(variable))
    }

    fn global_around(&self, place: PlaceId) -> Option<&Global> {
        let places = &self.world.places;
        let Origin::Global(global) = places[places[place].root].origin else { return None };
        Some(&self.module[global])
    }

    /// Whether `place` is in a global that only the translation has.
    pub fn is_in_made_up_global(&self, place: PlaceId) -> bool {
        self.global_around(place).is_some_and(|global| self.module.is_made_up(&global.name, global.span))
    }

    /// Whether `place` is one that an annotation reads instead of NULL.
    pub fn stands_for_null(&self, place: PlaceId) -> bool {
        self.is_in_made_up_global(place)
            && self.global_around(place).is_some_and(|global| global.name.starts_with(NULL_PREFIX))
    }

    /// The string literal that `place` lies in, if it lies in one.
    pub fn literal_around(&self, place: PlaceId) -> Option<&str> {
        let global =
            self.global_around(place).filter(|global| self.module.is_c() && global.name.starts_with(STRING_PREFIX))?;
        Some(self.module.written_text(global.span)).filter(|&text| text != global.name)
    }

    /// Whether the run has called `exit` or `abort`. The translation then sets a flag, and returns from each call.
    pub fn has_exited(&self) -> bool {
        let is_set = |(&unit, value): (&PlaceId, &Value)| {
            *value != Value::Int(0)
                && self.is_in_made_up_global(unit)
                && self.global_around(unit).is_some_and(|global| global.name == EXIT_FLAG)
        };
        self.module.globals.iter().any(|global| global.name == EXIT_FLAG)
            && self.memory(MemoryId::CURRENT).writes().iter().any(is_set)
    }
}
