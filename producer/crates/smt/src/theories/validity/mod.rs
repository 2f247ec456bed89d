//! `valid` and `freeable`, of pointers and of sets of them.
//!
//! A field or an element is valid just if its whole is, so every question comes down to one about an object. `memory`
//! and `links` move that back to earlier memories. Here it meets what is known of sets, and `allocations` has what
//! follows from an object's place in its row.

mod allocations;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use self::allocations::is_settled;
pub use self::allocations::place_in_allocations;
use super::collections::memberships;
use crate::core::{Core, Prefer};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;

pub fn expand_term(core: &mut Core, node: NodeId) {
    let when = When::relevant(node);
    let (subject, axiom) = match core.view_of(node) {
        View::Checked { memory, pointer } => {
            return core.demand_axioms(when, &[axiom::checked_i(memory, pointer), axiom::checked_e(memory, pointer)]);
        }
        View::Base(subject) => match core.view(subject) {
            View::Nil { ty } => (subject, Some(axiom::base_nil(ty))),
            View::Base(inner) => (subject, Some(axiom::base_base(inner))),
            View::Cast(pointer) if core.op(pointer) == Op::Address => (subject, Some(axiom::base_variable(pointer))),
            _ => (subject, None),
        },
        View::Valid { memory, subject } if is_settled(core, node) && core.ty(subject) == Term::ANY_POINTER => {
            core.know_axiom(axiom::valid_nil(memory, Term::ANY_POINTER));
            match core.view(subject) {
                View::Cast(pointer) if core.op(pointer) == Op::Address => {
                    (subject, Some(axiom::valid_variable(memory, pointer)))
                }
                _ => (subject, None),
            }
        }
        _ => return,
    };
    core.demand_axioms(when, axiom.as_slice());
    if let Some(thm) = same_for_the_whole(core, core.term(node), subject) {
        core.demand(when, thm, Prefer::LastConclusion);
    }
}

/// If `subject` is a field or an element, that `valid` or `base` of it is the same as of its whole, since both have one
/// root.
///
/// ```text
/// defined(&p->f) ⊢ valid(m, &p->f) ≡ valid(m, p)
/// ```
fn same_for_the_whole(core: &mut Core, term: Term, subject: Term) -> Option<Thm> {
    let part = core.terms().inside(Op::Cast, subject)?;
    let (whole, same_root) = match core.view(part) {
        View::Field { record, name } => (record, axiom::root_field(record, name)),
        View::Element { array, index } => (array, axiom::root_element(array, index)),
        _ => return None,
    };
    let whole = core.cast(whole);
    let position = core.op(term).shape().arity - 1;
    let roots = [subject, whole].map(|pointer| core.node(Op::Root, &[pointer]));
    let stages = [subject, roots[0], roots[1], whole].map(|pointer| core.with_operand(term, position, pointer));
    let [of_part, of_whole] = [subject, whole].map(|pointer| match core.view(term) {
        View::Valid { memory, .. } => axiom::valid_root(memory, pointer),
        _ => axiom::base_of_root(pointer),
    });
    let (defined, goal) = (core.def(part), core.same(term, stages[3]));
    let proof = &mut core.context.proof;
    let steps = [
        proof.axiom(same_root),
        proof.axiom(of_part),
        proof.axiom(of_whole),
        proof.symmetric(stages[1], stages[0]),
        proof.congruence(stages[1], stages[2]),
        proof.chain(&stages),
    ];
    Some(proof.derive(&[defined], goal, &steps))
}

pub fn expand_literal(core: &mut Core, lit: Lit) {
    let (View::Valid { memory, subject } | View::Freeable { memory, subject }) = core.view_of(lit.atom()) else {
        return;
    };
    if !is_settled(core, lit.atom()) {
        return;
    }
    let is_set = core.ty(subject) != Term::ANY_POINTER;
    let holds_casts = is_set && core.operand(core.ty(subject), 0) != Term::ANY_POINTER;
    let axioms: &[Axiom] = match (core.op_of(lit.atom()), is_set, lit.value()) {
        (Op::Freeable, false, true) => &[axiom::freeable_e_1(memory, subject), axiom::freeable_e_2(subject, memory)],
        (Op::Freeable, false, false) => &[axiom::freeable_i(subject, memory)],
        (Op::Freeable, true, false) => {
            let schema = if holds_casts { axiom::freeable_set_i_1 } else { axiom::freeable_set_i_2 };
            &[schema(memory, subject), axiom::unfit(memory, subject)]
        }
        (Op::Valid, true, false) => {
            let schema = if holds_casts { axiom::valid_set_i_1 } else { axiom::valid_set_i_2 };
            &[schema(memory, subject), axiom::freeable_e_1(memory, subject), axiom::unfit(memory, subject)]
        }
        _ => return,
    };
    core.demand_axioms(When::assigned(lit), axioms);
}

/// Requires what each true `valid(S)` and `freeable(S)` says of the pointers at hand: of its known members, of those
/// that are taken not to be valid in the same memory, and of those that are taken to lie inside another's allocation.
pub fn apply_sets(core: &mut Core, relevant: &[NodeId]) {
    let is_validity = |&node: &NodeId| matches!(core.op_of(node), Op::Valid | Op::Freeable) && is_settled(core, node);
    let (pointers, mut sets): (Vec<NodeId>, Vec<NodeId>) = relevant
        .iter()
        .copied()
        .filter(is_validity)
        .partition(|&node| core.type_of(core.sides(node)[1]) == Term::ANY_POINTER);
    sets.retain(|&set| core.is_true(set));
    let bases: Vec<NodeId> = relevant.iter().copied().filter(|&node| core.op_of(node) == Op::Base).collect();
    for fact in core.up_to_congruence(sets.into_iter()) {
        let [memory, set] = core.sides(fact);
        apply_at_end_of_span(core, fact);
        let member_type = core.operand(core.type_of(set), 0);
        let doubts = pointers.iter().filter(|&&node| core.are_equal(core.inner(node), memory) && !core.is_true(node));
        let mut subjects: Vec<NodeId> = doubts.map(|&node| core.sides(node)[1]).collect();
        let is_inside_another = |&&base: &&NodeId| {
            !core.are_equal(base, core.inner(base)) && (core.op_of(fact) == Op::Freeable || core.has_equals(base))
        };
        subjects.extend(bases.iter().filter(is_inside_another).map(|&base| core.inner(base)));
        let mut members: Vec<NodeId> =
            memberships(core, set).into_iter().map(|membership| core.inner(membership)).collect();
        for subject in subjects {
            let mut pointers = std::iter::once(subject).chain(core.typed_pointers(subject));
            members.extend(pointers.find(|&pointer| core.type_of(pointer) == member_type));
        }
        members.sort_by_key(|&member| (core.root(member), member));
        members.dedup_by_key(|member| core.root(*member));
        for member in members {
            let [m, s, p] = [memory, set, member].map(|node| core.term(node));
            let axiom = match (core.op_of(fact), member_type == Term::ANY_POINTER) {
                (Op::Valid, false) => axiom::valid_set_e_1(m, p, s),
                (Op::Valid, true) => axiom::valid_set_e_2(m, s, p),
                (_, false) => axiom::freeable_set_e_1(m, p, s),
                (_, true) => axiom::freeable_set_e_2(m, s, p),
            };
            core.require_axiom_for_pair([fact, member], axiom);
        }
    }
}

/// Requires that the last place of a valid span be valid, if its first is taken for a variable, a field or an element.
/// That shows that a row of two or more is no variable.
fn apply_at_end_of_span(core: &mut Core, fact: NodeId) {
    let View::Valid { memory, subject: span } = core.view_of(fact) else { return };
    if core.op(span) != Op::Span {
        return;
    }
    let [first, length] = core.sides(core.sides(fact)[1]);
    if core.relevant_members(first).any(|member| core.is_address(core.term(member))) {
        let one = core.number(1);
        let distance = core.node(Op::Subtract, &[core.term(length), one]);
        let last = core.node(Op::Shift, &[core.term(first), distance]);
        core.require_axiom_for_pair([fact, fact], axiom::valid_set_e_1(memory, last, span));
    }
}
