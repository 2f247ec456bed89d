//! The terms of the nodes, and the nodes of the terms.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::{Proof, Thm};

use crate::literal::{Lit, NodeId};

pub struct NodeInfo {
    pub term: Term,
    /// The cost of the instance that brought the term in. It is 0 for a term of the problem.
    pub generation: u32,
    /// The node of `defined(term)`, once the term has been relevant and if it needs one.
    pub defined: Option<NodeId>,
}

#[derive(Default)]
pub struct NodeTable {
    pub nodes: IndexVec<NodeId, NodeInfo>,
    by_term: FxHashMap<Term, NodeId>,
}

impl NodeTable {
    pub fn add(&mut self, term: Term, generation: u32) -> NodeId {
        let node = self.nodes.push(NodeInfo { term, generation, defined: None });
        self.by_term.insert(term, node);
        node
    }

    pub fn find(&self, term: Term) -> Option<NodeId> {
        self.by_term.get(&term).copied()
    }

    pub fn term(&self, node: NodeId) -> Term {
        self.nodes[node].term
    }

    /// The clause of a sequent whose formulas all have nodes: some hypothesis is not true, or some conclusion is.
    pub fn lits(&self, proof: &Proof, thm: Thm) -> Vec<Lit> {
        let sequent = proof.sequent(thm);
        let mut lits = Vec::with_capacity(sequent.len());
        for literal in sequent {
            let atom = self.find(literal.formula()).expect("each formula of the sequent has a node");
            let lit = Lit::new(atom, literal.is_right());
            if !lits.contains(&lit) {
                lits.push(lit);
            }
        }
        lits
    }
}
