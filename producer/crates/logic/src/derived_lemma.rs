//! The kinds of lemma that are derived from the definition of a function, with no hint.

use crate::place_kind::PlaceKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DerivedLemma {
    pub function: usize,
    pub property: Property,
}

/// The parameters of each lemma are the function's, and then those that are named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// The scope is defined where the function is.
    ScopeDefined,
    NotNegative,
    /// The scope holds no such place. The values that pick it.
    Avoids(PlaceKind),
    /// Of a walk: it goes on from each of its nodes. The node.
    Member,
    /// Of a walk: it does not come back to its first node.
    Acyclic,
    /// Of a walk: it reaches no untouched object. The object as a `Ptr`, and as a node.
    Fresh,
    /// Where the function is defined, or true, its walk is defined.
    Walks,
    /// The function is defined where its walk is, or everywhere if it has none.
    Defined,
    /// The scope holds this field only of the nodes of the walk. The record.
    Within(PlaceKind),
    /// The collection holds what each node of the walk adds to it. The node.
    Holds,
    /// A collection of nodes holds only those of the walk. The node.
    HoldsOnly,
    /// What is true at the start of the walk is true at each node, and the set at a node is part of the whole. The node.
    Hereditary,
    /// A write to such a place changes nothing. The values that pick it, and the value written.
    Ignores {
        place: PlaceKind,
        scope: bool,
    },
    /// Nor does a write to this field of a record outside the walk. The record, and the value written.
    Keeps {
        place: PlaceKind,
        scope: bool,
    },
}

impl Property {
    /// A lemma may rest on those of a lower rank, and on those of its own about the functions below its function.
    pub fn rank(self) -> u8 {
        match self {
            Property::ScopeDefined | Property::NotNegative | Property::Avoids(_) | Property::Member => 0,
            Property::Acyclic | Property::Fresh | Property::Walks => 1,
            Property::Defined => 2,
            Property::Within(_) | Property::Holds | Property::HoldsOnly | Property::Hereditary => 3,
            Property::Ignores { .. } => 4,
            Property::Keeps { .. } => 5,
        }
    }

    pub fn place(self) -> Option<PlaceKind> {
        match self {
            Property::Avoids(place)
            | Property::Within(place)
            | Property::Ignores { place, .. }
            | Property::Keeps { place, .. } => Some(place),
            _ => None,
        }
    }
}
