//! Proves the claims of a module, and writes the certificate's bytes.
//!
//! From the top down: `schedule` tries the claims in parallel, `claim` tries one, `vcgen` turns it into goals, and
//! `tactics` proves each goal with the solver. If a claim with loops fails, `inference` looks for the invariants that
//! it lacks. `vacuity` asks other questions of the same tactics.

mod assemble;
mod claim;
pub mod clocks;
mod conjecture;
mod fingerprint;
mod inference;
mod named_constants;
pub mod outcome;
mod reuse;
mod schedule;
mod source_terms;
mod tactics;
pub mod vacuity;
mod vcgen;

pub use schedule::{TRACED_CLAIM, prove};
