//! Sets, maps and sequences, reduced to instances of their axiom schemas.
//!
//! A question about a collection is pushed *down* to its parts as soon as it is relevant: `x in s union t` gives
//! `x in s` or `x in t`. That always ends, and is done here. What is known of a part is carried *up* only where the
//! whole needs it (`members`), and what can go on for ever waits for a round (`candidates`).

mod candidates;
mod members;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

pub use self::candidates::{offer, offer_indices};
pub use self::members::{lift_members, memberships, pass_members_on};
use crate::core::{Core, Prefer};
use crate::literal::{Lit, NodeId};
use crate::relevancy::When;

pub fn expand_literal(core: &mut Core, lit: Lit) {
    let when = When::assigned(lit);
    match core.view_of(lit.atom()) {
        View::In { element, set } => expand_membership(core, when, element, set),
        View::Subset(s, t) if !lit.value() => {
            core.demand_axioms(when, &[axiom::subset_i_1(s, t), axiom::subset_i_2(s, t)]);
        }
        _ => {}
    }
}

/// The eliminations of a true `x in set`, or the introductions of one that is not true.
fn expand_membership(core: &mut Core, when: When, x: Term, set: Term) {
    let axioms: &[Axiom] = match (core.view(set), when.guard.value()) {
        (View::Empty { ty }, true) => &[axiom::in_empty(x, ty)],
        (View::Singleton(y), true) => &[axiom::in_singleton_e(x, y)],
        (View::Singleton(y), false) => &[axiom::in_singleton_i(x, y)],
        (View::Union(s, t), true) => &[axiom::in_union_e(x, s, t)],
        (View::Union(s, t), false) => &[axiom::in_union_i_1(x, s, t), axiom::in_union_i_2(x, s, t)],
        (View::Inter(s, t), true) => &[axiom::in_inter_e_1(x, s, t), axiom::in_inter_e_2(x, s, t)],
        (View::Inter(s, t), false) => &[axiom::in_inter_i(x, s, t)],
        (View::Minus(s, t), true) => &[axiom::in_minus_e_1(x, s, t), axiom::in_minus_e_2(x, s, t)],
        (View::Minus(s, t), false) => &[axiom::in_minus_i(x, s, t)],
        (View::Span { pointer, count }, _) => &[axiom::in_span(x, pointer, count)],
        (View::Dom(map), true) => &[axiom::in_dom_e(x, map)],
        (View::Dom(map), false) => &[axiom::in_dom_i(map, x)],
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

/// Demands the axioms that say what a reader gives for the constructor that is its operand.
pub fn expand_term(core: &mut Core, node: NodeId) {
    let when = When::relevant(node);
    match core.view_of(node) {
        View::Card(set) => expand_card(core, when, set),
        View::Lookup { map, key } => expand_lookup(core, when, map, key),
        View::Len(sequence) => expand_len(core, when, sequence),
        View::Elems(sequence) => expand_elems(core, when, sequence),
        View::Index { sequence, index } => expand_index(core, when, sequence, index),
        View::Head(sequence) => expand_head_or_tail(core, when, sequence, axiom::head_cons),
        View::Tail(sequence) => expand_head_or_tail(core, when, sequence, axiom::tail_cons),
        _ => {}
    }
}

fn expand_card(core: &mut Core, when: When, set: Term) {
    let axioms: &[Axiom] = match core.view(set) {
        View::Empty { ty } => &[axiom::card_empty(ty)],
        View::Singleton(x) => &[axiom::card_singleton(x)],
        View::Span { pointer, count } => &[axiom::card_span(pointer, count)],
        View::Union(s, t) => &[axiom::card_positive(set), axiom::card_union(s, t)],
        View::Minus(s, t) => &[axiom::card_positive(set), axiom::card_minus(s, t)],
        _ => &[axiom::card_positive(set)],
    };
    core.demand_axioms(when, axioms);
}

fn expand_lookup(core: &mut Core, when: When, map: Term, x: Term) {
    match core.view(map) {
        View::Empty { ty } => core.demand_axioms(when, &[axiom::lookup_empty(ty, x)]),
        View::Maplet { key, value } => {
            core.demand_axiom(when, axiom::lookup_maplet_e(key, value, x), Prefer::Hypothesis);
            core.demand_axiom(when, axiom::lookup_maplet_i(key, value, x), Prefer::Hypothesis);
        }
        View::Override(s, t) => {
            core.demand_axioms(when, &[axiom::lookup_override_1(s, t, x), axiom::lookup_override_2(s, t, x)]);
            // Which of the two applies depends on whether this is defined.
            let in_overriding = core.node(Op::Lookup, &[t, x]);
            core.demand_term(when, in_overriding);
        }
        _ => {}
    }
}

fn expand_len(core: &mut Core, when: When, sequence: Term) {
    let axiom = match core.view(sequence) {
        View::Empty { ty } => axiom::len_empty(ty),
        View::Unit(x) => axiom::len_unit(x),
        View::Concat(s, t) => axiom::len_concat(s, t),
        _ => axiom::len_positive(sequence),
    };
    core.demand_axioms(when, &[axiom]);
}

fn expand_elems(core: &mut Core, when: When, sequence: Term) {
    let axiom = match core.view(sequence) {
        View::Empty { ty } => axiom::elems_empty(ty),
        View::Unit(x) => axiom::elems_unit(x),
        View::Concat(s, t) => axiom::elems_concat(s, t),
        _ => return,
    };
    core.demand_axioms(when, &[axiom]);
}

fn expand_index(core: &mut Core, when: When, sequence: Term, index: Term) {
    let axioms: &[Axiom] = match core.view(sequence) {
        View::Unit(x) => &[axiom::index_unit(x, index)],
        View::Concat(s, t) => &[axiom::index_concat_1(s, t, index), axiom::index_concat_2(s, t, index)],
        _ => return,
    };
    core.demand_axioms(when, axioms);
}

/// `of_cons` is the axiom that gives the head, or the tail, of `[x] ^ rest`.
fn expand_head_or_tail(core: &mut Core, when: When, sequence: Term, of_cons: fn(Term, Term) -> Axiom) {
    let axiom = match core.view(sequence) {
        View::Empty { .. } => return,
        // This puts `[x] ^ []` in its class, to which the reader is then applied.
        View::Unit(_) => axiom::concat_empty_2(sequence, core.ty(sequence)),
        View::Concat(first, rest) => match core.view(first) {
            View::Unit(x) => of_cons(x, rest),
            _ => return,
        },
        _ => axiom::head_tail(sequence),
    };
    core.demand_axioms(when, &[axiom]);
}

/// Makes the constructors of one sequence agree. If one is empty, their lengths become relevant. Otherwise the heads
/// and tails do, of those that start with a single element. Congruence does the rest.
pub fn compare_sequences(core: &mut Core, constructors: &[NodeId]) {
    if constructors.iter().any(|&constructor| core.op_of(constructor) == Op::Empty) {
        return compare_by(core, constructors, &[Op::Len]);
    }
    let starts_with_element = |&constructor: &NodeId| match core.view_of(constructor) {
        View::Unit(_) => true,
        View::Concat(first, _) => core.op(first) == Op::Unit,
        _ => false,
    };
    let comparable: Vec<NodeId> = constructors.iter().copied().filter(starts_with_element).collect();
    compare_by(core, &comparable, &[Op::Head, Op::Tail]);
}

fn compare_by(core: &mut Core, sequences: &[NodeId], readers: &[Op]) {
    if sequences.len() < 2 {
        return;
    }
    for &sequence in sequences {
        core.inherit_generation(&[sequence]);
        for &reader in readers {
            let read = core.node(reader, &[core.term(sequence)]);
            core.attach_relevant(read);
        }
    }
}
