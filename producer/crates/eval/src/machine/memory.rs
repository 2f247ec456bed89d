//! Memories. Each is one of the world's states, overlaid with what was written since.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_ir::ExprId;

use crate::places::PlaceId;
use crate::value::Value;
use crate::world::StateId;

index_vec::define_index_type! { pub struct MemoryId = u32; }

impl MemoryId {
    /// The memory of `old`.
    pub const START: MemoryId = MemoryId::from_raw_unchecked(0);
    /// The memory that statements act on. It is the only one that changes once it has been read.
    pub const CURRENT: MemoryId = MemoryId::from_raw_unchecked(1);
}

#[derive(Clone, PartialEq)]
pub struct Memory {
    /// The sum of the hashes of the writes. It is compared first, and tells almost all unequal memories apart.
    checksum: u64,
    state: StateId,
    writes: FxHashMap<PlaceId, Value>,
}

impl Memory {
    pub fn new(state: StateId) -> Self {
        Memory { checksum: 0, state, writes: FxHashMap::default() }
    }

    pub fn state(&self) -> StateId {
        self.state
    }

    pub fn writes(&self) -> &FxHashMap<PlaceId, Value> {
        &self.writes
    }

    pub fn write(&mut self, unit: PlaceId, value: Value) {
        let hash = |value: &Value| FxBuildHasher.hash_one((unit, value));
        self.checksum = self.checksum.wrapping_add(hash(&value));
        if let Some(overwritten) = self.writes.insert(unit, value) {
            self.checksum = self.checksum.wrapping_sub(hash(&overwritten));
        }
    }
}

/// A step from one memory to an arbitrary state, as a proof takes at a loop or an `assert only`.
pub struct Havoc {
    pub before: MemoryId,
    pub modified: Modified,
}

/// The units that a havoc may change.
pub enum Modified {
    Everything,
    /// Those that assignments to these addresses could write, in some memory.
    Targets(Vec<ExprId>),
}
