//! Tells which lemmas about rows are *routine*: a shallow search proves them from the definitions alone.
//!
//! ```text
//! m < n, a[n - 1] == v  ⊢  Count(a, m, n, v) == Count(a, m, n - 1, v) + 1
//! Same(K, L, a, n), Same(L, M, a, n)  ⊢  Same(K, M, a, n)
//! ```
//!
//! People state dozens of these for provers that unfold less readily. A search that needs such a fact finds it as it
//! found the proof, while the lemma would match every call and bring in new calls to match. So routine lemmas are left
//! out until the other searches have failed.

use scopecert_base::meter;
use scopecert_ir::ClaimId;
use scopecert_kernel::internals::{Goal, Terms};
use scopecert_logic::derived_lemma::{DerivedLemma, FoldFact, Property};
use scopecert_smt::{DerivedLemmas, Problem};
use tracing::subscriber::{NoSubscriber, with_default};

use super::derived_lemmas::Supply;
use super::prover::Prover;
use super::strategy::{DERIVED_LEMMA_WORK, ROUTINE};
use super::theory::Theory;

/// Whether the lemma is routine. The answer depends on the module alone, and all claims share it and pay nothing.
pub(super) fn is_routine(theory: &Theory, lemma: ClaimId) -> bool {
    let decide = || meter::shared(DERIVED_LEMMA_WORK, || follows_from_definitions(theory, lemma)) == Some(true);
    // The search belongs to no claim, so it is in the trace of none.
    *theory.is_routine[lemma].get_or_init(|| with_default(NoSubscriber::default(), decide))
}

fn follows_from_definitions(theory: &Theory, lemma: ClaimId) -> bool {
    let Goal::Sequent(sequent) = &theory.goals[lemma] else { return false };
    let mut problem = Problem::default();
    for literal in sequent.iter() {
        if literal.is_right() {
            problem.goal = Some(literal.formula());
        } else {
            problem.hypotheses.push(literal.formula());
        }
    }
    let mut prover = Prover::with_supply(theory, OnlyDefinedness(Supply { theory, proving: None }));
    prover.smt.solve(&problem, ROUTINE).is_ok()
}

/// The derived lemmas that say where a function is defined. A search asks for the others only now and then, so a lemma
/// that follows from one of them is still of use.
struct OnlyDefinedness<'t>(Supply<'t>);

impl DerivedLemmas for OnlyDefinedness<'_> {
    fn may_use(&self, lemma: DerivedLemma) -> bool {
        matches!(lemma.property, Property::Defined | Property::Fold(FoldFact::Defined)) && self.0.may_use(lemma)
    }

    fn name(&self, lemma: DerivedLemma) -> String {
        self.0.name(lemma)
    }

    fn is_proved(&self, lemma: DerivedLemma) -> bool {
        self.0.is_proved(lemma)
    }

    fn goal(&self, lemma: DerivedLemma, terms: &mut Terms) -> Goal {
        self.0.goal(lemma, terms)
    }
}
