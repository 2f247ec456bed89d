//! The layout of memory: addresses, roots and blocks.
//!
//! Addresses are freely generated: each is a variable or a heap object, its *root*, followed by fields and indices. Two
//! addresses are equal only if they are built alike from equal parts. The *block* of an address is the set of the units
//! of memory at it and inside it.

mod candidates;
mod fresh;

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

pub use self::candidates::offer;
pub use self::fresh::isolate_fresh_objects;
use crate::core::{Core, Prefer, Topic};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;
use crate::shapes::Shapes;

/// States that two terms differ, if they are pointers that do so by their forms.
pub fn know_if_apart(core: &mut Core, a: Term, b: Term) {
    if let Some(apart) = core.context.proof.apart(a, b) {
        core.know(apart);
    }
}

/// Requires what follows when these constructors, no two of them congruent, are the same pointer.
pub fn compare_addresses(core: &mut Core, constructors: &[NodeId]) {
    let Some((&first, others)) = constructors.split_first() else { return };
    let with_first = others.iter().map(|&other| [first, other]);
    // Comparing with the first says nothing of two others, if it is `nil` or undefined.
    let neighbours = others.windows(2).map(|pair| [pair[0], pair[1]]);
    for pair in with_first.chain(neighbours) {
        let [a, b] = pair.map(|node| core.term(node));
        core.require_for_pair(Topic::EqualAddresses, pair, |core| consequences_of_equality(core, a, b));
    }
}

fn consequences_of_equality(core: &mut Core, a: Term, b: Term) -> Vec<Thm> {
    if let Some(apart) = core.context.proof.apart(a, b) {
        return vec![apart];
    }
    let axioms: &[Axiom] = match (core.view(a), core.view(b)) {
        (View::Field { record: p, name }, View::Field { record: q, .. }) => &[axiom::field_injective(p, name, q)],
        (View::Element { array: p, index: i }, View::Element { array: q, index: j }) if p == q => {
            &[axiom::element_index(p, i, q, j)]
        }
        (View::Element { array: p, index: i }, View::Element { array: q, index: j }) => {
            &[axiom::element_index(p, i, q, j), axiom::element_base(p, i, q, j)]
        }
        (View::Cast(p), View::Cast(q)) if core.ty(p) == core.ty(q) => &[axiom::cast_injective(p, q)],
        (View::Cast(p), View::Cast(q)) => &[axiom::cast_distinct(p, q), axiom::cast_distinct(q, p)],
        (View::Cast(p), View::Nil { .. }) | (View::Nil { .. }, View::Cast(p)) => &[axiom::cast_nil(core.ty(p))],
        _ => &[],
    };
    axioms.iter().map(|&axiom| core.context.proof.axiom(axiom)).collect()
}

pub fn expand_term(core: &mut Core, node: NodeId) {
    let when = When::relevant(node);
    match core.view_of(node) {
        View::Cast(pointer) if core.op(pointer) == Op::Nil => {
            core.demand_axioms(when, &[axiom::cast_nil(core.ty(pointer))]);
        }
        View::Root(any) => expand_root(core, when, any),
        View::InHeap(any) => expand_in_heap(core, when, any),
        View::Block(any) => expand_block(core, when, any),
        _ => {}
    }
}

fn expand_root(core: &mut Core, when: When, any: Term) {
    if let View::Nil { ty } = core.view(any) {
        return core.demand_axioms(when, &[axiom::root_nil(ty)]);
    }
    core.demand_axioms(when, &[axiom::root_not_nil(any)]);
    let View::Cast(pointer) = core.view(any) else { return };
    let axioms: &[Axiom] = match core.view(pointer) {
        View::Address => &[axiom::pvar_1(pointer)],
        View::Field { record, name } => &[axiom::root_field(record, name), axiom::root_no_field(any, record, name)],
        View::Element { array, index } => {
            &[axiom::root_element(array, index), axiom::root_no_element(any, array, index)]
        }
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

fn expand_in_heap(core: &mut Core, when: When, any: Term) {
    match core.view(any) {
        View::Nil { ty } => core.demand_axioms(when, &[axiom::heap_nil(ty)]),
        View::Cast(pointer) => match core.view(pointer) {
            View::Address => core.demand_axioms(when, &[axiom::heap_variable(pointer)]),
            // A part is in the heap if the whole is, since they have the same root.
            View::Field { record: whole, .. } | View::Element { array: whole, .. } => {
                let whole = core.cast(whole);
                core.demand_axioms(when, &[axiom::heap_root(any), axiom::heap_root(whole)]);
            }
            _ => {}
        },
        _ => {}
    }
}

fn expand_block(core: &mut Core, when: When, any: Term) {
    match core.view(any) {
        View::Nil { ty } => core.demand_axioms(when, &[axiom::block_nil(ty)]),
        View::Cast(pointer) if core.points_to(pointer, Op::RecordType) => {
            let union_of_fields = core.context.proof.rule(Rule::RecordBlock, &[pointer]);
            core.demand(when, union_of_fields, Prefer::LastConclusion);
        }
        // The block of an array is not spelt out: see `candidates`.
        View::Cast(pointer) if core.points_to(pointer, Op::ArrayType) => {}
        View::Cast(pointer) => core.demand_axioms(when, &[axiom::block_unit(pointer)]),
        _ => {}
    }
}

pub fn expand_literal(core: &mut Core, lit: Lit) {
    if !lit.value() {
        return;
    }
    let when = When::assigned(lit);
    match core.view_of(lit.atom()) {
        View::In { element, set } => {
            if let View::Block(any) = core.view(set) {
                core.demand_axioms(when, &[axiom::block_root(element, any)]);
                core.know_axiom(axiom::block_no_nil(Term::ANY_POINTER, any));
            }
        }
        View::Untouched { memory, object } => {
            let axioms = [
                axiom::untouched_nil(memory, Term::ANY_POINTER),
                axiom::untouched_root(object, memory),
                axiom::untouched_heap(memory, object),
                axiom::untouched_init(memory, object),
            ];
            core.demand_axioms(when, &axioms);
        }
        _ => {}
    }
}
