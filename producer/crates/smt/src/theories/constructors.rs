//! Constructors and readers.
//!
//! A *constructor* is a term whose form says what its value is made of, such as `s union t` or `&p->next`. A *reader*
//! asks something of one operand, such as `x in s` or `len(s)`. Most axioms say what a reader gives for a constructor.

use scopecert_kernel::internals::Op;

use crate::core::Core;
use crate::literal::NodeId;

pub fn is_constructor(op: Op) -> bool {
    use Op::*;
    let of_pointer = matches!(op, Nil | Address | Field | Element | Cast | Shift);
    let of_set = matches!(op, Empty | Singleton | Union | Inter | Minus | Dom | Elems | Block | Span);
    let of_map_or_sequence = matches!(op, Maplet | Override | Unit | Concat);
    of_pointer || of_set || of_map_or_sequence || matches!(op, Number | Store)
}

/// Which operand a reader looks into. Any other operator has none.
pub fn read_position(op: Op) -> Option<usize> {
    use Op::*;
    match op {
        In | Call | Valid | Freeable => Some(1),
        Row | Offset | Base => Some(0),
        Card | Lookup | Len | Head | Tail | Elems | Index => Some(0),
        Cast | Root | InHeap | Block | Load | Unique | PtrInit => Some(0),
        _ => None,
    }
}

/// The relevant constructors in the class of `node`, no two of them congruent.
pub fn constructors_of(core: &Core, node: NodeId) -> Vec<NodeId> {
    core.up_to_congruence(core.relevant_members(node).filter(|&member| is_constructor(core.op_of(member))))
}
