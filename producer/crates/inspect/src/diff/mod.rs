//! `scopecert diff`: what became of each theorem between two versions of a certificate, or of a folder of them.
//!
//! Digests decide whether a statement or a proof has changed. Printed text serves only to explain a change, so none is
//! missed where two different terms print alike. Each module uses only those above it.
//!
//! | Module | What it does |
//! | --- | --- |
//! | `lines` | Compares two texts, line by line |
//! | `statements` | Explains how two statements differ, down to the definitions beneath them |
//! | `proofs` | Explains how two proofs of one statement differ |
//! | `theorems` | Pairs the theorems of the two versions, and classes each |
//! | `text` | Prints the result for a terminal |

mod lines;
mod proofs;
pub(crate) mod statements;
mod text;
mod theorems;

pub use theorems::{ChangeKind, Diff, ProofChanges, TheoremChange};
