//! What must be known of a function before its first line is translated: whether the address of a local is taken further
//! down, or whether a callee may exit. A program is translated twice, and the first time only to learn this.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::symbols::FunctionId;

/// A parameter or a local, by its position among those of its function.
pub type Local = (FunctionId, usize);

#[derive(Default)]
pub struct Survey {
    pub addressed: FxHashSet<Local>,
    pub assigned: FxHashSet<Local>,
    pub calls: FxHashMap<FunctionId, FxHashSet<FunctionId>>,
    /// Those that call `abort` or `exit`, or say `exits \true`.
    pub exiting: FxHashSet<FunctionId>,
    /// Those that say `exits \false`.
    pub staying: FxHashSet<FunctionId>,
    /// Those with a loop that has no variant, and those without a body that do not say that they end.
    pub endless: FxHashSet<FunctionId>,
    /// Those that have a `decreases`.
    pub measured: FxHashSet<FunctionId>,
}

impl Survey {
    /// The functions that a body calls, directly or through those that are `followed`.
    fn reached(&self, from: FunctionId, followed: impl Fn(FunctionId) -> bool) -> FxHashSet<FunctionId> {
        let mut reached = FxHashSet::default();
        let mut pending = vec![from];
        while let Some(caller) = pending.pop() {
            let callees = self.calls.get(&caller).into_iter().flatten();
            pending.extend(callees.filter(|&&callee| followed(callee) && reached.insert(callee)));
        }
        reached
    }

    pub fn callees(&self, function: FunctionId) -> FxHashSet<FunctionId> {
        self.reached(function, |_| true)
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.callees(function).contains(&function)
    }

    pub fn may_exit(&self, function: FunctionId) -> bool {
        let mut reached = self.reached(function, |callee| !self.staying.contains(&callee));
        reached.insert(function);
        !self.staying.contains(&function) && !reached.is_disjoint(&self.exiting)
    }

    /// Whether every loop and recursion that it reaches has a variant.
    pub fn is_total(&self, function: FunctionId) -> bool {
        let has_variants =
            |one| !self.endless.contains(&one) && (self.measured.contains(&one) || !self.is_recursive(one));
        has_variants(function) && self.callees(function).into_iter().all(has_variants)
    }
}
