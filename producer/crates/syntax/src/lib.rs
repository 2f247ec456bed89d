//! The syntax of `.scope` files.
//!
//! Text passes through three stages:
//!
//! 1. The [`lexer`] splits it into tokens, blanks and comments included.
//! 2. The parser arranges the tokens in a lossless [`tree`]. After an error it goes on at the next statement, clause
//!    or item, so every text has a tree.
//! 3. Lowering derives the [`ast`] from the tree. That is what the type checker reads.
//!
//! The parser and lowering recurse as deeply as a source nests, which is up to `limits::DEPTH` levels.

mod advice;
pub mod ast;
pub mod lexer;
mod lower;
mod operators;
mod parser;
pub mod tree;
pub mod words;

use scopecert_base::diagnostic::Diagnostic;

pub use lower::lower;
pub use parser::parse_tree;

/// Parses the text of file number `file` and lowers it. Its syntax errors are added to `errors`.
pub fn parse(file: usize, text: &str, errors: &mut Vec<Diagnostic>) -> ast::File {
    let tree = parse_tree(file, text);
    let lowered = lower(&tree);
    errors.extend(tree.errors);
    lowered
}
