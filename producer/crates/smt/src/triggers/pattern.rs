//! The patterns of triggers, and the heads by which they match terms.

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;

use crate::matching;

/// What a term must be to match a pattern, apart from its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A call of this symbol.
    Call(Term),
    /// The address of the field with this name.
    Field(Term),
    /// This very term, into which no pattern looks.
    Leaf(Term),
    Op(Op),
}

impl Head {
    pub fn of(terms: &Terms, term: Term) -> Head {
        // Matching asks this of every node that it looks at, and a `View` would take several times as long.
        match terms.op(term) {
            Op::Call => Head::Call(terms.operand(term, 0)),
            Op::Field => Head::Field(terms.operand(term, 1)),
            _ if is_leaf(terms, term) => Head::Leaf(term),
            op => Head::Op(op),
        }
    }
}

pub(super) fn is_leaf(terms: &Terms, term: Term) -> bool {
    let op = terms.op(term);
    op.binds()
        || op.shape().arity == 0
        || matches!(op, Op::Variable | Op::Nil | Op::Empty | Op::Undefined)
        || terms.ty(term) == Term::NONE
}

/// Whether a pattern of a trigger can have this operator at its top.
pub fn can_trigger(op: Op) -> bool {
    use Op::*;
    let on_memory = matches!(op, Call | Load | Field | Element | Block | InHeap | Shift | Valid | Freeable | Content);
    let is_nonlinear = matches!(op, Multiply | Divide | Remainder);
    let on_set = matches!(op, In | Subset | Union | Inter | Minus | Card | Min | Max);
    let on_map_or_sequence = matches!(op, Lookup | Override | Dom | Index | Len | Concat | Elems | Head | Tail);
    on_memory || is_nonlinear || on_set || on_map_or_sequence
}

pub type Pattern = matching::Pattern<Head, Term>;
