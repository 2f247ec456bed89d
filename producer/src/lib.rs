//! The producer of Scope Logic certificates.

pub mod certificate;
mod cli;
pub mod model;
pub mod outcome;

pub use cli::main;
