//! Which laws are sought of a subject, by its type and its form.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;

use super::atoms::COMPARED_COST;
use super::bank::all_fields;
use super::laws::{Guarding, Laws};
use super::table::Column;
use super::topic::Topic;
use super::vocabulary::Vocabulary;

/// The most laws about the record that a function returns.
const MOST_FACTS_OF_RECORD: usize = 6;

/// Finds the laws of a topic. Returns whether equations give the value of its subject in every case.
pub fn inquire(
    laws: &mut Laws,
    functions: &Functions,
    vocabulary: &Vocabulary,
    topic: &Topic,
    subject: &Column,
) -> bool {
    let kind = laws.table.kind_of(subject);
    if topic.subject.is_none() {
        laws.consequences();
        return false;
    }
    if kind == Op::BoolType {
        laws.of_formula(subject);
        return false;
    }
    let is_call = laws.table.terms.op(subject.term) == Op::Call;
    let is_pure = laws.table.terms.is_pure_call(subject.term);
    let is_determined = if topic.is_nested {
        nested_equations(laws, subject, is_call)
    } else if is_pure {
        defining_equations(laws, subject, topic)
    } else {
        laws.equations(subject, laws.bank, Guarding::MostCases)
    };
    // A bridge between two functions of memory is of use only if the goal has both, so it makes no bound needless.
    let needs_bounds = if topic.is_nested { !is_determined && !is_call } else { !is_determined || !is_pure };
    if needs_bounds {
        laws.bounds(subject);
    }
    if kind == Op::PointerType && !topic.is_nested {
        of_pointer(laws, functions, vocabulary, subject);
    }
    is_determined
}

/// The simpler right sides are tried first, even if they need guards: `Drop(a, Drop(b, s))` is better said by
/// `Drop(a + b, s)` than by `Drop(b, Drop(a, s))`. The simplest that a size can have is one with no call.
fn nested_equations(laws: &mut Laws, subject: &Column, is_call: bool) -> bool {
    let is_simple = |side: &&Column| if is_call { !laws.table.has_nested_call(side) } else { !side.calls };
    let simple: Vec<Column> = laws.bank.iter().filter(is_simple).cloned().collect();
    let is_determined = laws.equations(subject, &simple, Guarding::MostCases);
    is_determined || laws.found.is_empty() && laws.equations(subject, laws.bank, Guarding::MostCases)
}

/// A function of numbers may be plain arithmetic, and one with a counter is often plain where that is large, as in
/// `len(s) <= n ⊢ Take(n, s) == s`. Otherwise other functions may express it.
fn defining_equations(laws: &mut Laws, subject: &Column, topic: &Topic) -> bool {
    let is_number = laws.table.type_of(subject) == Term::INT;
    if is_number || !topic.counters.is_empty() {
        let without_calls: Vec<Column> = laws.bank.iter().filter(|side| !side.calls).cloned().collect();
        if laws.equations(subject, &without_calls, Guarding::Always) {
            return true;
        }
        if is_number {
            laws.found.clear();
        }
    }
    laws.equations(subject, laws.bank, Guarding::Never)
}

/// When a pointer is not `nil`, and what its record then holds: the test at which the function stops, for one.
fn of_pointer(laws: &mut Laws, functions: &Functions, vocabulary: &Vocabulary, subject: &Column) {
    let nil = laws.table.terms.nil_like(subject.term);
    let nil = laws.table.column(nil);
    let is_nil = laws.table.binary(Op::Equal, subject, &nil);
    let [_, is_record] = laws.table.both_ways(&is_nil);
    laws.guarded(is_record, laws.telling);

    let mut targets = Vec::new();
    let mut parts = vec![subject.clone()];
    for field in all_fields(laws.table.terms, functions, vocabulary, subject.term) {
        parts.push(laws.table.column(field));
    }
    for part in &parts {
        if laws.table.type_of(part) == Term::BOOL {
            targets.extend(laws.table.both_ways(part));
        }
        for other in laws.bank.iter().filter(|other| other.cost <= COMPARED_COST) {
            let mut relations = laws.table.relations(part, other).into_iter();
            targets
                .extend(relations.find(|atom| is_record.rows & !atom.rows == 0 && atom.formula != is_record.formula));
        }
    }
    let first = laws.found.len();
    laws.premises.push(is_record.formula);
    laws.domain = is_record.rows;
    laws.unguarded(targets, MOST_FACTS_OF_RECORD);
    laws.premises.pop();
    for law in &mut laws.found[first..] {
        law.guards.push(is_record.formula);
    }
}
