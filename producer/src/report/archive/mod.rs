//! What can be said from certificates alone, with no source at hand.

pub mod changes;
pub mod ci;
pub mod contents;
pub mod diff;
pub mod html;
pub mod lock;
mod notation;
mod outline;
mod proof;
pub mod scopes;
pub mod stale;
pub mod summary;
pub mod tree;

/// `text` with `margin` before each line, and a line break after each.
fn indented(margin: &str, text: &str) -> String {
    text.lines().map(|line| format!("{margin}{line}\n")).collect()
}

/// `1 step` or `2 steps`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
