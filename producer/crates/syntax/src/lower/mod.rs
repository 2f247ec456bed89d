//! Derives the `ast` from the lossless tree.
//!
//! Lowering checks no grammar and cannot fail. The parser leaves an expression, a type or a binding whole or not at
//! all, so those are taken apart without checks. Any part of an item, a clause or a statement may be absent, and then
//! becomes an `Error` variant.

mod expression;
mod item;
mod lost;
mod nodes;
mod precedence;
mod procedure;
mod statement;

use scopecert_base::limits;

use self::nodes::Lowering;
use crate::ast;
use crate::tree::SyntaxTree;

/// The abstract syntax of a parsed file, with the warnings about it.
pub fn lower(tree: &SyntaxTree) -> ast::File {
    let root = tree.root();
    let mut lowering = Lowering::new(tree.file);
    for item in root.children() {
        lowering.item(&item);
    }
    if !tree.errors.is_empty() {
        lowering.output.lost = lost::lost_declarations(&root);
    }
    // After too many errors the rest of the file is not read.
    lowering.output.lost.any_name |= tree.errors.len() > limits::ERRORS;
    lowering.output
}
