//! A recursive-descent parser that builds the lossless tree.
//!
//! Its modules are layers, each of which uses only those before it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `lookahead` | Guesses what starts at a token, without parsing |
//! | `skipping` | Finds where a broken construct ends |
//! | `cursor` | The parser's state: reads tokens and builds nodes |
//! | `recovery` | Reports errors, and goes on after them |
//! | `common` | Punctuation, names, lists and limits |
//! | the others | The grammar, whose rules call each other as methods of `Parser` |

mod block;
mod claim;
mod common;
mod cursor;
mod declaration;
mod expression;
mod lookahead;
mod primary;
mod procedure;
mod recovery;
mod skipping;
mod statement;
mod types;

use self::cursor::Parser;
use crate::tree::SyntaxTree;

/// Parses the text of file number `file`. Whatever its errors, the tree holds all of the text.
pub fn parse_tree(file: usize, text: &str) -> SyntaxTree {
    let mut parser = Parser::new(file, text);
    while !parser.at_end() {
        parser.item();
    }
    parser.into_tree()
}
