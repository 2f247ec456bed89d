//! Verification conditions: from a lemma or a program, with its hints, to goals for the tactics.

mod discharge;
mod hints;
pub mod lemma;
pub mod origin;
pub mod program;
mod split;

pub use discharge::Discharger;
