//! What the searches for one theorem share.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Goal, Printer, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::functions::Functions;
use scopecert_logic::proof::{Citation, Proof, Thm};

use crate::{history, lemmas, reads, solver, triggers};

/// Where a search gets the lemmas that follow from the definition of a function.
pub trait DerivedLemmas {
    /// Whether this proof may rest on the lemma. The answer costs nothing, and does not say that the lemma holds.
    fn may_use(&self, lemma: DerivedLemma) -> bool;

    /// Whether the lemma has a proof. The first call for a lemma looks for one.
    fn is_proved(&self, lemma: DerivedLemma) -> bool;

    /// What a trace calls the lemma.
    fn name(&self, lemma: DerivedLemma) -> String;

    /// The sequent of a lemma that is proved, built in `terms`.
    fn goal(&self, lemma: DerivedLemma, terms: &mut Terms) -> Goal;
}

/// The proof of one theorem, the lemmas that it may use, and what its searches have learnt.
pub struct Context<'b> {
    pub proof: Proof,
    pub functions: &'b Functions,
    derived_lemmas: Box<dyn DerivedLemmas + 'b>,
    pub(crate) lemmas: Vec<lemmas::Lemma>,
    /// The functions whose scopes the claim or its lemmas speak of.
    pub(crate) mentioned_scopes: FxHashSet<usize>,
    pub(crate) resolved: FxHashMap<Term, Option<reads::Resolved>>,
    pub(crate) history: history::History,
    pub(crate) triggers: FxHashMap<Term, Rc<triggers::Triggers>>,
    /// The searches that have failed, which need not be made again.
    pub(crate) failures: FxHashMap<(solver::Problem, solver::Effort), solver::Stuck>,
    /// The steps that all searches so far have taken.
    pub(crate) work: usize,
    parameter_types: Vec<Term>,
    parameter_names: Vec<String>,
}

impl Build for Context<'_> {
    fn terms(&self) -> &Terms {
        self.proof.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.proof.terms_mut()
    }
}

impl<'b> Context<'b> {
    pub fn new(proof: Proof, functions: &'b Functions, derived_lemmas: impl DerivedLemmas + 'b) -> Self {
        Context {
            proof,
            functions,
            derived_lemmas: Box::new(derived_lemmas),
            lemmas: Vec::new(),
            mentioned_scopes: FxHashSet::default(),
            resolved: FxHashMap::default(),
            history: history::History::default(),
            triggers: FxHashMap::default(),
            failures: FxHashMap::default(),
            work: 0,
            parameter_types: Vec::new(),
            parameter_names: Vec::new(),
        }
    }

    /// Gives the first logical variables, which have these types, the names that `show` prints for them.
    pub fn name_parameters(&mut self, types: &[Term], names: &[impl AsRef<str>]) {
        self.parameter_types = types.to_vec();
        self.parameter_names = names.iter().map(|name| name.as_ref().to_owned()).collect();
    }

    /// A term in source syntax, for a trace. It builds no term and does not spend the meter.
    pub fn show(&self, term: Term) -> String {
        Printer::new(self.terms(), &self.parameter_types, &self.parameter_names).term(term)
    }

    pub fn is_recursive_call(&self, term: Term) -> bool {
        self.functions.is_recursive_call(self.terms(), term)
    }

    pub(crate) fn may_ask_for(&self, lemma: DerivedLemma) -> bool {
        self.derived_lemmas.may_use(lemma)
    }

    /// The derived lemma at a memory and at values for its parameters, if it can be proved.
    pub(crate) fn derived_instance(&mut self, lemma: DerivedLemma, memory: Term, values: &[Term]) -> Option<Thm> {
        if !self.derived_lemmas.may_use(lemma) || !self.derived_lemmas.is_proved(lemma) {
            return None;
        }
        let general = self.proof.cite(Citation::Derived(lemma), |terms| self.derived_lemmas.goal(lemma, terms));
        Some(self.proof.lemma_at(general, memory, values))
    }
}
