//! The table of nodes, as a hash table with chaining, and the ways to look at a node.

use std::hash::{BuildHasher, RandomState};

use super::scratch::Walk;
use crate::declarations::Declaration;
use crate::fault::{Fault, Result, fail};
use crate::node::{Node, Term, has};
use crate::op::Op;

/// The latest version of the format. Every earlier one is a part of it.
pub const VERSION: usize = 2;
/// The work charged for a new node or an inherited assumption. So fuel bounds memory as well as time.
pub const STORAGE_COST: usize = 8;

/// Every node here is well typed, and is stored once, after its operands.
#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    /// The newest node of each bucket; `Node::next` leads to the others. The number of buckets is a power of two.
    buckets: Vec<Term>,
    /// The hash has random keys, so that no certificate can contrive collisions. They decide only a node's bucket.
    keys: [u64; 3],
    pub declarations: Vec<Declaration>,
    /// The version of the format. In version 1, nothing that came later can be made.
    pub version: usize,
    /// The work that may still be done.
    pub fuel: usize,
    /// The index by which a [`Walk`] finds its visits.
    pub(super) last_visit: Vec<u32>,
    /// An empty walk. It is kept so that the next walk need not allocate.
    pub(super) spare_walk: Walk,
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }
}

impl Terms {
    /// A table without even the built-in nodes.
    pub(super) fn without_nodes() -> Self {
        Terms {
            nodes: Vec::new(),
            buckets: vec![Term::NONE; 1 << 14],
            keys: [0, 1, 2].map(|slot| RandomState::new().hash_one(slot)),
            declarations: Vec::new(),
            version: VERSION,
            fuel: usize::MAX,
            last_visit: Vec::new(),
            spare_walk: Walk::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// Takes `work` from the fuel, and fails if there is not enough.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        let Some(left) = self.fuel.checked_sub(work) else {
            return fail(Fault::Limit { of: "work for each byte" });
        };
        self.fuel = left;
        Ok(())
    }

    /// The node with this operator and these slots, if the table has it.
    pub(super) fn find_node(&self, op: Op, slots: [Term; 3]) -> Option<Term> {
        let mut candidate = self.buckets[self.bucket(op, slots)];
        while let Some(node) = self.nodes.get(candidate.0 as usize) {
            if node.op == op && node.slots == slots {
                return Some(candidate);
            }
            candidate = node.next;
        }
        None
    }

    /// Stores a node that is new and well typed. Only `Terms::add` calls this.
    pub(super) fn push_node(&mut self, node: Node) -> Result<Term> {
        let index = self.nodes.len();
        // A literal needs one of its 32 bits for its side.
        if index >= 1 << 31 {
            return fail(Fault::Limit { of: "the number of terms" });
        }
        self.nodes.push(node);
        self.link(index);
        if self.nodes.len() > self.buckets.len() {
            self.buckets = vec![Term::NONE; self.buckets.len().saturating_mul(2)];
            for index in 0..self.nodes.len() {
                self.link(index);
            }
        }
        Ok(Term(index as u32))
    }

    /// Hashes a node: it adds up the slots, each times its key, and then mixes the bits of the sum.
    #[expect(clippy::arithmetic_side_effects, reason = "there are always buckets")]
    fn bucket(&self, op: Op, slots: [Term; 3]) -> usize {
        let sum = (0..3).fold(op as u64, |sum, i| sum.wrapping_add(self.keys[i].wrapping_mul(slots[i].0.into())));
        let hash = (sum ^ (sum >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        hash as usize & (self.buckets.len() - 1)
    }

    /// Puts a node at the head of its bucket's chain.
    fn link(&mut self, index: usize) {
        let bucket = self.bucket(self.nodes[index].op, self.nodes[index].slots);
        self.nodes[index].next = self.buckets[bucket];
        self.buckets[bucket] = Term(index as u32);
    }

    /// Forgets all but the first `count` nodes. They go newest first, so each is at the head of its chain by then.
    pub fn truncate(&mut self, count: usize) {
        for node in self.nodes.iter().skip(count).rev() {
            let bucket = self.bucket(node.op, node.slots);
            self.buckets[bucket] = node.next;
        }
        self.nodes.truncate(count);
    }

    /// Whether `term` has any of these flags.
    pub fn has(&self, term: Term, flags: u8) -> bool {
        self[term].flags & flags != 0
    }

    /// Requires that the operator of `term` is `op`, and returns its slots. `expected` describes such a term.
    pub fn unpack(&self, op: Op, term: Term, expected: &'static str) -> Result<[Term; 3]> {
        if self[term].op == op { Ok(self[term].slots) } else { fail(Fault::Condition { expected, found: term }) }
    }

    /// Whether `term` is a node whose operator is one of `ops`. `term` may be `Term::NONE`.
    pub(super) fn is(&self, term: Term, ops: &[Op]) -> bool {
        term != Term::NONE && ops.contains(&self[term].op)
    }

    /// The first operand of `term`, if its operator is `op`. For example, `int` is inside `(set int)`.
    pub fn inside(&self, op: Op, term: Term) -> Option<Term> {
        if self.is(term, &[op]) { Some(self[term].slots[0]) } else { None }
    }

    /// The items of a list of types or of arguments: `a` and `b` for `(arguments a (arguments b no-arguments))`.
    pub fn items(&self, list: Term) -> impl Iterator<Item = Term> {
        let tails = std::iter::successors(Some(list), |&tail| self[tail].operands().get(1).copied());
        tails.filter_map(|tail| self[tail].operands().first().copied())
    }

    /// The first version of the format in which a statement or a declaration can have all these roots. In version 1 no
    /// parameter is a memory. A root may be `Term::NONE`.
    pub fn version_of(&self, roots: &[Term]) -> usize {
        let is_later = |&root: &Term| root == Term::MEMORY || (root != Term::NONE && self.has(root, has::VERSION_2));
        if roots.iter().any(is_later) { 2 } else { 1 }
    }

    /// The declaration that a record type, an address or a symbol names. For the symbol 𝔐(f), it is that of `f`.
    pub fn declaration(&self, name: Term) -> &Declaration {
        let name = self.inside(Op::ScopeOf, name).unwrap_or(name);
        &self.declarations[self[name].payload() as usize]
    }
}
