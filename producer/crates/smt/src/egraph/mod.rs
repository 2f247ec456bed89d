//! The e-graph: classes of equal nodes, closed under congruence, that can explain each equality and take it back.
//!
//! It follows the e-graph of Simplify (Detlefs, Nelson and Saxe, "Simplify: A Theorem Prover for Program Checking",
//! 2005), with the proof forest of Nieuwenhuis and Oliveras ("Proof-Producing Congruence Closure", 2005). Equalities
//! are nodes too. A true one merges its sides, a false one keeps them apart, and the formulas of a class share one
//! value. The values themselves are the caller's: see [`Assignment`]. `O` is the caller's type of operator.
//!
//! Invariant, when no merge is waiting: two nodes with the same operator, whose operands are pairwise in one class, are
//! in one class. Equalities are the exception: one is true if its sides are in one class, and false if another equality
//! between the same two classes is. The edges of the proof forest span each class as a tree.

mod closure;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::collections::VecDeque;
use std::hash::Hash;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::literal::{Lit, NodeId};

pub const MAX_ARITY: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    /// It has no truth value.
    Term,
    Formula,
    /// The formula that its two operands are equal.
    Equality,
}

/// Why the e-graph gave a formula its value.
#[derive(Clone, Copy, Debug)]
pub enum Implication {
    /// This formula of the same class has that value.
    SameClass(NodeId),
    /// The formula is an equality whose sides are in one class.
    SidesEqual,
    /// The formula is an equality between the same two classes as the false equality `known`.
    SidesDistinct {
        known: NodeId,
        /// Whether the left sides of the two are in one class. If not, each left side goes with the other's right.
        aligned: bool,
    },
}

/// The truth values of the formulas.
pub trait Assignment<O> {
    fn value(&self, formula: NodeId) -> Option<bool>;

    /// Makes `lit` true, or notes a conflict if it is false. Each literal that this assigns must later be passed to
    /// [`EGraph::assert`].
    fn imply(&mut self, egraph: &EGraph<O>, lit: Lit, why: Implication);
}

/// Why two nodes were merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// They are the sides of this true equality.
    Equality(NodeId),
    /// They have the same operator, and equal operands.
    Congruence,
}

/// Two nodes that are equal for one reason. Their order means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub cause: Cause,
}

/// An operator with the roots of its operands. Nodes are congruent when they have the same signature.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Signature<O> {
    op: O,
    roots: [NodeId; MAX_ARITY],
}

/// The roots of the two sides of an equality, the older first.
type RootPair = (NodeId, NodeId);

struct Node<O> {
    op: O,
    kind: NodeKind,
    arity: usize,
    /// Those from `arity` on are `NodeId::TRUE`, and mean nothing.
    operands: [NodeId; MAX_ARITY],
    /// The nodes that have this one as an operand.
    parents: Vec<NodeId>,
}

/// The place of a node in its class.
#[derive(Clone, Copy)]
struct Member {
    root: NodeId,
    /// The members of a class form a ring.
    next: NodeId,
    /// For a root, how many members its class has.
    size: usize,
    /// The next node on the way to the top of the class's tree in the proof forest.
    towards: Option<(NodeId, Cause)>,
    /// Whether it is in the queue of changed classes.
    is_queued: bool,
}

/// What a backtrack takes back.
enum Undo<O> {
    /// The class whose root was `absorbed` joined another, along `edge`.
    Merge {
        absorbed: NodeId,
        edge: Edge,
    },
    Signature(Signature<O>),
    Disequality(RootPair),
}

pub struct EGraph<O> {
    nodes: IndexVec<NodeId, Node<O>>,
    members: IndexVec<NodeId, Member>,
    /// One node for each signature. An entry whose operands are no longer roots stays, for when they are again.
    signatures: FxHashMap<Signature<O>, NodeId>,
    /// For two roots, a false equality between their classes.
    disequalities: FxHashMap<RootPair, NodeId>,
    waiting_merges: VecDeque<Edge>,
    /// The classes that the theories must look at again.
    changed: VecDeque<NodeId>,
    undo: Vec<Undo<O>>,
    /// The length of `undo` at the start of each level.
    levels: Vec<usize>,
    steps: usize,
    /// How many nodes `parents_of_class` has gone through. A cyclic list can make one class very large.
    scanned: Cell<usize>,
}

impl<O: Copy + Ord + Hash> EGraph<O> {
    pub fn new() -> Self {
        EGraph {
            nodes: IndexVec::new(),
            members: IndexVec::new(),
            signatures: FxHashMap::default(),
            disequalities: FxHashMap::default(),
            waiting_merges: VecDeque::new(),
            changed: VecDeque::new(),
            undo: Vec::new(),
            levels: Vec::new(),
            steps: 0,
            scanned: Cell::new(0),
        }
    }

    /// Adds a leaf, in a class of its own. [`EGraph::connect`] can give it operands. No backtrack removes a node.
    pub fn add(&mut self, op: O, kind: NodeKind) -> NodeId {
        let node =
            self.nodes.push(Node { op, kind, arity: 0, operands: [NodeId::TRUE; MAX_ARITY], parents: Vec::new() });
        self.members.push(Member { root: node, next: node, size: 1, towards: None, is_queued: false })
    }

    pub fn op(&self, node: NodeId) -> O {
        self.nodes[node].op
    }

    pub fn operands(&self, node: NodeId) -> &[NodeId] {
        let node = &self.nodes[node];
        &node.operands[..node.arity]
    }

    /// The two operands of a binary node.
    pub fn sides(&self, node: NodeId) -> [NodeId; 2] {
        let [left, right, _] = self.nodes[node].operands;
        [left, right]
    }

    /// The node that stands for the class of `node`.
    pub fn root(&self, node: NodeId) -> NodeId {
        self.members[node].root
    }

    pub fn class_size(&self, node: NodeId) -> usize {
        self.members[self.root(node)].size
    }

    /// The members of the class of `node`, starting with itself.
    pub fn class(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        std::iter::successors(Some(node), move |&member| Some(self.members[member].next).filter(|&next| next != node))
    }

    /// Every node that has an operand in the class of `node`, once for each such operand.
    pub fn parents_of_class(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.class(node).flat_map(|member| {
            let parents = &self.nodes[member].parents;
            self.scanned.set(self.scanned.get() + 1 + parents.len());
            parents.iter().copied()
        })
    }

    fn signature(&self, node: NodeId) -> Signature<O> {
        let mut roots = [NodeId::TRUE; MAX_ARITY];
        for (root, &operand) in roots.iter_mut().zip(self.operands(node)) {
            *root = self.root(operand);
        }
        Signature { op: self.op(node), roots }
    }

    /// The oldest of each group of congruent nodes among `nodes`, the oldest first. No leaf is congruent to another.
    pub fn up_to_congruence(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
        let mut keyed: Vec<(Signature<O>, NodeId)> = nodes.map(|node| (self.signature(node), node)).collect();
        keyed.sort_unstable();
        keyed.dedup_by(|(signature, node), (earlier, _)| signature == earlier && self.nodes[*node].arity > 0);
        let mut oldest: Vec<NodeId> = keyed.into_iter().map(|(_, node)| node).collect();
        oldest.sort_unstable();
        oldest
    }

    /// Why two nodes of one class are equal: the edges of the proof forest that lead from `from` to `to`, in order.
    ///
    /// An edge of congruence is explained in turn by the paths between the operands of its two nodes.
    pub fn path(&self, from: NodeId, to: NodeId) -> Vec<Edge> {
        let mut up = self.path_to_top(from);
        let mut down = self.path_to_top(to);
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        up.extend(down.into_iter().rev());
        up
    }

    fn path_to_top(&self, start: NodeId) -> Vec<Edge> {
        let edge_from = |from: NodeId| self.members[from].towards.map(|(to, cause)| Edge { from, to, cause });
        std::iter::successors(edge_from(start), |edge| edge_from(edge.to)).collect()
    }

    /// Puts the class of `node` in the queue of changed classes. A merge of terms does so by itself.
    pub fn mark_changed(&mut self, node: NodeId) {
        let root = self.root(node);
        if !self.members[root].is_queued {
            self.members[root].is_queued = true;
            self.changed.push_back(root);
        }
    }

    /// Takes the root of a class off the queue of changed classes.
    pub fn next_changed(&mut self) -> Option<NodeId> {
        loop {
            let node = self.changed.pop_front()?;
            self.members[node].is_queued = false;
            if self.root(node) == node {
                return Some(node);
            }
        }
    }

    /// A number that grows with each change that a backtrack would take back.
    pub fn progress(&self) -> usize {
        self.undo.len()
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn scanned(&self) -> usize {
        self.scanned.get()
    }
}
