//! Proves pointer programs in Scope Logic, and writes certificates that `scopecert-kernel` checks.
//!
//! [`prove_file`] and [`prove_text`] take a source and return the bytes of a certificate that the kernel has accepted.

mod api;
mod cli;
mod clocks;
mod meter;
mod prover;
mod threads;
mod typing;

// These are public only to the tests.
#[cfg(not(feature = "internals"))]
mod certificate;
#[cfg(not(feature = "internals"))]
mod diagnostic;
#[cfg(not(feature = "internals"))]
mod eval;
#[cfg(not(feature = "internals"))]
mod limits;
#[cfg(not(feature = "internals"))]
mod model;
#[cfg(not(feature = "internals"))]
mod outcome;
#[cfg(not(feature = "internals"))]
mod prove;
#[cfg(not(feature = "internals"))]
mod report;
#[cfg(not(feature = "internals"))]
mod source;
#[cfg(not(feature = "internals"))]
mod syntax;
#[cfg(not(feature = "internals"))]
mod vacuity;
#[cfg(not(feature = "internals"))]
mod verify;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod certificate;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod diagnostic;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod eval;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod limits;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod model;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod outcome;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod prove;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod report;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod source;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod syntax;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod vacuity;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod verify;

pub use api::{Error, prove_file, prove_text};
#[doc(hidden)]
pub use cli::main;
