//! The instances of derived lemmas that the relevant calls ask for.
//!
//! Many of these lemmas speak of a function's *traversal*: the function that gives the set of the records that it
//! visits. To keep them apart from the nodes of the e-graph, this file calls the elements of that set *records*. An
//! instance about one record is offered only if the search already holds that the record is in some such set.

use std::iter::once;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{BackLink, DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::traversal::Traversal;
use scopecert_logic::view::View;

use super::calls::Calls;
use super::collections::memberships;
use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::shapes::Shapes;

/// Offers the derived lemmas about `call`, which is one of the relevant recursive calls `all_calls`.
pub fn offer(core: &mut Core, call: NodeId, all_calls: &[NodeId], calls: &Calls, found: &mut Vec<Candidate>) {
    let term = core.term(call);
    let mut offers = Offers {
        call,
        function: core.callee(term),
        memory: core.term(core.memory_of_call(call)),
        arguments: core.arguments(term),
        found,
    };
    if core.is_scope_call(term) {
        return offers.about_scope(core);
    }
    // A call that resolves to an earlier one leaves the lemmas to that one.
    if core.context.resolve(term).is_some() {
        return;
    }
    if core.ty(term) == Term::INT {
        offers.offer_cheaply(core, call, Property::NotNegative, &[]);
    }
    if !core.is_defined(call) {
        offers.offer_cheaply(core, call, Property::Defined, &[]);
        if core.is_pure_call(term) {
            // It is of use only if the function is not defined everywhere, so it waits for that lemma.
            let cost = cheap_cost(core, call) + cost::DERIVED_ON_NATURALS;
            offers.offer_in(core, offers.memory, call, cost, Property::DefinedOnNaturals, &[]);
        }
    }
    if core.context.functions[offers.function].is_slice {
        return offers.about_slice(core);
    }
    let Some(traversal) = &core.context.functions[offers.function].traversal else { return };
    if core.splits_lists && core.context.functions[offers.function].plain_nodes.is_some() {
        offers.offer_cheaply(core, call, Property::PlainNodesDefined, &[]);
        if traversal.function == offers.function {
            offers.offer_cheaply(core, call, Property::HasPlainNodes, &[]);
        }
    }
    if traversal.function == offers.function {
        offers.about_records_of_traversal(core, traversal);
        offers.about_cycle(core, traversal, all_calls);
        if core.splits_lists && core.context.functions[offers.function].whole_tree.is_some() {
            offers.offer_cheaply(core, call, Property::IsPartOfTree, &[]);
        }
    } else {
        let traversals = traversal_calls(core, call, traversal, all_calls);
        offers.about_value(core, traversal, &traversals);
        offers.about_each_record(core, traversal, &traversals, calls);
        if core.splits_lists {
            offers.about_some_record(core, traversal, all_calls);
        }
        if core.splits_lists && core.ty(term) == traversal.node_type && core.has_equals(call) {
            let cost = core.generation_of(call) + cost::DERIVED_AT_NODE;
            offers.offer_in(core, offers.memory, call, cost, Property::StopsAtItsResult, &[]);
        }
        if core.splits_lists && core.is_true(call) {
            offers.about_order(core, traversal, all_calls);
            offers.about_back_links(core, traversal, &traversals);
            offers.about_last_record(core, traversal);
        }
    }
}

/// One call, and where the instances about it go.
struct Offers<'a> {
    call: NodeId,
    function: usize,
    memory: Term,
    arguments: Vec<Term>,
    found: &'a mut Vec<Candidate>,
}

impl Offers<'_> {
    /// Offers a lemma, if this proof may use it, at the call's arguments and then the values `more`.
    fn offer_in(&mut self, core: &Core, memory: Term, owner: NodeId, cost: u32, property: Property, more: &[Term]) {
        let lemma = DerivedLemma { function: self.function, property };
        if core.context.derived_lemmas().may_use(lemma) {
            let values = [&self.arguments[..], more].concat();
            self.found.push(Candidate { cost, owner, instance: Instance::Derived { lemma, memory, values } });
        }
    }

    /// Offers a lemma in the call's memory that brings in no call at a new record.
    fn offer_cheaply(&mut self, core: &Core, owner: NodeId, property: Property, more: &[Term]) {
        self.offer_in(core, self.memory, owner, cheap_cost(core, owner), property, more);
    }

    /// For a call of a scope function: that it is defined, and what each address that it is said to hold can be.
    fn about_scope(&mut self, core: &Core) {
        if !core.is_defined(self.call) {
            self.offer_cheaply(core, self.call, Property::ScopeDefined, &[]);
        }
        for membership in memberships(core, self.call) {
            let [element, _] = core.sides(membership);
            let Some(address) = typed_address(core, element) else { continue };
            let (place, picks) = PlaceKind::of(core.terms(), address);
            let may_read = core.context.functions[self.function].may_read(place, core.terms());
            if !may_read {
                self.offer_cheaply(core, membership, Property::Avoids(place), &picks);
                continue;
            }
            let traversal = core.context.functions[self.function].traversal.as_ref();
            if core.splits_lists && traversal.is_some_and(|own| core.target_type(address) == Some(own.node_type)) {
                let link = core.terms().inside(Op::Cast, core.term(element)).unwrap_or(address);
                if !core.is_address(link) {
                    self.offer_cheaply(core, membership, Property::ReadsLaterLinks, &[link]);
                }
            }
            for spares_ends in [false, true] {
                self.offer_cheaply(core, membership, Property::Within { place, spares_ends }, &picks);
            }
            if let (PlaceKind::Field(_), &[record]) = (place, &picks[..])
                && let Some(node) = core.find(record)
            {
                for (memory, object) in self.allocations_of(core, node) {
                    let cost = cheap_cost(core, membership);
                    self.offer_in(core, memory, membership, cost, Property::AvoidsFresh(place), &[record, object]);
                }
            }
        }
    }

    /// For `p[lo..hi]`: its length, and its element at each index that is asked for. If more is known of the sequence,
    /// that also bears on each `p[i]` that is read.
    fn about_slice(&mut self, core: &mut Core) {
        self.offer_in(core, self.memory, self.call, 0, Property::SliceLength, &[]);
        let low = self.arguments[1];
        for read in core.up_to_congruence(core.parents_with_first(Op::Index, self.call)) {
            let [_, index] = core.sides(read).map(|side| core.term(side));
            // The lemma itself reads the slice at `i - lo`, and that needs no further instance.
            let position = match core.view(index) {
                View::Subtract(position, subtracted) if subtracted == low => position,
                _ if core.view(low) == View::Number(0) => index,
                _ => core.node(Op::Add, &[low, index]),
            };
            self.offer_in(core, self.memory, read, core.generation_of(read), Property::SliceElement, &[position]);
        }

        let has_elements = core.parents_with_first(Op::Elems, self.call).next().is_some();
        let is_other_way =
            |member: NodeId| member != self.call && matches!(core.op_of(member), Op::Call | Op::Concat | Op::Variable);
        let is_part =
            core.relevant_parents(self.call).any(|parent| core.op_of(parent) == Op::Concat && core.has_equals(parent));
        if !has_elements && !is_part && !core.relevant_members(self.call).any(is_other_way) {
            return;
        }
        let pointer = core.arguments_of_call(self.call)[0];
        let mut seen = FxHashSet::default();
        let mut addresses = core.up_to_congruence(core.parents_with_first(Op::Shift, pointer));
        // The slice of an array starts at `&a[0]`, and the code reads `a[i]`.
        if let View::Element { index, .. } = core.view_of(pointer)
            && core.view(index) == View::Number(0)
        {
            addresses.extend(core.up_to_congruence(core.parents_with_first(Op::Element, core.inner(pointer))));
        }
        for address in addresses {
            let is_read = |load: NodeId| core.term(core.inner(load)) == self.memory;
            if core.parents_with_second(Op::Load, address).any(is_read) && seen.insert(core.root(address)) {
                let [_, position] = core.sides(address);
                let cost = core.class_generation(address) + cost::ELEMENT_OF_SLICE;
                self.offer_in(core, self.memory, address, cost, Property::SliceElement, &[core.term(position)]);
            }
        }
    }

    /// For a function that has another as its traversal: that the traversal is defined where the function is, and that
    /// a collection of records holds only those of the traversal.
    fn about_value(&mut self, core: &Core, traversal: &Traversal, traversals: &[NodeId]) {
        if traversals.iter().any(|&other| !core.is_defined(other)) && !core.is_undefined(self.call) {
            self.offer_cheaply(core, self.call, Property::TraversalDefined, &[]);
        }
        for membership in elements_of(core, self.call) {
            let [element, _] = core.sides(membership);
            if let Some(record) = as_pointer(core, element, traversal.node_type) {
                self.offer_cheaply(core, membership, Property::HoldsOnly, &[record]);
            }
            let start_type = core.ty(self.arguments[traversal.arguments[0]]);
            if core.splits_lists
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
    fn about_each_record(&mut self, core: &mut Core, traversal: &Traversal, traversals: &[NodeId], calls: &Calls) {
        let is_formula = core.type_of(self.call) == Term::BOOL;
        if is_formula && !core.is_true(self.call) {
            return;
        }
        let is_promising = is_formula || calls.is_in_goal(self.function);
        let weight = if is_promising { cost::DERIVED_AT_NODE } else { cost::DERIVED_OFF_GOAL };
        let moving = &core.context.functions[self.function].moving;
        let moving_integers = moving.iter().filter(|&&position| core.ty(self.arguments[position]) == Term::INT).count();
        let passes_bounds =
            core.splits_lists && is_formula && moving_integers > 0 && moving_integers + 1 == moving.len();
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

    /// For a traversal: that it goes on from each of its records, and that none of them is a fresh object.
    fn about_records_of_traversal(&mut self, core: &Core, traversal: &Traversal) {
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
    fn allocations_of(&self, core: &Core, pointer: NodeId) -> Vec<(Term, Term)> {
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
    fn about_cycle(&mut self, core: &Core, traversal: &Traversal, all_calls: &[NodeId]) {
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

/// The generation of a record, or more if the search takes it for a witness that some frame fails.
fn record_generation(core: &Core, record: NodeId) -> u32 {
    let is_witness = |member: NodeId| match core.view_of(member) {
        View::Choice { body, .. } => {
            let keeps_a_place = matches!(core.view(body), View::Implies(_, kept) if core.op(kept) == Op::Same);
            core.context.relates_memories() && (keeps_a_place || core.op(body) == Op::Not)
        }
        _ => false,
    };
    let penalty = if core.relevant_members(record).any(is_witness) { cost::DERIVED_AT_WITNESS } else { 0 };
    core.class_generation(record) + penalty
}

/// One true `x in s` for each element that a set or a sequence is known to hold. The class of a formula or of a number
/// can be large, and is not looked at.
fn elements_of(core: &Core, call: NodeId) -> Vec<NodeId> {
    match core.op(core.type_of(call)) {
        Op::SetType => memberships(core, call),
        Op::SeqType => core.parents_with_first(Op::Elems, call).flat_map(|set| memberships(core, set)).collect(),
        _ => Vec::new(),
    }
}

fn cheap_cost(core: &Core, owner: NodeId) -> u32 {
    core.generation_of(owner).min(cost::DERIVED_AT_MOST)
}

/// Those of `all_calls` that are the traversal of `call`, at equal arguments and in any memory.
fn traversal_calls(core: &Core, call: NodeId, traversal: &Traversal, all_calls: &[NodeId]) -> Vec<NodeId> {
    let Some(of_itself) = &core.context.functions[traversal.function].traversal else { return Vec::new() };
    let roots_at = |call: NodeId, positions: &[usize]| -> Vec<NodeId> {
        let arguments = core.arguments_of_call(call);
        positions.iter().map(|&position| core.root(arguments[position])).collect()
    };
    let start = roots_at(call, &traversal.arguments);
    let is_its_traversal = |&other: &NodeId| {
        let term = core.term(other);
        core.callee(term) == traversal.function
            && !core.is_scope_call(term)
            && roots_at(other, &of_itself.arguments) == start
    };
    all_calls.iter().copied().filter(is_its_traversal).collect()
}

/// A pointer, and the relevant casts of it to `Ptr`.
fn with_casts(core: &Core, pointer: NodeId) -> impl Iterator<Item = NodeId> {
    once(pointer).chain(core.parents_with_first(Op::Cast, pointer))
}

/// Whether `element` is where a call of a traversal starts. Of that record the unfolding says all, with no lemma.
fn starts_at(core: &Core, traversal: NodeId, element: NodeId) -> bool {
    let start = core.arguments_of_call(traversal)[0];
    with_casts(core, start).any(|first| core.are_equal(first, element))
}

/// A pointer of the type `ty` that is `node`, or whose cast is equal to `node`.
fn as_pointer(core: &Core, node: NodeId, ty: Term) -> Option<Term> {
    let uncast = core.relevant_members(node).filter_map(|member| core.terms().inside(Op::Cast, core.term(member)));
    once(core.term(node)).chain(uncast).find(|&term| core.ty(term) == ty)
}

/// A typed pointer whose cast is equal to the `Ptr` `node`. If it can, it has the form of an address.
fn typed_address(core: &Core, node: NodeId) -> Option<Term> {
    let mut pointers = core.typed_pointers(node);
    let mut equal_terms =
        pointers.clone().flat_map(|pointer| core.relevant_members(pointer)).map(|equal| core.term(equal));
    let address = equal_terms.find(|&term| core.is_address(term));
    address.or_else(|| pointers.next().map(|pointer| core.term(pointer)))
}
