//! Long histories of writes. What is proved here is proved once for each memory, so n statements cost n.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;
use scopecert_logic::variables::placeholder;

use super::Context;
use super::reads::Resolved;

/// A read that passes fewer statements than this has a shorter proof of its own.
const FAR: usize = 16;

/// How a memory came to be. A whole `if` counts as one statement.
#[derive(Clone, Copy, Default)]
pub struct Past {
    /// The memory before the last statement.
    pub before: Option<Term>,
    statements: usize,
    pub joins: usize,
}

#[derive(Default)]
pub struct History {
    pasts: FxHashMap<Term, Past>,
    /// By its conclusion, that a defined memory has all elements of an array, or one field of all records, as they were.
    frames: FxHashMap<Term, Thm>,
    /// See `bounds`.
    pub bounds: FxHashMap<Term, Vec<Thm>>,
}

impl Context<'_> {
    pub(super) fn past(&mut self, memory: Term) -> Past {
        if let Some(&known) = self.history.pasts.get(&memory) {
            return known;
        }
        let (op, [first, then, otherwise]) = (self.op(memory), self.slots(memory));
        let before = match op {
            Op::Store => Some(first),
            Op::If => self.fork(then, otherwise),
            _ => None,
        };
        let past = before.map_or_else(Past::default, |earlier| {
            let Past { statements, joins, .. } = self.past(earlier);
            Past { before, statements: statements + 1, joins: joins + usize::from(op == Op::If) }
        });
        self.history.pasts.insert(memory, past);
        past
    }

    /// The last memory that both come from. A term is always newer than its operands.
    fn fork(&mut self, mut one: Term, mut other: Term) -> Option<Term> {
        while one != other {
            (one, other) = (self.past(one.max(other)).before?, one.min(other));
        }
        Some(one)
    }

    /// Takes the load of an element or a field past many statements at once, by a frame that all such loads share.
    ///
    /// The frame is a `forall`, because INST would walk the whole history for each load.
    pub(super) fn past_many(&mut self, load: Term) -> Option<Resolved> {
        let [memory, address, _] = self.slots(load);
        let position = match self.op(address) {
            Op::Field => 0,
            Op::Element => 1,
            _ => return None,
        };
        let (pick, length) = (self.operand(address, position), self.past(memory).statements);
        (length >= FAR).then_some(())?;
        let read = |context: &mut Self, memory: Term, pick: Term| {
            let address = context.with_operand(address, position, pick);
            context.node(Op::Load, &[memory, address])
        };
        let ty = self.ty(pick);
        let any = placeholder(self.terms_mut(), ty, 0);
        let general = (pick != any).then(|| read(self, memory, any))?;
        let (origin, defined) = self.resolve(general)?.earlier?;
        (length >= self.past(origin).statements + FAR).then_some(())?;

        let bound = self.terms_mut().leaf(Op::Bound, ty, 0).ok()?;
        let [late, early] = [memory, origin].map(|memory| read(self, memory, bound));
        let body = self.same(late, early);
        let frame = self.node(Op::Forall, &[ty, body]);
        if !self.history.frames.contains_key(&frame) {
            let choice = self.node(Op::Choice, &[ty, body]);
            let [late, early] = [memory, origin].map(|memory| read(self, memory, choice));
            let chosen = self.resolve_stepwise(late).filter(|resolved| resolved.result == early)?;
            let thms = [self.proof.rule(Rule::ForallI, &[frame]), chosen.equal];
            self.history.frames.insert(frame, self.proof.cut(&thms));
        }
        let result = read(self, origin, pick);
        let thms = [
            self.history.frames[&frame],
            self.proof.rule(Rule::ForallE, &[frame, pick]),
            self.proof.strict(address, position),
            self.proof.strict(load, 1),
            self.proof.strict(result, 1),
            self.proof.axiom_by_name("BOTH-UNDEFINED", "ab", &[load, result]),
        ];
        let (given, goal) = (self.def(memory), self.same(load, result));
        Some(Resolved { result, equal: self.proof.derive(&[given], goal, &thms), earlier: Some((origin, defined)) })
    }

    /// `defined(memory) ⊢ defined(earlier)`, for a memory that every path to `memory` goes through.
    pub(super) fn defined_since(&mut self, earlier: Term, memory: Term) -> Thm {
        let is_between = |context: &Self, term: Term| term != earlier && context.ty(term) == Term::MEMORY;
        let mut between = self.subterms_within(memory, |term| is_between(self, term));
        between.retain(|&term| is_between(self, term));
        let step = |later: Term| {
            if self.op(later) == Op::Store {
                return self.proof.strict(later, 0);
            }
            let decided = self.proof.axiom_by_name("IF-DEFINED", "cab", &self.slots(later));
            let [then, otherwise] = [true, false].map(|taken| self.proof.branch_is_defined(later, taken));
            self.proof.cut(&[decided, then, otherwise])
        };
        let thms: Vec<Thm> = between.into_iter().map(step).collect();
        let (given, goal) = (self.def(memory), self.def(earlier));
        self.proof.derive(&[given], goal, &thms)
    }
}
