//! What must be known of a function before its first line is translated: whether the address of a local is taken further
//! down, or whether a callee may exit. A program is translated twice, and the first time only to learn this.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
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
    /// Those that can come to call themselves. [`Survey::close`] finds them.
    pub recursive: FxHashSet<FunctionId>,
    /// Those that call `free`.
    pub releasing: FxHashSet<FunctionId>,
    /// Those that call `realloc`.
    pub reallocating: FxHashSet<FunctionId>,
    /// Those that have a `frees`. [`Survey::close`] adds those that call `realloc`, and the callers of both.
    pub freeing: FxHashSet<FunctionId>,
    /// Those that have a `\fresh`.
    pub sizing: FxHashSet<FunctionId>,
    /// Those that one of these reaches, unless they are `freeing`. [`Survey::close`] finds them.
    pub keeping_sizes: FxHashSet<FunctionId>,
}

impl Survey {
    /// Passes on to each caller that a callee may exit, or may not end.
    pub fn close(mut self) -> Self {
        let edges =
            self.calls.iter().flat_map(|(caller, callees)| callees.iter().map(|callee| (caller.raw(), callee.raw())));
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let is_cycle = |members: &Vec<NodeIndex>| members.len() > 1 || graph.contains_edge(members[0], members[0]);
        self.recursive = kosaraju_scc(&graph)
            .into_iter()
            .filter(is_cycle)
            .flatten()
            .map(|node| FunctionId::new(node.index()))
            .collect();

        let unmeasured = self.recursive.difference(&self.measured);
        self.endless = self.with_callers(self.endless.iter().chain(unmeasured).copied(), |_| true);
        self.exiting = self.with_callers(self.exiting.iter().copied(), |one| !self.staying.contains(&one));
        self.freeing = self.with_callers(self.freeing.union(&self.reallocating).copied(), |_| true);
        self.keeping_sizes = &self.callees(&self.sizing) - &self.freeing;
        self
    }

    /// All that the `functions` call, directly or not.
    fn callees(&self, functions: &FxHashSet<FunctionId>) -> FxHashSet<FunctionId> {
        let mut reached = FxHashSet::default();
        let mut pending = Vec::from_iter(functions.iter().copied());
        while let Some(caller) = pending.pop() {
            pending.extend(self.calls.get(&caller).into_iter().flatten().filter(|&&callee| reached.insert(callee)));
        }
        reached
    }

    /// Those of the `functions` that pass the test, and all that call one through functions that do.
    pub fn with_callers(
        &self,
        functions: impl IntoIterator<Item = FunctionId>,
        test: impl Fn(FunctionId) -> bool,
    ) -> FxHashSet<FunctionId> {
        let mut callers: FxHashMap<FunctionId, Vec<FunctionId>> = FxHashMap::default();
        for (&caller, callees) in &self.calls {
            callees.iter().for_each(|&callee| callers.entry(callee).or_default().push(caller));
        }
        let mut reached = FxHashSet::default();
        let mut pending = Vec::from_iter(functions);
        while let Some(function) = pending.pop() {
            if test(function) && reached.insert(function) {
                pending.extend(callers.get(&function).into_iter().flatten());
            }
        }
        reached
    }

    /// Whether every loop and recursion that it reaches has a variant.
    pub fn is_total(&self, function: FunctionId) -> bool {
        !self.endless.contains(&function)
    }
}
