//! Says why a run stopped: it finds the smallest part of a formula that fails, and the reason why something is
//! undefined.
//!
//! The machine must be as the run left it. Parts are evaluated again there, so they have the values that they had.

mod blame;
mod explainer;
mod memory;
mod undefined;
mod violation;

pub use violation::{explain_formula, explain_violation};
