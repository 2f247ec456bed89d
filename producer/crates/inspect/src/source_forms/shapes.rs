//! Small patterns of nodes. Each function says whether a node has one, or returns its parts if it has.

use scopecert_kernel::internals::{Op, Term, Terms};

/// How many nodes of a term are searched for a bound variable. A larger one keeps its quantifier.
const MAX_VISITS: usize = 256;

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

/// Whether `root` is known not to mention the bound variable with this `index`.
pub fn lacks_variable(terms: &Terms, root: Term, index: u64) -> bool {
    let mut pending = vec![(root, index)];
    for _ in 0..MAX_VISITS {
        let Some((term, index)) = pending.pop() else { return true };
        if is_leaf(terms, Op::Bound, index, term) {
            return false;
        }
        let index = index + u64::from(terms[term].op.binds());
        let open = terms[term].operands().iter().filter(|&&operand| terms[operand].open > 0);
        pending.extend(open.map(|&operand| (operand, index)));
    }
    false
}
