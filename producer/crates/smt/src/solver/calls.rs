//! Applications of functions: when to unfold them, and their frames.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;

use super::relevance::When;
use super::rounds::{Candidate, Instance};
use super::search::Prefer;
use super::{Id, Solver};

/// What it costs to unfold at an argument that nothing is known about, or in a memory that only a frame passes through.
const BLIND: u32 = 1;
const PASSING: u32 = 3;
/// And to unfold a call that is equal to one in another memory, which has been.
const AGAIN: u32 = 2;
/// A pure call at constants is worked out to its end, which may be far. Other instances get their turn meanwhile.
const UNFOLDINGS_PER_COST: u32 = 40;

impl Solver<'_, '_> {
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
        if self.context.is_recursive_call(self.term(id)) {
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
        let mut thms = vec![self.context.proof.unfold(call)];
        let (functions, function) = (&self.context.functions, self.callee(call));
        let is_measured = |&(measured, scope): &(usize, bool)| {
            scope == self.is_scope_call(call) && functions[measured].group.contains(&function)
        };
        if self.instances.measured.iter().any(is_measured) {
            for path in &functions[function].recursive_calls[usize::from(self.is_scope_call(call))] {
                thms.push(self.context.proof.step(Rule::FuncCall, path, &[call], &[]));
            }
        }
        thms
    }

    /// The duties of an application whose memory is a write that may concern it.
    pub(super) fn frame(&mut self, id: Id) {
        let call = self.term(id);
        let (function, scope, [memory, address, value]) =
            (self.callee(call), self.is_scope_call(call), self.slots(self.operand(call, 1)));
        let (place, mut values) = PlaceKind::of(self.terms(), address);
        values.splice(0..0, self.arguments(call));
        values.push(value);
        let lemma = [Property::Ignores { place, scope }, Property::Keeps { place, scope }]
            .into_iter()
            .find_map(|fact| self.context.derived_instance(DerivedLemma { function, property: fact }, memory, &values));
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
        self.axiom_by_name(name, "fmpvx", &[f, m, p, v, x])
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
        let function = &self.context.functions[self.callee(self.term(call))];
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
        let is_recursive_call = |&&id: &&Id| self.context.is_recursive_call(self.term(id));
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
            let is_elsewhere = self.is_pure_call(self.term(call)) && self.operand(self.term(call), 1) != Term::NOW;
            let is_first = !is_elsewhere && unfolded.insert(group(self, call));
            if is_first || self.context.resolve(self.term(call)).is_none() {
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
        if self.op(store) != Op::Store || self.context.resolve(term).is_some() {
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
        } else if self.context.scope_is_mentioned(self.callee(term)) {
            age + 2
        } else {
            return;
        };
        found.push(Candidate { cost, owner: call, instance: Instance::Frame(call, false) });
        if is_unguided {
            found.push(Candidate { cost: cost + 2, owner: call, instance: Instance::Frame(call, true) });
        }
    }
}
