//! The tests that a function makes before it calls itself.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// A test that has this value whenever the function makes a recursive call. It is no negation, `&&` or `||`.
#[derive(Clone, Copy)]
pub struct Guard {
    pub test: Term,
    pub value: bool,
}

/// The guards of a function, outermost first.
///
/// It goes down the body for as long as all recursive calls are in one operand. Each conditional on that way guards
/// all of them.
pub fn guards_of(terms: &Terms, function: usize) -> Vec<Guard> {
    let recurses = |term: Term| {
        terms.subterms(term).into_iter().any(|node| terms.op(node) == Op::Call && terms.callee(node) == function)
    };
    let mut found = Vec::new();
    let mut part = terms.declarations[function].body;
    loop {
        let mut recursing = terms[part].operands().to_vec();
        recursing.retain(|&operand| recurses(operand));
        let [inner] = recursing[..] else { return found };
        if let View::If { condition, then, otherwise } = terms.view(part)
            && (inner == then || inner == otherwise)
        {
            add_guards(terms, condition, inner == then, &mut found);
        }
        part = inner;
    }
}

/// Adds to `found` what must hold for `condition` to have this `value`. For `x != nil && x != end` to be true,
/// `x == nil` and `x == end` must be false.
fn add_guards(terms: &Terms, condition: Term, value: bool, found: &mut Vec<Guard>) {
    match (terms.view(condition), value) {
        (View::Not(inner), _) => add_guards(terms, inner, !value, found),
        // `a || b` is false, or `a && b` is true. Either way both parts have that value.
        (View::If { condition: a, then: Term::TRUE, otherwise: b }, false)
        | (View::If { condition: a, then: b, otherwise: Term::FALSE }, true) => {
            add_guards(terms, a, value, found);
            add_guards(terms, b, value, found);
        }
        (View::If { .. }, _) => {}
        _ => found.push(Guard { test: condition, value }),
    }
}
