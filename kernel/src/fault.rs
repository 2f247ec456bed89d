//! Why a certificate is rejected. Faults hold terms; the command line renders them.

use crate::op::Op;
use crate::rules::{Literal, Rule};
use crate::terms::Term;

pub type Result<T> = std::result::Result<T, Box<Fault>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The bytes at this offset of the file are not what the format requires.
    Malformed {
        expected: &'static str,
        offset: usize,
    },
    Name {
        expected: &'static str,
        found: String,
    },
    IllTyped {
        op: Op,
        operands: Vec<Term>,
    },
    /// A step's operands or premises are not of the number or sort that its rule takes.
    Operands {
        expected: &'static str,
    },
    /// A side condition fails of `found`.
    Condition {
        expected: &'static str,
        found: Term,
    },
    Mismatch {
        what: &'static str,
        expected: Term,
        found: Term,
    },
    Premise {
        what: &'static str,
        expected: Vec<Literal>,
        found: Vec<Literal>,
    },
    /// The formulas are no instance of the schema with this index.
    Schema {
        schema: usize,
        found: Vec<Term>,
    },
    Limit {
        of: &'static str,
    },
}

/// A fault and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The declaration or theorem; empty for the file as a whole.
    pub item: String,
    pub step: Option<(usize, Rule)>,
    pub fault: Box<Fault>,
}

impl From<Box<Fault>> for Failure {
    fn from(fault: Box<Fault>) -> Self {
        Failure { item: String::new(), step: None, fault }
    }
}

#[cold]
pub fn fail<T>(fault: Fault) -> Result<T> {
    Err(Box::new(fault))
}

/// Attributes a fault to the declaration or theorem `item`.
pub fn within<T>(item: &str, result: Result<T>) -> std::result::Result<T, Failure> {
    result.map_err(|fault| Failure { item: item.to_owned(), step: None, fault })
}

pub fn require(holds: bool, expected: &'static str, found: Term) -> Result<()> {
    if holds { Ok(()) } else { fail(Fault::Condition { expected, found }) }
}

pub fn same(what: &'static str, expected: Term, found: Term) -> Result<()> {
    if expected == found { Ok(()) } else { fail(Fault::Mismatch { what, expected, found }) }
}
