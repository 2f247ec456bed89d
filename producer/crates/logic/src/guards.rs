//! The tests that a function makes before it calls itself.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::normal_form::normal_body;
use crate::view::View;

/// A test that has this value whenever the function makes a recursive call. It is a condition of the body in
/// [normal form](crate::normal_form), and so no negation, `&&` or `||`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guard {
    pub test: Term,
    pub value: bool,
}

impl Guard {
    /// The test, or its negation.
    pub fn formula(self, terms: &mut Terms) -> Term {
        if self.value { self.test } else { terms.negation(self.test) }
    }
}

/// The guards of a function, outermost first: the tests that are passed alike on every way to a recursive call.
pub fn guards_of(terms: &mut Terms, function: usize) -> Vec<Guard> {
    let body = normal_body(terms, function);
    // For each part that holds a recursive call, the guards on the ways from that part to its calls.
    let mut guards_in: FxHashMap<Term, Vec<Guard>> = FxHashMap::default();
    for part in terms.subterms(body) {
        if terms.op(part) == Op::Call && terms.callee(part) == function {
            guards_in.insert(part, Vec::new());
            continue;
        }
        let operands = terms[part].operands().iter().enumerate();
        let ways = operands.filter_map(|(position, operand)| {
            let inner = guards_in.get(operand)?;
            Some(guard_of_operand(terms, part, position).into_iter().chain(inner.iter().copied()).collect())
        });
        if let Some(guards) = ways.reduce(common) {
            guards_in.insert(part, guards);
        }
    }
    guards_in.remove(&body).unwrap_or_default()
}

/// The test that lets `term` evaluate its operand at `position`, if that is a branch of a conditional.
fn guard_of_operand(terms: &Terms, term: Term, position: usize) -> Option<Guard> {
    match terms.view(term) {
        View::If { condition, .. } if position > 0 => Some(Guard { test: condition, value: position == 1 }),
        _ => None,
    }
}

fn common(mut guards: Vec<Guard>, others: Vec<Guard>) -> Vec<Guard> {
    guards.retain(|guard| others.contains(guard));
    guards
}
