//! The places of memory that a run has mentioned.
//!
//! A place is a *root*, which is a variable or a heap object, or else a field or an element of another place. A *unit*
//! is a place that holds one value. Each place has one id, so two pointers are equal just when their ids are. Places
//! are made on demand, so a huge array costs only the elements that are used.
//!
//! Pointer arithmetic moves along a *row*, which has a place at every integer offset. A heap root starts one, and so do
//! a variable, a field and the first element of an array. Which places of a row are valid is another matter.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_ir::{FieldId, GlobalId, Module, Type, TypeId};

use crate::config::{MOST_VISITED_ELEMENTS, MOST_VISITED_PARTS, SMALL_ARRAY};

index_vec::define_index_type! {
    /// Places are numbered in the order in which the run first mentions them.
    pub struct PlaceId = u32;
}

/// What a place is. Reports list roots in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    Global(GlobalId),
    /// A variable of this type that some importing file may declare. A claim must hold there too.
    Foreign(TypeId),
    Heap,
    Field(PlaceId, FieldId),
    Element(PlaceId, u64),
    /// So many steps from the first place of a row. It is neither that place nor an element of an array.
    Shifted(PlaceId, i128),
    /// A unit that no pointer can name. It holds how many objects of the row of this heap root are live.
    Liveness(PlaceId),
}

/// When a place is valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    /// It lies in a variable.
    Always,
    /// It lies before the start of a row, or off the end of a variable, a field or an array.
    Never,
    /// While more than `offset` objects of the row of the heap root are live.
    WhileLive { root: PlaceId, offset: i128 },
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub origin: Origin,
    /// The type of what the place holds.
    pub ty: TypeId,
    pub root: PlaceId,
    pub in_large_array: bool,
}

#[derive(Clone)]
pub struct Places<'a> {
    module: &'a Module,
    list: IndexVec<PlaceId, Place>,
    /// Every place but the heap objects, which all have one origin.
    by_origin: FxHashMap<Origin, PlaceId>,
    /// The heap roots from which a step has been taken.
    rows: FxHashSet<PlaceId>,
}

impl std::ops::Index<PlaceId> for Places<'_> {
    type Output = Place;

    fn index(&self, place: PlaceId) -> &Place {
        &self.list[place]
    }
}

impl<'a> Places<'a> {
    pub fn new(module: &'a Module) -> Self {
        Places { module, list: IndexVec::new(), by_origin: FxHashMap::default(), rows: FxHashSet::default() }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn all(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.list.len()).map(PlaceId::new)
    }

    /// Those that a pointer can point to.
    pub fn nameable(&self) -> impl Iterator<Item = PlaceId> {
        self.all().filter(|&place| !self.is_liveness(place))
    }

    pub fn heap_objects(&self) -> impl Iterator<Item = PlaceId> {
        self.all().filter(|&place| self[place].origin == Origin::Heap)
    }

    fn add(&mut self, origin: Origin, ty: TypeId) -> PlaceId {
        let mut place = Place { origin, ty, root: self.list.next_idx(), in_large_array: false };
        if let Origin::Field(parent, _) | Origin::Element(parent, _) = origin {
            place.root = self[parent].root;
            place.in_large_array = self[parent].in_large_array || self.is_large_array(parent);
        }
        if let Origin::Shifted(first, _) | Origin::Liveness(first) = origin {
            place.root = self[first].root;
        }
        self.list.push(place)
    }

    /// The place with this origin, which is added if it is new.
    fn intern(&mut self, origin: Origin, ty: TypeId) -> PlaceId {
        if let Some(&place) = self.by_origin.get(&origin) {
            return place;
        }
        let place = self.add(origin, ty);
        self.by_origin.insert(origin, place);
        place
    }

    pub fn global(&mut self, global: GlobalId) -> PlaceId {
        self.intern(Origin::Global(global), self.module[global].ty)
    }

    pub fn foreign(&mut self, ty: TypeId) -> PlaceId {
        self.intern(Origin::Foreign(ty), ty)
    }

    pub fn new_object(&mut self, ty: TypeId) -> PlaceId {
        self.add(Origin::Heap, ty)
    }

    pub fn field(&mut self, record: PlaceId, field: FieldId) -> PlaceId {
        self.intern(Origin::Field(record, field), self.module[field].ty)
    }

    /// An element of `array`, if that is an array and the index is within its bounds.
    pub fn element(&mut self, array: PlaceId, index: i128) -> Option<PlaceId> {
        let Type::Array { element, length } = self.type_of(array) else { return None };
        let index = u64::try_from(index).ok().filter(|&index| index < length)?;
        Some(self.intern(Origin::Element(array, index), element))
    }

    /// The first place of the row that `place` is in, and how far it is from there.
    pub fn position_in_row(&mut self, place: PlaceId) -> (PlaceId, i128) {
        match self[place].origin {
            Origin::Shifted(first, offset) => (first, offset),
            Origin::Element(array, index) => (self.intern(Origin::Element(array, 0), self[place].ty), index.into()),
            _ => (place, 0),
        }
    }

    /// The place so many `steps` on in its row, unless it is so far out that a distance could overflow.
    pub fn shifted(&mut self, place: PlaceId, steps: i128) -> Option<PlaceId> {
        let (first, offset) = self.position_in_row(place);
        let offset = offset.checked_add(steps).filter(|offset| offset.checked_mul(4).is_some())?;
        if offset == 0 {
            return Some(first);
        }
        if let Origin::Element(array, _) = self[first].origin
            && let Some(element) = self.element(array, offset)
        {
            return Some(element);
        }
        if self[first].origin == Origin::Heap {
            self.rows.insert(first);
        }
        Some(self.intern(Origin::Shifted(first, offset), self[first].ty))
    }

    /// `place - other`, if they are in one row.
    pub fn distance(&mut self, place: PlaceId, other: PlaceId) -> Option<i128> {
        let (row, offset) = self.position_in_row(place);
        let (other_row, other_offset) = self.position_in_row(other);
        (row == other_row).then(|| offset - other_offset)
    }

    /// Whether it is a heap root, and the run has mentioned another object of its row.
    pub fn starts_a_row(&self, place: PlaceId) -> bool {
        self.rows.contains(&place)
    }

    /// The hidden unit that says how much of the row of a heap root is live.
    pub fn liveness(&mut self, root: PlaceId) -> PlaceId {
        self.intern(Origin::Liveness(root), TypeId::INT)
    }

    pub fn is_liveness(&self, place: PlaceId) -> bool {
        matches!(self[place].origin, Origin::Liveness(_))
    }

    /// The place that holds `place`, or is it, and is no part of another.
    pub fn outermost(&self, place: PlaceId) -> PlaceId {
        self.enclosing(place).last().unwrap_or(place)
    }

    pub fn validity(&self, place: PlaceId) -> Validity {
        let object = self.outermost(place);
        match self[object].origin {
            Origin::Global(_) | Origin::Foreign(_) => Validity::Always,
            Origin::Heap => Validity::WhileLive { root: object, offset: 0 },
            Origin::Shifted(root, offset) if offset > 0 && self[root].origin == Origin::Heap => {
                Validity::WhileLive { root, offset }
            }
            _ => Validity::Never,
        }
    }

    pub fn type_of(&self, place: PlaceId) -> Type {
        self.module[self[place].ty]
    }

    /// How many elements the place has, if it is an array.
    pub fn length(&self, place: PlaceId) -> Option<u64> {
        if let Type::Array { length, .. } = self.type_of(place) { Some(length) } else { None }
    }

    pub fn is_large_array(&self, place: PlaceId) -> bool {
        self.length(place).is_some_and(|length| length > SMALL_ARRAY)
    }

    pub fn is_unit(&self, place: PlaceId) -> bool {
        self.type_of(place).is_unit()
    }

    pub fn holds_pointer(&self, place: PlaceId) -> bool {
        self.type_of(place).is_pointer()
    }

    pub fn in_heap(&self, place: PlaceId) -> bool {
        self[self[place].root].origin == Origin::Heap
    }

    /// The place, and then each place that holds it, up to its root.
    pub fn enclosing(&self, place: PlaceId) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(Some(place), |&place| match self[place].origin {
            Origin::Field(parent, _) | Origin::Element(parent, _) => Some(parent),
            _ => None,
        })
    }

    /// Whether `inner` is `outer` or a part of it.
    pub fn is_within(&self, inner: PlaceId, outer: PlaceId) -> bool {
        self.enclosing(inner).any(|place| place == outer)
    }

    /// The first `most` fields or elements of a place.
    pub fn parts(&mut self, place: PlaceId, most: usize) -> Vec<PlaceId> {
        match self.type_of(place) {
            Type::Record(record) => {
                let positions = (0..self.module[record].fields.len()).take(most);
                positions.map(|position| self.field(place, FieldId { record, position })).collect()
            }
            Type::Array { .. } => (0..).take(most).map_while(|index| self.element(place, index)).collect(),
            _ => Vec::new(),
        }
    }

    /// The units under a place, unless there are more than `most`.
    pub fn units(&mut self, place: PlaceId, most: usize) -> Option<Vec<PlaceId>> {
        let mut units = Vec::new();
        let mut pending = vec![place];
        while let Some(next) = pending.pop() {
            if self.is_unit(next) {
                units.push(next);
            } else if self.length(next).is_some_and(|length| length > most as u64) {
                return None;
            }
            pending.extend(self.parts(next, most + 1).into_iter().rev());
            // Each pending place has at least one unit.
            if units.len() + pending.len() > most {
                return None;
            }
        }
        Some(units)
    }

    /// A few of the places of type `ty` that are `place` or lie within it, outermost first.
    pub fn some_within(&mut self, place: PlaceId, ty: TypeId) -> Vec<PlaceId> {
        let mut found = vec![place];
        for visited in 0..MOST_VISITED_PARTS {
            let Some(&part) = found.get(visited) else { break };
            if self[part].ty != ty {
                let most = if self.length(part).is_some() { MOST_VISITED_ELEMENTS } else { MOST_VISITED_PARTS };
                found.extend(self.parts(part, most));
            }
        }
        found.retain(|&part| self[part].ty == ty);
        found
    }
}
