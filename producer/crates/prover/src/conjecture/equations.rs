//! The right sides that a subject may be equal to: a term of the bank, or two that an operator joins.

use std::cmp::Reverse;

use scopecert_base::meter;
use scopecert_kernel::internals::{Op, Term};

use super::atoms::Atom;
use super::table::{Column, Rows, Table};
use super::value::Value;

/// The most terms that are joined in pairs. The cheapest are taken.
const MOST_PARTS: usize = 32;
/// A pair is first tried in this many samples, and is dropped unless it is right in [`GLANCE_HITS`] of them.
const GLANCE: usize = 32;
const GLANCE_HITS: usize = 3;

impl Table<'_> {
    /// The equations for `subject`, first those that hold in the most of the `telling` rows.
    pub fn equations(&mut self, subject: &Column, bank: &[Column], telling: Rows, multiplies: bool) -> Vec<Atom> {
        let mut parts: Vec<&Column> = bank.iter().filter(|one| self.type_of(one) == self.type_of(subject)).collect();
        let mut equations: Vec<Atom> = parts.iter().map(|side| self.atom(Op::Equal, subject, side)).collect();
        let operators: &[Op] = match self.kind_of(subject) {
            Op::IntType if multiplies => &[Op::Add, Op::Subtract, Op::Multiply],
            Op::IntType => &[Op::Add, Op::Subtract],
            Op::SeqType => &[Op::Concat],
            Op::SetType => &[Op::Union, Op::Inter, Op::Minus],
            _ => &[],
        };
        if equations.iter().all(|equation| telling & !equation.rows != 0) {
            if self.type_of(subject) != Term::INT {
                parts.retain(|part| may_be_part(subject, part, telling));
            }
            parts.truncate(MOST_PARTS);
            for &op in operators {
                equations.extend(self.joined_sides(subject, op, &parts, telling));
            }
        }
        equations.sort_by_key(|equation| (Reverse((equation.rows & telling).count_ones()), equation.cost));
        equations
    }

    fn joined_sides(&mut self, subject: &Column, op: Op, parts: &[&Column], telling: Rows) -> Vec<Atom> {
        let glanced: Vec<usize> = (0..self.samples.len()).filter(|row| telling >> row & 1 == 1).take(GLANCE).collect();
        let is_commutative = matches!(op, Op::Add | Op::Multiply | Op::Union | Op::Inter);
        let mut found = Vec::new();
        for (position, a) in parts.iter().enumerate() {
            meter::spend(parts.len() * GLANCE);
            for b in if is_commutative { &parts[..=position] } else { parts } {
                let joined = |row: usize| a.values[row].as_ref()?.binary(op, b.values[row].as_ref()?);
                let is_right = |&&row: &&usize| joined(row) == subject.values[row];
                let adds_something =
                    |&&row: &&usize| ![a, b].iter().any(|part| part.values[row] == subject.values[row]);
                if glanced.iter().filter(adds_something).filter(is_right).count() >= GLANCE_HITS {
                    let side = self.binary(op, a, b);
                    found.push(self.atom(Op::Equal, subject, &side));
                }
            }
        }
        found
    }
}

/// Whether a collection is often enough a piece of the subject. For a sequence, that is at one of its ends.
fn may_be_part(subject: &Column, part: &Column, telling: Rows) -> bool {
    let is_part = |whole: &Value, part: &Value| match (whole, part) {
        (Value::Seq(whole), Value::Seq(part)) => !part.is_empty() && (whole.starts_with(part) || whole.ends_with(part)),
        _ => true,
    };
    (subject.rows_with(part, is_part) & telling).count_ones() as usize * GLANCE
        >= telling.count_ones() as usize * GLANCE_HITS
}
