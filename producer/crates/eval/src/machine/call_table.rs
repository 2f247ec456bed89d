//! The calls that are under way in a run, and the results of those that have ended.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopecert_ir::FunctionId;

use crate::value::{Evaluated, MemoryId, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    /// The scope function 𝔐(f), whose body is the scope of the body of `f`.
    ScopeOf(FunctionId),
}

impl Callee {
    pub fn function(self) -> FunctionId {
        match self {
            Callee::Function(function) | Callee::ScopeOf(function) => function,
        }
    }
}

/// All that the result of a call depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: Callee,
    pub memory: MemoryId,
    pub arguments: Rc<[Value]>,
}

pub enum CallStatus {
    Running,
    Done(Evaluated),
    /// It is undefined, since its integer arguments move away from every base case.
    Diverges,
}

#[derive(Default)]
pub struct CallTable {
    /// Has only calls whose arguments are exact.
    pub statuses: FxHashMap<Call, CallStatus>,
    /// The calls under way whose arguments are exact, outermost first.
    pub stack: Vec<Call>,
    /// The callees of the calls under way whose arguments are not exact.
    pub approximating: Vec<Callee>,
    /// During an argument that a recursion never ends, the calls that its induction hypothesis takes to be undefined.
    pub hypothesis: Option<Call>,
    /// How many evaluations are under way that a call on the stack may not need.
    pub speculations: usize,
}

impl CallTable {
    /// Drops all results. It must follow each change of the current memory.
    pub fn invalidate(&mut self) {
        // Clearing takes as long as the table's capacity, which one deep recursion can make large.
        if !self.statuses.is_empty() {
            self.statuses = FxHashMap::default();
        }
    }

    pub fn diverges(&self, call: &Call) -> bool {
        matches!(self.statuses.get(call), Some(CallStatus::Diverges))
    }
}
