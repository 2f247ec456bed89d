//! The `alloc` of a program, and the two predicates that describe what it gives.
//!
//! The logic promises only that `alloc` gives an *untouched* heap object: one that no link leaves or enters. A
//! parameter may still name that object, so the search also tries those that the run already knows.

use scopecert_ir::TypeId;

use super::state::Machine;
use crate::config::{MOST_LISTED_UNITS, MOST_PLACES_FOR_REUSE};
use crate::places::PlaceId;
use crate::value::{Evaluated, MemoryId, NoValue, Value};

impl Machine<'_> {
    /// An untouched object of type `ty`. It is unsure if the world prescribes one that is not untouched.
    pub fn allocate(&mut self, ty: TypeId) -> Evaluated<PlaceId> {
        let prescribed = self.world.allocated.get(self.allocations).copied();
        self.allocations += 1;
        if let Some(object) = prescribed {
            return if self.untouched_objects(ty)?.contains(&object) { Ok(object) } else { Err(NoValue::Unsure) };
        }
        let may_reuse = self.is_open() && self.world.places.count() <= MOST_PLACES_FOR_REUSE;
        let known = if may_reuse { self.untouched_objects(ty)? } else { Vec::new() };
        let object = match self.pick(1 + known.len(), Some(0)) {
            0 => self.world.places.new_object(ty),
            option => {
                self.world.reused.push(known[option - 1]);
                known[option - 1]
            }
        };
        self.world.allocated.push(object);
        self.world.births.insert(object, self.world.states.next_idx());
        Ok(object)
    }

    fn untouched_objects(&mut self, ty: TypeId) -> Evaluated<Vec<PlaceId>> {
        let links = self.links(MemoryId::CURRENT)?;
        let places = &self.world.places;
        let mut is_touched = vec![false; places.count()];
        for link in links {
            is_touched[places[link.unit].root.index()] = true;
            is_touched[places[link.target].root.index()] = true;
        }
        Ok(places.heap_objects().filter(|&object| places[object].ty == ty && !is_touched[object.index()]).collect())
    }

    /// `PtrInit(pointer)`: whether every pointer under it is `nil`.
    pub fn has_only_nil_pointers(&mut self, memory: MemoryId, pointer: Value) -> Evaluated<bool> {
        let place = match pointer {
            Value::Pointer(place) => place,
            Value::Nil => return Ok(true),
            _ => return Err(NoValue::Unsure),
        };
        // Reading them lets the search choose them.
        for unit in self.world.places.units(place, MOST_LISTED_UNITS).unwrap_or_default() {
            if self.world.places.holds_pointer(unit) {
                self.load(memory, unit, &[]);
            }
        }
        let links = self.links(memory)?;
        Ok(!links.iter().any(|link| self.world.places.is_within(link.unit, place)))
    }

    /// `Unique(address)`: whether no other link points into, or around, what the pointer at `address` points to.
    pub fn is_unique(&mut self, memory: MemoryId, address: Value) -> Evaluated<bool> {
        let unit = match address {
            Value::Pointer(unit) => unit,
            Value::Nil => return Err(NoValue::Undefined),
            _ => return Err(NoValue::Unsure),
        };
        let Value::Pointer(target) = self.load(memory, unit, &[]) else { return Ok(true) };
        // A link that nothing else reads can make this false, so the search tries adding one.
        if self.pick(2, Some(0)) == 1 {
            let rival = self.world.places.new_object(self.world.places[unit].ty);
            self.load(memory, rival, &[Value::Pointer(target)]);
        }
        let links = self.links(memory)?;
        let places = &self.world.places;
        let overlaps = |other: PlaceId| places.is_within(other, target) || places.is_within(target, other);
        Ok(!links.iter().any(|link| link.unit != unit && overlaps(link.target)))
    }
}
