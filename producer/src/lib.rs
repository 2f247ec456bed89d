//! The producer of Scope Logic certificates.

mod api;
pub mod certificate;
mod cli;
pub mod eval;
pub mod model;
pub mod outcome;
pub mod prove;
mod prover;
pub mod report;
pub mod source;
pub mod syntax;
mod typing;
pub mod verify;

pub use api::{Error, prove_file, prove_text};
pub use cli::main;
