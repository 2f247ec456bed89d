//! Small patterns of nodes. Each function says whether a node has one, or returns its parts if it has.

use scopecert_kernel::internals::{Op, Term, Terms};

/// The slots of `term`, if its operator is `op`.
pub fn parts(terms: &Terms, op: Op, term: Term) -> Option<[Term; 3]> {
    if terms[term].op == op { Some(terms[term].slots) } else { None }
}

/// `p`, if `term` is `(op now p)`, as `valid(p)` is.
pub fn read_now(terms: &Terms, op: Op, term: Term) -> Option<Term> {
    let [memory, pointer, _] = parts(terms, op, term)?;
    if memory == Term::NOW { Some(pointer) } else { None }
}

/// Whether `term` is the leaf `op` with this payload, such as the number 1 or the bound variable of index 0.
pub fn is_leaf(terms: &Terms, op: Op, payload: u64, term: Term) -> bool {
    terms[term].op == op && terms[term].payload() == payload
}

/// Whether `term` is `base + 1`.
pub fn is_successor(terms: &Terms, base: Term, term: Term) -> bool {
    parts(terms, Op::Add, term).is_some_and(|[left, right, _]| left == base && is_leaf(terms, Op::Number, 1, right))
}

/// A pointer without its conversion to `Ptr`, if it has one.
pub fn uncast(terms: &Terms, pointer: Term) -> Term {
    terms.inside(Op::Cast, pointer).unwrap_or(pointer)
}
