//! The lemmas that a theorem may use without naming them.

use std::rc::Rc;

use scopecert_kernel::internals::{Goal, Literal, Op, Term, Terms, has};
use scopecert_logic::build::Build;
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Citation, Thm};

use super::{Context, Lemma, LemmaId, Warrant};
use crate::problem::Lemmas;
use crate::triggers::{Binder, Chooser, Triggers};

impl Lemma {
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
    /// Lets every later search match a lemma, whose parameters have the types `parameters`. Its triggers are chosen
    /// here, unless some are `written`. Only a trace uses the name.
    pub fn add_lemma(
        &mut self,
        name: &str,
        citation: Citation,
        sequent: &[Literal],
        parameters: &[Term],
        written: &[Vec<Term>],
    ) -> LemmaId {
        let lemma = self.new_lemma(name, Warrant::Cited(citation), sequent, parameters, written);
        self.lemmas.push(lemma)
    }

    /// Keeps a lemma out of the searches that do not ask for [`Lemmas::Routine`].
    pub fn mark_routine(&mut self, lemma: LemmaId) {
        self.lemmas[lemma].included_from = Some(Lemmas::Routine);
    }

    /// Makes a lemma of a step of this proof, for the problems that name it among their `helpers`.
    pub fn add_helper(&mut self, name: &str, step: Thm, parameters: &[Term], triggers: &[Vec<Term>]) -> LemmaId {
        let sequent = self.proof.sequent(step).to_vec();
        let lemma = self.new_lemma(name, Warrant::Step(step), &sequent, parameters, triggers);
        self.lemmas.push(Lemma { included_from: None, ..lemma })
    }

    fn new_lemma(
        &mut self,
        name: &str,
        warrant: Warrant,
        sequent: &[Literal],
        parameters: &[Term],
        written: &[Vec<Term>],
    ) -> Lemma {
        let formulas: Vec<Term> = sequent.iter().map(|literal| literal.formula()).collect();
        let triggers = self.lemma_triggers(parameters, &formulas, written);
        self.note_scopes(&formulas);
        let mentions_function = !self.functions.reached_by(self.terms(), &formulas).is_empty();
        // A lemma that names all its memories is the same in any present one.
        let names_its_memories = parameters.contains(&Term::MEMORY) && !self.read_now(&formulas);
        let is_outlined = written.is_empty() && self.functions.are_about_rows(self.terms(), &formulas);
        Lemma {
            outline: if is_outlined { self.outline(sequent, parameters).map(Rc::new) } else { None },
            name: name.to_owned(),
            triggers: Rc::new(triggers),
            included_from: Some(if mentions_function { Lemmas::OfFunctions } else { Lemmas::All }),
            has_written_triggers: !written.is_empty(),
            warrant,
            sequent: sequent.to_vec(),
            reads: if names_its_memories { Vec::new() } else { self.functions.places_read_by(self.terms(), &formulas) },
        }
    }

    /// Whether `formulas` depend on the present memory.
    fn read_now(&mut self, formulas: &[Term]) -> bool {
        formulas.iter().any(|&formula| {
            let unfolded = self.without_predicates(formula);
            self.terms().has(unfolded, has::NOW)
        })
    }

    fn lemma_triggers(&mut self, types: &[Term], stated: &[Term], written: &[Vec<Term>]) -> Triggers {
        let variables = self.parameters(types);
        // A goal may speak of a predicate or of what is in its body, so both can be triggers.
        let mut formulas = stated.to_vec();
        for &formula in stated {
            formulas.push(self.without_predicates(formula));
        }
        // A written trigger is in source form, with `old`, `scope` and `after` still in it.
        let mut written = written.to_vec();
        for term in written.iter_mut().flatten() {
            *term = self.terms_mut().expand(*term, None).unwrap_or(*term);
            // For a machine integer, the term to look for is the read itself.
            *term = self.terms().inside(Op::Widen, *term).unwrap_or(*term);
        }
        let chooser = self.chooser(&variables, Binder::Lemma);
        let chosen = if written.is_empty() { chooser.choose(&formulas) } else { written };
        Triggers { calls: chooser.calls_of_variables(&formulas), ..chooser.compile(&chosen, 0) }
    }

    pub(super) fn chooser<'a>(&'a self, variables: &'a [Term], binder: Binder) -> Chooser<'a> {
        Chooser { terms: self.terms(), functions: self.functions, variables, binder }
    }

    /// Notes the functions whose scopes `formulas` speak of. A search then frames their calls by those scopes too.
    pub fn note_scopes(&mut self, formulas: &[Term]) {
        for &formula in formulas {
            let formula = self.without_predicates(formula);
            for term in self.subterms(formula) {
                if self.is_scope_call(term) {
                    self.mentioned_scopes.insert(self.callee(term));
                }
            }
        }
    }

    pub fn scope_is_mentioned(&self, function: usize) -> bool {
        self.mentioned_scopes.contains(&function)
    }

    pub(crate) fn lemma(&self, lemma: LemmaId) -> &Lemma {
        &self.lemmas[lemma]
    }

    /// The lemmas that this choice includes.
    pub(crate) fn lemmas(&self, choice: Lemmas) -> impl Iterator<Item = (LemmaId, &Lemma)> {
        self.lemmas.iter_enumerated().filter(move |(_, lemma)| lemma.included_from.is_some_and(|least| least <= choice))
    }

    /// The lemma at a memory and at values for its parameters.
    pub(crate) fn lemma_instance(&mut self, lemma: LemmaId, memory: Term, values: &[Term]) -> Thm {
        let Lemma { warrant, sequent, .. } = &self.lemmas[lemma];
        let general = match *warrant {
            Warrant::Cited(citation) => self.proof.cite(citation, |_| Goal::Sequent(sequent.clone())),
            Warrant::Step(step) => step,
        };
        self.proof.lemma_at(general, memory, values)
    }
}
