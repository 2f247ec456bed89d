//! What the producer tells its user.

pub mod archive;
pub mod failure;
pub mod heap;
pub mod scope;
pub mod vacuity;
