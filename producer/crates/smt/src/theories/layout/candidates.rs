//! The axioms of layout that wait for a round, because there is one for each pair of terms or they bring in new ones.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::shapes::Shapes;

/// A true `element in Block(any)`.
#[derive(Clone, Copy)]
struct InBlock {
    node: NodeId,
    element: Term,
    any: Term,
}

pub fn offer(core: &mut Core, relevant: &[NodeId], found: &mut Vec<Candidate>) {
    let mut in_blocks = Vec::new();
    let mut initialised = Vec::new();
    let mut unique = Vec::new();
    for &node in relevant.iter().filter(|&&node| core.is_true(node)) {
        match core.view_of(node) {
            View::In { element, set } => {
                if let View::Block(any) = core.view(set) {
                    in_blocks.push(InBlock { node, element, any });
                }
            }
            View::PtrInit { .. } => initialised.push(node),
            View::Unique { .. } => unique.push(node),
            _ => {}
        }
    }
    for &first in &in_blocks {
        offer_for_array(core, first, found);
        for &second in &in_blocks {
            let is_same_element = core.are_equal(core.inner(first.node), core.inner(second.node));
            if first.node < second.node && is_same_element && first.any != second.any {
                offer_for_overlap(core, first, second, found);
            }
        }
    }
    if core.context.relates_memories() {
        for &node in relevant.iter().filter(|&&node| core.op_of(node) == Op::In && core.value(node) == Some(false)) {
            offer_outside_array(core, node, found);
        }
    }
    let facts = [initialised, unique].concat();
    if facts.is_empty() {
        return;
    }
    for &load in relevant {
        if core.op_of(load) == Op::Load && core.op(core.type_of(load)) == Op::PointerType {
            for &fact in &facts {
                offer_for_pointer_load(core, load, fact, found);
            }
        }
    }
}

fn candidate(core: &Core, owner: NodeId, weight: u32, axiom: Axiom) -> Candidate {
    Candidate { cost: core.generation_of(owner) + weight, owner, instance: Instance::Axiom(axiom) }
}

/// What is in the block of an array is in that of some element, and the other way round.
fn offer_for_array(core: &Core, InBlock { node, element, any }: InBlock, found: &mut Vec<Candidate>) {
    let View::Cast(pointer) = core.view(any) else { return };
    if core.points_to(pointer, Op::ArrayType) {
        found.push(candidate(core, node, cost::ARRAY_BLOCK, axiom::block_array_e(element, pointer)));
    }
    if let View::Element { array, index } = core.view(pointer) {
        found.push(candidate(core, node, cost::ARRAY_BLOCK, axiom::block_array_i(element, array, index)));
    }
}

/// What is outside the block of an array is outside that of each element. So `modifies a;` allows a write to `a[i]`.
fn offer_outside_array(core: &Core, membership: NodeId, found: &mut Vec<Candidate>) {
    let [unit, set] = core.sides(membership);
    for block in core.relevant_members(set).filter(|&member| core.op_of(member) == Op::Block) {
        for array in core.typed_pointers(core.inner(block)) {
            for element in core.up_to_congruence(core.parents_with_first(Op::Element, array)) {
                let [array, index] = core.sides(element).map(|side| core.term(side));
                found.push(candidate(core, membership, 0, axiom::block_array_i(core.term(unit), array, index)));
            }
        }
    }
}

/// Of two blocks that share a unit, one holds the other. Those of two fields, or of two elements, share none.
fn offer_for_overlap(core: &Core, first: InBlock, second: InBlock, found: &mut Vec<Candidate>) {
    let x = first.element;
    found.push(candidate(core, first.node, cost::NESTED_BLOCKS, axiom::mem_blk(first.any, second.any, x)));
    let (View::Cast(one), View::Cast(other)) = (core.view(first.any), core.view(second.any)) else { return };
    let disjoint = match (core.view(one), core.view(other)) {
        (View::Field { record: p, name: f }, View::Field { record: q, name: g })
            if core.ty(p) == core.ty(q) && f != g =>
        {
            axiom::record_2(x, p, f, g)
        }
        (View::Element { array: p, index: i }, View::Element { array: q, index: j }) if core.ty(p) == core.ty(q) => {
            axiom::arr_2(x, p, i, j)
        }
        _ => return,
    };
    found.push(candidate(core, first.node, 0, disjoint));
}

/// What a true `PtrInit` or `Unique` says of a load of a pointer from the same memory.
fn offer_for_pointer_load(core: &mut Core, load: NodeId, fact: NodeId, found: &mut Vec<Candidate>) {
    let View::Load { memory: read, address: loaded } = core.view_of(load) else { return };
    match core.view_of(fact) {
        // A variable is in no object of the heap.
        View::PtrInit { memory, object } if memory == read && core.op(loaded) != Op::Address => {
            found.push(candidate(core, load, cost::POINTER_LOAD, axiom::ptr_init_e(memory, loaded, object)));
        }
        View::Unique { memory, address } if memory == read => {
            // UNIQUE-E needs a unit that both targets hold. If there is any, the witness of their intersection is one.
            let owned = block_of_target(core, memory, address);
            let other = block_of_target(core, memory, loaded);
            let shared = core.node(Op::Inter, &[owned, other]);
            let empty = core.node(Op::Empty, &[core.ty(shared)]);
            let unit = core.node(Op::Witness, &[shared, empty]);
            for axiom in [axiom::unique_e(unit, memory, address, loaded), axiom::subset_i_1(shared, empty)] {
                found.push(candidate(core, load, cost::POINTER_LOAD, axiom));
            }
        }
        _ => {}
    }
}

/// `Block(*address)`.
fn block_of_target(core: &mut Core, memory: Term, address: Term) -> Term {
    let target = core.node(Op::Load, &[memory, address]);
    let any = core.cast(target);
    core.node(Op::Block, &[any])
}
