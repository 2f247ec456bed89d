//! What all the proofs of one module share: its functions, and the routine lemmas that have been asked for.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Goal, Kind, Op, Role, Statement, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::certificate::write::{self, Section};
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::functions::Functions;
use scopecert_logic::model::{Claim, Module};
use scopecert_logic::proof::{Citation, Thm};

use super::{Prover, derived_lemmas};

pub struct Theory<'m> {
    pub module: &'m Module,
    /// The module's terms, with the walks that it lacks. Each proof grows a copy.
    pub terms: Terms,
    pub functions: Functions,
    /// The goal of each claim.
    pub goals: Vec<Goal>,
    routines: Mutex<FxHashMap<DerivedLemma, Arc<Slot>>>,
}

/// Filled by the first attempt at a routine lemma.
type Slot = OnceLock<Option<Arc<Proved>>>;

pub struct Proved {
    pub section: Section,
    /// The theorems that `section.uses` names.
    pub cited: Vec<Citation>,
    pub steps: usize,
}

impl Proved {
    /// The lemmas of the source that it cites.
    pub fn claims(&self) -> impl Iterator<Item = usize> {
        self.cited.iter().filter_map(|cited| cited.claim())
    }
}

impl<'m> Theory<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut terms = module.terms.clone();
        terms.fuel = usize::MAX;
        let functions = Functions::new(&mut terms);
        name_every_field(&mut terms);
        let goal = |claim: &Claim| claim.statement.goal(&mut terms).expect("a typed claim has a goal");
        let goals = module.claims.iter().map(goal).collect();
        Theory { module, terms, functions, goals, routines: Mutex::default() }
    }

    /// The proof of a routine lemma, if it has one. The first thread to ask makes it.
    pub fn derived_lemma(&self, routine: DerivedLemma) -> Option<Arc<Proved>> {
        let cell = self.routines.lock().unwrap_or_else(PoisonError::into_inner).entry(routine).or_default().clone();
        cell.get_or_init(|| derived_lemmas::prove(routine, self).map(Arc::new)).clone()
    }

    pub fn name(&self, citation: Citation) -> String {
        match citation {
            Citation::Claim(claim) => self.module.claims[claim].name.clone(),
            Citation::Derived(routine) => derived_lemmas::name(routine, self),
            Citation::Open(_) => String::new(),
        }
    }
}

/// A routine lemma is known by nodes of the shared terms, so those must hold the name and the type of every field.
fn name_every_field(terms: &mut Terms) {
    for (index, record) in
        (0..).zip(terms.declarations.clone()).filter(|(_, declaration)| declaration.kind == Kind::Record)
    {
        let Ok(ty) = terms.leaf(Op::RecordType, Term::default(), index) else { continue };
        for (position, &field) in (0..).zip(&record.types) {
            terms.leaf(Op::FieldName, ty, position).expect("the record has that field");
            terms.node(Op::PointerType, &[field]);
        }
    }
}

impl Prover<'_> {
    /// The section in which `last` proves `statement`.
    pub fn section(
        &self,
        name: String,
        role: Role,
        names: Vec<String>,
        statement: &Statement,
        last: Option<Thm>,
    ) -> Proved {
        let (mut declarations, trimmed) =
            (BTreeSet::new(), last.map(|last| self.smt.proof.trim(last)).unwrap_or_default());
        let statement = write::statement(self.terms(), statement, &mut declarations);
        let proof =
            if last.is_some() { write::proof(self.terms(), &trimmed.steps, &mut declarations) } else { Vec::new() };
        let uses = trimmed.cited.iter().map(|&citation| self.theory.name(citation)).collect();
        let section = Section { name, role, names, fingerprint: Vec::new(), statement, uses, proof, declarations };
        Proved { section, cited: trimmed.cited, steps: trimmed.steps.len() }
    }
}
