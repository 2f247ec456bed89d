//! What follows from the allocation that a pointer lies in, and from its place in its row.
//!
//! Each of these axioms speaks of two pointers, so it is required only where the finished assignment relates them.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::core::Core;
use crate::literal::NodeId;
use crate::shapes::Shapes;
use crate::theories::rows::row_of;

/// Whether a read is of a memory variable. Any other is moved to one, and only that one needs the axioms.
pub(super) fn is_settled(core: &Core, read: NodeId) -> bool {
    core.memory_read_by(core.term(read)).is_some_and(|memory| !matches!(core.op(memory), Op::Store | Op::If))
}

pub fn place_in_allocations(core: &mut Core, relevant: &[NodeId]) {
    let with_op =
        |core: &Core, op: Op| core.up_to_congruence(relevant.iter().copied().filter(|&node| core.op_of(node) == op));
    let bases = with_op(core, Op::Base);
    for &base in &bases {
        compare_with_root(core, base);
        compare_with_start(core, base);
        share_base_in_row(core, base, &bases);
    }
    let mut questions = with_op(core, Op::Valid);
    questions.retain(|&node| is_settled(core, node) && core.type_of(core.sides(node)[1]) == Term::ANY_POINTER);
    let extents = with_op(core, Op::Extent);
    for &question in &questions {
        decide_by_extent(core, question, &questions, &extents);
        if core.is_true(question) {
            ask_about_start(core, question);
        } else {
            ask_about_row(core, question);
        }
    }
}

/// Where a pointer into an allocation is valid, so is its start. A pointer in a row gets its `base` here, which the
/// others of its row then share.
fn ask_about_start(core: &mut Core, question: NodeId) {
    let [memory, subject] = core.sides(question);
    let base = core.parents_with_first(Op::Base, subject).next();
    match base {
        Some(base) if core.has_equals(base) && !core.are_equal(base, subject) && !core.class_has(base, Op::Nil) => {
            core.require_axiom_for_pair([question, base], axiom::valid_base(core.term(subject), core.term(memory)));
        }
        None if in_row(core, subject).is_some() => {
            core.inherit_generation(&[question]);
            let base = core.node(Op::Base, &[core.term(subject)]);
            core.attach_relevant(base);
        }
        _ => {}
    }
}

/// Where the start of an allocation is not valid, as before it was made, no place of its row is. So a place that the
/// search has put in that row is asked about too, which shows that a new row is none of the old ones.
fn ask_about_row(core: &mut Core, question: NodeId) {
    let [memory, subject] = core.sides(question);
    let is_start = core.parents_with_first(Op::Base, subject).any(|base| core.are_equal(base, subject));
    let Some((start, row)) = in_row(core, subject).filter(|_| is_start) else { return };
    let rows = core.relevant_members(row).filter(|&member| core.op_of(member) == Op::Row);
    let is_from_elsewhere =
        |&place: &NodeId| core.op_of(place) == Op::Shift && !core.are_equal(core.inner(place), start);
    let places: Vec<NodeId> = rows.map(|member| core.inner(member)).filter(is_from_elsewhere).collect();
    for place in places {
        core.inherit_generation(&[place]);
        let untyped = core.cast(core.term(place));
        let is_valid = core.node(Op::Valid, &[core.term(memory), untyped]);
        core.attach_relevant(is_valid);
    }
}

/// Relates `base(u)` to the roots that the search speaks of, as it does of a unit in a block.
fn compare_with_root(core: &mut Core, base: NodeId) {
    let subject = core.inner(base);
    // These axioms bring in `root(base(u))` and `base(root(u))`, which must not call for them again.
    if matches!(core.op_of(subject), Op::Root | Op::Base) {
        return;
    }
    if core.parents_with_first(Op::Root, base).next().is_some() {
        core.require_axiom_for_pair([base, base], axiom::base_is_root(core.term(subject)));
    }
    if core.parents_with_first(Op::Root, subject).next().is_some() {
        core.require_axiom_for_pair([base, base], axiom::base_of_root(core.term(subject)));
    }
}

/// For `base(q)` that is equal to a pointer `p`: that `p` is an object, that it has room for what `q` points to, and
/// that it starts the row of `q` if the two have one type.
fn compare_with_start(core: &mut Core, base: NodeId) {
    let subject = core.inner(base);
    let starts: Vec<NodeId> = core.typed_pointers(base).collect();
    let Some(&start) = starts.first().filter(|_| !core.class_has(base, Op::Nil)) else { return };
    if starts.iter().any(|&start| core.relevant_members(start).any(|member| core.is_address(core.term(member)))) {
        core.require_axiom_for_pair([base, base], axiom::base_is_root(core.term(subject)));
        core.require_axiom_for_pair([base, base], axiom::base_heap(core.term(subject)));
    }
    let Some(inside) = core.typed_pointers(subject).next() else { return };
    let [q, p] = [inside, start].map(|pointer| core.term(pointer));
    let [Some(inner), Some(outer)] = [q, p].map(|pointer| core.target_type(pointer)) else { return };
    if inner == outer {
        if !core.are_equal(inside, start) || row_of(core, start).is_some() {
            core.require_axiom_for_pair([inside, start], axiom::base_row_e(q, p));
            core.require_axiom_for_pair([inside, inside], axiom::row_offset(q));
            core.require_axiom_for_pair([inside, inside], axiom::row_row(q));
        }
    } else if core.terms_mut().holds(outer, inner) == Ok(false) {
        core.require_axiom_for_pair([inside, start], axiom::base_type(q, p));
    }
}

/// The typed pointer that `subject` is the cast of, with its row, if that is relevant.
fn in_row(core: &Core, subject: NodeId) -> Option<(NodeId, NodeId)> {
    core.typed_pointers(subject).find_map(|pointer| Some((pointer, row_of(core, pointer)?)))
}

/// Pointers in one row have one base, if one of them is that base.
fn share_base_in_row(core: &mut Core, base: NodeId, bases: &[NodeId]) {
    let Some((q, row)) = in_row(core, core.inner(base)) else { return };
    for &other in bases {
        let Some((p, _)) = in_row(core, core.inner(other)).filter(|&(_, other_row)| other_row == row) else { continue };
        if core.are_equal(base, other) {
            continue;
        }
        if core.are_equal(other, core.inner(other)) {
            return core.require_axiom_for_pair([p, q], axiom::base_row_i(core.term(p), core.term(q)));
        }
    }
}

/// A pointer is valid just if its offset is below the extent of its row. That is of use where the extent is known, as
/// it is after `alloc`, and where a pointer of the row is valid while its start is not taken to be.
fn decide_by_extent(core: &mut Core, question: NodeId, questions: &[NodeId], extents: &[NodeId]) {
    let [memory, subject] = core.sides(question);
    let Some((pointer, row)) = in_row(core, subject) else { return };
    let in_same_row =
        |node: NodeId, of: NodeId| core.are_equal(core.inner(node), memory) && row_of(core, of) == Some(row);
    let has_extent = extents.iter().any(|&extent| in_same_row(extent, core.sides(extent)[1]));
    let is_contradicted = questions.iter().any(|&other| {
        let is_in_row = in_row(core, core.sides(other)[1]).is_some_and(|(of, _)| in_same_row(other, of));
        is_in_row && core.value(other).is_some() && core.value(other) != core.value(question)
    });
    if has_extent || is_contradicted {
        core.require_axiom_for_pair([memory, pointer], axiom::valid_row(core.term(memory), core.term(pointer)));
    }
    if core.is_true(question) {
        bound_extent(core, memory, row);
    }
    name_as_element(core, pointer, row);
}

/// The row of a variable or a field has one valid place, and that of an array no more than its length.
fn bound_extent(core: &mut Core, memory: NodeId, row: NodeId) {
    let Some(first) = core.relevant_members(row).find(|&member| core.is_address(core.term(member))) else { return };
    let m = core.term(memory);
    let axiom = match core.view_of(first) {
        View::Field { record, name } => axiom::extent_field(m, record, name),
        View::Element { array, .. } => {
            let length = core.terms()[core.target_type(array).expect("an array has a typed pointer")].payload();
            axiom::extent_array(m, array, core.number(length as i64))
        }
        _ => axiom::extent_variable(m, core.term(first)),
    };
    core.require_axiom_for_pair([memory, first], axiom);
}

/// A pointer in the row of an array is the element at its offset, if there is one. So `&a[0] + i` is valid with `a`.
fn name_as_element(core: &mut Core, pointer: NodeId, row: NodeId) {
    let first = core.relevant_members(row).find(|&member| core.op_of(member) == Op::Element);
    if let Some(first) = first
        && !core.class_has(pointer, Op::Element)
    {
        let offset = core.node(Op::Offset, &[core.term(pointer)]);
        let element = core.with_operand(core.term(first), 1, offset);
        core.require_axiom_for_pair([first, pointer], axiom::row_ext(element, core.term(pointer)));
    }
}
