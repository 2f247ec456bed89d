//! Writing certificates.

pub mod write;
