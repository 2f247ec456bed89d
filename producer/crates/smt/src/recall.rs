//! Gives a search the short clauses that earlier searches for the same theorem have learnt.
//!
//! The goals of a procedure share their memories, and much of each search goes into the same questions: whether a call
//! has kept this field, or that subtree. A learnt clause is a proved sequent, so it holds in every search. It is added
//! only once all its formulas are there, and so brings in no term.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;

use crate::config::{recall, steps};
use crate::core::Core;
use crate::literal::NodeId;
use crate::sat::Proved;

#[derive(Default)]
pub struct Recall {
    /// The clauses that have not been added, each under one of its formulas that has no node.
    waiting: FxHashMap<Term, Vec<Thm>>,
    /// Those that must be looked at again.
    unsorted: Vec<Thm>,
    /// How many nodes have been looked up in `waiting`.
    nodes_seen: usize,
}

impl Recall {
    pub fn new(core: &mut Core) -> Self {
        let learnt = &core.context.learnt;
        let unsorted = learnt[learnt.len().saturating_sub(recall::CLAUSES)..].to_vec();
        core.charged.other += unsorted.len() / steps::RECALLED_PER_STEP;
        Recall { unsorted, ..Recall::default() }
    }

    /// Keeps a clause for later searches, if it is short.
    pub fn note(core: &mut Core, learnt: &Proved<Thm>) {
        if learnt.lits.len() <= recall::LITERALS {
            core.context.learnt.push(learnt.proof);
        }
    }

    /// Adds the next clause whose formulas all have nodes. Returns whether there was one.
    pub fn add_next(&mut self, core: &mut Core) -> bool {
        while !self.waiting.is_empty() && self.nodes_seen < core.node_count() {
            self.unsorted
                .extend(self.waiting.remove(&core.term(NodeId::from_usize(self.nodes_seen))).unwrap_or_default());
            self.nodes_seen += 1;
        }
        while let Some(thm) = self.unsorted.pop() {
            let mut formulas = core.context.proof.sequent(thm).iter().rev().map(|literal| literal.formula());
            match formulas.find(|&formula| core.find(formula).is_none()) {
                Some(missing) => self.waiting.entry(missing).or_default().push(thm),
                None => {
                    core.know(thm);
                    return true;
                }
            }
        }
        false
    }
}
