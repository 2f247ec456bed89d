//! The `.scope` source that is being made, as a tree. Nothing here knows C's types or its meaning.

pub mod bounds;
pub mod expr;
pub mod item;
pub mod memories;
pub mod names;
mod operators;
pub mod print;
mod print_expr;
mod printer;
pub mod statement;
