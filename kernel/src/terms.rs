//! The table of nodes. Each is stored once and is well typed, so equal indices mean equal terms.

use std::hash::{BuildHasher, RandomState};

use crate::declarations::Declaration;
use crate::fault::{Fault, Result, fail};
use crate::op::Op;
use crate::walk::{Frame, Visit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub u32);

impl Term {
    pub const INT: Term = Term(0);
    pub const BOOL: Term = Term(1);
    pub const ANY_POINTER: Term = Term(2);
    pub const MEMORY: Term = Term(3);
    pub const NO_TYPES: Term = Term(4);
    pub const NOW: Term = Term(5);
    pub const TRUE: Term = Term(6);
    pub const FALSE: Term = Term(7);
    /// The type of what is no term, and the end of a chain in the hash table.
    pub const NONE: Term = Term(u32::MAX);
}

/// In the order of the constants of [`Term`].
const BUILT_IN: [Op; 8] =
    [Op::IntType, Op::BoolType, Op::AnyPointerType, Op::MemoryType, Op::NoTypes, Op::Now, Op::True, Op::False];

/// What occurs somewhere in a node. Side conditions read these instead of walking.
pub mod has {
    pub const NOW: u8 = 1;
    pub const VARIABLE: u8 = 2;
    /// Something that a term in the paper's sense, and so a function's body, cannot hold.
    pub const FORMULA: u8 = 4;
    /// Something else that a program's expression cannot hold.
    pub const SPECIFICATION: u8 = 8;
    /// `old`, `scope` or `after`.
    pub const SUGAR: u8 = 16;
    pub const LOAD: u8 = 32;
    /// A field's name, a symbol, a term or a program.
    pub const NO_TYPE: u8 = 64;
}

pub const MAX_BINDERS: u32 = 1000;
/// The work charged for a new node or an inherited assumption, which bounds memory as well as time.
pub const STORAGE_COST: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    pub flags: u8,
    /// How many binders must enclose the node to close it.
    pub open: u16,
    pub ty: Term,
    /// The operands. A node with a payload has at most one, and the payload in the other two.
    pub slots: [Term; 3],
    next: Term,
}

impl Node {
    pub fn operands(&self) -> &[Term] {
        &self.slots[..self.op.shape().arity]
    }

    pub fn payload(&self) -> u64 {
        u64::from(self.slots[1].0) << 32 | u64::from(self.slots[2].0)
    }
}

#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    buckets: Vec<Term>,
    /// Random, so that no certificate can contrive collisions. They decide nothing but a node's bucket.
    keys: [u64; 3],
    pub declarations: Vec<Declaration>,
    /// The work that may still be done.
    pub fuel: usize,
    /// For each node, where to look among the visits of a walk. A stale position finds another node there, or none.
    pub(crate) last_visit: Vec<u32>,
    /// Empty between walks; kept for their capacity.
    pub(crate) walk_lists: (Vec<Frame>, Vec<Visit>),
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }
}

impl Default for Terms {
    fn default() -> Self {
        let (nodes, declarations, last_visit, walk_lists) = Default::default();
        let (buckets, keys) = (vec![Term::NONE; 1 << 14], [0, 1, 2].map(|slot| RandomState::new().hash_one(slot)));
        let mut terms = Terms { nodes, buckets, keys, declarations, fuel: usize::MAX, last_visit, walk_lists };
        for op in BUILT_IN {
            // A constant is well typed, and there is fuel.
            let _ = terms.make(op, &[]);
        }
        terms
    }
}

impl Terms {
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        let Some(left) = self.fuel.checked_sub(work) else {
            return fail(Fault::Limit { of: "work for each byte" });
        };
        self.fuel = left;
        Ok(())
    }

    /// A node without a payload.
    #[inline]
    pub fn make(&mut self, op: Op, operands: &[Term]) -> Result<Term> {
        self.intern(op, std::array::from_fn(|i| operands.get(i).copied().unwrap_or_default()))
    }

    /// A node with a payload. Those that have no operand take the default term.
    pub fn leaf(&mut self, op: Op, operand: Term, payload: u64) -> Result<Term> {
        self.intern(op, [operand, Term((payload >> 32) as u32), Term(payload as u32)])
    }

    #[inline]
    pub fn intern(&mut self, op: Op, slots: [Term; 3]) -> Result<Term> {
        let bucket = self.bucket(op, slots);
        let mut candidate = self.buckets[bucket];
        while let Some(node) = self.nodes.get(candidate.0 as usize) {
            if node.op == op && node.slots == slots {
                return Ok(candidate);
            }
            candidate = node.next;
        }
        self.add(op, slots)
    }

    #[inline(never)]
    #[expect(clippy::arithmetic_side_effects, reason = "a typed index is below 1000, and a node was just added")]
    fn add(&mut self, op: Op, slots: [Term; 3]) -> Result<Term> {
        self.spend(STORAGE_COST)?;
        let mut node = Node { op, flags: 0, open: 0, ty: Term::NONE, slots, next: Term::NONE };
        let mut types = [Term::NONE; 3];
        for (ty, &operand) in types.iter_mut().zip(&slots[..op.shape().arity]) {
            node.flags |= self[operand].flags;
            node.open = node.open.max(self[operand].open);
            *ty = self[operand].ty;
        }
        node.ty = self.infer(&node, types)?;
        node.flags |= self.own_flags(&node) | if op < Op::FieldName { 0 } else { has::NO_TYPE };
        if op == Op::Bound {
            node.open = node.payload() as u16 + 1;
        } else if op.binds() {
            node.open = node.open.saturating_sub(1);
        }
        // A literal keeps its side in the low bit of its term's index.
        if self.nodes.len() >= 1 << 31 {
            return fail(Fault::Limit { of: "the number of terms" });
        }
        self.nodes.push(node);
        self.link(self.nodes.len() - 1);
        if self.nodes.len() > self.buckets.len() {
            self.buckets.fill(Term::NONE);
            self.buckets.extend_from_within(..);
            (0..self.nodes.len()).for_each(|index| self.link(index));
        }
        Ok(Term(self.nodes.len() as u32 - 1))
    }

    #[expect(clippy::arithmetic_side_effects, reason = "there are always buckets")]
    fn bucket(&self, op: Op, slots: [Term; 3]) -> usize {
        let sum = (0..3).fold(op as u64, |sum, i| sum.wrapping_add(self.keys[i].wrapping_mul(slots[i].0.into())));
        ((sum ^ sum >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (self.buckets.len() - 1)
    }

    fn link(&mut self, index: usize) {
        let bucket = self.bucket(self.nodes[index].op, self.nodes[index].slots);
        self.nodes[index].next = std::mem::replace(&mut self.buckets[bucket], Term(index as u32));
    }

    /// Forgets all but the first `count` nodes. The newest node always heads its chain.
    pub fn truncate(&mut self, count: usize) {
        for node in self.nodes.iter().skip(count).rev() {
            let bucket = self.bucket(node.op, node.slots);
            self.buckets[bucket] = node.next;
        }
        self.nodes.truncate(count);
    }

    pub fn has(&self, term: Term, flags: u8) -> bool {
        self[term].flags & flags != 0
    }

    /// The operands of `term`, if its operator is `op`.
    pub fn unpack(&self, op: Op, term: Term, expected: &'static str) -> Result<[Term; 3]> {
        if self[term].op == op { Ok(self[term].slots) } else { fail(Fault::Condition { expected, found: term }) }
    }

    /// The items of a list of types or of arguments.
    pub fn items(&self, list: Term) -> impl Iterator<Item = Term> {
        std::iter::successors(Some(list), |&rest| self[rest].operands().get(1).copied())
            .filter_map(|rest| self[rest].operands().first().copied())
    }

    pub fn defined(&mut self, term: Term) -> Result<Term> {
        self.make(Op::Defined, &[term])
    }

    pub fn not(&mut self, formula: Term) -> Result<Term> {
        self.make(Op::Not, &[formula])
    }

    /// The conjunction, in which `true` stands for an absent part.
    pub fn and(&mut self, left: Term, right: Term) -> Result<Term> {
        match (left, right) {
            (Term::TRUE, other) | (other, Term::TRUE) => Ok(other),
            _ => self.make(Op::And, &[left, right]),
        }
    }

    pub fn all(&mut self, formulas: &[Term]) -> Result<Term> {
        formulas.iter().try_fold(Term::TRUE, |all, &formula| self.and(all, formula))
    }
}
