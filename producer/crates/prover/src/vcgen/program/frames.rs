//! What a loop keeps without being told. Each such thing is added to its invariant, and proved like the rest.
//!
//! A *frame* says that something which the loop cannot write is as it was. If the loop writes no `val`, and `m` is the
//! memory before it, that is `forall x :: load(now, &x->val) ≡ load(m, &x->val)`. A *guess* is about something that the
//! loop may write, and often turns out to be false.

use indexmap::IndexSet;
use scopecert_ir::Loop;
use scopecert_kernel::internals::{Op, Term, has};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::variables::placeholder;
use scopecert_logic::view::View;

use super::cut_point::{Part, PartKind};
use super::executor::{Candidate, Executor, FrameLevel};
use super::path::State;

/// A term that a loop cannot change, at any values of its `variables`.
struct Framed {
    term: Term,
    variables: Vec<Term>,
}

impl Executor<'_, '_> {
    /// The kinds of place that the loop's body assigns to.
    fn written_by(&self, repeated: &Loop) -> IndexSet<PlaceKind> {
        repeated.targets().map(|address| PlaceKind::of_address(self.terms(), self.code(address))).collect()
    }

    /// Whether `address` is that of a variable which the loop assigns.
    pub fn assigns_variable(&self, repeated: &Loop, address: Term) -> bool {
        self.written_by(repeated).contains(&PlaceKind::Variable(address))
    }

    fn is_untouched(&self, place: PlaceKind, writes: &IndexSet<PlaceKind>) -> bool {
        !writes.iter().any(|write| write.may_alias(place, self.terms()))
    }

    fn places_read_by(&self, term: Term) -> Vec<PlaceKind> {
        self.discharger.prover.places_in(&[term])
    }

    /// The frames and guesses of a loop that starts in `state`, at the level of this pass and without the rejected
    /// ones.
    pub fn kept_by(&mut self, state: &State, repeated: &Loop, invariants: &[Term]) -> Vec<Part> {
        let writes = self.written_by(repeated);
        let mut parts = Vec::new();

        let mut framed = self.untouched_places(&writes);
        if self.pass.level >= FrameLevel::Untouched {
            framed.extend(self.untouched_applications(&writes));
        }
        for Framed { term, variables } in framed {
            let candidate = Candidate { of_loop: repeated.condition, term };
            if !self.rejected.contains(&candidate) {
                parts.push(Part { formula: self.unchanged(state, term, &variables), kind: PartKind::Frame(candidate) });
            }
        }

        if self.pass.level == FrameLevel::Guesses {
            let guesses = self.guesses(state, invariants);
            self.invariants_forget |= self.forgets(state, &guesses, invariants);
            for term in guesses {
                let candidate = Candidate { of_loop: repeated.condition, term };
                if self.is_worth_guessing(term, &writes) && !self.rejected.contains(&candidate) {
                    let formula = if self.ty(term) == Term::BOOL { term } else { self.unchanged(state, term, &[]) };
                    parts.push(Part { formula, kind: PartKind::Guess(candidate) });
                    self.pass.has_guesses = true;
                }
            }
        }
        parts
    }

    /// A read of each kind of place that the claim speaks of and the loop cannot write.
    fn untouched_places(&mut self, writes: &IndexSet<PlaceKind>) -> Vec<Framed> {
        let mut framed = Vec::new();
        for place in self.places.clone() {
            let is_wanted = self.pass.level >= FrameLevel::Untouched || matches!(place, PlaceKind::Variable(_));
            if is_wanted && self.is_untouched(place, writes) {
                let types = place.types(self.terms_mut());
                let variables = self.placeholders(&types);
                let address = place.address(self.terms_mut(), &variables);
                framed.push(Framed { term: self.node(Op::Load, &[Term::NOW, address]), variables });
            }
        }
        framed
    }

    /// An application of each recursive function that reads memory, but none that the loop can write. Its scope
    /// function comes too, if the claim speaks of that. Other functions need no frame: they are unfolded.
    fn untouched_applications(&mut self, writes: &IndexSet<PlaceKind>) -> Vec<Framed> {
        let theory = self.discharger.prover.theory;
        let mut framed = Vec::new();
        for function in self.functions.clone() {
            let declaration = &theory.terms.declarations[function];
            if !theory.functions[function].recursive || declaration.pure {
                continue;
            }
            let variables = self.placeholders(&declaration.types);
            let mut symbols = vec![self.symbol(function)];
            if self.discharger.prover.smt.scope_is_mentioned(function) {
                symbols.push(self.node(Op::ScopeOf, &[symbols[0]]));
            }
            for symbol in symbols {
                let call = self.call(symbol, Term::NOW, &variables);
                if self.places_read_by(call).into_iter().all(|place| self.is_untouched(place, writes)) {
                    framed.push(Framed { term: call, variables: variables.clone() });
                }
            }
        }
        framed
    }

    fn placeholders(&mut self, types: &[Term]) -> Vec<Term> {
        types.iter().enumerate().map(|(position, &ty)| placeholder(self.terms_mut(), ty, position)).collect()
    }

    /// `forall variables :: term ≡ term[memory/now]`, where `memory` is that of `state`.
    fn unchanged(&mut self, state: &State, term: Term, variables: &[Term]) -> Term {
        let before = self.at(term, state.memory);
        let same = self.same(term, before);
        self.for_all(variables, same)
    }

    fn postconditions(&mut self, state: &State) -> Vec<Term> {
        self.claim.ensures.iter().map(|&clause| self.about_now(state, clause)).collect()
    }

    /// The conjuncts of `formulas`, with predicates unfolded.
    fn conjuncts(&mut self, formulas: &[Term]) -> Vec<Term> {
        let mut conjuncts = Vec::new();
        for &formula in formulas {
            let unfolded = self.without_predicates(formula);
            conjuncts.extend(self.flattened(Op::And, unfolded));
        }
        conjuncts
    }

    /// What a loop might keep: the variables; the reads and applications in what was said before it and in the
    /// postcondition; and the conjuncts that were said before it, unless they are invariants already.
    fn guesses(&mut self, state: &State, invariants: &[Term]) -> Vec<Term> {
        let stated = self.conjuncts(invariants);
        let mut said = self.conjuncts(&state.said);
        said.retain(|conjunct| !stated.contains(conjunct));
        let formulas = [said.clone(), self.postconditions(state)].concat();

        let mut values = IndexSet::<Term>::new();
        for place in self.places.clone() {
            if let PlaceKind::Variable(address) = place {
                values.insert(self.node(Op::Load, &[Term::NOW, address]));
            }
        }
        for formula in formulas {
            let formula = self.without_predicates(formula);
            let is_closed_value = |term: Term| self.terms()[term].open == 0 && self.ty(term) != Term::BOOL;
            values
                .extend(self.surface(formula).into_iter().filter(|&term| self.is_read(term) && is_closed_value(term)));
        }
        values.into_iter().chain(said).filter(|&term| self.terms().has(term, has::NOW)).collect()
    }

    fn is_read(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Call | Op::Load)
    }

    /// It is not if a frame covers it, or if it is a value that depends on a variable which the loop assigns.
    fn is_worth_guessing(&self, guess: Term, writes: &IndexSet<PlaceKind>) -> bool {
        let places = self.places_read_by(guess);
        let reads_assigned =
            places.iter().any(|place| matches!(place, PlaceKind::Variable(_)) && writes.contains(place));
        let is_framed = places.iter().all(|&place| self.is_untouched(place, writes));
        !is_framed && (self.ty(guess) == Term::BOOL || !reads_assigned)
    }

    /// Whether the proof is likely to need more kept than variables.
    fn forgets(&mut self, state: &State, guesses: &[Term], invariants: &[Term]) -> bool {
        let postconditions = self.postconditions(state);
        let omits_a_formula = guesses.iter().any(|&guess| self.ty(guess) == Term::BOOL && self.reads_heap(guess));
        omits_a_formula
            || self.has_written_heap(state.memory)
            || postconditions.into_iter().any(|formula| self.looks_back_past(formula, invariants))
    }

    fn reads_heap(&self, term: Term) -> bool {
        self.places_read_by(term).iter().any(|place| !matches!(place, PlaceKind::Variable(_)))
    }

    /// Whether `memory` comes from a write to anything but a variable.
    fn has_written_heap(&self, memory: Term) -> bool {
        let history = self.subterms_within(memory, |term| self.ty(term) == Term::MEMORY);
        history
            .into_iter()
            .any(|term| matches!(self.view(term), View::Store { address, .. } if self.op(address) != Op::Address))
    }

    /// Whether `formula` reads the heap of an earlier memory, as `old(Values(x))` does, where no invariant reads the
    /// same.
    fn looks_back_past(&self, formula: Term, invariants: &[Term]) -> bool {
        self.surface(formula).into_iter().any(|term| {
            let is_earlier = self.is_read(term) && !self.terms().has(term, has::NOW);
            is_earlier && !invariants.iter().any(|&invariant| self.mentions(invariant, term)) && self.reads_heap(term)
        })
    }
}
