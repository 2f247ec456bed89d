//! Carries what a collection is known to hold to the other terms that depend on it.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::core::Core;
use crate::literal::NodeId;
use crate::theories::constructors::{constructors_of, is_constructor};

/// One true `x in s` for each element that the class of `set` is known to hold.
pub fn memberships(core: &Core, set: NodeId) -> Vec<NodeId> {
    core.up_to_congruence(core.parents_with_second(Op::In, set).filter(|&membership| core.is_true(membership)))
}

/// Whether `parent` says something of every member of `set`: that it is in a superset, or within a bound.
fn speaks_of_all_members(core: &Core, parent: NodeId, set: NodeId) -> bool {
    match core.op_of(parent) {
        Op::Subset => core.is_true(parent) && core.are_equal(core.inner(parent), set),
        Op::Min | Op::Max => true,
        _ => false,
    }
}

/// Requires that the members of a set be in its supersets, and between its least and its greatest.
pub fn pass_members_on(core: &mut Core, set: NodeId) {
    let parents = core.relevant_parents(set).filter(|&parent| speaks_of_all_members(core, parent, set));
    let parents = core.up_to_congruence(parents);
    if parents.is_empty() {
        return;
    }
    for membership in memberships(core, set) {
        let [element, _] = core.sides(membership);
        let x = core.term(element);
        for &parent in &parents {
            let axiom = match core.view_of(parent) {
                View::Subset(s, t) => axiom::subset_e(s, t, x),
                View::Min(s) => axiom::min_least(s, x),
                View::Max(s) => axiom::max_greatest(x, s),
                _ => unreachable!("no other parent speaks of all members"),
            };
            core.require_axiom_for_pair([parent, element], axiom);
        }
    }
}

/// Carries what is in a part up to the whole, wherever the whole is constrained.
pub fn lift_members(core: &mut Core, relevant: &[NodeId]) {
    let is_built_from_parts = |&node: &NodeId| {
        use Op::*;
        matches!(core.op_of(node), Singleton | Union | Inter | Minus | Dom | Elems | Maplet | Override | Span)
    };
    let mut constrained = FxHashMap::default();
    for whole in core.up_to_congruence(relevant.iter().copied().filter(is_built_from_parts)) {
        if !core.is_undefined(whole) && is_constrained(core, whole, &mut constrained) {
            lift_into(core, whole);
        }
    }
}

/// Whether it matters what a collection holds, beyond what has been asked of it. It does if the collection is built in
/// two ways, if something is said of all its members, or if it is a part of one for which it matters.
fn is_constrained(core: &Core, collection: NodeId, known: &mut FxHashMap<NodeId, bool>) -> bool {
    let class = core.root(collection);
    if let Some(&answer) = known.get(&class) {
        return answer;
    }
    // A collection may be a part of itself.
    known.insert(class, false);
    let answer = constructors_of(core, class).len() > 1
        || core.relevant_parents(class).any(|parent| {
            speaks_of_all_members(core, parent, class)
                || (matches!(core.op_of(parent), Op::Valid | Op::Freeable) && core.is_true(parent))
                || (is_constructor(core.op_of(parent)) && is_constrained(core, parent, known))
        });
    known.insert(class, answer);
    answer
}

fn lift_into(core: &mut Core, whole: NodeId) {
    let first = core.inner(whole);
    let [_, second] = core.sides(whole);
    match core.view_of(whole) {
        View::Singleton(x) => core.require_axiom_for_pair([whole, whole], axiom::in_singleton_i(x, x)),
        View::Union(s, t) => {
            lift_from(core, whole, first, |x| axiom::in_union_i_1(x, s, t));
            lift_from(core, whole, second, |x| axiom::in_union_i_2(x, s, t));
        }
        View::Inter(s, t) => {
            ask_about_shared_start(core, first, second);
            lift_from(core, whole, first, |x| axiom::in_inter_i(x, s, t));
        }
        View::Minus(s, t) => lift_from(core, whole, first, |x| axiom::in_minus_i(x, s, t)),
        View::Dom(map) => lift_from(core, whole, first, |key| axiom::in_dom_i(map, key)),
        View::Elems(sequence) => lift_from(core, whole, first, |index| axiom::elems_i(sequence, index)),
        // Nothing makes a pointer a known member of a span, so each pointer that is at hand in its row is asked about.
        View::Span { .. } => {
            let rows = core.parents_with_first(Op::Row, first).flat_map(|row| core.relevant_members(row));
            let rows = core.up_to_congruence(rows.filter(|&row| core.op_of(row) == Op::Row));
            for pointer in Vec::from_iter(rows.into_iter().map(|row| core.inner(row))) {
                let View::Span { pointer: start, count } = core.view_of(whole) else { continue };
                if !core.class_has(pointer, Op::Row) || core.are_equal(pointer, first) {
                    core.require_axiom_for_pair([whole, pointer], axiom::in_span(core.term(pointer), start, count));
                }
            }
        }
        View::Maplet { .. } => look_up(core, whole, first),
        View::Override(..) => {
            for part in [first, second] {
                for key in known_keys(core, part) {
                    look_up(core, whole, key);
                }
            }
        }
        _ => {}
    }
}

/// Asks whether a span holds its own start, if `other` is a span from the same pointer. Nothing else need speak of that
/// pointer's row, and yet two spans that share nothing cannot start at one place unless one is empty.
fn ask_about_shared_start(core: &mut Core, span: NodeId, other: NodeId) {
    if let View::Span { pointer, count } = core.view_of(span)
        && core.op_of(other) == Op::Span
        && core.are_equal(core.inner(span), core.inner(other))
    {
        core.require_axiom_for_pair([span, core.inner(span)], axiom::in_span(pointer, pointer, count));
    }
}

/// Requires, for each key of `part`, the axiom that carries it to `whole`.
fn lift_from(core: &mut Core, whole: NodeId, part: NodeId, axiom_at: impl Fn(Term) -> Axiom) {
    for key in known_keys(core, part) {
        core.require_axiom_for_pair([whole, key], axiom_at(core.term(key)));
    }
}

/// The elements that a set is known to hold, or the keys or indices at which a map or a sequence is known to be
/// defined.
fn known_keys(core: &Core, collection: NodeId) -> Vec<NodeId> {
    let reader = match core.op(core.type_of(collection)) {
        Op::SetType => {
            return memberships(core, collection).into_iter().map(|membership| core.inner(membership)).collect();
        }
        Op::MapType => Op::Lookup,
        _ => Op::Index,
    };
    let reads = core.parents_with_first(reader, collection).filter(|&read| core.is_defined(read));
    let key_of = |read: NodeId| {
        let [_, key] = core.sides(read);
        key
    };
    core.up_to_congruence(reads).into_iter().map(key_of).collect()
}

/// Makes `map[key]` relevant.
fn look_up(core: &mut Core, map: NodeId, key: NodeId) {
    core.inherit_generation(&[key]);
    let lookup = core.node(Op::Lookup, &[core.term(map), core.term(key)]);
    core.attach_relevant(lookup);
}
