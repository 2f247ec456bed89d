//! The translation of ACSL.
//!
//! ACSL has two truth values and total operators, and the target has a third value for what is undefined. So each
//! operator that could be undefined gets a guard, and some value beyond it: [`total`] has those. What stays undefined is
//! a recursion that does not end.

mod application;
mod assembly;
mod assigns;
mod behaviors;
mod built_in;
pub mod context;
mod contract;
mod definition;
mod facts;
mod hints;
mod kept_sizes;
mod lvalue;
mod memory_predicates;
mod region;
mod sorts;
mod term;
mod total;
mod valid_rows;
