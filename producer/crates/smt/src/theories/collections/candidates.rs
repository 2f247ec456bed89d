//! The axioms of collections that wait for a round, because they can go on for ever or are seldom needed.

use scopecert_base::meter;
use scopecert_kernel::internals::Op;
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::linear::Linear;
use scopecert_logic::view::View;

use crate::config::{charge, cost};
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::shapes::Shapes;
use crate::theories::constructors::{constructors_of, is_constructor};

pub fn offer(core: &Core, relevant: &[NodeId], found: &mut Vec<Candidate>) {
    let with_op = |op: Op| relevant.iter().copied().filter(move |&node| core.op_of(node) == op);
    let concats = core.up_to_congruence(with_op(Op::Concat));
    // Only a procedure's lists are split, which gives one sequence many forms.
    let crowding = if core.is_deep { concats.len() / cost::CONCATS_PER_GENERATION } else { 0 };
    for concat in concats {
        offer_to_normalise(core, concat, crowding as u32, found);
    }
    let cards = core.up_to_congruence(with_op(Op::Card));
    for &smaller in &cards {
        for &larger in &cards {
            offer_to_compare_sizes(core, smaller, larger, found);
        }
    }
    // An index is of little use where nothing else speaks of one.
    let is_slice = |call: NodeId| core.context.functions[core.callee(core.term(call))].is_slice;
    let has_slice = with_op(Op::Call).any(is_slice);
    let index_cost = if has_slice || with_op(Op::Index).next().is_some() { 0 } else { cost::FIRST_INDEX };
    let difference_cost =
        index_cost + if has_slice { cost::INDEX_OF_DIFFERENCE_IN_SLICE } else { cost::INDEX_OF_DIFFERENCE };
    for &node in relevant {
        offer_for_sequence(core, node, index_cost, difference_cost, found);
    }
}

/// Offers to name each element of a part as one of the whole: `t[i]` is `(s ^ t)[i + len(s)]`. A quantifier over the
/// indices of the whole then matches it.
pub fn offer_indices(core: &mut Core, relevant: &[NodeId], found: &mut Vec<Candidate>) {
    for read in core.up_to_congruence(relevant.iter().copied().filter(|&node| core.op_of(node) == Op::Index)) {
        let [part, index] = core.sides(read);
        for whole in
            core.up_to_congruence(core.relevant_parents(part).filter(|&parent| core.op_of(parent) == Op::Concat))
        {
            let [first, _] = core.sides(whole);
            let mut position = core.term(index);
            if !core.are_equal(first, part) {
                let length = core.node(Op::Len, &[core.term(first)]);
                let sum = core.node(Op::Add, &[position, length]);
                position = Linear::of(core.terms(), sum).term(core.terms_mut());
            }
            let instance = Instance::Term(core.node(Op::Index, &[core.term(whole), position]));
            push_candidate(
                found,
                Candidate { cost: core.generation_of(read) + cost::INDEX_IN_WHOLE, owner: read, instance },
            );
        }
    }
}

fn push(found: &mut Vec<Candidate>, cost: u32, owner: NodeId, axiom: Axiom) {
    push_candidate(found, Candidate { cost, owner, instance: Instance::Axiom(axiom) });
}

fn push_candidate(found: &mut Vec<Candidate>, candidate: Candidate) {
    meter::spend(charge::PER_COLLECTION_CANDIDATE);
    found.push(candidate);
}

/// Offers to drop an empty side of a concatenation, or else to nest it to the right, which costs `crowding` more.
fn offer_to_normalise(core: &Core, concat: NodeId, crowding: u32, found: &mut Vec<Candidate>) {
    let is_empty = |node: NodeId| core.class_has(node, Op::Empty);
    let [left, right] = core.sides(concat);
    let ty = core.type_of(concat);
    if is_empty(left) {
        // The axiom does not mention `left`, so each concatenation that ends in `right` calls for the same one.
        let instance = Instance::AxiomFor(axiom::concat_empty_1(ty, core.term(right)), concat);
        return push_candidate(found, Candidate { cost: 0, owner: concat, instance });
    }
    if is_empty(right) {
        return push(found, 0, concat, axiom::concat_empty_2(core.term(left), ty));
    }
    for inner in constructors_of(core, left) {
        let View::Concat(s, t) = core.view_of(inner) else { continue };
        let parts = core.sides(inner);
        if parts.into_iter().any(is_empty) {
            continue;
        }
        // Joining parts that are all there already makes finitely many terms, unless the sequence is its own part.
        let is_cyclic = parts.into_iter().any(|part| core.are_equal(part, left));
        let generation = core.generation_of(concat).max(core.generation_of(inner));
        let cost = if is_cyclic { generation + cost::CYCLIC_CONCAT } else { generation };
        push(found, cost + crowding, concat, axiom::concat_assoc(s, t, core.term(right)));
    }
}

/// For two `card` terms, offers that the first is less if its set is a proper subset of the other's.
fn offer_to_compare_sizes(core: &Core, smaller: NodeId, larger: NodeId, found: &mut Vec<Candidate>) {
    let subset = core.inner(smaller);
    let superset = core.inner(larger);
    if smaller == larger || core.type_of(subset) != core.type_of(superset) {
        return;
    }
    let is_known_subset = core.parents_with_first(Op::Subset, subset).any(|inclusion| {
        let [_, other] = core.sides(inclusion);
        core.is_true(inclusion) && core.are_equal(other, superset)
    });
    let is_stated = |card: NodeId| core.generation_of(card) == 0 && !is_constructor(core.op_of(core.inner(card)));
    let is_likely = is_known_subset || (is_stated(smaller) && is_stated(larger));
    let weight = if is_likely { cost::CARD_SUBSET } else { cost::CARD_SUBSET_GUESSED };
    let generation = core.class_generation(subset).max(core.class_generation(superset));
    push(found, generation + weight, smaller, axiom::card_subset(core.term(subset), core.term(superset)));
}

/// Offers the axioms that look inside a sequence which has no constructor to go by. One that names the index of an
/// element costs `index_cost` more, and one that names an index at which two sequences differ costs `difference_cost`.
fn offer_for_sequence(core: &Core, node: NodeId, index_cost: u32, difference_cost: u32, found: &mut Vec<Candidate>) {
    let generation = core.generation_of(node);
    match core.view_of(node) {
        View::In { element, set } if core.is_true(node) => {
            if let View::Elems(sequence) = core.view(set) {
                push(found, generation + cost::INDEX_OF_ELEMENT + index_cost, node, axiom::elems_e(sequence, element));
            }
        }
        View::Same(s, t)
            if core.value(node) == Some(false) && core.type_op(s) == Op::SeqType && core.op(t) != Op::Empty =>
        {
            push(found, generation + difference_cost, node, axiom::seq_ext(s, t));
        }
        View::Head(sequence) | View::Tail(sequence) => {
            if let View::Concat(first, rest) = core.view(sequence)
                && core.op(first) != Op::Unit
            {
                push(found, generation + cost::HEAD_TAIL, node, axiom::head_tail(first));
                // If `first` is `[x]`, then `[x] ^ rest` is congruent to the sequence, and so is not read by itself.
                let of_cons = if core.op_of(node) == Op::Head { axiom::head_cons } else { axiom::tail_cons };
                for constructor in constructors_of(core, core.inner(core.inner(node))) {
                    if let View::Unit(x) = core.view_of(constructor) {
                        push(found, generation, node, of_cons(x, rest));
                    }
                }
            }
        }
        View::Index { sequence, index } if core.op(sequence) != Op::Concat => {
            let elements_are_relevant = core.parents_with_first(Op::Elems, core.inner(node)).next().is_some();
            if elements_are_relevant {
                push(found, generation + cost::ELEMENT_AT_INDEX, node, axiom::elems_i(sequence, index));
            }
        }
        _ => {}
    }
}
