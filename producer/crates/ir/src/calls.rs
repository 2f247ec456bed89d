//! The graph of the calls between procedures: its cycles, and which procedures are claimed to end.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::claim::ClaimKind;
use crate::module::Module;
use crate::statement::{ClaimId, Variant};

impl Module {
    /// Sets `cycle` and `total` of each procedure. A front end calls this once it has made all claims.
    ///
    /// A procedure is total if every loop and every recursion that it reaches has a `decreases`, and so has every
    /// `extern` procedure that it reaches.
    pub fn classify_calls(&mut self) {
        // Callees come first, so those outside a cycle are classified before it is. The numbers start at 1, since a
        // procedure that is not classified yet has 0.
        for (number, members) in (1..).zip(self.cycles_of_calls()) {
            for &member in &members {
                if let ClaimKind::Procedure(procedure) = &mut self.claims[member].kind {
                    procedure.cycle = number;
                }
            }
            let total = members.iter().all(|&member| self.has_its_measures(member));
            for &member in &members {
                if let ClaimKind::Procedure(procedure) = &mut self.claims[member].kind {
                    procedure.total = total;
                }
            }
        }
    }

    /// Whether a call of `callee` in the body of `caller` can lead back to `caller`.
    pub fn is_recursive_call(&self, caller: ClaimId, callee: ClaimId) -> bool {
        let cycle = |claim: ClaimId| self[claim].procedure().map(|procedure| procedure.cycle);
        cycle(caller) == cycle(callee)
    }

    /// Whether the procedure can come to call itself.
    pub fn is_recursive(&self, claim: ClaimId) -> bool {
        self[claim].callees().any(|callee| self.is_recursive_call(claim, callee))
    }

    /// Whether it has each `decreases` that it needs, and its callees outside its own cycle are total.
    fn has_its_measures(&self, id: ClaimId) -> bool {
        let claim = &self[id];
        let Some(procedure) = claim.procedure() else { return false };
        let needs_a_measure = procedure.body.is_none() || self.is_recursive(id);
        let ends = |callee: ClaimId| self.is_recursive_call(id, callee) || self[callee].total() == Some(true);
        (!needs_a_measure || procedure.variant != Variant::Absent)
            && claim.has_a_variant_for_each_loop()
            && claim.callees().all(ends)
    }

    /// The strongly connected components of the graph, callees before their callers.
    fn cycles_of_calls(&self) -> Vec<Vec<ClaimId>> {
        let mut graph = DiGraph::<(), ()>::new();
        for _ in &self.claims {
            graph.add_node(());
        }
        for (caller, claim) in self.claims.iter_enumerated() {
            for callee in claim.callees() {
                graph.add_edge(NodeIndex::new(caller.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let as_claims = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| ClaimId::new(node.index())).collect();
        kosaraju_scc(&graph).into_iter().map(as_claims).collect()
    }
}
