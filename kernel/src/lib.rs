//! The checker of Scope Logic certificates: all that must be trusted, with no solver and no search.
//!
//! [`check`] takes the bytes of a certificate and says what they prove. Acceptance alone says little: a caller
//! should read the statements, or compare their digests with ones that were reviewed.
//!
//! ```
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../format-spec/frozen/assumption.scert");
//! let bytes = std::fs::read(path)?;
//! let verdict = scopecert_kernel::check(&bytes, &["anything"])?;
//! for theorem in &verdict.theorems {
//!     println!("{}\nassumes {:?}", theorem.text, Vec::from_iter(verdict.assumptions(theorem)));
//! }
//! assert!(verdict.theorems[0].text.starts_with("lemma first("));
//!
//! // The caller decides what may be assumed.
//! let error = scopecert_kernel::check(&bytes, &[]).unwrap_err();
//! assert!(error.contains("rests on the axiom `anything`"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]
// Some builds wrap on overflow and others panic, and the verdict must be the same in all. So arithmetic is checked,
// unless the function says why it cannot overflow.
#![deny(clippy::arithmetic_side_effects)]
// A few fields and methods serve only the producer.
#![cfg_attr(not(feature = "internals"), allow(dead_code))]

// The modules depend on each other in one direction only. AUDIT.md lists them in that order.
mod calls;
mod cbor;
mod certificate;
mod cli;
mod declarations;
mod digest;
mod fault;
mod graph;
mod judgement;
mod node;
mod op;
mod proof;
mod rules;
mod statement;
mod table;
mod terms;
mod theorem;
mod verdict;

#[doc(hidden)]
pub use cli::main;
pub use theorem::Role;
pub use verdict::{Finding, Verdict};

// `check` borrows the command line's printer for its texts. No part of its verdict depends on `cli`.
use cli::wording::{add_texts, why_unopened, why_wrong};
use {certificate::Certificate, rules::Derivation, terms::Terms};

/// Checks a certificate on this thread. A theorem may rest on no axioms but those named in `allowed`.
///
/// # Errors
///
/// The first reason to reject it: the theorem, the step, the rule, and what was expected and found.
pub fn check(bytes: &[u8], allowed: &[&str]) -> Result<Verdict, String> {
    let mut terms = Terms::default();
    let certificate = Certificate::open(bytes, &mut terms).map_err(|failure| why_unopened(bytes, &terms, &failure))?;
    let mut derivation = Derivation::new(terms.clone());
    let check_proof = |index| certificate.check(index, &mut derivation, |_| ()).ok();
    let results: Vec<_> = (0..certificate.theorems.len()).map(check_proof).collect();
    let mut verdict = Verdict::new(&certificate, &results, |index| why_wrong(&certificate, &terms, index));
    if let Some(objection) = verdict.first_objection(allowed) {
        return Err(objection);
    }
    add_texts(&mut verdict, &certificate, &terms, bytes.len());
    Ok(verdict)
}

/// Terms and rules, for the producer and the tests. Not a stable interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::cli::{examine::*, files::*, finish, items::*, lock::*, policy::*, print::*, report::*};
    pub use crate::cli::{text::*, threads::*};
    pub use crate::rules::{axioms::*, writes::*, *};
    pub use crate::{cbor::*, certificate::*, declarations::*, digest::*, fault::*};
    pub use crate::{graph::*, judgement::*, node::*, op::*, proof::*, statement::*, terms::*, theorem::*};
}
