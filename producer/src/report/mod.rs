//! What the producer tells its user.

pub mod excerpts;
pub mod failure;
pub mod heap;
pub mod inferred;
pub mod vacuity;
