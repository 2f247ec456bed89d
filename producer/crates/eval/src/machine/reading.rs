//! Reads memory. The first read of a unit in a state settles its value there, for the rest of the run.

use scopecert_ir::{ExprId, ExprKind};

use super::memory::{Havoc, MemoryId, Modified};
use super::state::Machine;
use crate::config::{MOST_FREE_CELLS, cost};
use crate::places::{Origin, PlaceId};
use crate::value::{Evaluated, Value};
use crate::world::StateId;

/// A unit that holds a pointer other than `nil`.
pub struct Link {
    pub unit: PlaceId,
    pub target: PlaceId,
}

impl Machine<'_> {
    /// What a unit holds, if that is settled.
    #[inline]
    pub fn settled(&self, memory: MemoryId, unit: PlaceId) -> Option<&Value> {
        let memory = self.memory(memory);
        memory.writes().get(&unit).or_else(|| self.world.states[memory.state()].values.get(&unit))
    }

    /// What a unit holds. If that is not settled, the search tries the `preferred` values first.
    #[inline]
    pub fn load(&mut self, memory: MemoryId, unit: PlaceId, preferred: &[Value]) -> Value {
        match self.settled(memory, unit) {
            Some(value) => value.clone(),
            None => self.settle(self.memory(memory).state(), unit, preferred),
        }
    }

    /// What a unit would hold if the world were closed now. It settles nothing.
    pub fn peek(&self, mut memory: MemoryId, unit: PlaceId) -> Value {
        loop {
            if let Some(value) = self.settled(memory, unit) {
                return value.clone();
            }
            match &self.havocs[self.memory(memory).state()] {
                Some(havoc) => memory = havoc.before,
                None => return self.world.default_at(unit),
            }
        }
    }

    /// Every link of a memory, if the world were closed now. A unit that the run has not mentioned holds `nil`.
    pub fn links(&mut self, memory: MemoryId) -> Evaluated<Vec<Link>> {
        self.spend(self.world.places.count())?;
        let units = self.world.places.all().filter(|&place| self.world.places.holds_pointer(place));
        Ok(units.filter_map(|unit| Some(Link { unit, target: self.peek(memory, unit).as_place()? })).collect())
    }

    /// Gives a unit its value in `state`. Unless the search chooses another, that is what the unit held before the
    /// havoc that led there, or at the start its default.
    fn settle(&mut self, state: StateId, unit: PlaceId, preferred: &[Value]) -> Value {
        let is_free = self.is_free(state, unit);
        let default = match self.havocs[state] {
            Some(Havoc { before, .. }) if is_free => self.load(before, unit, &[]),
            Some(Havoc { before, .. }) => self.load(before, unit, preferred),
            None => {
                self.choose_progression(unit);
                self.world.default_at(unit)
            }
        };
        let value = if is_free { self.choose_for_unit(state, unit, default, preferred) } else { default };
        self.charge(cost::FIRST_READ);
        self.world.states[state].values.insert(unit, value.clone());
        value
    }

    /// Whether the search may give a unit any value in this state.
    fn is_free(&self, state: StateId, unit: PlaceId) -> bool {
        let world = &self.world;
        if !self.is_open() {
            return false;
        }
        // The pointers of an object are `nil` when it is allocated.
        if world.is_allocated_after(unit, state) && world.places.holds_pointer(unit) {
            return false;
        }
        if world.places[unit].in_large_array && world.states[state].free_cells >= MOST_FREE_CELLS {
            return false;
        }
        match &self.havocs[state] {
            Some(Havoc { modified: Modified::Targets(targets), .. }) => {
                targets.iter().any(|&target| self.may_denote(target, unit))
            }
            _ => true,
        }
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
