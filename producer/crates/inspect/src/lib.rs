//! Reads certificates without their source: shows them, compares them, locks them, and reports on them to CI.
//!
//! Nothing here finds a proof, and nothing here is trusted. Each module uses only those above it in this table.
//!
//! | Module | What it holds |
//! | --- | --- |
//! | `source_forms` | Statements with `modifies`, `return` and the other forms that the kernel spells out |
//! | [`contents`] | The declarations and statements of a certificate, with no proof checked |
//! | [`accepted`] | A certificate whose proofs the kernel has checked |
//! | [`proof`] | The steps of one proof in words, and its program with the assertion at each point |
//! | [`scope_derivation`] | How the kernel derives a scope function, clause by clause |
//! | [`scope_equation`] | A scope function simplified to one equation in source syntax |
//! | [`show`] | `scopecert show`: a listing, the tree of a proof, and the HTML page |
//! | [`diff`] | `scopecert diff`: what became of each theorem between two versions |
//! | [`stale`] | `scopecert check --source`: the claims of a source that no certificate proves |
//! | [`lock`] | `scopecert lock`: the text of a lock file |
//! | [`ci`] | The outcome of `scopecert check` as JUnit XML and as GitHub annotations |
//!
//! A theorem, a declaration or a step is named by its position in the kernel's list of them, as the kernel does.
//!
//! A certificate may come from anyone, and it shares terms and steps, so a small file can stand for a vast text.
//! Therefore each walk over terms or steps is iterative or bounded, and each printed item has a limit on its length.

pub mod accepted;
pub mod ci;
pub mod contents;
pub mod diff;
mod layout;
pub mod lock;
pub mod proof;
pub mod scope_derivation;
pub mod scope_equation;
pub mod show;
mod source_forms;
pub mod stale;
