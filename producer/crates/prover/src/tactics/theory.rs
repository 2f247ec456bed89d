//! What all the proofs of one module share: its functions, its goals, and the derived lemmas that have been asked for.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use scopecert_ir::{ClaimId, IndexVec};
use scopecert_kernel::internals::{Goal, Kind, Op, Term, Terms};
use scopecert_logic::Lowered;
use scopecert_logic::build::Build;
use scopecert_logic::certificate::write::Section;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::functions::Functions;
use scopecert_logic::proof::Citation;

pub struct Theory<'m> {
    pub lowered: &'m Lowered,
    /// The module's terms, with the traversals that its source does not define. Each proof grows a copy.
    pub terms: Terms,
    pub functions: Functions,
    pub goals: IndexVec<ClaimId, Goal>,
    /// Whether each lemma is routine, once that has been asked.
    pub(super) is_routine: IndexVec<ClaimId, OnceLock<bool>>,
    derived_lemmas: Mutex<FxHashMap<DerivedLemma, Arc<FirstAttempt>>>,
}

/// The proof of a derived lemma, or that it has none. A thread that finds another at work on it waits.
type FirstAttempt = OnceLock<Option<Arc<Proved>>>;

/// A theorem with its proof, ready to be written.
pub struct Proved {
    pub section: Section,
    /// The theorems that `section.uses` names.
    pub cited: Vec<Citation>,
    pub steps: usize,
}

impl Proved {
    /// The lemmas of the source that it cites.
    pub fn claims(&self) -> impl Iterator<Item = ClaimId> {
        self.cited.iter().filter_map(|cited| cited.claim())
    }
}

impl<'m> Theory<'m> {
    pub fn new(lowered: &'m Lowered) -> Self {
        let mut terms = lowered.terms.clone();
        let functions = Functions::new(&mut terms);
        name_every_field(&mut terms);
        let goals = lowered
            .claims
            .iter()
            .map(|claim| claim.statement.goal(&mut terms).expect("lowering has made this goal once"));
        let is_routine = lowered.claims.iter().map(|_| OnceLock::new()).collect();
        Theory { lowered, goals: goals.collect(), terms, functions, is_routine, derived_lemmas: Mutex::default() }
    }

    /// The lemmas and axioms that are stated before `claim`.
    pub fn lemmas_before(&self, claim: ClaimId) -> impl Iterator<Item = ClaimId> {
        let module = &self.lowered.module;
        module.claims.indices().take(claim.index()).filter(|&earlier| module[earlier].is_fact())
    }

    /// The formulas of a lemma's sequent, or the precondition and the postcondition of a program.
    pub fn formulas_of(&self, claim: ClaimId) -> Vec<Term> {
        match &self.goals[claim] {
            Goal::Sequent(sequent) => sequent.iter().map(|literal| literal.formula()).collect(),
            Goal::Triple(triple) => vec![triple.pre, triple.post],
        }
    }

    /// The proof of a derived lemma, if it has one. Only the first call for a lemma runs `prove`.
    pub fn derived_lemma(&self, lemma: DerivedLemma, prove: impl FnOnce() -> Option<Proved>) -> Option<Arc<Proved>> {
        let attempt = self.first_attempt(lemma);
        attempt.get_or_init(|| prove().map(Arc::new)).clone()
    }

    /// The proof of a derived lemma that some proof cites.
    pub fn cited_lemma(&self, lemma: DerivedLemma) -> Arc<Proved> {
        self.first_attempt(lemma).get().cloned().flatten().expect("a derived lemma is proved before it is cited")
    }

    /// The table is locked only for the lookup, so that other lemmas can be proved meanwhile.
    fn first_attempt(&self, lemma: DerivedLemma) -> Arc<FirstAttempt> {
        self.derived_lemmas.lock().unwrap_or_else(PoisonError::into_inner).entry(lemma).or_default().clone()
    }

    /// The name of a cited theorem in the certificate.
    pub fn name(&self, citation: Citation) -> String {
        match citation {
            Citation::Claim(claim) => self.lowered.module[claim].name.clone(),
            Citation::Derived(lemma) => self.cited_lemma(lemma).section.name.clone(),
            Citation::Open(_) => unreachable!("a proof with an open goal is not written"),
        }
    }
}

/// A derived lemma is known to all proofs by terms, such as the name of the field that it is about. Only the shared
/// terms mean the same in every proof, so they must hold the name of every field and the type of its address.
fn name_every_field(terms: &mut Terms) {
    const DECLARED: &str = "the record is declared, with that field";
    for index in 0..terms.declarations.len() {
        if terms.declarations[index].kind != Kind::Record {
            continue;
        }
        let record = terms.leaf(Op::RecordType, Term::default(), index as u64).expect(DECLARED);
        for (position, field) in (0..).zip(terms.declarations[index].types.clone()) {
            terms.leaf(Op::FieldName, record, position).expect(DECLARED);
            terms.node(Op::PointerType, &[field]);
        }
    }
}
