//! Works out which names the text in `Error` nodes might have declared.
//!
//! It errs on the side of too many. The cost of a name too many is that one "unknown name" waits until the syntax error
//! is mended, and the cost of one too few is an error that is no mistake.

use super::nodes::{child, has_token, imported_path, tokens};
use crate::ast::Lost;
use crate::tree::{SyntaxKind, SyntaxNode, SyntaxToken};
use crate::words::is_word_part;

/// The words with which this language and others bring in another file.
const IMPORT_WORDS: &[&str] = &["import", "include"];

pub fn lost_declarations(root: &SyntaxNode) -> Lost {
    let mut lost = Lost::default();
    for error in root.descendants().filter(|node| node.kind() == SyntaxKind::Error) {
        let Some(parent) = error.parent() else { continue };
        let skipped: Vec<SyntaxToken> = tokens(&error).collect();
        let declaring = declaring_part(&parent, &skipped);
        // Stray text can hide whole items, wherever it starts.
        let stray_text = skipped.iter().filter(|token| token.kind() == SyntaxKind::StrayText);
        for token in declaring.iter().chain(stray_text) {
            for word in token.text().split(|character| !is_word_part(character)).filter(|word| !word.is_empty()) {
                lost.any_name |= IMPORT_WORDS.contains(&word);
                lost.names.insert(word.to_owned());
            }
            lost.any_name |= token.kind() == SyntaxKind::Text;
        }
        lost.any_name |= lacks_its_name(&parent) || declaring.iter().any(follows_missing_name);
        // `use list;` is how Rust imports.
        lost.any_name |=
            parent.kind() == SyntaxKind::File && skipped.first().is_some_and(|first| first.text() == "use");
    }
    lost
}

/// Those of the tokens that were `skipped` in `parent` among which a declared name might be.
fn declaring_part<'a>(parent: &SyntaxNode, skipped: &'a [SyntaxToken]) -> &'a [SyntaxToken] {
    use SyntaxKind::*;
    match parent.kind() {
        // All that is broken is an expression.
        Constant | Function | Predicate if has_token(parent, "=") => &[],
        Requires | Ensures | Trigger | Induction | Invariant | Decreases | Assert | AssertOnly | Use | If | While => {
            &[]
        }
        Modifies | Frees | Return | Break | Continue => &[],
        Let | For if child(parent, Name).is_some() => &[],
        // `var x := 0 +;` declares nothing more, but `var x, y := 0, 1;` does.
        Local if has_token(parent, ":=") => &[],
        // `int x = 0;` and `lett x = 0;` declare what is before the `=`, but `x := 0 +;` and `p->x = 0;` nothing.
        BrokenStatement | Local => {
            if parent.kind() == BrokenStatement
                && skipped.get(1).is_some_and(|second| matches!(second.text(), ":=" | "->" | "." | "["))
            {
                return &[];
            }
            let end = skipped.iter().position(|token| matches!(token.text(), "=" | ":="));
            &skipped[..end.unwrap_or(skipped.len())]
        }
        _ => skipped,
    }
}

/// Whether `node` declares something, and what that is could not be read.
fn lacks_its_name(node: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    match node.kind() {
        Import => imported_path(node).is_none(),
        Constant | Record | Function | Predicate | Lemma | Axiom | Procedure | Let | Label | Local | For => {
            child(node, Name).is_none()
        }
        _ => false,
    }
}

/// Whether a name is missing before `token`, as it is in `var a, : int;` and `var , b: int;`.
fn follows_missing_name(token: &SyntaxToken) -> bool {
    if !matches!(token.text(), ":" | ",") {
        return false;
    }
    let mut earlier = std::iter::successors(token.prev_token(), SyntaxToken::prev_token);
    let previous = earlier.find(|earlier| !earlier.kind().is_trivia());
    previous.is_some_and(|previous| matches!(previous.text(), "," | "(" | "{" | "var" | "given"))
}
