//! Reads the steps of a proof, and has each one checked as it is read.

use crate::cbor::Reader;
use crate::fault::{Fault, Result};
use crate::rules::{Derivation, RULES, Rule, Step};
use crate::table::{Names, Table};
use crate::terms::has;

/// A fault, and where in the certificate it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The name of the declaration or theorem. It is empty for a fault of the file as a whole.
    pub item: String,
    /// The position and the rule of the step, for a fault in a step.
    pub step: Option<(usize, Rule)>,
    pub fault: Box<Fault>,
}

impl From<Box<Fault>> for Failure {
    fn from(fault: Box<Fault>) -> Self {
        Failure { item: String::new(), step: None, fault }
    }
}

/// Attributes a fault to the declaration or theorem `item`.
pub fn within<T>(item: &str, result: Result<T>) -> Result<T, Failure> {
    result.map_err(|fault| Failure { item: item.to_owned(), step: None, fault })
}

/// Reads a proof, and applies each step as it is read. `seen` gets every step that was accepted.
pub(crate) fn replay(
    mut reader: Reader,
    derivation: &mut Derivation,
    declared: &Names,
    mut seen: impl FnMut(&Step),
) -> Result<(), Failure> {
    reader.tuple(2, "a proof: its terms and its steps")?;
    let table = Table::read(&mut reader, &mut derivation.terms, declared, |node| node.flags & has::SUGAR == 0)?;
    // All steps are read into this one, so that its lists are allocated once.
    let mut step = Step { rule: Rule::Axiom, numbers: Vec::new(), terms: Vec::new(), premises: Vec::new() };
    for index in 0..reader.array()? {
        let length = reader.array()?;
        step.rule = RULES[reader.below(RULES.len(), "the code of a rule")?].rule;
        read_operands(&mut reader, &table, length, index, &mut step)
            .and_then(|()| derivation.apply(&step))
            .map_err(|fault| Failure { item: String::new(), step: Some((index, step.rule)), fault })?;
        seen(&step);
    }
    Ok(reader.finish()?)
}

/// Reads the operands of the step at `index`. `length` is that of the step's array, which also holds the rule's code.
#[expect(clippy::arithmetic_side_effects, reason = "a form has few operands, and `length` is compared first")]
fn read_operands(reader: &mut Reader, table: &Table, length: usize, index: usize, step: &mut Step) -> Result<()> {
    let form = step.rule.form();
    let least = 1 + form.once.len();
    // Only 0 is a multiple of 0, so a rule that repeats nothing has exactly the least length.
    if length < least || !(length - least).is_multiple_of(form.repeated.len()) {
        return reader.malformed("as many operands as the rule takes");
    }
    step.numbers.clear();
    step.terms.clear();
    step.premises.clear();
    for sort in form.once.iter().chain(form.repeated.iter().cycle()).take(length - 1) {
        match sort {
            b'n' => step.numbers.push(reader.integer()?),
            b't' => step.terms.push(table.entry(reader)?),
            _ => step.premises.push(reader.below(index, "an earlier step")?),
        }
    }
    Ok(())
}
