//! Resolves a read: moves it back past the writes and joins that cannot concern it by their form alone, with no search.
//!
//! After `x := 1; y := 2`, the load of `x` resolves to `1`, and the load of `z` to the load of `z` before both.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Literal, Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;
use scopecert_logic::view::View;

use super::{Context, Earlier, Resolved};
use crate::shapes::{Shapes, Store};

impl Context<'_> {
    /// What `read` comes to. There is nothing if it is no read, or if it cannot pass even the last statement.
    pub(crate) fn resolve(&mut self, read: Term) -> Option<Resolved> {
        if let Some(&known) = self.resolved.get(&read) {
            return known;
        }
        self.memory_read_by(read)?;
        let resolved = match self.resolve_far(read) {
            Some(first) => Some(self.resolve_further(read, first)),
            None => self.resolve_stepwise(read),
        };
        self.resolved.insert(read, resolved);
        resolved
    }

    /// The result of `resolve`, or else `read` itself.
    pub(crate) fn resolved_term(&mut self, read: Term) -> Term {
        self.resolve(read).map_or(read, |resolved| resolved.result)
    }

    /// Resolves a read by first taking it past the last statement alone.
    pub(super) fn resolve_stepwise(&mut self, read: Term) -> Option<Resolved> {
        let memory = self.memory_read_by(read)?;
        if memory == Term::NOW {
            return None;
        }
        if let View::Call { symbol, arguments, .. } = self.view(read)
            && self.is_pure_call(read)
        {
            let equal = self.proof.axiom(axiom::pure(symbol, memory, arguments, Term::NOW));
            return Some(Resolved { result: self.in_memory(read, Term::NOW), equal, earlier: None });
        }
        match self.as_store(memory) {
            Some(store) => {
                let first = self.resolve_past_write(read, store)?;
                Some(self.resolve_further(read, first))
            }
            None => self.resolve_past_join(read, memory),
        }
    }

    fn resolve_past_write(&mut self, read: Term, store: Store) -> Option<Resolved> {
        let Store { before, address: written, value, .. } = store;
        let steps = match self.view(read) {
            View::Load { address, .. } if address == written => {
                let hit = self.proof.axiom(axiom::load_hit(before, written, value, address));
                let same_address = self.proof.reflexive(address);
                return Some(Resolved { result: value, equal: self.proof.cut(&[hit, same_address]), earlier: None });
            }
            View::Load { address, .. } if self.ty(address) != self.ty(written) => {
                vec![self.proof.axiom(axiom::load_other_type(before, written, value, address))]
            }
            View::Load { address, .. } => self.load_misses(address, store)?,
            View::Call { .. } => self.call_ignores(read, store)?,
            View::Valid { subject, .. } => vec![self.proof.axiom(axiom::valid_store(before, written, value, subject))],
            View::Freeable { subject, .. } => {
                vec![self.proof.axiom(axiom::freeable_store(before, written, value, subject))]
            }
            _ => return None,
        };
        let result = self.in_memory(read, before);
        let given = self.assumptions(read, store.after);
        let goal = self.same(read, result);
        let equal = self.proof.derive(&given, goal, &steps);
        let defined = self.proof.strict(store.after, 0);
        Some(Resolved { result, equal, earlier: Some(Earlier { memory: before, defined }) })
    }

    /// What the resolution of a read may assume: that its memory and, for a call, its arguments are defined.
    fn assumptions(&mut self, read: Term, memory: Term) -> Vec<Term> {
        let mut assumptions = vec![self.def(memory)];
        if self.op(read) == Op::Call {
            for argument in self.arguments(read) {
                assumptions.push(self.def(argument));
            }
        }
        assumptions
    }

    /// The steps that take the load of `address` past a write, if the two addresses differ by their forms.
    fn load_misses(&mut self, address: Term, store: Store) -> Option<Vec<Thm>> {
        let apart = self.proof.apart(store.address, address)?;
        let hit = self.same(store.address, address);
        let hit_reversed = self.same(address, store.address);
        let mut steps =
            vec![self.proof.axiom(axiom::load_miss(store.before, store.address, store.value, address)), apart];
        // The axiom that keeps them apart may also ask that one of them be defined.
        if self.proof.sequent(apart).len() > 1 {
            steps.push(self.proof.strict(store.after, 1));
            steps.push(self.proof.axiom(axiom::same_defined_1(store.address, address)));
        }
        // And it may have its equality the other way round.
        if !self.proof.sequent(apart).contains(&Literal::left(hit)) {
            steps.push(self.proof.rule(Rule::Trans, &[hit_reversed, hit]));
        }
        Some(steps)
    }

    /// The steps that take a call past a write, if its function never reads that kind of place.
    fn call_ignores(&mut self, call: Term, store: Store) -> Option<Vec<Thm>> {
        let function = self.callee(call);
        let arguments = self.arguments(call);
        let analysis = &self.functions[function];
        let may_point_there = |&position: &usize| self.ty(arguments[position]) == self.ty(store.address);
        if !analysis.recursive || analysis.dereferenced.iter().any(may_point_there) {
            return None;
        }
        let (place, picks) = PlaceKind::of(self.terms(), store.address);
        let lemma = DerivedLemma { function, property: Property::Ignores { place, scope: self.is_scope_call(call) } };
        let values = [&arguments[..], &picks, &[store.value]].concat();
        let mut steps = vec![self.derived_instance(lemma, store.before, &values)?];
        // The instance asks that its values be defined, which they are because the store is.
        for position in 0..Op::Store.shape().arity {
            steps.push(self.proof.strict(store.after, position));
        }
        let picking_operands = match self.op(store.address) {
            Op::Field => 1,
            Op::Element => 2,
            _ => 0,
        };
        for position in 0..picking_operands {
            steps.push(self.proof.strict(store.address, position));
        }
        Some(steps)
    }

    /// Goes on from `first`, a resolution of `read`, to whatever its result comes to.
    fn resolve_further(&mut self, read: Term, first: Resolved) -> Resolved {
        let Some(Earlier { defined, .. }) = first.earlier else { return first };
        let Some(rest) = self.resolve(first.result) else { return first };
        let whole = self.same(read, rest.result);
        let links = [self.same(read, first.result), self.same(first.result, rest.result)];
        let transitive = self.proof.rule(Rule::Trans, &[whole, links[0], links[1]]);
        let mut earlier = rest.earlier;
        if let Some(earliest) = &mut earlier {
            earliest.defined = self.proof.cut(&[earliest.defined, defined]);
        }
        let equal = self.proof.cut(&[transitive, first.equal, rest.equal, defined]);
        Resolved { result: rest.result, equal, earlier }
    }

    /// Resolves a read of a conditional memory, with proofs that suppose that the condition has the value `taken`.
    fn resolve_in_branch(&mut self, read: Term, taken: bool) -> Resolved {
        let moved = self.proof.read_in_branch(read, taken);
        let earlier = Earlier { memory: moved.memory, defined: moved.memory_is_defined };
        self.resolve_further(read, Resolved { result: moved.read, equal: moved.equal, earlier: Some(earlier) })
    }

    /// Takes a read past an `if`, if it comes to the same in both branches.
    fn resolve_past_join(&mut self, read: Term, joined: Term) -> Option<Resolved> {
        let View::If { condition, then, otherwise } = self.view(joined) else { return None };
        let after_then = self.in_memory(read, then);
        let result = self.resolved_term(after_then);
        let after_otherwise = self.in_memory(read, otherwise);
        if self.resolved_term(after_otherwise) != result {
            return None;
        }
        let if_true = self.resolve_in_branch(read, true);
        let if_false = self.resolve_in_branch(read, false);

        let cases = self.proof.axiom(axiom::if_defined(condition, then, otherwise));
        let earlier = match (if_true.earlier, if_false.earlier) {
            (Some(one), Some(other)) if one.memory == other.memory => {
                Some(Earlier { memory: one.memory, defined: self.proof.cut(&[cases, one.defined, other.defined]) })
            }
            _ => None,
        };
        Some(Resolved { result, equal: self.proof.cut(&[cases, if_true.equal, if_false.equal]), earlier })
    }

    /// `term` with each read resolved. It comes with no proof, and serves to choose what to prove. `done` remembers the
    /// results, and may be shared between calls.
    pub fn simplified(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let mut result = term;
        if !matches!(self.ty(term), Term::NONE | Term::MEMORY) && self.op(term) != Op::Choice {
            for position in 0..self.op(term).shape().arity {
                let operand = self.simplified(self.operand(term, position), done);
                result = self.with_operand(result, position, operand);
            }
            if self.is_closed(result)
                && let Some(resolved) = self.resolve(result)
            {
                result = self.simplified(resolved.result, done);
            }
        }
        done.insert(term, result);
        result
    }
}
