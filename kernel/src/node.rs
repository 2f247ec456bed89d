//! A node is one operator with its operands. Types, symbols, terms and programs are all nodes.

use crate::op::Op;

/// The position of a node in the table of nodes. Each node is stored once, so equal positions mean equal nodes.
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
    /// No node. This is the type of a node that is not a term, such as a type or a program.
    pub const NONE: Term = Term(u32::MAX);
}

/// The nodes that every table starts with, in the order of the constants of [`Term`].
pub(crate) const BUILT_IN: [Op; 8] =
    [Op::IntType, Op::BoolType, Op::AnyPointerType, Op::MemoryType, Op::NoTypes, Op::Now, Op::True, Op::False];

/// Flags that say what a node contains, at any depth. A side condition reads them and need not walk the node.
pub mod has {
    /// The current memory, `now`.
    pub const NOW: u8 = 1;
    /// A logical variable.
    pub const VARIABLE: u8 = 2;
    /// Something that a plain term cannot contain, such as `and` or `forall`. A function's body must be plain.
    pub const FORMULA: u8 = 4;
    /// Something that a plain term may contain but a program expression may not, such as a set or a call.
    pub const SPECIFICATION: u8 = 8;
    /// `old`, `scope`, `after` or `at`.
    pub const SUGAR: u8 = 16;
    /// A `load`, a `valid` or a `freeable`.
    pub const LOAD: u8 = 32;
    /// Something that belongs to the body of a procedure, such as a local or a call.
    pub const PROCEDURE: u8 = 64;
    /// Something that version 1 of the format does not have.
    pub const VERSION_2: u8 = 128;
}

pub const MAX_BINDERS: u32 = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    /// The flags of [`has`].
    pub flags: u8,
    /// How many binders must enclose the node to close it. It is 0 for a closed node, and 3 for `(bound int 2)`.
    pub open: u16,
    pub ty: Term,
    /// The operands. A node with a payload has at most one operand, and keeps the payload in the last two slots.
    pub slots: [Term; 3],
    /// The next node in the same bucket of the hash table, or `Term::NONE`.
    pub(crate) next: Term,
}

impl Node {
    pub fn operands(&self) -> &[Term] {
        &self.slots[..self.op.shape().arity]
    }

    pub fn payload(&self) -> u64 {
        u64::from(self.slots[1].0) << 32 | u64::from(self.slots[2].0)
    }
}
