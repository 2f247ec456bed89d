//! Reads memory. The first read of a unit in a state settles its value there, for the rest of the run.

use super::memory::Havoc;
use super::options::Holder;
use super::state::Machine;
use crate::config::cost;
use crate::places::PlaceId;
use crate::value::{Evaluated, MemoryId, Value};
use crate::world::{Epoch, Leftover, StateId};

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
        if let Some(epoch) = self.epoch_for(memory, unit)
            && !self.is_valid(memory, unit)
        {
            return self.leftover(memory, epoch, unit, preferred);
        }
        self.last_held(memory, unit, preferred)
    }

    /// The epoch whose leftovers the unit holds, if it is dead.
    #[inline]
    fn epoch_for(&self, memory: MemoryId, unit: PlaceId) -> Option<Epoch> {
        let memory = self.memory(memory);
        memory.epoch.filter(|_| !memory.supposed.contains(&unit) && !self.world.places.is_liveness(unit))
    }

    /// What a dead unit holds. The simplest choice is what it last held.
    fn leftover(&mut self, memory: MemoryId, epoch: Epoch, unit: PlaceId, preferred: &[Value]) -> Value {
        if let Some(leftover) = self.world.leftovers.get(&(epoch, unit)) {
            return leftover.value.clone();
        }
        let last = self.last_held(memory, unit, preferred);
        let state = self.memory(memory).state();
        // `alloc` does not write the pointers of a new object, but counts on their being `nil` in every earlier memory.
        let stays_nil = last == Value::Nil && self.world.is_allocated_after(unit, state);
        let value = if self.is_open() && !stays_nil {
            self.choose(
                self.world.places[unit].ty,
                Holder::Unit(state),
                &[std::slice::from_ref(&last), preferred].concat(),
            )
        } else {
            last.clone()
        };
        self.world.leftovers.insert((epoch, unit), Leftover { value: value.clone(), has_changed: value != last });
        value
    }

    /// What was last written to a unit, or else what it holds in the memory's state.
    #[inline]
    fn last_held(&mut self, memory: MemoryId, unit: PlaceId, preferred: &[Value]) -> Value {
        match self.settled(memory, unit) {
            Some(value) => value.clone(),
            None => self.settle(self.memory(memory).state(), unit, preferred),
        }
    }

    /// What a unit would hold if the world were closed now. It settles nothing.
    pub fn peek(&self, mut memory: MemoryId, unit: PlaceId) -> Value {
        loop {
            if let Some(leftover) =
                self.epoch_for(memory, unit).and_then(|epoch| self.world.leftovers.get(&(epoch, unit)))
            {
                return leftover.value.clone();
            }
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
}
