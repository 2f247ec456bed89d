//! Runs a claim once: assumes what it requires, executes its program, and checks what it ensures.

mod events;
mod execution;
mod loops;
mod outcome;
mod statements;

pub use events::{Effect, Event, EventLog};
pub use execution::{Aim, Execution, Rigour};
pub use outcome::{Halt, Milestone, Violation};
