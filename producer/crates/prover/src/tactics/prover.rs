//! The state that the tactics work on.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::proof::{Proof, Thm};
use scopecert_smt::{Context, DerivedLemmas};

use super::helpers::Helpers;
use super::theory::Theory;

/// The work on one theorem.
pub struct Prover<'t> {
    /// The solver's side of it, which holds the proof as it grows.
    pub smt: Context<'t>,
    pub theory: &'t Theory<'t>,
    /// Whether the theorem is a derived lemma. Many of those are tried and are false, so fewer inductions are spent on
    /// one.
    pub(super) is_derived_lemma: bool,
    /// The sequents that have been proved, by their conclusion.
    pub(super) proved: FxHashMap<Term, Vec<Thm>>,
    /// The lemmas that have been conjectured, and what became of them.
    pub(super) helpers: Helpers,
    /// Whether the theorem has [guarded terms](super::guarded), as one does that is translated from C.
    pub has_guarded_terms: bool,
}

impl Build for Prover<'_> {
    fn terms(&self) -> &Terms {
        self.smt.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.smt.terms_mut()
    }
}

impl<'t> Prover<'t> {
    /// A prover that has proved nothing yet, and gets its derived lemmas from `supply`.
    pub(super) fn with_supply(theory: &'t Theory<'t>, supply: impl DerivedLemmas + 't) -> Self {
        let smt = Context::new(Proof::new(theory.terms.clone()), &theory.functions, supply);
        Prover {
            smt,
            theory,
            is_derived_lemma: false,
            proved: FxHashMap::default(),
            helpers: Helpers::default(),
            has_guarded_terms: false,
        }
    }
}
