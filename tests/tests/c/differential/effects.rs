//! What an expression reads and writes, so that no generated one depends on the order of evaluation.

use super::types::Type;

/// A set of bits: one for the integers of each size in memory, one for the pointers there, and the rest for locals
/// whose address is never taken. Two locals may share a bit, which only rules out more expressions.
pub type Regions = u64;

const POINTERS: Regions = 1 << 4;
pub const MEMORY: Regions = 2 * POINTERS - 1;

pub fn in_memory(ty: &Type) -> Regions {
    let region = |(_, scalar): (String, Type)| match scalar {
        Type::Integer(integer) => Regions::from(integer.bytes),
        _ => POINTERS,
    };
    ty.scalars().into_iter().map(region).fold(0, |all, one| all | one)
}

pub fn of_local(number: usize) -> Regions {
    (MEMORY + 1) << (number % MEMORY.count_zeros() as usize)
}

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub reads: Regions,
    /// What `=`, `++` and the like write. It is not sequenced before an assignment around them.
    pub stores: Regions,
    /// What called functions write, which is.
    pub calls: Regions,
}

impl Effects {
    pub fn reading(reads: Regions) -> Effects {
        Effects { reads, ..Effects::default() }
    }

    pub fn storing(stores: Regions) -> Effects {
        Effects { stores, ..Effects::default() }
    }

    pub fn writes(self) -> Regions {
        self.stores | self.calls
    }

    pub fn and(self, other: Effects) -> Effects {
        Effects { reads: self.reads | other.reads, stores: self.stores | other.stores, calls: self.calls | other.calls }
    }

    pub fn commutes(self, other: Effects) -> bool {
        self.writes() & (other.reads | other.writes()) == 0 && other.writes() & self.reads == 0
    }
}
