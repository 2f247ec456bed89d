//! The checker of Scope Logic certificates: all that must be trusted, with no solver and no search.
//!
//! [`check`] takes the bytes of a certificate and says what they prove.
#![forbid(unsafe_code)]
// A few fields and methods serve only the producer.
#![cfg_attr(not(feature = "internals"), allow(dead_code))]

mod cbor;
mod certificate;
mod cli;
mod declarations;
mod digest;
mod fault;
mod op;
mod rules;
mod scope;
mod statement;
mod table;
mod terms;
mod typing;
mod walk;

pub use certificate::Role;
pub use cli::verdict::{Finding, Verdict};
pub use cli::{check, main};

/// Terms and rules, for the producer and the tests. Not a stable interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::cli::{finish, items::*, lock::*, print::*, report::*, verdict::*};
    pub use crate::rules::{axioms::*, hoare::*, *};
    pub use crate::{cbor::*, certificate::*, declarations::*, digest::*, fault::*};
    pub use crate::{op::*, statement::*, terms::*};
}
