//! The table of nodes, [`Terms`], and all that can be done with nodes short of a proof.
//!
//! `store` defines the table. Each later file adds methods to it, and calls only those of the files before it:
//! `store`, `typing`, `build`, `walk`, `scope`, `definitions`.

mod build;
mod definitions;
mod scope;
mod scratch;
mod store;
mod typing;
mod walk;

pub use crate::node::{Term, has};
pub use store::{STORAGE_COST, Terms, VERSION};
