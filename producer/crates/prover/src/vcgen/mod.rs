//! Verification conditions: from a lemma, a program or a procedure, with its hints, to goals for the tactics.

pub mod conditions;
mod discharge;
mod hazards;
mod hints;
pub mod lemma;
mod origin;
pub mod procedure;
pub mod program;
mod split;
mod transitions;
mod written_frames;

pub use discharge::Discharger;
