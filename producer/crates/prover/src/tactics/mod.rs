//! Proves one sequent of LPF: by the solver alone, by cases, or by induction.
//!
//! `prover` holds the state, `strategy` says which tactics to try, and `attempt` tries them.

mod attempt;
mod cases;
mod derived_lemmas;
mod focus;
mod folds;
mod forward;
mod generalise;
mod guarded;
mod guessing;
mod helper_lemmas;
mod helpers;
mod index_induction;
mod induction;
mod lemmas;
mod neighbours;
mod plain;
mod prover;
mod recursion_analysis;
mod routine;
mod scheme;
mod section;
mod selection;
pub mod strategy;
mod structural;
pub mod theory;

use derived_lemmas::Supply;
pub use prover::Prover;
use theory::Theory;

impl<'t> Prover<'t> {
    /// A prover for a claim of the source, which may use every derived lemma.
    pub fn new(theory: &'t Theory<'t>) -> Self {
        Prover::with_supply(theory, Supply { theory, proving: None })
    }
}
