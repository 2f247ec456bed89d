//! The values that a search tries for what a run reads. The simplest and most promising come first.
//!
//! A reader may pass *preferred* values, which come before all others. For `x < 10` those are 9 and 10.

use scopecert_ir::{MachineInt, Type, TypeId};

use super::state::Machine;
use crate::config::{
    FIRST_INTEGERS, LAST_INTEGERS, LATER_INTEGERS, MOST_GUESSED_ELEMENTS, MOST_OPTIONS, PROGRESSIONS, RECENT_INTEGERS,
    SPARE_OBJECTS, SPREAD_INTEGERS,
};
use crate::places::{Origin, PlaceId};
use crate::value::Value;
use crate::world::{Progression, StateId};

/// What a value is chosen for.
#[derive(Clone, Copy, PartialEq)]
pub enum Holder {
    /// A unit of memory in this state. It cannot point into an object that is allocated later.
    Unit(StateId),
    /// A parameter is no link, so it can.
    Parameter,
}

/// A pointer that a search may take. An object is made only when it does.
#[derive(Clone, Copy, PartialEq)]
enum PointerOption {
    Nil,
    Known(PlaceId),
    NewObject(TypeId),
    /// A part of type `part` in a new object of type `record`.
    InsideNew {
        record: TypeId,
        part: TypeId,
    },
    Foreign(TypeId),
    /// The second object of a new row.
    InsideNewRow(TypeId),
    /// The place after this one in its row.
    After(PlaceId),
}

/// The first options, in order and without repeats.
fn distinct<T: PartialEq>(options: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::with_capacity(MOST_OPTIONS);
    for option in options {
        if kept.len() == MOST_OPTIONS {
            break;
        }
        if !kept.contains(&option) {
            kept.push(option);
        }
    }
    kept
}

/// Where arithmetic stops fitting: the two ends, their neighbours, and the least value whose double is too large.
fn edge_values(machine: MachineInt) -> [i128; 5] {
    let (least, greatest) = machine.range().into_inner();
    [greatest, least, greatest - 1, least + 1, greatest / 2 + 1]
}

impl Machine<'_> {
    /// If `unit` is the first element to be read of a large array of integers, chooses what the whole array starts
    /// with.
    pub(super) fn choose_progression(&mut self, unit: PlaceId) {
        let place = self.world.places[unit];
        let Origin::Element(array, _) = place.origin else { return };
        let needs_one = place.ty == TypeId::INT && self.world.places.is_large_array(array);
        if needs_one && self.is_open_in(StateId::START) && self.world.progression(array).is_none() {
            let (first, step) = PROGRESSIONS[self.pick(PROGRESSIONS.len(), None)];
            self.world.progressions.push((array, Progression { first, step }));
        }
    }

    /// A value for a unit in `state`. After a havoc, and in a large array, the simplest choice is to keep the
    /// `default`.
    pub(super) fn choose_for_unit(
        &mut self,
        state: StateId,
        unit: PlaceId,
        default: Value,
        preferred: &[Value],
    ) -> Value {
        let place = self.world.places[unit];
        if self.world.places.is_liveness(unit) {
            let kept = if state == StateId::START { None } else { Some(&default) };
            return self.choose_length(preferred.iter().chain(kept));
        }
        if state == StateId::START && !place.in_large_array {
            return self.choose(place.ty, Holder::Unit(state), preferred);
        }
        let preferred = [std::slice::from_ref(&default), preferred].concat();
        let value = self.choose(place.ty, Holder::Unit(state), &preferred);
        if place.in_large_array {
            self.world.states[state].free_cells += 1;
            if value != default {
                self.note_unusual_indices(state, unit);
            }
        }
        value
    }

    /// How many objects of a row are live: as many as `preferred`, none, or a few more than the first of those.
    fn choose_length<'v>(&mut self, preferred: impl Iterator<Item = &'v Value>) -> Value {
        let preferred = Vec::from_iter(preferred.filter_map(Value::as_int));
        let needed = preferred.first().copied().unwrap_or(0);
        let spare = if self.subject.reached.has_rows { &SPARE_OBJECTS[..] } else { &[] };
        let options = distinct(preferred.into_iter().chain([0, 1]).chain(spare.iter().map(|spare| needed + spare)));
        Value::Int(options[self.pick(options.len(), Some(0))])
    }

    fn note_unusual_indices(&mut self, state: StateId, unit: PlaceId) {
        for part in self.world.places.enclosing(unit) {
            if let Origin::Element(_, index) = self.world.places[part].origin {
                self.world.states[state].unusual_indices.push(index.into());
            }
        }
    }

    /// A value of type `ty`.
    pub fn choose(&mut self, ty: TypeId, holder: Holder, preferred: &[Value]) -> Value {
        match self.module[ty] {
            Type::Int => self.choose_integer(None, preferred),
            Type::Machine(machine) => self.choose_integer(Some(machine), preferred),
            Type::Bool => {
                let first = preferred.first() == Some(&Value::Bool(true));
                Value::Bool(if self.pick(2, None) == 0 { first } else { !first })
            }
            Type::Pointer(target) => self.choose_pointer(Some(target), holder, preferred),
            Type::AnyPointer => self.choose_pointer(None, holder, preferred),
            collection => {
                // The options are the preferred values, and then each size.
                let option = self.pick(preferred.len() + MOST_GUESSED_ELEMENTS + 1, None);
                match preferred.get(option) {
                    Some(value) => value.clone(),
                    None => self.choose_collection(collection, option - preferred.len(), holder),
                }
            }
        }
    }

    /// A collection of at most `size` elements.
    fn choose_collection(&mut self, collection: Type, size: usize, holder: Holder) -> Value {
        let mut several = |ty: TypeId| Vec::from_iter((0..size).map(|_| self.choose(ty, holder, &[])));
        match collection {
            Type::Set(element) => Value::set(several(element)),
            Type::Seq(element) => Value::Seq(several(element).into()),
            Type::Map { key, value } => {
                let keys = several(key);
                let values = several(value);
                Value::map(keys.into_iter().zip(values).collect())
            }
            _ => unreachable!("a record or an array is never a value"),
        }
    }

    /// An integer, which fits `machine` if there is one.
    fn choose_integer(&mut self, machine: Option<MachineInt>, preferred: &[Value]) -> Value {
        if self.subject.spreads_integers && self.pick(2, None) == 1 {
            return Value::Int(self.pick(SPREAD_INTEGERS, None) as i128);
        }
        let with_neighbours = |&number: &i128| [number, number.saturating_add(1), number.saturating_sub(1)];
        let recent = self.chosen_integers.iter().rev().take(RECENT_INTEGERS).flat_map(with_neighbours);
        let mentioned = self.subject.reached.literals.iter().flat_map(with_neighbours);
        let first = preferred.iter().filter_map(Value::as_int).chain(FIRST_INTEGERS);
        let edges = machine.into_iter().flat_map(edge_values);
        let all = first.chain(edges).chain(recent).chain(LATER_INTEGERS).chain(mentioned).chain(LAST_INTEGERS);
        let options = distinct(all.filter(|number| machine.is_none_or(|machine| machine.range().contains(number))));
        let likely = if preferred.is_empty() { None } else { Some(0) };
        let number = options[self.pick(options.len(), likely)];
        if !self.chosen_integers.contains(&number) {
            self.chosen_integers.push(number);
        }
        Value::Int(number)
    }

    /// A pointer to a place of type `target`, or without one to any place.
    fn choose_pointer(&mut self, target: Option<TypeId>, holder: Holder, preferred: &[Value]) -> Value {
        let others = match target {
            Some(ty) => self.pointers_to(ty),
            None => self.pointers_to_anything(),
        };
        let preferred = preferred.iter().map(|value| value.as_place().map_or(PointerOption::Nil, PointerOption::Known));
        let is_allowed = |option: &PointerOption| {
            let (PointerOption::Known(place) | PointerOption::After(place)) = *option else { return true };
            let is_too_early = matches!(holder, Holder::Unit(state) if self.world.is_allocated_after(place, state));
            !is_too_early && target.is_none_or(|ty| self.world.places[place].ty == ty)
        };
        let options = distinct(preferred.chain([PointerOption::Nil]).chain(others).filter(is_allowed));
        let likely = self.likely_pointer(&options);
        let option = options[self.pick(options.len(), Some(likely))];
        if let PointerOption::Known(place) | PointerOption::After(place) = option
            && holder == Holder::Parameter
            && self.world.is_new(place)
        {
            self.world.reused.push(self.world.places[place].root);
        }
        self.make_pointer(option)
    }

    /// The option that a random run favours: a preferred place, else a new object while the heap is small, else the
    /// first.
    fn likely_pointer(&self, options: &[PointerOption]) -> usize {
        let wanted_objects = self.choices.as_ref().map_or(0, |choices| choices.wanted_objects);
        let has_room = self.world.places.heap_objects().take(wanted_objects).count() < wanted_objects;
        if !has_room || matches!(options[0], PointerOption::Known(_)) {
            return 0;
        }
        options.iter().position(|option| matches!(option, PointerOption::NewObject(_))).unwrap_or(0)
    }

    fn make_pointer(&mut self, option: PointerOption) -> Value {
        let places = &mut self.world.places;
        match option {
            PointerOption::Nil => Value::Nil,
            PointerOption::Known(place) => Value::Pointer(place),
            PointerOption::NewObject(ty) => Value::Pointer(places.new_object(ty)),
            PointerOption::Foreign(ty) => Value::Pointer(places.foreign(ty)),
            PointerOption::InsideNewRow(ty) => {
                let first = places.new_object(ty);
                self.make_pointer(PointerOption::After(first))
            }
            PointerOption::After(place) => places.shifted(place, 1).map_or(Value::Nil, Value::Pointer),
            PointerOption::InsideNew { record, part } => {
                let object = places.new_object(record);
                let parts = places.some_within(object, part);
                parts.get(self.pick(parts.len(), None)).copied().map_or(Value::Nil, Value::Pointer)
            }
        }
    }

    /// The options for a `ptr<ty>` other than `nil`.
    fn pointers_to(&mut self, ty: TypeId) -> Vec<PointerOption> {
        let known = self.known_places_of(ty);
        let mut options = vec![PointerOption::NewObject(ty)];
        options.extend(known.iter().copied().map(PointerOption::Known));
        for &record in &self.subject.reached.record_types {
            if self.field_types(record).any(|field| self.may_contain(field, ty)) {
                options.push(PointerOption::InsideNew { record, part: ty });
            }
        }
        // One target outside the heap is enough, and a declared variable makes the clearer example.
        if known.iter().all(|&place| self.world.places.in_heap(place)) {
            options.push(PointerOption::Foreign(ty));
        }
        let reached = &self.subject.reached;
        if reached.has_rows {
            let places = &self.world.places;
            let in_rows = places.all().filter(|&place| matches!(places[place].origin, Origin::Shifted(..)));
            options.extend(known.iter().copied().map(PointerOption::After));
            options.push(PointerOption::InsideNewRow(ty));
            options
                .extend(in_rows.filter(|&place| places[place].ty == ty).take(MOST_OPTIONS).map(PointerOption::Known));
        } else if reached.has_liveness {
            // It is in the heap and may be valid, and yet it cannot be freed.
            options.push(PointerOption::InsideNewRow(ty));
        }
        options
    }

    /// Some places of type `ty` in the heap objects that the run knows, and in the program variables.
    fn known_places_of(&mut self, ty: TypeId) -> Vec<PlaceId> {
        self.charge(self.world.places.count());
        let objects = self.world.places.heap_objects().take(MOST_OPTIONS);
        let mut roots = Vec::from_iter(objects.filter(|&object| self.may_contain(self.world.places[object].ty, ty)));
        for global in self.subject.reached.globals.iter().copied().chain(self.subject.unmentioned_global(ty)) {
            if self.may_contain(self.module[global].ty, ty) {
                roots.push(self.world.places.global(global));
            }
        }
        roots.into_iter().flat_map(|root| self.world.places.some_within(root, ty)).collect()
    }

    /// The types of the fields of `ty`, if it is a record.
    fn field_types(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        let fields = if let Type::Record(record) = self.module[ty] { &self.module[record].fields[..] } else { &[] };
        fields.iter().map(|field| field.ty)
    }

    /// Whether a place of type `outer` could be, or have a part, of type `ty`. It looks only one record deep, and says
    /// yes where it would have to look deeper.
    pub(super) fn may_contain(&self, outer: TypeId, ty: TypeId) -> bool {
        match self.module[outer] {
            _ if outer == ty => true,
            Type::Array { element, .. } => self.may_contain(element, ty),
            _ => self.field_types(outer).any(|field| field == ty || !self.module[field].is_unit()),
        }
    }

    /// The options for a `Ptr` other than `nil`.
    fn pointers_to_anything(&mut self) -> Vec<PointerOption> {
        let reached = &self.subject.reached;
        // This makes each variable a known place.
        for &global in &reached.globals {
            self.world.places.global(global);
        }
        let new = reached.record_types.iter().copied().chain([TypeId::INT]).map(PointerOption::NewObject);
        let known = self.world.places.nameable().take(MOST_OPTIONS).map(PointerOption::Known);
        new.chain(known).chain([PointerOption::Foreign(TypeId::INT)]).collect()
    }
}
