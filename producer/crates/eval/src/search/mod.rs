//! The search for a run that breaks a claim or its proof. It is deterministic, and its budgets count steps.
//!
//! A *trial* runs in an open world and only samples its quantifiers, so it merely proposes a world. That is reported
//! only when a *replay*, in the same world closed and with every quantifier settled that matters, breaks too.

mod find;
mod ordered;
mod outcomes;
mod random;
mod shrink;
mod trials;

pub use ordered::OrderedRuns;
pub use random::RandomRuns;
pub use trials::{Search, Trial};
