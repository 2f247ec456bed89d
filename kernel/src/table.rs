//! Reads flat tables of nodes and of steps. Every reference goes backwards.

use std::collections::HashMap;

use crate::cbor::Reader;
use crate::fault::{Fault, Result, fail, require};
use crate::op::{OPS, Payload};
use crate::terms::{Term, Terms};

/// The index of each declaration, by name.
pub type Names<'a> = HashMap<&'a str, usize>;

/// The term that each entry of a table stands for.
pub struct Table(Vec<Term>);

impl Table {
    /// Reads a table whose nodes have none of the flags `forbidden`.
    #[expect(clippy::arithmetic_side_effects, reason = "an arity is at most 3")]
    pub fn read(source: &mut Reader, terms: &mut Terms, names: &Names, forbidden: u8) -> Result<Table> {
        // A copy can stay in registers.
        let reader = &mut { *source };
        let count = reader.array()?;
        let mut table = Table(Vec::with_capacity(count));
        for _ in 0..count {
            let length = reader.array()?;
            let shape = &OPS[reader.below(OPS.len(), "the code of an operator")?];
            if length != 1 + shape.arity + usize::from(shape.payload != Payload::None) {
                return reader.malformed("as many operands as the operator takes");
            }
            let mut slots = [Term::default(); 3];
            for slot in &mut slots[..shape.arity] {
                *slot = table.entry(reader)?;
            }
            let term = match shape.payload {
                Payload::None => terms.intern(shape.op, slots)?,
                Payload::Number => {
                    let number = u64::try_from(reader.integer()?).or_else(|_| reader.malformed("a natural number"))?;
                    terms.leaf(shape.op, slots[0], number)?
                }
                Payload::Name => terms.leaf(shape.op, slots[0], find(names, reader, "a declared name")? as u64)?,
            };
            if shape.op.binds() {
                terms.check_binder(term)?;
            }
            require(!terms.has(term, forbidden), "a node that may stand in this table", term)?;
            table.0.push(term);
        }
        *source = *reader;
        Ok(table)
    }

    #[inline(always)]
    pub fn entry(&self, reader: &mut Reader) -> Result<Term> {
        Ok(self.0[reader.below(self.0.len(), "an earlier entry of the table")?])
    }

    pub fn entries(&self, reader: &mut Reader) -> Result<Vec<Term>> {
        reader.list(|reader| self.entry(reader))
    }
}

#[inline(always)]
pub fn find(names: &Names, reader: &mut Reader, expected: &'static str) -> Result<usize> {
    let name = reader.name()?;
    names.get(name).map_or_else(|| fail(Fault::Name { expected, found: name.to_owned() }), |&index| Ok(index))
}
