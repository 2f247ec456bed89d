//! Verification conditions: from a lemma or a program, with its hints, to goals for the tactics.

pub mod lemma;
pub mod obligations;
pub mod program;
