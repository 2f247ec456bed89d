//! What terms, sequents and programs mean on small concrete memories.
//!
//! This is written from the semantics, and calls none of the kernel's logic: it reads the kernel's table of
//! terms as syntax, and works out scopes, `old`, heights and substitution by itself.

pub mod eval;
mod havoc;
pub mod judge;
mod operators;
mod rows;
pub mod run;
pub mod sample;
pub mod value;
