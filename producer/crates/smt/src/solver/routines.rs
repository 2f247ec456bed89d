//! The instances of routine lemmas that the active applications call for.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;

use super::rounds::{Candidate, Instance};
use super::{Id, Solver};

impl Solver<'_, '_> {
    fn offer_routine(
        &mut self,
        owner: Id,
        routine: DerivedLemma,
        memory: Term,
        values: Vec<Term>,
        found: &mut Vec<Candidate>,
    ) {
        if self.context.may_ask_for(routine) {
            let instance = Instance::DerivedLemma(routine, memory, values);
            found.push(Candidate { cost: self.nodes[owner].generation.min(1), owner, instance });
        }
    }

    /// What a scope can hold, for each address that it is said to hold.
    pub(super) fn scope_candidates(&mut self, scope: Id, found: &mut Vec<Candidate>) {
        let call = self.term(scope);
        let (function, memory, arguments) = (self.callee(call), self.operand(call, 1), self.arguments(call));
        if !self.is_defined(scope) {
            self.offer_routine(
                scope,
                DerivedLemma { function, property: Property::ScopeDefined },
                memory,
                arguments.clone(),
                found,
            );
        }
        for member in self.members(scope) {
            let element = self.nodes[member].operands[0];
            let casts: Vec<Id> = self.active_members(element).filter(|&id| self.nodes[id].op == Op::Cast).collect();
            let pointers = casts.iter().map(|&cast| self.nodes[cast].operands[0]);
            let built = pointers.clone().flat_map(|pointer| self.active_members(pointer));
            let Some(address) = built
                .map(|id| self.term(id))
                .find(|&term| self.is_address(term))
                .or(pointers.map(|id| self.term(id)).next())
            else {
                continue;
            };
            let (place, mut values) = PlaceKind::of(self.terms(), address);
            values.splice(0..0, arguments.iter().copied());
            let may_read = self.context.functions[function].may_read(place, self.terms());
            let fact = if may_read { Property::Within(place) } else { Property::Avoids(place) };
            self.offer_routine(member, DerivedLemma { function, property: fact }, memory, values, found);
        }
    }

    /// What is routine about the value of an application.
    pub(super) fn value_candidates(&mut self, id: Id, calls: &[Id], found: &mut Vec<Candidate>) {
        let call = self.term(id);
        let (function, memory, arguments) = (self.callee(call), self.operand(call, 1), self.arguments(call));
        let (functions, about) = (self.context.functions, |fact| DerivedLemma { function, property: fact });
        if self.context.resolve(call).is_some() {
            return;
        }
        if self.ty(call) == Term::INT {
            self.offer_routine(id, about(Property::NotNegative), memory, arguments.clone(), found);
        }
        if !self.is_defined(id) {
            self.offer_routine(id, about(Property::Defined), memory, arguments.clone(), found);
        }
        let Some(walk) = &functions[function].traversal else { return };
        let start = |call: Id, positions: &[usize]| {
            let arguments = self.argument_nodes(call);
            positions.iter().map(|&position| self.root(arguments[position])).collect::<Vec<_>>()
        };
        let own_start = start(id, &walk.arguments);
        let is_its_walk = |&&other: &&Id| {
            let term = self.term(other);
            self.callee(term) == walk.function
                && !self.is_scope_call(term)
                && functions[walk.function]
                    .traversal
                    .as_ref()
                    .is_some_and(|own| start(other, &own.arguments) == own_start)
        };
        let walks: Vec<Id> = calls.iter().filter(is_its_walk).copied().collect();
        if function == walk.function {
            return self.walk_candidates(id, calls, found);
        }
        if walks.iter().any(|&other| !self.is_defined(other)) && !self.is_undefined(id) {
            self.offer_routine(id, about(Property::Walks), memory, arguments.clone(), found);
        }
        let elements = std::iter::once(id).chain(self.active_users(id, Op::Elems, 0));
        for member in elements.flat_map(|set| self.members(set)).collect::<Vec<_>>() {
            if let Some(node) = self.as_pointer(self.nodes[member].operands[0], walk.node_type) {
                self.offer_routine(
                    member,
                    about(Property::HoldsOnly),
                    memory,
                    [&arguments[..], &[node]].concat(),
                    found,
                );
            }
        }
        let is_formula = self.ty(call) == Term::BOOL;
        if is_formula && !self.is_true(id) {
            return;
        }
        // These bring in new terms, which are seldom of use unless the goal speaks of the function.
        let weight = if is_formula || self.instances.wanted.contains(&function) { 1 } else { 2 };
        for other in walks {
            let here = self.with_operand(self.term(other), 1, memory);
            let here = self.context.resolve(here).map_or(here, |resolved| resolved.result);
            for member in if here == self.term(other) { self.members(other) } else { Vec::new() } {
                let element = self.nodes[member].operands[0];
                let Some(node) = self.as_pointer(element, walk.node_type).filter(|_| !self.starts_at(other, element))
                else {
                    continue;
                };
                for fact in [Property::Holds, Property::Hereditary]
                    .into_iter()
                    .filter(|&fact| self.context.may_ask_for(about(fact)))
                {
                    let instance = Instance::DerivedLemma(about(fact), memory, [&arguments[..], &[node]].concat());
                    found.push(Candidate { cost: self.age(element) + weight, owner: member, instance });
                }
            }
        }
    }

    /// Of its first node a walk's unfolding says all.
    fn starts_at(&self, walk: Id, element: Id) -> bool {
        let start = self.argument_nodes(walk)[0];
        std::iter::once(start)
            .chain(self.active_users(start, Op::Cast, 0))
            .any(|first| self.root(first) == self.root(element))
    }

    /// A term of the class of `id`, or of what it is a cast of, with the type `ty`.
    fn as_pointer(&self, id: Id, ty: Term) -> Option<Term> {
        let uncast = self.active_members(id).filter_map(|member| self.terms().inside(Op::Cast, self.term(member)));
        std::iter::once(self.term(id)).chain(uncast).find(|&term| self.ty(term) == ty)
    }

    /// What is routine about the nodes of a walk.
    fn walk_candidates(&mut self, id: Id, calls: &[Id], found: &mut Vec<Candidate>) {
        let call = self.term(id);
        let (function, memory, arguments) = (self.callee(call), self.operand(call, 1), self.arguments(call));
        let Some(walk) = &self.context.functions[function].traversal else { return };
        let about = |fact| DerivedLemma { function, property: fact };
        let is_anchored = self.instances.anchors.contains(&self.nodes[id].operands[1]);
        for member in self.members(id) {
            let element = self.nodes[member].operands[0];
            let Some(node) = self.as_pointer(element, walk.node_type) else { continue };
            let values = [&arguments[..], &[node]].concat();
            if is_anchored && !self.starts_at(id, element) && self.context.may_ask_for(about(Property::Member)) {
                let instance = Instance::DerivedLemma(about(Property::Member), memory, values);
                found.push(Candidate { cost: self.age(element) + 1, owner: member, instance });
            }
            let wrapped = std::iter::once(element).chain(self.active_users(element, Op::Cast, 0));
            for fact in wrapped.flat_map(|any| self.active_users(any, Op::Untouched, 1)).collect::<Vec<_>>() {
                let [m, n, _] = self.slots(self.term(fact));
                if self.is_true(fact) && self.origin(m) == self.origin(memory) {
                    self.offer_routine(member, about(Property::Fresh), m, [&arguments[..], &[n, node]].concat(), found);
                }
            }
        }
        // Only a node that some walk is said to hold can close a cycle.
        let start = self.argument_nodes(id)[walk.arguments[0]];
        let nodes = std::iter::once(start).chain(self.active_users(start, Op::Load, 1));
        let wrapped: Vec<Id> =
            nodes.flat_map(|node| std::iter::once(node).chain(self.active_users(node, Op::Cast, 0))).collect();
        let is_held = wrapped.into_iter().flat_map(|node| self.active_users(node, Op::In, 0)).any(|atom| {
            let set = self.root(self.nodes[atom].operands[1]);
            self.is_true(atom)
                && set != self.root(id)
                && calls.iter().any(|&other| self.root(other) == set && self.callee(self.term(other)) == function)
        });
        if is_held && is_anchored && self.context.may_ask_for(about(Property::Acyclic)) {
            let instance = Instance::DerivedLemma(about(Property::Acyclic), memory, arguments);
            found.push(Candidate { cost: self.age(start) + 1, owner: id, instance });
        }
    }
}
