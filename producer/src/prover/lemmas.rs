//! The lemmas that a claim may use without naming them.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Goal, Op, Term, Terms};

use super::Prover;
use super::build::Build;
use super::place::Place;
use super::proof::{Citation, Thm};
use super::solver::Lemmas;
use super::triggers::Triggers;
use crate::model::Body;

pub struct Lemma {
    pub claim: usize,
    pub triggers: Rc<Triggers>,
    mentions_function: bool,
    /// Its author has said when it is wanted.
    pub has_written_triggers: bool,
    /// The kinds of place that it speaks of.
    reads: Vec<Place>,
}

impl Lemma {
    pub fn kind(&self) -> Lemmas {
        if self.mentions_function { Lemmas::OfFunctions } else { Lemmas::All }
    }

    pub fn reads_memory(&self) -> bool {
        !self.reads.is_empty()
    }

    /// Whether it says the same before and after a write to `address`.
    pub fn ignores(&self, terms: &Terms, address: Term) -> bool {
        let (place, _) = Place::of(terms, address);
        !self.reads.iter().any(|read| read.may_alias(place, terms))
    }
}

impl Prover<'_> {
    /// The functions and predicates that `formulas` reach.
    pub fn functions_in(&self, formulas: &[Term]) -> Vec<usize> {
        let calls =
            formulas.iter().flat_map(|&formula| self.subterms(formula)).filter(|&term| self.op(term) == Op::Call);
        let mut found = indexmap::IndexSet::<usize>::new();
        calls.for_each(|call| found.extend(self.theory.reaches(self.callee(call))));
        found.into_iter().collect()
    }

    /// The kinds of place that `formulas` may read, in an order that depends on them alone.
    pub fn places_in(&self, formulas: &[Term]) -> Vec<Place> {
        let mut found = indexmap::IndexSet::<Place>::new();
        for term in formulas.iter().flat_map(|&formula| self.subterms(formula)) {
            match self.op(term) {
                Op::Load => drop(found.insert(Place::of(self.terms(), self.operand(term, 1)).0)),
                Op::Call => {
                    let (function, arguments) = (&self.theory.functions[self.callee(term)], self.arguments(term));
                    let mut reads = function.reads.clone();
                    reads.sort_by_cached_key(|place| place.name(self.terms()));
                    found.extend(reads);
                    found.extend(
                        function.dereferenced.iter().map(|&position| Place::of(self.terms(), arguments[position]).0),
                    );
                }
                _ => {}
            }
        }
        found.into_iter().collect()
    }

    pub fn formulas_of(&self, claim: usize) -> Vec<Term> {
        match &self.theory.goals[claim] {
            Goal::Sequent(sequent) => sequent.iter().map(|literal| literal.formula()).collect(),
            Goal::Triple(triple) => vec![triple.pre, triple.post],
        }
    }

    /// Makes known those of the `available` lemmas that share a function with `formulas`, or with another that does.
    pub fn choose_lemmas(&mut self, formulas: &[Term], available: impl Iterator<Item = usize>) {
        let mut functions: FxHashSet<usize> = self.functions_in(formulas).into_iter().collect();
        let mut waiting: Vec<(usize, Vec<usize>)> =
            available.map(|claim| (claim, self.functions_in(&self.formulas_of(claim)))).collect();
        let mut chosen = Vec::new();
        while let Some(next) =
            waiting.iter().position(|(_, own)| own.is_empty() || own.iter().any(|f| functions.contains(f)))
        {
            let (claim, own) = waiting.remove(next);
            chosen.push((claim, !own.is_empty()));
            functions.extend(own);
        }
        chosen.sort_unstable();
        self.note_scopes(formulas);
        for (claim, mentions_function) in chosen {
            let (formulas, source) = (self.formulas_of(claim), &self.theory.module.claims[claim]);
            let (Body::Lemma { triggers, .. } | Body::Axiom { triggers }) = &source.body else { continue };
            let has_written_triggers = !triggers.is_empty();
            let triggers = Rc::new(self.lemma_triggers(&source.statement.parameters, &formulas, triggers));
            self.note_scopes(&formulas);
            self.lemmas.push(Lemma {
                claim,
                triggers,
                mentions_function,
                has_written_triggers,
                reads: self.places_in(&formulas),
            });
        }
    }

    fn note_scopes(&mut self, formulas: &[Term]) {
        for &formula in formulas {
            let formula = self.without_predicates(formula);
            let scopes = self.subterms(formula).into_iter().filter(|&term| self.is_scope_call(term));
            let functions: Vec<usize> = scopes.map(|call| self.callee(call)).collect();
            self.mentioned_scopes.extend(functions);
        }
    }

    pub fn scope_is_mentioned(&self, function: usize) -> bool {
        self.mentioned_scopes.contains(&function)
    }

    pub fn claim_instance(&mut self, claim: usize, memory: Term, values: &[Term]) -> Thm {
        let goals = &self.theory.goals;
        let lemma = self.proof.cite(Citation::Claim(claim), |_| goals[claim].clone());
        self.lemma_at(lemma, memory, values)
    }

    pub(super) fn lemma_at(&mut self, lemma: Thm, memory: Term, values: &[Term]) -> Thm {
        let mut pairs = vec![(Term::NOW, memory)];
        pairs.extend((0..).zip(values).map(|(number, &value)| (self.variable(self.ty(value), number), value)));
        self.proof.instance(lemma, &pairs)
    }
}
