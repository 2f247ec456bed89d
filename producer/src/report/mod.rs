//! What the producer tells its user.

pub mod failure;
pub mod heap;
pub mod inferred;
pub mod vacuity;
