//! What the producer tells its user.

pub mod archive;
pub mod diagnostic;
