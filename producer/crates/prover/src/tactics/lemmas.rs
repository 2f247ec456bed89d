//! The lemmas of the source that a claim may use without naming them.

use rustc_hash::FxHashSet;
use scopecert_ir::ClaimId;
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Citation, Thm};

use super::prover::Prover;
use super::routine::is_routine;

/// A lemma that may turn out to bear on a claim, and the functions that it reaches.
struct Waiting {
    lemma: ClaimId,
    functions: Vec<usize>,
}

impl Prover<'_> {
    /// The functions and predicates that `formulas` reach.
    pub fn functions_in(&self, formulas: &[Term]) -> Vec<usize> {
        self.theory.functions.reached_by(self.terms(), formulas)
    }

    /// Whether `formulas` speak of rows, and of no linked structure.
    pub fn is_about_rows(&self, formulas: &[Term]) -> bool {
        self.theory.functions.are_about_rows(self.terms(), formulas)
    }

    /// The kinds of place that `formulas` may read.
    pub fn places_in(&self, formulas: &[Term]) -> Vec<PlaceKind> {
        self.theory.functions.places_read_by(self.terms(), formulas)
    }

    /// Gives the solver those of the `available` lemmas that bear on a claim whose formulas these are.
    pub fn choose_lemmas(&mut self, formulas: &[Term], available: impl Iterator<Item = ClaimId>) {
        let lowered = self.theory.lowered;
        let relevant = self.relevant_lemmas(formulas, available);
        self.smt.note_scopes(formulas);
        for lemma in relevant {
            let Goal::Sequent(sequent) = &self.theory.goals[lemma] else { continue };
            let claim = &lowered.module[lemma];
            let terms = |trigger: &Vec<_>| trigger.iter().map(|&pattern| lowered.term(pattern)).collect();
            let triggers: Vec<Vec<Term>> = claim.triggers().iter().map(terms).collect();
            let parameters = &lowered.claims[lemma].statement.parameters;
            let added = self.smt.add_lemma(&claim.name, Citation::Claim(lemma), sequent, parameters, &triggers);
            if triggers.is_empty()
                && self.is_about_rows(&self.theory.formulas_of(lemma))
                && is_routine(self.theory, lemma)
            {
                self.smt.mark_routine(added);
            }
        }
    }

    /// The lemmas that share a function with `formulas`, or with another such lemma, and those that mention no
    /// function. The others are left out, so that adding a lemma about trees changes no proof about lists.
    fn relevant_lemmas(&self, formulas: &[Term], available: impl Iterator<Item = ClaimId>) -> Vec<ClaimId> {
        let mut linked: FxHashSet<usize> = self.functions_in(formulas).into_iter().collect();
        let describe = |lemma| Waiting { lemma, functions: self.functions_in(&self.theory.formulas_of(lemma)) };
        let mut waiting: Vec<Waiting> = available.map(describe).collect();
        let mut relevant = Vec::new();
        loop {
            let before = relevant.len();
            waiting.retain(|Waiting { lemma, functions }| {
                let is_relevant = functions.is_empty() || functions.iter().any(|function| linked.contains(function));
                if is_relevant {
                    relevant.push(*lemma);
                    linked.extend(functions);
                }
                !is_relevant
            });
            if relevant.len() == before {
                relevant.sort_unstable();
                return relevant;
            }
        }
    }

    /// A lemma of the source, with `memory` for `now` and `values` for its parameters.
    pub fn claim_instance(&mut self, lemma: ClaimId, memory: Term, values: &[Term]) -> Thm {
        let goals = &self.theory.goals;
        let general = self.smt.proof.cite(Citation::Claim(lemma), |_| goals[lemma].clone());
        self.smt.proof.lemma_at(general, memory, values)
    }
}
