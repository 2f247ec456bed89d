//! The formulas of which a law may consist, each with the samples in which it is true.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::table::{Column, Rows, Table};
use super::value::Value;

/// The highest cost of a term that is compared with another.
pub const COMPARED_COST: usize = 3;
/// The highest cost of a call that is an atom by itself.
const PREDICATE_COST: usize = 4;

#[derive(Clone, Copy)]
pub struct Atom {
    pub formula: Term,
    pub rows: Rows,
    pub cost: usize,
    /// The variables that it mentions, with one bit for each.
    pub variables: u32,
    /// Whether it has a call of a pure function.
    pub calls: bool,
}

impl Table<'_> {
    /// The atoms over a bank, the cheapest first. No two are true in the same samples, unless that is in all.
    pub fn atoms(&mut self, bank: &[Column], counters: &[Term]) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for (position, one) in bank.iter().enumerate() {
            if self.type_of(one) == Term::BOOL && one.cost <= PREDICATE_COST && !self.has_nested_call(one) {
                atoms.extend(self.both_ways(one));
            }
            for other in &bank[..position] {
                if self.are_comparable(one, other, counters) && self.are_comparable(other, one, counters) {
                    atoms.extend(self.relations(one, other));
                }
            }
        }
        atoms.sort_by_key(|atom| atom.cost);
        let mut seen = FxHashSet::default();
        let count = self.samples.len() as u32;
        atoms.retain(|atom| atom.rows != 0 && (atom.rows.count_ones() == count || seen.insert(atom.rows)));
        atoms
    }

    /// Whether a comparison of two terms may be the reason for a law. That an element is 1, or below a length, may hold
    /// in all the samples in which the law does, but only by chance.
    fn are_comparable(&self, one: &Column, other: &Column, counters: &[Term]) -> bool {
        let is_amount = |column: &Column| {
            let is_measured = matches!(self.terms.op(column.term), Op::Len | Op::Card | Op::Add | Op::Subtract);
            is_measured || counters.contains(&column.term)
        };
        let is_element = matches!(self.terms.op(one.term), Op::Variable | Op::Head) && !is_amount(one);
        let is_fit = match self.terms.view(other.term) {
            _ if self.type_of(one) != Term::INT => true,
            View::Number(0) => !is_element,
            View::Number(_) => false,
            _ => !is_element || !is_amount(other) || counters.contains(&other.term),
        };
        is_fit && one.cost <= COMPARED_COST && one.variables | other.variables != 0
    }

    /// A formula and its negation.
    pub fn both_ways(&mut self, formula: &Column) -> [Atom; 2] {
        let negation = self.terms.negation(formula.term);
        [(formula.term, true), (negation, false)].map(|(term, truth)| Atom {
            formula: term,
            rows: formula.rows_where(|value| *value == Value::Bool(truth)),
            cost: formula.cost,
            variables: formula.variables,
            calls: formula.calls,
        })
    }

    /// The ways to compare two terms, or to ask whether one is in the other.
    pub fn relations(&mut self, a: &Column, b: &Column) -> Vec<Atom> {
        let mut found = Vec::new();
        let is_same_type = self.type_of(a) == self.type_of(b);
        for (a, b) in [(a, b), (b, a)] {
            let is_set = self.kind_of(b) == Op::SetType;
            if is_same_type && self.type_of(a) == Term::INT {
                found.extend([self.atom(Op::Less, a, b), self.atom(Op::AtMost, a, b)]);
            } else if is_same_type && is_set && self.terms.op(a.term) != Op::Empty {
                found.push(self.atom(Op::Subset, a, b));
            } else if is_set && self.terms.operand(self.type_of(b), 0) == self.type_of(a) && b.variables != 0 {
                let membership = self.binary(Op::In, a, b);
                found.extend(self.both_ways(&membership));
            }
        }
        let is_simple = matches!(self.kind_of(a), Op::IntType | Op::PointerType) || a.cost + b.cost == 0;
        if is_same_type && is_simple && self.type_of(a) != Term::BOOL {
            let equality = self.binary(Op::Equal, a, b);
            found.splice(..0, self.both_ways(&equality));
        }
        found
    }

    pub fn atom(&mut self, op: Op, a: &Column, b: &Column) -> Atom {
        Atom {
            formula: self.terms.node(op, &[a.term, b.term]),
            rows: a.rows_with(b, |a, b| a.binary(op, b) == Some(Value::Bool(true))),
            cost: a.cost + b.cost + 1,
            variables: a.variables | b.variables,
            calls: a.calls || b.calls,
        }
    }
}
