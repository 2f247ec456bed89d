//! Writing certificates.

mod statements;
pub mod write;

pub use statements::statements_only;
