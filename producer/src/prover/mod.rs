//! Proves sequents of LPF, and records each proof as steps that the kernel has checked.

pub mod build;
mod cases;
mod derived;
mod functions;
mod generalise;
mod history;
mod induction;
mod joins;
mod lemmas;
pub mod place;
pub mod proof;
mod reads;
pub mod routine;
pub mod solver;
pub mod strategy;
pub mod theory;
mod triggers;
mod walk;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Term, Terms};

use build::Build;
use proof::{Proof, Thm};
use routine::Routine;
use theory::Theory;

/// The work on one theorem.
pub struct Prover<'b> {
    pub proof: Proof,
    pub theory: &'b Theory<'b>,
    /// The routine lemma that is being proved, which may rest only on simpler ones.
    routine: Option<Routine>,
    lemmas: Vec<lemmas::Lemma>,
    /// The functions whose scopes the claim or its lemmas speak of.
    mentioned_scopes: FxHashSet<usize>,
    resolved: FxHashMap<Term, Option<reads::Resolved>>,
    history: history::History,
    triggers: FxHashMap<Term, Rc<triggers::Triggers>>,
    /// The sequents that have been proved, by their conclusion.
    proved: FxHashMap<Term, Vec<Thm>>,
    /// The searches that have failed, which a second walk of a program would repeat.
    failures: FxHashMap<(solver::Problem, solver::Effort), solver::Stuck>,
    /// The variable that stands for each `forall` or generalised term, so that the same goal is the same term.
    witnesses: FxHashMap<Term, Term>,
    next_variable: u64,
    /// The steps that all searches so far have taken.
    work: usize,
}

/// Above the parameters of any claim, and the names that a program's proof gives.
const FIRST_SPARE_VARIABLE: u64 = 1 << 15;

impl Build for Prover<'_> {
    fn terms(&self) -> &Terms {
        self.proof.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.proof.terms_mut()
    }
}

impl<'b> Prover<'b> {
    pub fn new(theory: &'b Theory<'b>) -> Self {
        Prover {
            proof: Proof::new(theory.terms.clone()),
            theory,
            routine: None,
            lemmas: Vec::new(),
            mentioned_scopes: FxHashSet::default(),
            resolved: FxHashMap::default(),
            history: history::History::default(),
            triggers: FxHashMap::default(),
            proved: FxHashMap::default(),
            failures: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            next_variable: FIRST_SPARE_VARIABLE,
            work: 0,
        }
    }

    pub fn fresh(&mut self, ty: Term) -> Term {
        self.next_variable += 1;
        self.variable(ty, self.next_variable)
    }

    /// The variable that stands for any value in the proof of a `forall`, or in place of a term.
    pub fn variable_for(&mut self, term: Term, ty: Term) -> Term {
        let variable = self.witnesses.get(&term).copied().unwrap_or_else(|| self.fresh(ty));
        self.witnesses.insert(term, variable);
        variable
    }
}
