//! The producer of Scope Logic certificates.

pub mod certificate;
mod cli;
pub mod model;
pub mod outcome;
pub mod prove;
mod prover;
pub mod report;
pub mod source;
pub mod syntax;
mod typing;

pub use cli::main;
