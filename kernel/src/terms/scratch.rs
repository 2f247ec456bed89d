//! The working memory of a walk over a term: its stack, and the results that it remembers.

use crate::node::Term;

/// A node whose operands a walk is mapping, one after the other.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub node: Term,
    /// The number of binders between the root of the walk and the node.
    pub binders: u32,
    /// The node's slots, with the result in place of each operand that is mapped.
    pub slots: [Term; 3],
    /// How many operands are mapped.
    pub mapped: usize,
}

impl Frame {
    /// Records the result for the next operand.
    #[expect(clippy::arithmetic_side_effects, reason = "a node has at most 3 operands")]
    pub fn advance(&mut self, result: Term) {
        self.slots[self.mapped] = result;
        self.mapped += 1;
    }
}

/// A walk mapped `node` to `result`, at a place with this many binders above it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub node: Term,
    pub binders: u32,
    pub result: Term,
}

/// The state of one walk.
///
/// Its visits are found through `last_visit`, which gives a position in `visits` for each node. That index is shared
/// by all walks and never cleared, so a position may be stale. It then leads to another node's visit, or to none.
#[derive(Clone, Default)]
pub(super) struct Walk {
    /// The nodes above the current one, with the root first.
    pub ancestors: Vec<Frame>,
    pub visits: Vec<Visit>,
}

impl Walk {
    /// The result of the last visit to `node`, if that was under the same number of binders.
    pub fn recall(&self, last_visit: &[u32], node: Term, binders: u32) -> Option<Term> {
        let visit = self.visits.get(last_visit[node.0 as usize] as usize)?;
        if visit.node == node && visit.binders == binders { Some(visit.result) } else { None }
    }

    /// Records a visit, in place of an earlier one to the same node.
    pub fn remember(&mut self, last_visit: &mut [u32], visit: Visit) {
        let position = &mut last_visit[visit.node.0 as usize];
        match self.visits.get_mut(*position as usize) {
            Some(earlier) if earlier.node == visit.node => *earlier = visit,
            _ => {
                *position = self.visits.len() as u32;
                self.visits.push(visit);
            }
        }
    }
}
