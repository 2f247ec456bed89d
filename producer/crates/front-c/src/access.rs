//! What an expression reads and writes, in the coarse terms by which two operands are found to be independent.

use crate::types::{StructId, Type};
use crate::value::ObjectId;

#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    /// A local whose address is not taken, by the name that it is translated to.
    Local(String),
    /// Scalars of one type in memory. With neither `root` nor `field` they are reached through a pointer, and so may be
    /// any of that type.
    Memory {
        ty: Type,
        root: Option<ObjectId>,
        field: Option<(StructId, usize)>,
    },
    AllMemory,
    /// Whether the run goes on. All that may fault reads it, and a call that may exit or free writes it.
    Run,
}

#[derive(Clone, Debug)]
pub struct Access {
    pub location: Location,
    pub is_write: bool,
    /// Whether a sequence point has come after it, as one does after a call and its arguments.
    pub is_complete: bool,
}

impl Location {
    pub fn overlaps(&self, other: &Location) -> bool {
        use Location::*;
        match (self, other) {
            (Memory { ty, root, field }, Memory { ty: other_ty, root: other_root, field: other_field }) => {
                let is_unknown = |root: &Option<_>, field: &Option<_>| root.is_none() && field.is_none();
                let is_same_part = field == other_field && root.zip(*other_root).is_none_or(|(one, two)| one == two);
                may_alias(ty, other_ty)
                    && (is_same_part || is_unknown(root, field) || is_unknown(other_root, other_field))
            }
            (AllMemory, Memory { .. }) | (Memory { .. }, AllMemory) => true,
            _ => self == other,
        }
    }
}

/// An `int` may be read as an `unsigned` (C11 6.5p7), but the subset has no cast that could lead there.
fn may_alias(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Integer(left), Type::Integer(right)) => left.machine() == right.machine(),
        _ => left == right,
    }
}

/// Whether one of two operands may write what the other reads or writes.
pub fn depend(left: &[Access], right: &[Access]) -> bool {
    let disturbs = |writer: &[Access], other: &[Access]| {
        let mut writes = writer.iter().filter(|access| access.is_write);
        writes.any(|write| other.iter().any(|access| write.location.overlaps(&access.location)))
    };
    disturbs(left, right) || disturbs(right, left)
}

impl Access {
    pub fn is_of_local(&self, name: &str) -> bool {
        matches!(&self.location, Location::Local(local) if local == name)
    }
}
