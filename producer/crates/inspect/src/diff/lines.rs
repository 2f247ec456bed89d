//! The difference of two texts, as lines that start with `-` for what goes and `+` for what comes.

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Every line of `text`, marked as added.
pub fn all_added(text: &str) -> Vec<String> {
    text.lines().map(|line| format!("+ {line}")).collect()
}

/// The lines that go and come, without their indentation. It is empty if the texts are the same.
///
/// A program or a body starts after a line `{`, and may repeat a statement. So each change within one says at which
/// line it is.
pub fn changed_lines(old: &str, new: &str) -> Vec<String> {
    let old: Vec<&str> = old.lines().collect();
    let new: Vec<&str> = new.lines().collect();
    let opening_brace = new.iter().position(|&line| line == "{");
    let code = if new.first().is_some_and(|line| line.starts_with("procedure")) { "body" } else { "program" };

    let mut lines = Vec::new();
    for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (tag, removed, added) = change.as_tag_tuple();
        if tag == DiffTag::Equal {
            continue;
        }
        if let Some(brace) = opening_brace
            && added.start > brace
        {
            lines.push(format!("at line {} of the {code}:", added.start - brace));
        }
        lines.extend(old[removed].iter().map(|line| format!("- {}", line.trim_start())));
        lines.extend(new[added].iter().map(|line| format!("+ {}", line.trim_start())));
    }
    lines
}
