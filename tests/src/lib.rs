//! What the tests share.

pub mod commands;
pub mod docs;
pub mod manual;
pub mod notation;
#[path = "../../kernel/tests/kernel/outcome.rs"]
pub mod outcome;
pub mod semantics;
pub mod vectors;
pub mod world;

/// How many times its quick size a random test should be: `SCOPECERT_EFFORT`, or 1.
pub fn effort() -> usize {
    std::env::var("SCOPECERT_EFFORT").map_or(1, |effort| effort.parse().expect("a number in SCOPECERT_EFFORT"))
}
