//! The producer of Scope Logic certificates.

pub mod certificate;
pub mod model;
pub mod outcome;
