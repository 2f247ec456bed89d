//! The checker of Scope Logic certificates.
#![forbid(unsafe_code)]

mod cbor;
mod certificate;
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

/// Terms and rules, for the producer and the tests. Not a stable interface.
#[cfg(feature = "internals")]
pub mod internals {
    pub use crate::rules::{axioms::*, hoare::*, *};
    pub use crate::{cbor::*, certificate::*, declarations::*, digest::*, fault::*};
    pub use crate::{op::*, statement::*, terms::*};
}
