//! Moves a read past the writes that cannot concern it by their form alone, with no search.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Literal, Op, Rule, Term};
use scopecert_logic::build::{Build, memory_position};
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::Thm;

use super::Context;

/// What a read comes to, given that its memory and the arguments of a call are defined.
#[derive(Clone, Copy)]
pub struct Resolved {
    pub result: Term,
    /// `… ⊢ reader ≡ result`.
    pub equal: Thm,
    /// The memory that the result reads, unless it is a value that was written, and that it is defined.
    pub earlier: Option<(Term, Thm)>,
}

impl Context<'_> {
    pub(super) fn resolve(&mut self, reader: Term) -> Option<Resolved> {
        if let Some(&known) = self.resolved.get(&reader) {
            return known;
        }
        memory_position(self.op(reader))?;
        let far = (self.op(reader) == Op::Load).then(|| self.past_many(reader)).flatten();
        let resolved = far.map(|first| self.followed(reader, first)).or_else(|| self.resolve_stepwise(reader));
        self.resolved.insert(reader, resolved);
        resolved
    }

    /// Starts with the last statement alone.
    pub(super) fn resolve_stepwise(&mut self, reader: Term) -> Option<Resolved> {
        let position = memory_position(self.op(reader))?;
        match self.op(self.operand(reader, position)) {
            Op::Now => None,
            _ if self.is_pure_call(reader) => Some(self.in_any_memory(reader)),
            Op::Store => self.past_write(reader).map(|first| self.followed(reader, first)),
            Op::If => self.past_join(reader, position),
            _ => None,
        }
    }

    fn in_any_memory(&mut self, call: Term) -> Resolved {
        let [f, m, x] = self.slots(call);
        let equal = self.proof.axiom_by_name("PURE", "fmkx", &[f, m, Term::NOW, x]);
        Resolved { result: self.with_operand(call, 1, Term::NOW), equal, earlier: None }
    }

    fn past_write(&mut self, reader: Term) -> Option<Resolved> {
        let position = memory_position(self.op(reader))?;
        let (store, q) = (self.operand(reader, position), self.operand(reader, 1));
        let [m, p, v] = self.slots(store);
        let thms = match self.op(reader) {
            Op::Load if p == q => {
                let thms = [self.proof.axiom_by_name("LOAD-HIT", "mpvq", &[m, p, v, q]), self.proof.reflexive(p)];
                return Some(Resolved { result: v, equal: self.proof.cut(&thms), earlier: None });
            }
            Op::Load if self.ty(p) != self.ty(q) => {
                vec![self.proof.axiom_by_name("LOAD-OTHER-TYPE", "mpvq", &[m, p, v, q])]
            }
            Op::Load => {
                let (clash, hit, missed) = (self.proof.apart(p, q)?, self.same(p, q), self.same(q, p));
                let mut thms = vec![self.proof.axiom_by_name("LOAD-MISS", "mpvq", &[m, p, v, q]), clash];
                if self.proof.sequent(clash).len() > 1 {
                    thms.extend([
                        self.proof.strict(store, 1),
                        self.proof.axiom_by_name("SAME-DEFINED-1", "ab", &[p, q]),
                    ]);
                }
                if !self.proof.sequent(clash).contains(&Literal::left(hit)) {
                    thms.push(self.proof.rule(Rule::Trans, &[missed, hit]));
                }
                thms
            }
            Op::Call => self.ignoring(reader, store)?,
            _ => return None,
        };
        let result = self.with_operand(reader, position, m);
        let (given, goal) = (self.given(reader), self.same(reader, result));
        Some(Resolved {
            result,
            equal: self.proof.derive(&given, goal, &thms),
            earlier: Some((m, self.proof.strict(store, 0))),
        })
    }

    /// What every resolution of `reader` may assume.
    fn given(&mut self, reader: Term) -> Vec<Term> {
        let mut parts = vec![self.operand(reader, memory_position(self.op(reader)).unwrap_or(0))];
        if self.op(reader) == Op::Call {
            parts.extend(self.arguments(reader));
        }
        parts.into_iter().map(|part| self.def(part)).collect()
    }

    /// The steps that take a call past a write to a kind of place that its function never reads.
    fn ignoring(&mut self, call: Term, store: Term) -> Option<Vec<Thm>> {
        let (function, [memory, address, value], arguments) =
            (self.callee(call), self.slots(store), self.arguments(call));
        let ((place, picks), about) = (PlaceKind::of(self.terms(), address), &self.functions[function]);
        if !about.recursive
            || about.dereferenced.iter().any(|&position| self.ty(arguments[position]) == self.ty(address))
        {
            return None;
        }
        let routine = DerivedLemma { function, property: Property::Ignores { place, scope: self.is_scope_call(call) } };
        let mut thms = vec![self.derived_instance(routine, memory, &[&arguments[..], &picks, &[value]].concat())?];
        thms.extend((0..3).map(|position| self.proof.strict(store, position)));
        if matches!(self.op(address), Op::Field | Op::Element) {
            let parts = if self.op(address) == Op::Field { 1 } else { 2 };
            thms.extend((0..parts).map(|position| self.proof.strict(address, position)));
        }
        Some(thms)
    }

    /// `first`, and then whatever its result comes to.
    fn followed(&mut self, reader: Term, first: Resolved) -> Resolved {
        let Some(((_, defined), rest)) = first.earlier.and_then(|earlier| Some((earlier, self.resolve(first.result)?)))
        else {
            return first;
        };
        let links =
            [(reader, rest.result), (reader, first.result), (first.result, rest.result)].map(|(a, b)| self.same(a, b));
        let chain = [self.proof.rule(Rule::Trans, &links), first.equal, rest.equal, defined];
        let earlier = rest.earlier.map(|(memory, thm)| (memory, self.proof.cut(&[thm, defined])));
        Resolved { result: rest.result, equal: self.proof.cut(&chain), earlier }
    }

    /// A read comes to the same in both branches when neither writes what it reads.
    fn past_join(&mut self, reader: Term, position: usize) -> Option<Resolved> {
        let [c, a, b] = self.slots(self.operand(reader, position));
        let results = [a, b].map(|branch| {
            let inner = self.with_operand(reader, position, branch);
            self.resolve(inner).map_or(inner, |resolved| resolved.result)
        });
        if results[0] != results[1] {
            return None;
        }
        let [then, otherwise] = [(true, a), (false, b)].map(|(taken, branch)| {
            let (_, equal, defined) = self.proof.in_branch(reader, position, taken);
            let result = self.with_operand(reader, position, branch);
            self.followed(reader, Resolved { result, equal, earlier: Some((branch, defined)) })
        });
        let decided = self.proof.axiom_by_name("IF-DEFINED", "cab", &[c, a, b]);
        let earlier = then.earlier.zip(otherwise.earlier).filter(|(first, second)| first.0 == second.0);
        let earlier = earlier.map(|(first, second)| (first.0, self.proof.cut(&[decided, first.1, second.1])));
        Some(Resolved { result: then.result, equal: self.proof.cut(&[decided, then.equal, otherwise.equal]), earlier })
    }

    /// `term` with each read resolved. It comes with no proof, and serves to choose what to prove.
    pub fn simplified(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let mut result = term;
        if ![Term::NONE, Term::MEMORY].contains(&self.ty(term)) && self.op(term) != Op::Choice {
            for position in 0..self.op(term).shape().arity {
                let operand = self.simplified(self.operand(term, position), done);
                result = self.with_operand(result, position, operand);
            }
            if let Some(resolved) = (self.terms()[result].open == 0).then(|| self.resolve(result)).flatten() {
                result = self.simplified(resolved.result, done);
            }
        }
        done.insert(term, result);
        result
    }
}
