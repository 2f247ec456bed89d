//! What a loop keeps without being told. Each is added to its invariant, and proved like the rest.

use scopecert_kernel::internals::{Op, Term, has};
use scopecert_logic::build::Build;
use scopecert_logic::model::Loop;
use scopecert_logic::place_kind::PlaceKind;

use super::Walker;
use super::state::State;
use super::target::Part;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeping {
    /// The variables that the loop cannot write.
    Variables,
    /// Also every field, element and function that it cannot write.
    Untouched,
    /// Also whatever was said before it, and the values that the claim speaks of, as far as they can be proved to stay.
    Guesses,
}

/// The number of a loop, and the formula or the term that it is to keep.
pub type Key = (usize, Term);

impl Walker<'_, '_> {
    fn written_by(&self, repeated: &Loop) -> Vec<PlaceKind> {
        let places = repeated.targets().map(|address| PlaceKind::of(self.terms(), address).0);
        places.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// Whether `address` is a variable that the loop assigns.
    pub(super) fn overwrites(&self, repeated: &Loop, address: Term) -> bool {
        self.written_by(repeated).contains(&PlaceKind::Variable(address))
    }

    pub(super) fn kept_by(&mut self, state: &State, repeated: &Loop, invariants: &[Term]) -> Vec<Part<'static>> {
        self.loops += 1;
        let (writes, mut parts) = (self.written_by(repeated), Vec::new());
        let is_untouched =
            |walker: &Self, place: PlaceKind| !writes.iter().any(|write| write.may_alias(place, walker.terms()));
        for place in self.places.clone() {
            if is_untouched(self, place)
                && (self.keeping > Keeping::Variables || matches!(place, PlaceKind::Variable(_)))
            {
                let types = place.types(self.terms_mut());
                let values = self.placeholders(&types);
                let address = place.address(self.terms_mut(), &values);
                let read = self.node(Op::Load, &[Term::NOW, address]);
                parts.push(Part::Frame(self.unchanged(state, read, &values), (self.loops, read)));
            }
        }
        for function in if self.keeping > Keeping::Variables { self.functions.clone() } else { Vec::new() } {
            for (call, values) in self.applications(function) {
                if self.obligations.prover.places_in(&[call]).into_iter().all(|place| is_untouched(self, place)) {
                    parts.push(Part::Frame(self.unchanged(state, call, &values), (self.loops, call)));
                }
            }
        }
        if self.keeping == Keeping::Guesses {
            let mut guesses = self.candidates(state, invariants);
            self.forgets |= self.forgets(state, &guesses, invariants);
            guesses.retain(|&guess| {
                let places = self.obligations.prover.places_in(&[guess]);
                let is_assigned =
                    places.iter().any(|place| matches!(place, PlaceKind::Variable(_)) && writes.contains(place));
                (self.ty(guess) == Term::BOOL || !is_assigned)
                    && !places.into_iter().all(|place| is_untouched(self, place))
            });
            for guess in guesses {
                let formula = if self.ty(guess) == Term::BOOL { guess } else { self.unchanged(state, guess, &[]) };
                self.guesses += usize::from(!self.rejected.contains(&(self.loops, guess)));
                parts.push(Part::Guess(formula, (self.loops, guess)));
            }
        }
        parts.retain(|part| !matches!(part, Part::Frame(_, key) | Part::Guess(_, key) if self.rejected.contains(key)));
        parts
    }

    /// Whether more than variables may have to be kept: something said of the heap is not an invariant, or the heap
    /// was written before the loop, or the postcondition compares it with an earlier one.
    fn forgets(&mut self, state: &State, candidates: &[Term], invariants: &[Term]) -> bool {
        let ensures: Vec<Term> = self.claim.ensures.iter().map(|written| self.expanded(state, written)).collect();
        let reads_heap = |term: Term| {
            self.obligations.prover.places_in(&[term]).iter().any(|place| !matches!(place, PlaceKind::Variable(_)))
        };
        let is_past = |term: Term| matches!(self.op(term), Op::Call | Op::Load) && !self.terms().has(term, has::NOW);
        let stores = self.subterms_within(state.memory, |term| self.ty(term) == Term::MEMORY);
        candidates.iter().any(|&candidate| self.ty(candidate) == Term::BOOL && reads_heap(candidate))
            || stores
                .into_iter()
                .any(|store| self.op(store) == Op::Store && self.op(self.operand(store, 1)) != Op::Address)
            || ensures.into_iter().flat_map(|formula| self.surface(formula)).any(|term| {
                is_past(term) && !invariants.iter().any(|&invariant| self.mentions(invariant, term)) && reads_heap(term)
            })
    }

    /// Variables to bind, which no claim and no proof has.
    fn placeholders(&mut self, types: &[Term]) -> Vec<Term> {
        (u64::from(u32::MAX)..).zip(types).map(|(number, &ty)| self.variable(ty, number)).collect()
    }

    /// That `term` is what it was before the loop, at all `values`.
    fn unchanged(&mut self, state: &State, term: Term, values: &[Term]) -> Term {
        let before = self.at(term, state.memory);
        let same = self.same(term, before);
        self.for_all(values, same)
    }

    /// A recursive function that reads memory at any arguments, and its scope function if the claim speaks of that.
    fn applications(&mut self, function: usize) -> Vec<(Term, Vec<Term>)> {
        let (prover, declaration) =
            (&self.obligations.prover, &self.obligations.prover.theory.terms.declarations[function]);
        if !prover.theory.functions[function].recursive || declaration.pure {
            return Vec::new();
        }
        let (has_scope, values) = (prover.smt.scope_is_mentioned(function), self.placeholders(&declaration.types));
        let symbol = self.symbol(function);
        let symbols = [Some(symbol), has_scope.then(|| self.node(Op::ScopeOf, &[symbol]))];
        symbols.into_iter().flatten().map(|symbol| (self.call(symbol, Term::NOW, &values), values.clone())).collect()
    }

    /// The conjuncts that were said before the loop, the variables, and the applications in those and in the postcondition.
    fn candidates(&mut self, state: &State, invariants: &[Term]) -> Vec<Term> {
        let mut conjuncts = |formulas: &[Term]| -> Vec<Term> {
            let plain: Vec<Term> = formulas.iter().map(|&formula| self.without_predicates(formula)).collect();
            plain.into_iter().flat_map(|formula| self.flattened(Op::And, formula)).collect()
        };
        let (stated, mut said) = (conjuncts(invariants), conjuncts(&state.said));
        said.retain(|conjunct| !stated.contains(conjunct));
        let ensures: Vec<Term> = self.claim.ensures.iter().map(|written| self.expanded(state, written)).collect();
        let mut found: indexmap::IndexSet<Term> = indexmap::IndexSet::new();
        for place in self.places.clone() {
            found.extend(
                matches!(place, PlaceKind::Variable(_)).then(|| self.node(Op::Load, &[Term::NOW, place.key()])),
            );
        }
        for formula in said.iter().chain(&ensures).copied().collect::<Vec<_>>() {
            let formula = self.without_predicates(formula);
            let is_value = |&term: &Term| {
                matches!(self.op(term), Op::Call | Op::Load)
                    && self.terms()[term].open == 0
                    && self.ty(term) != Term::BOOL
            };
            found.extend(self.surface(formula).into_iter().filter(is_value));
        }
        found.into_iter().chain(said).filter(|&term| self.terms().has(term, has::NOW)).collect()
    }
}
