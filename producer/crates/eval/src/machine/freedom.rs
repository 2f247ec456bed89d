//! Which units the search may choose in a state. Each of the others holds what it held before the havoc that led there.

use scopecert_ir::{ExprId, ExprKind};

use super::memory::{Havoc, Modified};
use super::state::Machine;
use crate::config::MOST_FREE_CELLS;
use crate::places::{Origin, PlaceId};
use crate::value::MemoryId;
use crate::world::StateId;

impl Machine<'_> {
    /// Whether the search may choose what a state does not list.
    pub fn is_open_in(&self, state: StateId) -> bool {
        self.is_open() && !(state == StateId::START && self.world.has_fixed_start)
    }

    /// Whether the search may give a unit any value in this state.
    pub(super) fn is_free(&mut self, state: StateId, unit: PlaceId) -> bool {
        let world = &self.world;
        if !self.is_open_in(state) {
            return false;
        }
        // An object is dead until it is allocated, and its pointers are `nil` then.
        let is_liveness = world.places.is_liveness(unit);
        if world.is_allocated_after(unit, state) && (is_liveness || world.places.holds_pointer(unit)) {
            return false;
        }
        if world.places[unit].in_large_array && world.states[state].free_cells >= MOST_FREE_CELLS {
            return false;
        }
        let Some(Havoc { before, modified }) = &self.havocs[state] else { return true };
        let before = *before;
        let root = world.places[unit].root;
        match modified {
            Modified::Everything => true,
            Modified::Targets(targets) => !is_liveness && self.may_write(targets, unit),
            Modified::ByCall(footprint) if is_liveness => footprint.may_free(root) || !self.is_valid(before, root),
            Modified::ByCall(footprint) => {
                footprint.may_modify(&mut self.world.places, unit) || !self.is_valid(before, unit)
            }
            Modified::ByLoop(effects) => {
                let (allocates, frees) = (effects.allocates, effects.frees);
                let is_written = effects.writes_through_calls || self.may_write(&effects.targets, unit);
                if allocates && !self.is_valid(before, if is_liveness { root } else { unit }) {
                    true
                } else if is_liveness {
                    frees && (self.footprint.may_free(root) || !self.is_valid(MemoryId::START, root))
                } else {
                    let is_named = self.footprint.may_modify(&mut self.world.places, unit);
                    is_written && (is_named || !self.is_valid(MemoryId::START, unit))
                }
            }
        }
    }

    fn may_write(&self, targets: &[ExprId], unit: PlaceId) -> bool {
        targets.iter().any(|&target| self.may_denote(target, unit))
    }

    /// Whether the expression `address` could, in some memory, be the address of `place`.
    fn may_denote(&self, address: ExprId, place: PlaceId) -> bool {
        let place = self.world.places[place];
        let has_its_form = match (&self.module[address].kind, place.origin) {
            (&ExprKind::Address(global), origin) => origin == Origin::Global(global),
            (&ExprKind::Field { record, field }, Origin::Field(parent, own_field)) => {
                field == own_field && self.may_denote(record, parent)
            }
            (&ExprKind::Element { array, .. }, Origin::Element(parent, _)) => self.may_denote(array, parent),
            // A pointer that is read or computed may point to any place of its type.
            (kind, _) => !kind.is_address(),
        };
        has_its_form && self.module.type_of(address).target() == Some(place.ty)
    }
}
