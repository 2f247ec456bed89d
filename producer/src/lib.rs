//! Proves pointer programs in Scope Logic, and writes certificates that `scopecert-kernel` checks.
//!
//! [`prove_file`] and [`prove_text`] take a source and return the bytes of a certificate that the kernel has accepted.

mod api;
mod cli;
mod report;
mod source;
mod verdict;
mod verify;

pub use api::{Error, prove_file, prove_text};
#[doc(hidden)]
pub use cli::main;

/// The driver's parts, for the tests. Not a stable interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::report::failure::*;
    pub use crate::source::*;
    pub use crate::verdict::*;
    pub use crate::verify::*;
}
