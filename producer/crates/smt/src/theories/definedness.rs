//! Definedness: for each operator, what follows if a term is defined, and what would make it so.
//!
//! Invariant: `defined(t)` is relevant whenever `t` is, unless `t` is a connective or a formula that is always defined.

use scopecert_kernel::internals::{Definedness, Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::lpf::is_connective;
use crate::core::{Core, Prefer};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::shapes::Shapes;

pub fn know_if_always_defined(core: &mut Core, term: Term) {
    if core.is_always_defined(term) {
        let thm = core.context.proof.total(term);
        core.know(thm);
    }
}

/// Gives a node its `defined` atom, if it needs one.
pub fn track(core: &mut Core, node: NodeId) {
    let term = core.term(node);
    let needs_none = core.ty(term) == Term::BOOL && (is_connective(core.op(term)) || core.is_always_defined(term));
    if !needs_none {
        core.attach_definedness(node);
    }
}

/// Makes the definedness of a relevant node relevant.
pub fn make_relevant(core: &mut Core, node: NodeId) {
    let Some(defined) = core.definedness(node) else { return };
    core.relevancy_mut().make_relevant(defined);
    // For a formula, the axioms that make it defined are of use only once it is taken to be undefined.
    if core.type_of(node) != Term::BOOL {
        core.relevancy_mut().postpone_definedness(node);
    }
}

pub fn expand_literal(core: &mut Core, lit: Lit) {
    let when = When::assigned(lit);
    let formula = core.term(lit.atom());
    if lit.value() && core.definedness(lit.atom()).is_some() {
        core.demand_axioms(when, &[axiom::true_defined(formula)]);
    }
    match core.view(formula) {
        View::Defined(term) if core.is_always_defined(term) => {}
        View::Defined(term) if lit.value() => expand_defined(core, when, term),
        View::Defined(term) => expand_undefined(core, when, term),
        _ => {}
    }
}

/// What follows from `defined(term)`.
fn expand_defined(core: &mut Core, when: When, term: Term) {
    if core.ty(term) == Term::MEMORY {
        // The reads that reach a memory ask for this, so that a long history is not gone through.
        return;
    }
    if matches!(core.op(term).shape().definedness, Definedness::Total | Definedness::Strict) {
        demand_defined_operands(core, when, term);
    }
    let axioms: &[Axiom] = match core.view(term) {
        _ if is_connective(core.op(term)) => &[axiom::excluded_middle(term)],
        View::If { condition, then, otherwise } => {
            return core.demand_axiom(when, axiom::if_defined(condition, then, otherwise), Prefer::FirstConclusion);
        }
        View::Load { memory, address } if !core.is_address(address) => &[axiom::load_nil(memory, address)],
        View::Field { record, name } if !core.is_address(record) => &[axiom::field_of_nil(record, name)],
        View::Element { array, index } => {
            let length = array_length(core, array);
            &[axiom::element_of_nil(array, index), axiom::element_range(index, length, array)]
        }
        View::Divide(dividend, divisor) => &[
            axiom::quotient_zero(dividend, divisor),
            axiom::remainder(dividend, divisor),
            axiom::remainder_sign_1(dividend, divisor),
            axiom::remainder_sign_2(dividend, divisor),
            axiom::remainder_size_1(divisor, dividend),
            axiom::remainder_size_2(divisor, dividend),
        ],
        View::Shift { pointer, distance } => &[axiom::shift_of_nil(pointer, distance)],
        View::Span { pointer, count } => &[axiom::span_of_nil(pointer, count)],
        View::Min(set) => &[axiom::min_in(set)],
        View::Max(set) => &[axiom::max_in(set)],
        View::Head(sequence) => &[axiom::head_empty(sequence)],
        View::Tail(sequence) => &[axiom::tail_empty(sequence)],
        View::Index { sequence, index } => &[axiom::index_range(index, sequence)],
        View::Unique { memory, address } => &[axiom::unique_nil(memory, address)],
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

/// Demands STRICT for each operand of `term` that could be undefined.
fn demand_defined_operands(core: &mut Core, when: When, term: Term) {
    for position in 0..core.op(term).shape().arity {
        let operand = core.operand(term, position);
        if core.ty(operand) != Term::NONE && !core.is_always_defined(operand) && !is_defined_for_good(core, operand) {
            let thm = core.context.proof.strict(term, position);
            core.demand(when, thm, Prefer::LastConclusion);
        }
    }
}

/// Whether the term is known to be defined whatever the search decides.
fn is_defined_for_good(core: &Core, term: Term) -> bool {
    let defined = core.find(term).and_then(|node| core.definedness(node));
    defined.is_some_and(|defined| core.is_true(defined) && core.sat().level_of(defined) == 0)
}

/// What would make `term` defined.
fn expand_undefined(core: &mut Core, when: When, term: Term) {
    if core.ty(term) == Term::BOOL {
        core.demand_axioms(when, &[axiom::true_defined(term), axiom::false_defined(term)]);
    }
    if core.op(term).shape().definedness == Definedness::Total {
        let thm = core.context.proof.total(term);
        return core.demand(when, thm, Prefer::LastConclusion);
    }
    let axiom = match core.view(term) {
        View::Store { memory, address, value } => axiom::store_defined(memory, address, value),
        View::Load { memory, address } => axiom::mem_acc(address, memory),
        View::Field { record, name } => axiom::record_1(record, name),
        View::Element { array, index } => axiom::arr_1(array, index, array_length(core, array)),
        View::Divide(dividend, divisor) => axiom::quotient_defined(dividend, divisor),
        View::Index { sequence, index } => axiom::index_defined(index, sequence),
        View::Unique { memory, address } => axiom::unique_defined(memory, address),
        View::Shift { pointer, distance } => {
            return core
                .demand_axioms(when, &[axiom::shift_defined(pointer, distance), axiom::shift_zero(pointer, distance)]);
        }
        View::Span { pointer, count } => {
            return core.demand_axioms(when, &[axiom::span_defined(pointer, count), axiom::span_short(pointer, count)]);
        }
        View::Min(set) | View::Max(set) => {
            // If the set is not empty, it gets a member, and any member shows that these are defined.
            let empty = core.node(Op::Empty, &[core.ty(set)]);
            let is_empty = core.same(set, empty);
            let is_empty = core.attach(is_empty);
            return core.demand_split(when, Lit::new(is_empty, true));
        }
        _ => return,
    };
    core.demand_axioms(when, &[axiom]);
}

/// The length of the array that `pointer` points to, as a term.
fn array_length(core: &mut Core, pointer: Term) -> Term {
    let array_type = core.target_type(pointer).expect("an element is taken of a pointer to an array");
    core.number(core.terms()[array_type].payload() as i64)
}
