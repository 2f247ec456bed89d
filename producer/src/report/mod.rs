//! What the producer tells its user.

pub mod archive;
pub mod diagnostic;
pub mod failure;
pub mod heap;
pub mod scope;
