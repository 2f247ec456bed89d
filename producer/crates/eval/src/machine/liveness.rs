//! Which places are valid, and the `alloc` and `free` of a procedure, which change that.

use scopecert_ir::{Type, TypeId};

use super::state::Machine;
use crate::config::{MOST_LISTED_UNITS, MOST_PLACES_FOR_REUSE};
use crate::places::{Origin, PlaceId, Validity};
use crate::value::{Evaluated, MemoryId, NoValue, Value};

impl Machine<'_> {
    /// How many objects are live in the row of a heap root. If that is not settled, the search tries `preferred` first.
    pub fn live_length(&mut self, memory: MemoryId, root: PlaceId, preferred: i128) -> i128 {
        let unit = self.world.places.liveness(root);
        self.load(memory, unit, &[Value::Int(preferred)]).as_int().expect("a length is an integer")
    }

    /// If that is not settled, the search tries first a row that only just holds the place.
    pub fn is_valid(&mut self, memory: MemoryId, place: PlaceId) -> bool {
        match self.world.places.validity(place) {
            Validity::Always => true,
            Validity::Never => false,
            Validity::WhileLive { root, offset } => offset < self.live_length(memory, root, offset + 1),
        }
    }

    pub fn is_freeable(&mut self, memory: MemoryId, place: PlaceId) -> bool {
        self.world.places[place].origin == Origin::Heap && self.is_valid(memory, place)
    }

    /// Whether it starts an allocation that is live in `memory`, and was not valid in `old`.
    pub fn is_fresh(&mut self, old: MemoryId, memory: MemoryId, place: PlaceId) -> bool {
        self.world.places[place].origin == Origin::Heap
            && self.live_length(old, place, 0) == 0
            && self.is_valid(memory, place)
    }

    /// Makes every valid place of type `wanted`, or without one of any type, a place that the run knows, and returns
    /// them. It gives up if there are many, or if the search may still add some.
    pub fn valid_places(&mut self, memory: MemoryId, wanted: Option<TypeId>) -> Option<Vec<PlaceId>> {
        if self.is_open() {
            return None;
        }
        self.charge(self.world.places.count() + self.module.globals.len());
        let mut pending = Vec::from_iter(self.module.globals.indices().map(|global| self.world.places.global(global)));
        for root in self.world.places.all() {
            match self.world.places[root].origin {
                Origin::Foreign(_) => pending.push(root),
                Origin::Heap => {
                    for offset in 0..self.live_length(memory, root, 0).min(MOST_LISTED_UNITS as i128 + 1) {
                        pending.push(self.world.places.shifted(root, offset)?);
                    }
                }
                _ => {}
            }
        }
        let mut found = Vec::new();
        for _ in 0..MOST_LISTED_UNITS {
            let Some(place) = pending.pop() else { return Some(found) };
            let ty = self.world.places[place].ty;
            if wanted.is_none_or(|wanted| wanted == ty) {
                found.push(place);
            }
            // No place has a part of its own type.
            if wanted.is_none_or(|wanted| wanted != ty && self.may_contain(ty, wanted)) {
                pending.extend(self.world.places.parts(place, MOST_LISTED_UNITS));
            }
        }
        None
    }

    /// A new allocation of `count` objects of type `ty`. It is unsure if the world prescribes a live address.
    pub fn allocate_row(&mut self, ty: TypeId, count: i128) -> Evaluated<PlaceId> {
        let root = match self.world.allocated.get(self.allocations) {
            Some(&prescribed) => prescribed,
            None => self.choose_address(ty),
        };
        self.allocations += 1;
        let place = self.world.places[root];
        if place.origin != Origin::Heap || place.ty != ty || self.live_length(MemoryId::CURRENT, root, 0) > 0 {
            return Err(NoValue::Unsure);
        }
        self.begin_epoch();
        let is_first_use = self.used_addresses.insert(root);
        if !is_first_use || !self.world.is_new(root) {
            self.renew_contents(root)?;
        }
        self.set_live_length(root, count);
        Ok(root)
    }

    /// A new address, or that of a dead object which the run knows.
    fn choose_address(&mut self, ty: TypeId) -> PlaceId {
        let mut dead = Vec::new();
        if self.is_open() && self.world.places.count() <= MOST_PLACES_FOR_REUSE {
            let places = &self.world.places;
            dead.extend(places.heap_objects().filter(|&root| places[root].ty == ty));
            dead.retain(|&root| {
                let liveness = self.world.places.liveness(root);
                self.peek(MemoryId::CURRENT, liveness) == Value::Int(0)
            });
        }
        let root = match self.pick(1 + dead.len(), Some(0)) {
            0 => self.world.places.new_object(ty),
            option => {
                let root = dead[option - 1];
                if !self.world.is_new(root) {
                    self.world.reused.push(root);
                }
                root
            }
        };
        self.world.allocated.push(root);
        self.world.births.insert(root, self.world.states.next_idx());
        root
    }

    /// Sets the pointers of a row that is reused to `nil`, and keeps the leftovers in its other units. Those that the
    /// run has not mentioned need neither: they are chosen when they are read, and a pointer among them is then `nil`.
    fn renew_contents(&mut self, root: PlaceId) -> Evaluated<()> {
        self.spend(self.world.places.count())?;
        for unit in self.world.places.all() {
            let places = &self.world.places;
            if places[unit].root != root || !places.is_unit(unit) || places.validity(unit) == Validity::Never {
                continue;
            }
            let value = match places.type_of(unit) {
                Type::Pointer(_) => Value::Nil,
                _ => self.load(MemoryId::CURRENT, unit, &[]),
            };
            self.write(MemoryId::CURRENT, unit, value);
        }
        Ok(())
    }

    /// Ends the allocation that a freeable pointer starts.
    pub fn free(&mut self, root: PlaceId) {
        self.set_live_length(root, 0);
    }

    fn set_live_length(&mut self, root: PlaceId, length: i128) {
        let unit = self.world.places.liveness(root);
        self.write(MemoryId::CURRENT, unit, Value::Int(length));
    }
}
