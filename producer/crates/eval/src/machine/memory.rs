//! Memories. Each is one of the world's states, overlaid with what was written since.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use scopecert_ir::ExprId;

use super::footprint::Footprint;
use crate::places::PlaceId;
use crate::value::{MemoryId, Value};
use crate::world::{Epoch, StateId};

#[derive(Clone)]
pub struct Memory {
    /// The sum of the hashes of the writes. It is compared first, and tells almost all unequal memories apart.
    checksum: u64,
    state: StateId,
    writes: FxHashMap<PlaceId, Value>,
    /// Present if an `alloc` or a `free` has come since the state. Dead units then hold the epoch's leftovers.
    pub epoch: Option<Epoch>,
    /// The units that an `after` has written. They hold that value even if they are dead.
    pub supposed: Vec<PlaceId>,
}

impl Memory {
    pub fn new(state: StateId) -> Self {
        Memory { checksum: 0, state, writes: FxHashMap::default(), epoch: None, supposed: Vec::new() }
    }

    /// Whether code can do in the one just what it can do in the other. It cannot read what dead units hold.
    pub fn runs_like(&self, other: &Memory) -> bool {
        self.checksum == other.checksum && self.state == other.state && self.writes == other.writes
    }

    pub fn state(&self) -> StateId {
        self.state
    }

    pub fn writes(&self) -> &FxHashMap<PlaceId, Value> {
        &self.writes
    }

    /// Says whether that may have changed the memory: it has not if the last write to the unit was the same.
    pub fn write(&mut self, unit: PlaceId, value: Value) -> bool {
        let hash = |value: &Value| FxBuildHasher.hash_one((unit, value));
        self.checksum = self.checksum.wrapping_add(hash(&value));
        let Some(overwritten) = self.writes.insert(unit, value.clone()) else { return true };
        self.checksum = self.checksum.wrapping_sub(hash(&overwritten));
        overwritten != value
    }
}

/// A step from one memory to an arbitrary state, as a proof takes at a loop, an `assert only` or a call.
pub struct Havoc {
    pub before: MemoryId,
    pub modified: Modified,
}

/// The units that a havoc may change.
pub enum Modified {
    Everything,
    /// Those that assignments to these addresses could write, in some memory.
    Targets(Vec<ExprId>),
    /// Those that a loop of a procedure could change, and that the procedure's contract lets it.
    ByLoop(LoopEffects),
    /// Those that the contract of a callee lets it change.
    ByCall(Footprint),
}

/// What the statements of a loop can do to memory.
pub struct LoopEffects {
    /// The addresses that it writes to.
    pub targets: Vec<ExprId>,
    /// Whether it calls a procedure that has a `modifies`.
    pub writes_through_calls: bool,
    pub allocates: bool,
    pub frees: bool,
}
