//! The reasons to reject a certificate. A fault holds terms and no text; the printer puts it into words.

use crate::judgement::Literal;
use crate::node::Term;
use crate::op::Op;

pub type Result<T, E = Box<Fault>> = std::result::Result<T, E>;

/// The strings in a fault are only ever printed. No check reads one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The bytes at this offset of the file are not what the format requires.
    Malformed { expected: &'static str, offset: usize },
    /// The file is of a version of the format that is later than this kernel.
    Version { found: i64 },
    /// A name is unknown, repeated or out of order, or names the wrong kind of thing.
    Name { expected: &'static str, found: String },
    /// The operator cannot be applied to these operands.
    IllTyped { op: Op, operands: Vec<Term> },
    /// A step's operands or premises are not of the number or sort that its rule takes.
    Operands { expected: &'static str },
    /// The node `found` does not meet a side condition.
    Condition { expected: &'static str, found: Term },
    /// Two nodes that must be equal are not.
    Mismatch { what: &'static str, expected: Term, found: Term },
    /// A premise does not prove the sequent that the rule needs.
    Premise { what: &'static str, expected: Vec<Literal>, found: Vec<Literal> },
    /// The formulas are not an instance of the axiom schema with this code.
    Schema { schema: usize, found: Vec<Term> },
    /// The file exceeds a limit of the format, or a bound on the kernel's work.
    Limit { of: &'static str },
}

#[cold]
pub fn fail<T>(fault: Fault) -> Result<T> {
    Err(Box::new(fault))
}

/// Requires a side condition of the node `found`. `expected` describes a node that meets it.
pub fn require(holds: bool, expected: &'static str, found: Term) -> Result<()> {
    if holds { Ok(()) } else { fail(Fault::Condition { expected, found }) }
}

/// Requires that two nodes are equal. `what` names their role in the rule.
pub fn same(what: &'static str, expected: Term, found: Term) -> Result<()> {
    if expected == found { Ok(()) } else { fail(Fault::Mismatch { what, expected, found }) }
}
