//! Proves the claims of a module. `vcgen` turns a claim into goals, `tactics` proves each with the solver, and
//! `schedule` tries the claims in parallel and puts their sections together.

mod claim;
pub mod clocks;
mod fingerprint;
pub mod outcome;
mod reuse;
mod schedule;
mod tactics;
pub mod vacuity;
mod vcgen;

pub use schedule::prove;
