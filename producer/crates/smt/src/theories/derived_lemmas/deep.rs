//! The derived lemmas that only a deep search is offered. Few goals need them, and they bring in many terms.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{BackLink, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::traversal::Traversal;

use super::Offers;
use super::queries::{elements_of, record_generation};
use crate::config::cost;
use crate::core::Core;
use crate::literal::NodeId;
use crate::theories::collections::memberships;

impl Offers<'_> {
    /// For a traversal, or a function that has one: how its nodes relate to those of the other traversals.
    pub(super) fn about_other_traversals(&mut self, core: &Core, traversal: &Traversal) {
        let function = &core.context.functions[self.function];
        let is_traversal = traversal.function == self.function;
        let properties = [
            (Property::PlainNodesDefined, function.plain_nodes.is_some()),
            (Property::HasPlainNodes, function.plain_nodes.is_some() && is_traversal),
            (Property::IsPartOfTree, function.whole_tree.is_some()),
        ];
        for (property, applies) in properties {
            if applies {
                self.offer_cheaply(core, self.call, property, &[]);
            }
        }
    }

    /// For a function that is not a traversal: what its value says of single records. `traversals` are the calls of its
    /// traversal at the same arguments.
    pub(super) fn about_single_records(
        &mut self,
        core: &mut Core,
        traversal: &Traversal,
        traversals: &[NodeId],
        all_calls: &[NodeId],
    ) {
        self.about_some_record(core, traversal, all_calls);
        if core.type_of(self.call) == traversal.node_type && core.has_equals(self.call) {
            let cost = core.generation_of(self.call) + cost::DERIVED_AT_NODE;
            self.offer_in(core, self.memory, self.call, cost, Property::StopsAtItsResult, &[]);
        }
        if core.is_true(self.call) {
            self.about_order(core, traversal, all_calls);
            self.about_back_links(core, traversal, traversals);
            self.about_last_record(core, traversal);
        }
    }

    /// For a true predicate: that it puts its first record in order with each record or key that is said to come later.
    fn about_order(&mut self, core: &Core, traversal: &Traversal, all_calls: &[NodeId]) {
        let start = core.arguments_of_call(self.call)[traversal.arguments[0]];
        for &other in all_calls.iter().filter(|&&other| !core.is_scope_call(core.term(other))) {
            let collection = core.callee(core.term(other));
            let visited = core.context.functions[collection].traversal.as_ref();
            if visited.is_none_or(|visited| visited.function != traversal.function)
                || !core.are_equal(core.arguments_of_call(other)[0], start)
            {
                continue;
            }
            let member_type = if collection == traversal.function { traversal.node_type } else { Term::INT };
            for membership in elements_of(core, other) {
                let member = core.inner(membership);
                if core.type_of(member) == member_type && !core.are_equal(member, start) {
                    let cost = record_generation(core, member) + cost::DERIVED_AT_NODE;
                    self.offer_in(
                        core,
                        self.memory,
                        membership,
                        cost,
                        Property::Bounds { collection },
                        &[core.term(member)],
                    );
                }
            }
        }
    }

    /// For a false predicate: the record at which it fails. For a set of keys: the record that holds each key, if a
    /// true predicate of the same structure may say something of that.
    fn about_some_record(&mut self, core: &Core, traversal: &Traversal, all_calls: &[NodeId]) {
        let is_plain_test = |function: usize| {
            let callees = &core.context.functions[function].callees;
            callees.iter().all(|&callee| callee == function || !core.context.functions[callee].recursive)
        };
        let start = core.arguments_of_call(self.call)[traversal.arguments[0]];
        if core.type_of(self.call) == Term::BOOL {
            // One that has an argument besides the structure is a bound on all its nodes.
            let has_bound = self.arguments.len() > traversal.arguments.len();
            if core.value(self.call) == Some(false) && has_bound && is_plain_test(self.function) {
                let cost = core.class_generation(start) + cost::DERIVED_WITH_NEW_NODE;
                self.offer_in(core, self.memory, self.call, cost, Property::FailsAtANode, &[]);
            }
            return;
        }
        let tests_it = |&other: &NodeId| {
            let function = core.callee(core.term(other));
            core.is_true(other)
                && is_plain_test(function)
                && core.context.functions[function].traversal.as_ref().is_some_and(|its| {
                    its.function == traversal.function
                        && core.are_equal(core.arguments_of_call(other)[its.arguments[0]], start)
                })
        };
        if !all_calls.iter().any(tests_it) {
            return;
        }
        for membership in elements_of(core, self.call) {
            let key = core.inner(membership);
            if core.type_of(key) == Term::INT && !core.class_has(key, Op::Load) {
                let cost = core.class_generation(key).max(core.class_generation(start)) + cost::DERIVED_WITH_NEW_NODE;
                self.offer_in(core, self.memory, membership, cost, Property::ComesFromANode, &[core.term(key)]);
            }
        }
    }

    /// For a true predicate that reads a back link: where that link leads, at each record at which it is read.
    fn about_back_links(&mut self, core: &mut Core, traversal: &Traversal, traversals: &[NodeId]) {
        let [step] = traversal.shape.steps[..] else { return };
        let forward = core.context.functions.places_read_by(core.terms(), &[step]);
        let mut places = core.context.functions[self.function].reads.clone();
        places.retain(|place| {
            let is_link = place.target(core.terms()) == traversal.node_type;
            is_link && place.is_field_of(core.terms(), traversal.node_type) && !forward.contains(place)
        });
        let arguments = core.arguments_of_call(self.call);
        let held = traversals.iter().flat_map(|&set| memberships(core, set)).map(|membership| core.inner(membership));
        let held: Vec<NodeId> = held.filter(|&record| core.type_of(record) == traversal.node_type).collect();
        for place in places {
            let is_read_at = |record: NodeId| {
                core.parents_with_first(Op::Field, record)
                    .any(|field| PlaceKind::of_address(core.terms(), core.term(field)) == place)
            };
            let mut wanted = Vec::new();
            for &record in &held {
                wanted.push((record, BackLink::Next));
                wanted.extend(is_read_at(record).then_some((record, BackLink::Node)));
            }
            let ends = traversal.arguments[1..].iter().map(|&position| arguments[position]);
            wanted.extend(ends.filter(|&end| is_read_at(end)).map(|end| (end, BackLink::End)));
            for (record, of) in wanted {
                let cost = record_generation(core, record) + cost::DERIVED_AT_NODE;
                self.offer_in(
                    core,
                    self.memory,
                    self.call,
                    cost,
                    Property::PointsBack { place, of },
                    &[core.term(record)],
                );
            }
        }
    }

    /// For a true predicate: that a record which it passes all the way down is the last one.
    fn about_last_record(&mut self, core: &Core, traversal: &Traversal) {
        let moving = &core.context.functions[self.function].moving;
        for position in 0..self.arguments.len() {
            let stays = !moving.contains(&position) && !traversal.arguments.contains(&position);
            if stays && core.ty(self.arguments[position]) == traversal.node_type {
                let cost = core.generation_of(self.call) + cost::DERIVED_AT_NODE;
                self.offer_in(core, self.memory, self.call, cost, Property::EndsWith(position), &[]);
            }
        }
    }
}
