//! The producer of Scope Logic certificates.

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

pub use cli::main;
