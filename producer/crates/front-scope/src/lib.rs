//! The front end for `.scope` files: follows imports, resolves names and infers types.

pub mod imports;
pub mod typing;
