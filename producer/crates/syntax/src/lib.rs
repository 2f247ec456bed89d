//! From text to a syntax tree: a lexer of nom combinators, and a recursive-descent parser over its tokens.

mod advice;
pub mod ast;
mod cursor;
mod expression;
mod item;
mod lexer;
mod precedence;
mod statement;
mod types;
pub mod words;

use scopecert_base::diagnostic::Diagnostic;

pub use lexer::{Kind, tokens};

/// Parses the text of file number `file`. The tree holds the items that could be read, and `errors` gets the rest.
pub fn parse(file: usize, text: &str, errors: &mut Vec<Diagnostic>) -> ast::File {
    let before = errors.len();
    let tokens = lexer::tokens(file, text, errors);
    if errors.len() > before {
        return ast::File::default();
    }
    cursor::Cursor::new(file, text, tokens, errors).file()
}
