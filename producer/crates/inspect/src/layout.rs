//! Margins and line breaks of plain text.

/// Wrapped lines stay within this many columns, unless a single piece is longer.
const LINE_WIDTH: usize = 110;

/// `text` with `margin` before each line, and a line break after each.
pub fn indented(margin: &str, text: &str) -> String {
    text.lines().map(|line| format!("{margin}{line}\n")).collect()
}

/// Joins `pieces` with spaces, and starts a new line where the next piece would not fit.
///
/// The caller will put a margin of `margin_width` columns before each line. Each line but the first starts with
/// `hanging_indent`. No line break follows the last.
pub fn wrapped(pieces: &[impl AsRef<str>], hanging_indent: &str, margin_width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces.iter().map(AsRef::as_ref) {
        match lines.last_mut() {
            None => lines.push(piece.to_owned()),
            Some(line) if margin_width + line.chars().count() + piece.chars().count() < LINE_WIDTH => {
                line.push(' ');
                line.push_str(piece);
            }
            Some(_) => lines.push(format!("{hanging_indent}{piece}")),
        }
    }
    lines.join("\n")
}
