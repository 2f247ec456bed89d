//! What can be said from certificates alone, with no source at hand. Only `stale` compares them with one.

pub mod changes;
pub mod ci;
pub mod contents;
pub mod diff;
pub mod html;
pub mod lock;
mod notation;
pub mod outline;
mod points;
mod proof;
pub mod scopes;
pub mod simplified_scope;
pub mod stale;
pub mod summary;
pub mod tree;

/// `text` with `margin` before each line, and a line break after each.
fn indented(margin: &str, text: &str) -> String {
    text.lines().map(|line| format!("{margin}{line}\n")).collect()
}

/// `pieces` on lines that fit after a margin of `used` columns. Later lines start with `hang`.
fn wrapped(pieces: &[impl AsRef<str>], hang: &str, used: usize) -> Vec<String> {
    const WIDTH: usize = 110;
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces.iter().map(AsRef::as_ref) {
        match lines.last_mut() {
            None => lines.push(piece.to_owned()),
            Some(line) if used + line.chars().count() + piece.chars().count() < WIDTH => *line += &format!(" {piece}"),
            Some(_) => lines.push(format!("{hang}{piece}")),
        }
    }
    lines
}
