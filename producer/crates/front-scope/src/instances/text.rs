//! The text of an instance.

use std::collections::BTreeMap;

use scopecert_base::source::Span;
use scopecert_syntax::parse_tree;
use scopecert_syntax::tree::{SyntaxKind, SyntaxNode};

use super::renamings::Renamings;
use crate::typing::Reference;

/// `text`, which is that of `file`, with the new names and without the records that are replaced.
pub fn rewritten(file: usize, text: &str, renamings: &Renamings, references: &[Reference]) -> String {
    // Each edit, by where it starts: where it ends, and what takes its place.
    let mut edits: BTreeMap<usize, (usize, String)> = BTreeMap::new();
    let declarations = renamings.new_names.keys().map(|&declared| Reference { used: declared, declared });
    for Reference { used, declared } in declarations.chain(references.iter().copied()) {
        if let Some(new_name) = renamings.new_names.get(&declared).filter(|_| used.file == file) {
            edits.insert(used.start, (used.end, new_name.clone()));
        }
    }
    let span_of =
        |node: &SyntaxNode| Span { file, start: node.text_range().start().into(), end: node.text_range().end().into() };
    for record in parse_tree(file, text).root().children().filter(|item| item.kind() == SyntaxKind::Record) {
        if record.children().any(|name| renamings.replaced_records.contains(&span_of(&name))) {
            let Span { start, end, .. } = span_of(&record);
            edits.insert(start, (end, text[start..end].matches('\n').collect()));
        }
    }

    let mut result = String::new();
    let mut copied_up_to = 0;
    for (start, (end, replacement)) in edits {
        // An edit within a record that is left out has nothing to do.
        if start >= copied_up_to {
            result += &text[copied_up_to..start];
            result += &replacement;
            copied_up_to = end;
        }
    }
    result + &text[copied_up_to..]
}
