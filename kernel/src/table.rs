//! Reads the table of nodes with which each signature, body, statement and proof starts.

use std::collections::HashMap;

use crate::cbor::Reader;
use crate::fault::{Fault, Result, fail, require};
use crate::node::Node;
use crate::op::{OPS, Payload};
use crate::terms::{Term, Terms};

/// The position of each declaration, or of each theorem, by name.
pub type Names<'a> = HashMap<&'a str, usize>;

/// The node that each entry of a table stands for.
pub struct Table(Vec<Term>);

impl Table {
    /// Reads a table into `terms`. Each node in it must be `allowed`.
    pub fn read(reader: &mut Reader, terms: &mut Terms, declared: &Names, allowed: fn(&Node) -> bool) -> Result<Table> {
        let count = reader.array()?;
        let mut table = Table(Vec::with_capacity(count));
        for _ in 0..count {
            let term = table.read_node(reader, terms, declared)?;
            require(allowed(&terms[term]), "a node that may stand in this table", term)?;
            table.0.push(term);
        }
        Ok(table)
    }

    /// Reads `[operator, operand…, payload?]`. The operands must be in the table already, so there is no cycle.
    #[expect(clippy::arithmetic_side_effects, reason = "an arity is at most 3")]
    fn read_node(&self, reader: &mut Reader, terms: &mut Terms, declared: &Names) -> Result<Term> {
        let length = reader.array()?;
        let shape = &OPS[reader.below(OPS.len(), "the code of an operator")?];
        let payloads = if shape.payload == Payload::None { 0 } else { 1 };
        if length != 1 + shape.arity + payloads {
            return reader.malformed("as many operands as the operator takes");
        }
        let mut slots = [Term::default(); 3];
        for slot in &mut slots[..shape.arity] {
            *slot = self.entry(reader)?;
        }
        let term = match shape.payload {
            Payload::None => terms.intern(shape.op, slots)?,
            Payload::Number => {
                let number = u64::try_from(reader.integer()?).or_else(|_| reader.malformed("a natural number"))?;
                terms.leaf(shape.op, slots[0], number)?
            }
            Payload::Name => terms.leaf(shape.op, slots[0], look_up(declared, reader, "a declared name")? as u64)?,
        };
        if shape.op.binds() {
            terms.check_binder(term)?;
        }
        Ok(term)
    }

    /// Reads a position in this table, and returns the node there.
    #[inline(always)]
    pub fn entry(&self, reader: &mut Reader) -> Result<Term> {
        Ok(self.0[reader.below(self.0.len(), "an earlier entry of the table")?])
    }

    /// Reads an array of positions in this table.
    pub fn entries(&self, reader: &mut Reader) -> Result<Vec<Term>> {
        reader.list(|reader| self.entry(reader))
    }
}

/// Reads a name, which must be among `names`, and returns its position.
pub fn look_up(names: &Names, reader: &mut Reader, expected: &'static str) -> Result<usize> {
    let name = reader.name()?;
    names.get(name).map_or_else(|| fail(Fault::Name { expected, found: name.to_owned() }), |&index| Ok(index))
}
