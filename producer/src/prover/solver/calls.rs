//! Applications of functions: unfolding, frames, and the routine lemmas that they call for.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Rule, Term};

use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::search::Prefer;
use super::{Id, Solver};
use crate::prover::build::Build;
use crate::prover::place::Place;
use crate::prover::proof::Thm;
use crate::prover::routine::{Fact, Routine};

/// What it costs to unfold at an argument that nothing is known about, or in a memory that only a frame passes through.
const BLIND: u32 = 1;
const PASSING: u32 = 3;
/// And to unfold a call that is equal to one in another memory, which has been.
const AGAIN: u32 = 2;
/// A pure call at constants is worked out to its end, which may be far. Other instances get their turn meanwhile.
const UNFOLDINGS_PER_COST: u32 = 40;

impl Solver<'_, '_> {
    pub(super) fn is_recursive(&self, call: Term) -> bool {
        self.prover.theory.functions[self.callee(call)].recursive
    }

    pub(super) fn note_memory(&mut self, call: Id) {
        let memory = self.nodes[call].operands[1];
        if !self.instances.framing || !matches!(self.nodes[memory].op, Op::Store | Op::If) {
            self.instances.anchors.insert(memory);
        }
    }

    pub(super) fn argument_nodes(&self, call: Id) -> Vec<Id> {
        let lists =
            std::iter::successors(Some(self.nodes[call].operands[2]), |&list| Some(self.nodes[list].operands[1]));
        lists.take_while(|&list| self.nodes[list].arity > 0).map(|list| self.nodes[list].operands[0]).collect()
    }

    pub(super) fn expand_call(&mut self, id: Id) {
        if self.is_recursive(self.term(id)) {
            return self.expand_read(id);
        }
        let passing = !self.instances.anchors.contains(&self.nodes[id].operands[1]);
        let outer = std::mem::replace(&mut self.instances.framing, passing);
        for thm in self.unfolding(self.term(id)) {
            self.require(When::active(id), thm);
        }
        self.instances.framing = outer;
    }

    /// The definition of a call, and in an induction that the calls in it are lower.
    pub(super) fn unfolding(&mut self, call: Term) -> Vec<Thm> {
        let mut thms = vec![self.prover.proof.unfold(call)];
        let (functions, function) = (&self.prover.theory.functions, self.callee(call));
        let is_measured = |&(measured, scope): &(usize, bool)| {
            scope == self.is_scope_call(call) && functions[measured].group.contains(&function)
        };
        if self.instances.measured.iter().any(is_measured) {
            for path in &functions[function].recursive_calls[usize::from(self.is_scope_call(call))] {
                thms.push(self.prover.proof.step(Rule::FuncCall, path, &[call], &[]));
            }
        }
        thms
    }

    /// The duties of an application whose memory is a write that may concern it.
    pub(super) fn frame(&mut self, id: Id) {
        let call = self.term(id);
        let (function, scope, [memory, address, value]) =
            (self.callee(call), self.is_scope_call(call), self.slots(self.operand(call, 1)));
        let (place, mut values) = Place::of(self.terms(), address);
        values.splice(0..0, self.arguments(call));
        values.push(value);
        let lemma = [Fact::Ignores { place, scope }, Fact::Keeps { place, scope }]
            .into_iter()
            .find_map(|fact| self.prover.routine_instance(Routine { function, fact }, memory, &values));
        match lemma {
            Some(thm) => self.require_preferring(When::active(id), thm, Prefer::Hypothesis),
            None => drop(self.instances.unguided.insert(id)),
        }
    }

    /// FRAME itself, which leaves it to the scope function whether the write matters.
    pub(super) fn frame_by_scope(&mut self, call: Term, backwards: bool) -> Thm {
        let [symbol, store, x] = self.slots(call);
        let (f, [m, p, v]) = (self.terms().inside(Op::ScopeOf, symbol).unwrap_or(symbol), self.slots(store));
        let name = match (backwards, self.is_scope_call(call)) {
            (false, false) => "FRAME",
            (false, true) => "FRAME-SCOPE",
            (true, false) => "FRAME-BACK",
            (true, true) => "FRAME-BACK-SCOPE",
        };
        self.axiom(name, "fmpvx", &[f, m, p, v, x])
    }

    /// The generation of the oldest term that says enough of an argument to choose a branch by it.
    fn known_since(&self, argument: Id) -> Option<u32> {
        use Op::*;
        let ty = self.ty(self.term(argument));
        let is_decided = |&user: &Id| self.nodes[user].op == Same && self.value(user).is_some() && self.is_active(user);
        match self.op(ty) {
            PointerType if self.op(self.operand(ty, 0)) == PointerType => {
                self.active_users(argument, Load, 1).filter_map(|target| self.known_since(target)).min()
            }
            PointerType if self.member_with(argument, Nil).is_some() => Some(0),
            PointerType => self.active_users(argument, Field, 0).map(|field| self.nodes[field].generation).min(),
            SeqType | SetType => (!self.constructors(argument).is_empty()
                || self.users(argument).any(|user| is_decided(&user)))
            .then_some(0),
            _ => Some(0),
        }
    }

    fn unfolding_cost(&mut self, call: Id) -> u32 {
        let function = &self.prover.theory.functions[self.callee(self.term(call))];
        let arguments = self.argument_nodes(call);
        let moving: Vec<Id> = function.moving.iter().map(|&position| arguments[position]).collect();
        let is_pure = self.terms().declarations[self.callee(self.term(call))].pure;
        if is_pure && !moving.is_empty() && moving.iter().all(|&argument| self.is_constant(argument)) {
            return if self.nodes[call].generation == 0 {
                1
            } else {
                2 + self.instances.unfoldings / UNFOLDINGS_PER_COST
            };
        }
        if self.instances.subject == Some(self.slots(self.term(call))) {
            return 1;
        }
        let age = moving.iter().map(|&argument| self.age(argument)).max().unwrap_or(self.nodes[call].generation);
        let meets_another =
            |&argument: &Id| arguments.iter().filter(|&&other| self.root(other) == self.root(argument)).count() > 1;
        let since = moving
            .iter()
            .filter_map(|argument| if meets_another(argument) { Some(0) } else { self.known_since(*argument) });
        let known = if moving.is_empty() {
            age
        } else {
            since.min().map_or(age + BLIND, |since| since.clamp(age, age + BLIND))
        };
        let anchored = self.instances.anchors.contains(&self.nodes[call].operands[1]);
        known + 1 + if anchored { 0 } else { PASSING }
    }

    pub(super) fn call_candidates(&mut self, active: &[Id], found: &mut Vec<Candidate>) {
        let is_recursive_call = |&&id: &&Id| self.nodes[id].op == Op::Call && self.is_recursive(self.term(id));
        let calls: Vec<Id> = active.iter().filter(is_recursive_call).copied().collect();
        // Calls that are equal in different memories need one unfolding between them.
        let group = |solver: &Self, call: Id| {
            let [symbol, _, arguments] = solver.nodes[call].operands;
            (symbol, solver.root(arguments), solver.root(call), solver.equality_is_incidental(call))
        };
        let mut unfolded: FxHashSet<_> = calls
            .iter()
            .filter(|&&call| self.is_pending(&Instance::Unfold(call)))
            .map(|&call| group(self, call))
            .collect();
        let mut costed: Vec<(u32, Id)> = calls.iter().map(|&call| (self.unfolding_cost(call), call)).collect();
        costed.sort_by_key(|&(cost, call)| (cost, self.nodes[self.nodes[call].operands[1]].op == Op::Store, call));
        for (cost, call) in costed {
            let is_elsewhere = self.terms().declarations[self.callee(self.term(call))].pure
                && !self.is_scope_call(self.term(call))
                && self.operand(self.term(call), 1) != Term::NOW;
            let is_first = !is_elsewhere && unfolded.insert(group(self, call));
            if is_first || self.prover.resolve(self.term(call)).is_none() {
                found.push(Candidate {
                    cost: cost + if is_first { 0 } else { AGAIN },
                    owner: call,
                    instance: Instance::Unfold(call),
                });
            }
        }
        for &call in &calls {
            self.frame_candidates(call, found);
            if self.is_scope_call(self.term(call)) {
                self.scope_candidates(call, found);
            } else {
                self.value_candidates(call, &calls, found);
            }
        }
    }

    /// A formula is equal to every other true one, which says nothing of how its parts relate to theirs.
    fn equality_is_incidental(&self, call: Id) -> Option<Id> {
        let is_formula = self.ty(self.term(call)) == Term::BOOL;
        is_formula.then(|| self.root(self.nodes[call].operands[1]))
    }

    fn frame_candidates(&mut self, call: Id, found: &mut Vec<Candidate>) {
        let term = self.term(call);
        let store = self.operand(term, 1);
        if self.op(store) != Op::Store || self.prover.resolve(term).is_some() {
            return;
        }
        let earlier = self.with_operand(term, 1, self.operand(store, 0));
        if self.ids.get(&earlier).is_some_and(|&other| self.root(other) == self.root(call)) {
            return;
        }
        let age = self.argument_nodes(call).into_iter().map(|argument| self.age(argument)).max().unwrap_or(0);
        let is_unguided = self.instances.unguided.contains(&call);
        let cost = if is_unguided {
            age
        } else if self.prover.scope_is_mentioned(self.callee(term)) {
            age + 2
        } else {
            return;
        };
        found.push(Candidate { cost, owner: call, instance: Instance::Frame(call, false) });
        if is_unguided {
            found.push(Candidate { cost: cost + 2, owner: call, instance: Instance::Frame(call, true) });
        }
    }

    fn offer_routine(
        &mut self,
        owner: Id,
        routine: Routine,
        memory: Term,
        values: Vec<Term>,
        found: &mut Vec<Candidate>,
    ) {
        if self.prover.may_ask_for(routine) {
            let instance = Instance::Routine(routine, memory, values);
            found.push(Candidate { cost: self.nodes[owner].generation.min(1), owner, instance });
        }
    }

    /// What a scope can hold, for each address that it is said to hold.
    fn scope_candidates(&mut self, scope: Id, found: &mut Vec<Candidate>) {
        let call = self.term(scope);
        let (function, memory, arguments) = (self.callee(call), self.operand(call, 1), self.arguments(call));
        if !self.is_defined(scope) {
            self.offer_routine(scope, Routine { function, fact: Fact::ScopeDefined }, memory, arguments.clone(), found);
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
            let (place, mut values) = Place::of(self.terms(), address);
            values.splice(0..0, arguments.iter().copied());
            let may_read = self.prover.theory.functions[function].may_read(place, self.terms());
            let fact = if may_read { Fact::Within(place) } else { Fact::Avoids(place) };
            self.offer_routine(member, Routine { function, fact }, memory, values, found);
        }
    }

    /// What is routine about the value of an application.
    fn value_candidates(&mut self, id: Id, calls: &[Id], found: &mut Vec<Candidate>) {
        let call = self.term(id);
        let (function, memory, arguments) = (self.callee(call), self.operand(call, 1), self.arguments(call));
        let (theory, about) = (self.prover.theory, |fact| Routine { function, fact });
        if self.prover.resolve(call).is_some() {
            return;
        }
        if self.ty(call) == Term::INT {
            self.offer_routine(id, about(Fact::NotNegative), memory, arguments.clone(), found);
        }
        if !self.is_defined(id) {
            self.offer_routine(id, about(Fact::Defined), memory, arguments.clone(), found);
        }
        let Some(walk) = &theory.functions[function].walk else { return };
        let start = |call: Id, positions: &[usize]| {
            let arguments = self.argument_nodes(call);
            positions.iter().map(|&position| self.root(arguments[position])).collect::<Vec<_>>()
        };
        let own_start = start(id, &walk.arguments);
        let is_its_walk = |&&other: &&Id| {
            let term = self.term(other);
            self.callee(term) == walk.function
                && !self.is_scope_call(term)
                && theory.functions[walk.function]
                    .walk
                    .as_ref()
                    .is_some_and(|own| start(other, &own.arguments) == own_start)
        };
        let walks: Vec<Id> = calls.iter().filter(is_its_walk).copied().collect();
        if function == walk.function {
            return self.walk_candidates(id, calls, found);
        }
        if walks.iter().any(|&other| !self.is_defined(other)) && !self.is_undefined(id) {
            self.offer_routine(id, about(Fact::Walks), memory, arguments.clone(), found);
        }
        let elements = std::iter::once(id).chain(self.active_users(id, Op::Elems, 0));
        for member in elements.flat_map(|set| self.members(set)).collect::<Vec<_>>() {
            if let Some(node) = self.as_pointer(self.nodes[member].operands[0], walk.node_type) {
                self.offer_routine(member, about(Fact::HoldsOnly), memory, [&arguments[..], &[node]].concat(), found);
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
            let here = self.prover.resolve(here).map_or(here, |resolved| resolved.result);
            for member in if here == self.term(other) { self.members(other) } else { Vec::new() } {
                let element = self.nodes[member].operands[0];
                let Some(node) = self.as_pointer(element, walk.node_type).filter(|_| !self.starts_at(other, element))
                else {
                    continue;
                };
                for fact in
                    [Fact::Holds, Fact::Hereditary].into_iter().filter(|&fact| self.prover.may_ask_for(about(fact)))
                {
                    let instance = Instance::Routine(about(fact), memory, [&arguments[..], &[node]].concat());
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
        let Some(walk) = &self.prover.theory.functions[function].walk else { return };
        let about = |fact| Routine { function, fact };
        let is_anchored = self.instances.anchors.contains(&self.nodes[id].operands[1]);
        for member in self.members(id) {
            let element = self.nodes[member].operands[0];
            let Some(node) = self.as_pointer(element, walk.node_type) else { continue };
            let values = [&arguments[..], &[node]].concat();
            if is_anchored && !self.starts_at(id, element) && self.prover.may_ask_for(about(Fact::Member)) {
                let instance = Instance::Routine(about(Fact::Member), memory, values);
                found.push(Candidate { cost: self.age(element) + 1, owner: member, instance });
            }
            let wrapped = std::iter::once(element).chain(self.active_users(element, Op::Cast, 0));
            for fact in wrapped.flat_map(|any| self.active_users(any, Op::Untouched, 1)).collect::<Vec<_>>() {
                let [m, n, _] = self.slots(self.term(fact));
                if self.is_true(fact) && self.origin(m) == self.origin(memory) {
                    self.offer_routine(member, about(Fact::Fresh), m, [&arguments[..], &[n, node]].concat(), found);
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
        if is_held && is_anchored && self.prover.may_ask_for(about(Fact::Acyclic)) {
            let instance = Instance::Routine(about(Fact::Acyclic), memory, arguments);
            found.push(Candidate { cost: self.age(start) + 1, owner: id, instance });
        }
    }
}
