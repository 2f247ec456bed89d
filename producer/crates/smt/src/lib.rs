//! A proof-producing SMT solver for sequents of LPF. It knows terms, memories and recursive functions, and nothing
//! of programs, claims or source files.
//!
//! Make one [`Context`] for each theorem, and call [`Context::solve`] for each sequent that its proof needs.
//!
//! The modules form layers, and each uses only those that are listed before it.
//!
//! | Layer | Modules | What it knows |
//! | --- | --- | --- |
//! | Ground | `config`, `literal`, `problem`, `shapes` | The tunable numbers, and the types that all layers share |
//! | Engines | `sat`, `egraph`, `simplex`, `matching`, `relevancy` | One algorithm each, and no term or proof |
//! | Theorem | `triggers`, `tally`, `context`, `trace` | What outlives a search: the proof, lemmas and memories |
//! | Core | `core`, `instance` | Terms as nodes, and sequents as clauses |
//! | Theories | `theories` | Which axioms each operator needs, and when |
//! | Search | `recall`, `rounds`, `solver` | The order in which all that is done |

mod config;
mod context;
mod core;
mod egraph;
mod instance;
mod literal;
mod matching;
mod problem;
mod recall;
mod relevancy;
mod rounds;
mod sat;
mod shapes;
mod simplex;
mod solver;
mod tally;
mod theories;
mod trace;
mod triggers;

pub use context::{Context, DerivedLemmas, Link};
pub use problem::{Effort, Leaning, LemmaId, Lemmas, Problem, SearchLimit, Stuck};
