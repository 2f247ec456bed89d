//! The derived lemmas about a traversal, and about the records that it is said to hold.

use std::iter::once;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::Property;
use scopecert_logic::traversal::Traversal;
use scopecert_logic::view::View;

use super::Offers;
use super::queries::{as_pointer, cheap_cost, elements_of, record_generation, starts_at, with_casts};
use crate::config::cost;
use crate::core::Core;
use crate::literal::NodeId;
use crate::shapes::Shapes;
use crate::theories::calls::Calls;
use crate::theories::collections::memberships;

impl Offers<'_> {
    /// For a function that has another as its traversal: that the traversal is defined where the function is, and that
    /// a collection of records holds only those of the traversal.
    pub(super) fn about_value(&mut self, core: &Core, traversal: &Traversal, traversals: &[NodeId]) {
        if traversals.iter().any(|&other| !core.is_defined(other)) && !core.is_undefined(self.call) {
            self.offer_cheaply(core, self.call, Property::TraversalDefined, &[]);
        }
        for membership in elements_of(core, self.call) {
            let [element, _] = core.sides(membership);
            if let Some(record) = as_pointer(core, element, traversal.node_type) {
                self.offer_cheaply(core, membership, Property::HoldsOnly, &[record]);
            }
            let start_type = core.ty(self.arguments[traversal.arguments[0]]);
            if core.is_deep
                && start_type != traversal.node_type
                && core.op(core.type_of(self.call)) == Op::SetType
                && let Some(link) = as_pointer(core, element, start_type)
            {
                let cost = record_generation(core, element) + cost::DERIVED_AT_NODE;
                self.offer_in(core, self.memory, membership, cost, Property::HoldsLaterLinks, &[link]);
                // In a procedure, a link that is read or written must be valid, as the record that holds it is.
                if core.context.relates_memories() && !core.is_address(link) {
                    self.offer_in(core, self.memory, membership, cost, Property::HoldsFields, &[link]);
                }
            }
        }
    }

    /// For such a function: what its value says of each record that its traversal is said to hold.
    pub(super) fn about_each_record(
        &mut self,
        core: &mut Core,
        traversal: &Traversal,
        traversals: &[NodeId],
        calls: &Calls,
    ) {
        let is_formula = core.type_of(self.call) == Term::BOOL;
        if is_formula && !core.is_true(self.call) {
            return;
        }
        let is_promising = is_formula || calls.is_in_goal(self.function);
        let weight = if is_promising { cost::DERIVED_AT_NODE } else { cost::DERIVED_OFF_GOAL };
        let moving = &core.context.functions[self.function].moving;
        let moving_integers = moving.iter().filter(|&&position| core.ty(self.arguments[position]) == Term::INT).count();
        let passes_bounds = core.is_deep && is_formula && moving_integers > 0 && moving_integers + 1 == moving.len();
        for &other in traversals {
            // The lemmas speak of the traversal in the memory of the call.
            let in_same_memory = core.in_memory(core.term(other), self.memory);
            if core.context.resolved_term(in_same_memory) != core.term(other) {
                continue;
            }
            for membership in memberships(core, other) {
                let [element, _] = core.sides(membership);
                let Some(record) = as_pointer(core, element, traversal.node_type) else { continue };
                if starts_at(core, other, element) {
                    continue;
                }
                let cost = record_generation(core, element) + weight;
                for property in [Property::Holds, Property::Hereditary] {
                    self.offer_in(core, self.memory, membership, cost, property, &[record]);
                }
                if passes_bounds {
                    self.offer_in(core, self.memory, membership, cost, Property::BoundsEachNode, &[record]);
                }
            }
        }
    }

    /// For a traversal: that it goes on from each of its records, and that none of them is a fresh object.
    pub(super) fn about_records_of_traversal(&mut self, core: &Core, traversal: &Traversal) {
        let is_stated = core.is_stated_memory(core.memory_of_call(self.call));
        for membership in memberships(core, self.call) {
            let [element, _] = core.sides(membership);
            let Some(record) = as_pointer(core, element, traversal.node_type) else { continue };
            if is_stated && !starts_at(core, self.call, element) {
                let cost = record_generation(core, element) + cost::DERIVED_AT_NODE;
                self.offer_in(core, self.memory, membership, cost, Property::Closed, &[record]);
            }
            for (memory, object) in self.allocations_of(core, element) {
                let cost = cheap_cost(core, membership);
                self.offer_in(core, memory, membership, cost, Property::Fresh, &[object, record]);
            }
        }
    }

    /// The memory and the object of each true `untouched` about `pointer`, in the same run of writes as the call.
    pub(super) fn allocations_of(&self, core: &Core, pointer: NodeId) -> Vec<(Term, Term)> {
        let facts = with_casts(core, pointer).flat_map(|any| core.parents_with_second(Op::Untouched, any));
        let allocation = |fact: NodeId| match core.view_of(fact) {
            View::Untouched { memory, object } if core.origin(memory) == core.origin(self.memory) => {
                Some((memory, object))
            }
            _ => None,
        };
        facts.filter(|&fact| core.is_true(fact)).filter_map(allocation).collect()
    }

    /// For a traversal: that it does not come back to its start. Only a start that another call of the same traversal
    /// is said to hold can close a cycle.
    pub(super) fn about_cycle(&mut self, core: &Core, traversal: &Traversal, all_calls: &[NodeId]) {
        let start = core.arguments_of_call(self.call)[traversal.arguments[0]];
        // The argument is the first record, or a pointer to the variable that holds it.
        let firsts = once(start).chain(core.parents_with_second(Op::Load, start));
        let firsts: Vec<NodeId> = firsts.flat_map(|first| with_casts(core, first)).collect();
        let is_another_traversal = |set: NodeId| {
            let is_call_of_it =
                |&other: &NodeId| core.are_equal(other, set) && core.callee(core.term(other)) == self.function;
            !core.are_equal(set, self.call) && all_calls.iter().any(is_call_of_it)
        };
        let mut memberships = firsts.into_iter().flat_map(|first| core.parents_with_first(Op::In, first));
        let is_held = memberships.any(|membership| {
            let [_, set] = core.sides(membership);
            core.is_true(membership) && is_another_traversal(set)
        });
        if is_held && core.is_stated_memory(core.memory_of_call(self.call)) {
            let cost = core.class_generation(start) + cost::DERIVED_AT_NODE;
            self.offer_in(core, self.memory, self.call, cost, Property::Acyclic, &[]);
        }
    }
}
