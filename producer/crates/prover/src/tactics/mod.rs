//! Proves one sequent of LPF: by the solver alone, by cases, or by induction.

mod attempt;
mod cases;
mod derived_lemmas;
mod focus;
mod generalise;
mod induction;
mod lemmas;
mod scheme;
mod section;
pub mod strategy;
pub mod theory;

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::DerivedLemma;
use scopecert_logic::proof::{Proof, Thm};
use scopecert_smt::Context;

use derived_lemmas::Supply;
use theory::Theory;

/// The work on one theorem.
pub struct Prover<'b> {
    pub smt: Context<'b>,
    pub theory: &'b Theory<'b>,
    /// The derived lemma that is being proved, if the theorem is one.
    routine: Option<DerivedLemma>,
    /// The sequents that have been proved, by their conclusion.
    proved: FxHashMap<Term, Vec<Thm>>,
}

impl Build for Prover<'_> {
    fn terms(&self) -> &Terms {
        self.smt.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.smt.terms_mut()
    }
}

impl<'b> Prover<'b> {
    pub fn new(theory: &'b Theory<'b>) -> Self {
        Self::proving(theory, None)
    }

    fn for_derived_lemma(theory: &'b Theory<'b>, lemma: DerivedLemma) -> Self {
        Self::proving(theory, Some(lemma))
    }

    fn proving(theory: &'b Theory<'b>, routine: Option<DerivedLemma>) -> Self {
        let proof = Proof::new(theory.terms.clone());
        let smt = Context::new(proof, &theory.functions, Supply { theory, proving: routine });
        Prover { smt, theory, routine, proved: FxHashMap::default() }
    }
}
