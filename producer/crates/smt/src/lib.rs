//! A proof-producing SMT solver for sequents of LPF. It knows terms, memories and recursive functions, and nothing
//! of programs, claims or source files.

mod context;
mod history;
mod joins;
mod lemmas;
mod reads;
mod solver;
mod triggers;

pub use context::{Context, DerivedLemmas};
pub use solver::{Effort, Lemmas, Problem, SearchLimit, Stuck};
