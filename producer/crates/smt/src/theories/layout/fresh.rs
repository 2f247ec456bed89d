//! Fresh objects. An object that is *untouched* in a memory holds only `nil` there, and nothing points into it.
//!
//! Those two facts speak of every address. Only the loads that seem to say otherwise get an instance.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::core::{Core, Topic};
use crate::literal::NodeId;

pub fn isolate_fresh_objects(core: &mut Core, relevant: &[NodeId]) {
    let is_freshness = |&node: &NodeId| core.op_of(node) == Op::Untouched && core.is_true(node);
    let facts: Vec<NodeId> = relevant.iter().copied().filter(is_freshness).collect();
    for fact in facts {
        let [_, object] = core.sides(fact);
        for pointer in pointers_into(core, object) {
            let gives_pointer = |&load: &NodeId| core.op(core.type_of(load)) == Op::PointerType;
            let from_inside: Vec<NodeId> = core.parents_with_second(Op::Load, pointer).filter(gives_pointer).collect();
            let is_load = |&member: &NodeId| core.op_of(member) == Op::Load;
            let pointing_inside: Vec<NodeId> = core.relevant_members(pointer).filter(is_load).collect();
            for load in from_inside {
                require_at_load(core, fact, load, axiom::untouched_holds);
            }
            for load in pointing_inside {
                require_at_load(core, fact, load, axiom::untouched_unseen);
            }
        }
    }
}

/// One node of each class of pointers that the present assignment places inside `object`.
fn pointers_into(core: &Core, object: NodeId) -> Vec<NodeId> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![object];
    while let Some(pointer) = pending.pop() {
        if !seen.insert(core.root(pointer)) {
            continue;
        }
        found.push(pointer);
        let is_cast_or_root = |&member: &NodeId| matches!(core.op_of(member), Op::Cast | Op::Root);
        pending.extend(core.relevant_members(pointer).filter(is_cast_or_root).map(|member| core.inner(member)));
        pending.extend(core.parents_with_first(Op::Field, pointer));
        pending.extend(core.parents_with_first(Op::Element, pointer));
    }
    found
}

/// Requires an axiom about the true `untouched` formula `fact`, at the address of `load`. The constructor `schema`
/// takes the memory, the address and the object.
fn require_at_load(core: &mut Core, fact: NodeId, load: NodeId, schema: fn(Term, Term, Term) -> Axiom) {
    let View::Untouched { memory, object } = core.view_of(fact) else { unreachable!("the fact is an `untouched`") };
    let [_, address] = core.sides(load);
    let axiom = schema(memory, core.term(address), object);
    core.require_for_pair(Topic::Schema(axiom.code()), [fact, address], |core| {
        let thm = core.context.proof.axiom(axiom);
        // The axiom speaks of the load in the memory of the allocation, which `load` may not be.
        let at_allocation = core.node(Op::Load, &[memory, core.term(address)]);
        core.attach_relevant(at_allocation);
        vec![thm]
    });
}
