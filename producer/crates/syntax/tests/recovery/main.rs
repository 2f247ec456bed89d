//! The tree holds all of any text, and a syntax error costs no more than the construct that it is in.

mod damage;
mod partial;
mod shape;

use std::path::Path;

use scopecert_syntax::tree::SyntaxTree;
use scopecert_syntax::{lower, parse_tree};

/// A program with every kind of statement, since the library has only lemmas.
const PROGRAMS: &str = include_str!("programs.scope");

/// Procedures, with every clause and statement that only they have.
const PROCEDURES: &str = include_str!("procedures.scope");

/// The text of each file of the built-in library, [`PROGRAMS`] and [`PROCEDURES`].
fn sources() -> Vec<String> {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../library");
    let mut paths: Vec<_> = library.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "scope"));
    paths.sort();
    assert!(!paths.is_empty());
    let mut sources: Vec<String> = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    sources.extend([PROGRAMS, PROCEDURES].map(str::to_owned));
    sources
}

/// Parses `text`, and checks what holds of every tree.
#[track_caller]
fn checked_tree(text: &str) -> SyntaxTree {
    let tree = parse_tree(0, text);
    assert_eq!(tree.root().to_string(), text);
    for node in tree.root().descendants().skip(1) {
        for edge in [node.first_child_or_token(), node.last_child_or_token()].into_iter().flatten() {
            assert!(!edge.kind().is_trivia(), "{node:?} has a blank or a comment at its edge in\n{text}");
        }
    }
    for label in tree.errors.iter().flat_map(|error| &error.labels) {
        assert!(text.get(label.span.start..label.span.end).is_some(), "{label:?} is not in\n{text}");
    }
    // An error in the `ast` is passed over in silence, so the parser must have reported something.
    let has_gaps = format!("{:?}", lower(&tree)).contains("kind: Error");
    assert!(!has_gaps || !tree.errors.is_empty(), "{text}");
    tree
}

#[test]
fn the_library_has_no_errors_and_its_trees_are_its_text() {
    for text in sources() {
        assert_eq!(checked_tree(&text).errors, []);
    }
}
