//! A notation for certificates that can say what the producer never would: ill-typed terms, wrong steps
//! and broken encodings. `tests/cases/README.md` describes it.

pub mod assemble;
pub mod cbor;
mod nodes;
pub mod sexp;
mod steps;

use scopecert_kernel::internals::{Op, Payload, Term, Terms};

use sexp::Sexp;

/// A kernel term in the notation.
pub fn spell(terms: &Terms, term: Term) -> Sexp {
    let (node, shape) = (terms[term], terms[term].op.shape());
    let mut parts = vec![Sexp::atom(shape.name)];
    parts.extend(node.operands().iter().map(|&operand| spell(terms, operand)));
    match (node.op, shape.payload) {
        (Op::Number, _) => return Sexp::atom(node.payload()),
        (Op::Variable, _) => parts = vec![Sexp::atom("?"), Sexp::atom(format!("v{}", node.payload())), parts.remove(1)],
        (_, Payload::Number) => parts.push(Sexp::atom(node.payload())),
        (_, Payload::Name) => parts.push(Sexp::atom(&terms.declaration(term).name)),
        (_, Payload::None) if parts.len() == 1 => return parts.remove(0),
        (_, Payload::None) => {}
    }
    Sexp::List(parts)
}
