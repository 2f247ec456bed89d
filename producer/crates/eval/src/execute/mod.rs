//! Runs a claim once: assumes what it requires, executes its body, and checks what it ensures.

mod calls;
mod contracts;
mod events;
mod execution;
mod frame;
mod heap;
mod loops;
mod measures;
mod outcome;
mod statements;
mod watcher;
mod watching;
mod written;

pub use events::{Effect, Event, EventLog, Sites};
pub use execution::{Aim, Execution, Rigour};
pub use outcome::{Halt, Milestone, Violation};
pub use watcher::{Interest, Visit, Watch, Watched, Watcher};
