//! The producer's hold on the kernel's logic: it makes terms and takes them apart, builds proofs step by step, and
//! writes them as certificates. It searches for nothing.

pub mod axiom;
pub mod build;
mod call_graph;
pub mod certificate;
pub mod code;
pub mod counter;
pub mod derived_lemma;
pub mod derived_rules;
pub mod existentials;
pub mod fold;
pub mod functions;
pub mod guards;
pub mod linear;
mod lower;
pub mod normal_form;
pub mod place_kind;
pub mod power;
pub mod proof;
mod reads;
pub mod traversal;
pub mod variables;
pub mod view;

pub use lower::{Frame, Lowered, LoweredClaim, LoweredProcedure, lower};
