//! Rows and pointer arithmetic. A pointer is known by its row and its offset: `p + i` has the row of `p`, and an offset
//! that is `i` more. So all that is hard about pointers in one row is left to the simplex.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::shapes::Shapes;

pub fn expand_term(core: &mut Core, node: NodeId) {
    let axioms: &[Axiom] = match core.view_of(node) {
        View::Shift { pointer, distance } => {
            name_as_element(core, node, pointer, distance);
            &[axiom::shift_row(pointer, distance), axiom::shift_offset(pointer, distance)]
        }
        View::Distance(p, q) => &[axiom::distance(p, q, Term::INT)],
        View::Row(pointer) => match core.view(pointer) {
            View::Nil { ty } => &[axiom::row_nil(ty)],
            View::Address => &[axiom::row_variable(pointer), axiom::row_offset(pointer)],
            View::Field { record, name } => &[axiom::row_field(record, name), axiom::row_offset(pointer)],
            View::Element { array, index } => &[axiom::row_element(array, index), axiom::element_offset(array, index)],
            _ => {
                // Only a pointer that is `nil` has `nil` for its row.
                let nil = core.nil_like(pointer);
                let nil_row = core.node(Op::Row, &[nil]);
                core.demand_term(When::relevant(node), nil_row);
                return core.know_axiom(axiom::row_not_nil(pointer));
            }
        },
        _ => return,
    };
    core.demand_axioms(When::relevant(node), axioms);
}

/// Demands that `&a[0] + i` be `&a[i]`. A slice of an array reads the first, and the code the second.
fn name_as_element(core: &mut Core, shift: NodeId, pointer: Term, distance: Term) {
    if let View::Element { array, index } = core.view(pointer)
        && core.view(index) == View::Number(0)
    {
        let element = core.node(Op::Element, &[array, distance]);
        let row = core.node(Op::Row, &[element]);
        core.demand_term(When::relevant(shift), row);
        core.demand_axioms(When::relevant(shift), &[axiom::row_ext(core.term(shift), element)]);
    }
}

/// The node of a pointer's row, if one is relevant.
pub fn row_of(core: &Core, pointer: NodeId) -> Option<NodeId> {
    core.parents_with_first(Op::Row, pointer).next().map(|row| core.root(row))
}

/// Whether `pointer` is known to lie in `row`. The row of `&a[k]` is `&a[0]`, even if nothing has asked for it.
fn lies_in(core: &Core, pointer: NodeId, row: NodeId) -> bool {
    let arrays = |class: NodeId| {
        let elements = core.relevant_members(class).filter(|&member| core.op_of(member) == Op::Element);
        elements.map(|element| core.root(core.inner(element)))
    };
    row_of(core, pointer) == Some(row) || arrays(pointer).any(|array| arrays(row).any(|other| other == array))
}

/// A pointer `p` of which a quantifier speaks as `p + i`.
pub struct Anchor {
    /// The quantifier holds when this does.
    guard: Lit,
    pointer: NodeId,
}

/// Notes the anchors of a quantifier.
pub fn note_anchors(core: &mut Core, quantifier: Lit, anchors: &mut Vec<Anchor>) {
    let formula = core.term(quantifier.atom());
    if core.terms().version_of(&[formula]) == 1 {
        return;
    }
    for term in
        core.subterms_within(formula, |part| !core.is_closed(part) || part == formula || core.op(part) == Op::Forall)
    {
        if let View::Shift { pointer, distance } = core.view(term)
            && core.is_closed(pointer)
            && !core.is_closed(distance)
        {
            let row = core.node(Op::Row, &[pointer]);
            core.demand_term(When::assigned(quantifier), row);
            anchors.push(Anchor { guard: quantifier, pointer: core.attach(pointer) });
        }
    }
}

/// Offers to write each address that is read as a shift of each anchor in its row. The pattern `a[i]` then matches
/// `(a + 1)[k]` and `*a`, and the pattern `(a + 1)[i]` matches `a[k]`.
pub fn offer(core: &mut Core, anchors: &[Anchor], relevant: &[NodeId], found: &mut Vec<Candidate>) {
    let holds =
        |anchor: &&Anchor| core.is_relevant(anchor.guard.atom()) && core.sat().holds(anchor.guard) == Some(true);
    let mut pointers: Vec<NodeId> = anchors.iter().filter(holds).map(|anchor| anchor.pointer).collect();
    pointers.sort_by_key(|&pointer| (core.root(pointer), pointer));
    pointers.dedup_by_key(|pointer| core.root(*pointer));
    if pointers.is_empty() {
        return;
    }
    let reads = relevant.iter().filter(|&&node| matches!(core.op_of(node), Op::Load | Op::Field));
    let mut addresses: Vec<NodeId> =
        reads.map(|&read| core.sides(read)[usize::from(core.op_of(read) == Op::Load)]).collect();
    addresses.sort_by_key(|&address| (core.root(address), address));
    addresses.dedup_by_key(|address| core.root(*address));
    for anchor in pointers {
        let row = row_of(core, anchor);
        for &address in &addresses {
            let is_its_shift =
                |member: NodeId| core.op_of(member) == Op::Shift && core.are_equal(core.inner(member), anchor);
            if !row.is_some_and(|row| lies_in(core, address, row)) || core.relevant_members(address).any(is_its_shift) {
                continue;
            }
            let [from, to] = [anchor, address].map(|pointer| core.term(pointer));
            let offsets = [to, from].map(|pointer| core.node(Op::Offset, &[pointer]));
            let distance = core.node(Op::Subtract, &offsets);
            let shifted = core.node(Op::Shift, &[from, distance]);
            let cost = core.class_generation(address) + cost::REANCHOR;
            found.push(Candidate { cost, owner: address, instance: Instance::Axiom(axiom::row_ext(shifted, to)) });
        }
    }
}
