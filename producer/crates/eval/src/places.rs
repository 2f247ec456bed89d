//! Addresses: a root and a path. Only those that a run mentions are ever built.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term, Terms};

/// An array with more elements than this is not chosen, listed or shown element by element.
pub const SMALL_ARRAY: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    /// An index into the declarations.
    Variable(usize),
    /// A variable of this type that some importing file may declare.
    Foreign(Term),
    Heap,
    Field(Place, usize),
    Element(Place, u64),
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub origin: Origin,
    /// The type of what the place holds.
    pub ty: Term,
    pub root: Place,
    pub in_large_array: bool,
}

#[derive(Clone)]
pub struct Places<'a> {
    terms: &'a Terms,
    entries: Vec<Entry>,
    index: FxHashMap<Origin, Place>,
}

impl std::ops::Index<Place> for Places<'_> {
    type Output = Entry;

    fn index(&self, place: Place) -> &Entry {
        &self.entries[place.0]
    }
}

impl<'a> Places<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        Places { terms, entries: Vec::new(), index: FxHashMap::default() }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.entries.len()).map(Place)
    }

    /// The place with this origin. A heap object is always a new one.
    fn intern(&mut self, origin: Origin, ty: Term) -> Place {
        if let Some(&place) = self.index.get(&origin) {
            return place;
        }
        let place = Place(self.entries.len());
        let (root, in_large_array) = match origin {
            Origin::Field(parent, _) | Origin::Element(parent, _) => {
                (self[parent].root, self[parent].in_large_array || self.length(parent) > Some(SMALL_ARRAY))
            }
            _ => (place, false),
        };
        self.entries.push(Entry { origin, ty, root, in_large_array });
        if origin != Origin::Heap {
            self.index.insert(origin, place);
        }
        place
    }

    pub fn variable(&mut self, declaration: usize) -> Place {
        self.intern(Origin::Variable(declaration), self.terms.declarations[declaration].result)
    }

    pub fn foreign(&mut self, ty: Term) -> Place {
        self.intern(Origin::Foreign(ty), ty)
    }

    pub fn new_object(&mut self, ty: Term) -> Place {
        self.intern(Origin::Heap, ty)
    }

    pub fn field(&mut self, record: Place, position: usize) -> Place {
        self.intern(Origin::Field(record, position), self.terms.declaration(self[record].ty).types[position])
    }

    /// An element of an array, if the index is in range.
    pub fn element(&mut self, array: Place, index: i128) -> Option<Place> {
        let index = u64::try_from(index).ok().filter(|&index| Some(index) < self.length(array))?;
        Some(self.intern(Origin::Element(array, index), self.terms[self[array].ty].slots[0]))
    }

    /// How many elements the place has, if it is an array.
    pub fn length(&self, place: Place) -> Option<u64> {
        let ty = &self.terms[self[place].ty];
        (ty.op == Op::ArrayType).then(|| ty.payload())
    }

    pub fn parent(&self, place: Place) -> Option<Place> {
        match self[place].origin {
            Origin::Field(parent, _) | Origin::Element(parent, _) => Some(parent),
            _ => None,
        }
    }

    /// The place, and then each that holds it, up to its root.
    pub fn enclosing(&self, place: Place) -> impl Iterator<Item = Place> {
        std::iter::successors(Some(place), |&place| self.parent(place))
    }

    pub fn is_within(&self, inner: Place, outer: Place) -> bool {
        self.enclosing(inner).any(|place| place == outer)
    }

    pub fn is_unit(&self, place: Place) -> bool {
        self.terms.is_unit(self[place].ty)
    }

    pub fn holds_pointer(&self, place: Place) -> bool {
        self.terms[self[place].ty].op == Op::PointerType
    }

    pub fn in_heap(&self, place: Place) -> bool {
        self[self[place].root].origin == Origin::Heap
    }

    /// The first `most` fields or elements.
    pub fn parts(&mut self, place: Place, most: usize) -> Vec<Place> {
        let ty = self[place].ty;
        match self.terms[ty].op {
            Op::RecordType => {
                (0..self.terms.declaration(ty).types.len()).take(most).map(|at| self.field(place, at)).collect()
            }
            Op::ArrayType => (0..).take(most).map_while(|index| self.element(place, index)).collect(),
            _ => Vec::new(),
        }
    }

    /// The units under a place, unless there are more than `most`.
    pub fn units(&mut self, place: Place, most: usize) -> Option<Vec<Place>> {
        let (mut units, mut pending) = (Vec::new(), vec![place]);
        while let Some(next) = pending.pop() {
            if self.is_unit(next) {
                units.push(next);
            } else if self.length(next) > Some(most as u64) {
                return None;
            }
            pending.extend(self.parts(next, most + 1).into_iter().rev());
            if units.len() + pending.len() > most {
                return None;
            }
        }
        Some(units)
    }

    /// A few of the places of type `ty` under `place`, outermost first. Of an array it takes two elements.
    pub fn within(&mut self, place: Place, ty: Term) -> Vec<Place> {
        const MOST_VISITS: usize = 32;
        let (mut visited, mut next) = (vec![place], 0);
        while next < visited.len().min(MOST_VISITS) {
            let part = visited[next];
            if self[part].ty != ty {
                visited.extend(self.parts(part, if self.length(part).is_some() { 2 } else { MOST_VISITS }));
            }
            next += 1;
        }
        visited.retain(|&part| self[part].ty == ty);
        visited
    }
}
