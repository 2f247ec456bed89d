//! What the offers ask of the e-graph about a call or a record.

use std::iter::once;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::traversal::Traversal;
use scopecert_logic::view::View;

use crate::config::cost;
use crate::core::Core;
use crate::literal::NodeId;
use crate::theories::collections::memberships;

/// The generation of a record, or more if the search takes it for a witness that some frame fails.
pub fn record_generation(core: &Core, record: NodeId) -> u32 {
    let is_witness = |member: NodeId| match core.view_of(member) {
        View::Choice { body, .. } => {
            let keeps_a_place = matches!(core.view(body), View::Implies(_, kept) if core.op(kept) == Op::Same);
            core.context.relates_memories() && (keeps_a_place || core.op(body) == Op::Not)
        }
        _ => false,
    };
    let penalty = if core.relevant_members(record).any(is_witness) { cost::DERIVED_AT_WITNESS } else { 0 };
    core.class_generation(record) + penalty
}

/// One true `x in s` for each element that a set or a sequence is known to hold. The class of a formula or of a number
/// can be large, and is not looked at.
pub fn elements_of(core: &Core, call: NodeId) -> Vec<NodeId> {
    match core.op(core.type_of(call)) {
        Op::SetType => memberships(core, call),
        Op::SeqType => core.parents_with_first(Op::Elems, call).flat_map(|set| memberships(core, set)).collect(),
        _ => Vec::new(),
    }
}

pub fn cheap_cost(core: &Core, owner: NodeId) -> u32 {
    core.generation_of(owner).min(cost::DERIVED_AT_MOST)
}

/// Those of `all_calls` that are the traversal of `call`, at equal arguments and in any memory.
pub fn traversal_calls(core: &Core, call: NodeId, traversal: &Traversal, all_calls: &[NodeId]) -> Vec<NodeId> {
    let Some(of_itself) = &core.context.functions[traversal.function].traversal else { return Vec::new() };
    let roots_at = |call: NodeId, positions: &[usize]| -> Vec<NodeId> {
        let arguments = core.arguments_of_call(call);
        positions.iter().map(|&position| core.root(arguments[position])).collect()
    };
    let start = roots_at(call, &traversal.arguments);
    let is_its_traversal = |&other: &NodeId| {
        let term = core.term(other);
        core.callee(term) == traversal.function
            && !core.is_scope_call(term)
            && roots_at(other, &of_itself.arguments) == start
    };
    all_calls.iter().copied().filter(is_its_traversal).collect()
}

/// A pointer, and the relevant casts of it to `Ptr`.
pub fn with_casts(core: &Core, pointer: NodeId) -> impl Iterator<Item = NodeId> {
    once(pointer).chain(core.parents_with_first(Op::Cast, pointer))
}

/// Whether `element` is where a call of a traversal starts. Of that record the unfolding says all, with no lemma.
pub fn starts_at(core: &Core, traversal: NodeId, element: NodeId) -> bool {
    let start = core.arguments_of_call(traversal)[0];
    with_casts(core, start).any(|first| core.are_equal(first, element))
}

/// A pointer of the type `ty` that is `node`, or whose cast is equal to `node`.
pub fn as_pointer(core: &Core, node: NodeId, ty: Term) -> Option<Term> {
    let uncast = core.relevant_members(node).filter_map(|member| core.terms().inside(Op::Cast, core.term(member)));
    once(core.term(node)).chain(uncast).find(|&term| core.ty(term) == ty)
}

/// A typed pointer whose cast is equal to the `Ptr` `node`. If it can, it has the form of an address.
pub fn typed_address(core: &Core, node: NodeId) -> Option<Term> {
    let mut pointers = core.typed_pointers(node);
    let mut equal_terms =
        pointers.clone().flat_map(|pointer| core.relevant_members(pointer)).map(|equal| core.term(equal));
    let address = equal_terms.find(|&term| core.is_address(term));
    address.or_else(|| pointers.next().map(|pointer| core.term(pointer)))
}
