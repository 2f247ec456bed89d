//! What the producer tells its user.

pub mod diagnostic;
