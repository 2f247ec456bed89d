//! C with ACSL: what its translation means, what is refused, and the commands on it.

mod commands;
mod declarations;
mod differential;
mod forms;
mod meaning;
mod messages;
mod subset;
