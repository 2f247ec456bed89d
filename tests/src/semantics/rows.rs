//! Rows, validity, and what `alloc` and `free` may do to a memory.

use scopecert_kernel::internals::{Op, Term, Terms};

use super::value::{Memory, Place, Root, Value};

impl Place {
    /// The object at offset 0 of a row of the heap.
    pub fn heap(row: usize, ty: Term) -> Place {
        Place::whole(Root::Heap { row, offset: 0 }, ty)
    }

    /// The record or the array that it is a part of.
    fn parent(&self, terms: &Terms) -> Option<Place> {
        let (_, path) = self.path.split_last()?;
        Some(path.iter().fold(self.object(), |place, &position| place.part(terms, position)))
    }

    fn array(&self, terms: &Terms) -> Option<Place> {
        self.parent(terms).filter(|parent| terms[parent.ty].op == Op::ArrayType)
    }

    /// The place at offset 0 of its row, and its own offset.
    pub fn in_row(&self, terms: &Terms) -> (Place, i128) {
        match (self.array(terms), &self.root, &self.path[..]) {
            (Some(array), _, [.., index]) => (array.part(terms, 0), (*index).into()),
            (_, &Root::Heap { row, offset }, []) => (Place::heap(row, self.ty), offset),
            (_, Root::Beyond { first, offset }, []) => ((**first).clone(), *offset),
            _ => (self.clone(), 0),
        }
    }

    /// The place at `offset` in the row that starts here.
    pub fn at_offset(&self, terms: &Terms, offset: i128) -> Place {
        match (self.array(terms), &self.root, &self.path[..]) {
            _ if offset == 0 => self.clone(),
            (Some(array), ..) if (0..array.width(terms).into()).contains(&offset) => array.part(terms, offset as u64),
            (_, &Root::Heap { row, .. }, []) => Place::whole(Root::Heap { row, offset }, self.ty),
            _ => Place::whole(Root::Beyond { first: self.clone().into(), offset }, self.ty),
        }
    }

    /// The start of the row of the heap in which its root lies, if it lies in one.
    pub fn base(&self) -> Option<Place> {
        if let Root::Heap { row, .. } = self.root { Some(Place::heap(row, self.root_type)) } else { None }
    }

    fn is_base(&self) -> bool {
        self.base().as_ref() == Some(self)
    }
}

impl Memory {
    pub fn is_valid(&self, place: &Place) -> bool {
        match place.root {
            Root::Variable(_) | Root::Undeclared => true,
            Root::Heap { row, offset } => (0..self.extent(&Place::heap(row, place.root_type))).contains(&offset),
            Root::Beyond { .. } => false,
        }
    }

    pub fn is_freeable(&self, place: &Place) -> bool {
        self.is_valid(place) && place.is_base()
    }

    /// How many places of the row of `place` are valid.
    pub fn valid_in_row(&self, terms: &Terms, place: &Place) -> i128 {
        let (first, _) = place.in_row(terms);
        match first.array(terms) {
            _ if first.is_base() => self.extent(&first),
            _ if !self.is_valid(&first) => 0,
            Some(array) => array.width(terms).into(),
            None => 1,
        }
    }

    /// Whether `other` gives each unit that is valid here the same value.
    fn is_kept_by(&self, terms: &Terms, other: &Memory) -> bool {
        let mut written = self.units().chain(other.units()).filter(|unit| self.is_valid(unit));
        written.all(|unit| self.load(terms, unit) == other.load(terms, unit))
    }

    /// `(allocates self after start)`
    pub fn allocates(&self, terms: &Terms, after: &Memory, start: &Value) -> bool {
        let Some(start) = start.place().filter(|start| start.is_base()) else { return false };
        let is_new = |unit: &Place| after.is_valid(unit) && unit.base().as_ref() == Some(start);
        self.extent(start) == 0
            && after.extent(start) > 0
            && self.has_extents_of(&after.with_extent(start, 0))
            && self.is_kept_by(terms, after)
            && !after.links().any(|(unit, _)| is_new(unit))
    }

    /// `(releases self after start)`
    pub fn releases(&self, terms: &Terms, after: &Memory, start: &Value) -> bool {
        let start = start.place().filter(|start| start.is_base());
        after.has_extents_of(&start.map_or(self.clone(), |start| self.with_extent(start, 0)))
            && after.is_kept_by(terms, self)
    }
}
