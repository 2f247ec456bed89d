//! The lemmas of the source that a claim may use without naming them.

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Goal, Term};
use scopecert_logic::build::Build;
use scopecert_logic::model::Body;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Citation, Thm};

use super::Prover;

impl Prover<'_> {
    /// The functions and predicates that `formulas` reach.
    pub fn functions_in(&self, formulas: &[Term]) -> Vec<usize> {
        self.theory.functions.reached_by(self.terms(), formulas)
    }

    /// The kinds of place that `formulas` may read.
    pub fn places_in(&self, formulas: &[Term]) -> Vec<PlaceKind> {
        self.theory.functions.places_read_by(self.terms(), formulas)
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
            chosen.push(claim);
            functions.extend(own);
        }
        chosen.sort_unstable();
        self.smt.note_scopes(formulas);
        for claim in chosen {
            let source = &self.theory.module.claims[claim];
            let (Body::Lemma { triggers, .. } | Body::Axiom { triggers }) = &source.body else { continue };
            let Goal::Sequent(sequent) = &self.theory.goals[claim] else { continue };
            self.smt.add_lemma(&source.name, Citation::Claim(claim), sequent, &source.statement.parameters, triggers);
        }
    }

    pub fn claim_instance(&mut self, claim: usize, memory: Term, values: &[Term]) -> Thm {
        let goals = &self.theory.goals;
        let lemma = self.smt.proof.cite(Citation::Claim(claim), |_| goals[claim].clone());
        self.smt.proof.lemma_at(lemma, memory, values)
    }
}
