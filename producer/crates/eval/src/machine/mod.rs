//! The state of one run, and the operations on it that do not evaluate an expression.
//!
//! A run is lazy. Nothing in its world has a value until it is read, and only then does the search choose one. So the
//! search never spends a choice on what cannot matter.

mod activation;
mod allocation;
mod call_table;
mod footprint;
mod freedom;
mod liveness;
mod memory;
mod options;
mod reading;
mod state;
mod translated;

pub use activation::{Activation, Invocation, Locals, Slot};
pub use call_table::{Call, CallStatus, Callee};
pub use footprint::Footprint;
pub use memory::{LoopEffects, Memory, Modified};
pub use options::Holder;
pub use state::{Limit, Machine};
