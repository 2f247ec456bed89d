//! The lemmas that a claim may use without naming them.

use std::rc::Rc;

use scopecert_kernel::internals::{Goal, Literal, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Citation, Thm};

use super::Context;
use super::solver::Lemmas;
use super::triggers::Triggers;

pub struct Lemma {
    citation: Citation,
    sequent: Vec<Literal>,
    pub triggers: Rc<Triggers>,
    mentions_function: bool,
    /// Its author has said when it is wanted.
    pub has_written_triggers: bool,
    /// The kinds of place that it speaks of.
    reads: Vec<PlaceKind>,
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
        let (place, _) = PlaceKind::of(terms, address);
        !self.reads.iter().any(|read| read.may_alias(place, terms))
    }
}

impl Context<'_> {
    /// Lets every later search match a lemma, whose sequent has the variables of `parameters`. Its triggers are chosen
    /// here, unless some are `written`.
    pub fn add_lemma(
        &mut self,
        _name: &str,
        citation: Citation,
        sequent: &[Literal],
        parameters: &[Term],
        written: &[Vec<Term>],
    ) {
        let formulas: Vec<Term> = sequent.iter().map(|literal| literal.formula()).collect();
        let triggers = Rc::new(self.lemma_triggers(parameters, &formulas, written));
        self.note_scopes(&formulas);
        self.lemmas.push(Lemma {
            citation,
            sequent: sequent.to_vec(),
            triggers,
            mentions_function: !self.functions.reached_by(self.terms(), &formulas).is_empty(),
            has_written_triggers: !written.is_empty(),
            reads: self.functions.places_read_by(self.terms(), &formulas),
        });
    }

    /// Notes the functions whose scopes `formulas` speak of. The search then frames them by those scopes too.
    pub fn note_scopes(&mut self, formulas: &[Term]) {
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

    /// The lemma at this position in `lemmas`, at a memory and at values for its parameters.
    pub(crate) fn lemma_instance(&mut self, lemma: usize, memory: Term, values: &[Term]) -> Thm {
        let Lemma { citation, sequent, .. } = &self.lemmas[lemma];
        let general = self.proof.cite(*citation, |_| Goal::Sequent(sequent.clone()));
        self.proof.lemma_at(general, memory, values)
    }
}
