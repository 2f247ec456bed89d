//! Divides a file into lines of preprocessing tokens: the translation phases 1 to 3 of C11 5.1.1.2.

mod annotation;
mod comments;
mod lexeme;
mod lines;
mod scan;
mod splices;

pub use comments::is_clause_keyword;
pub use lexeme::{Kind, Lexeme, spell};
pub use lines::{Lexer, Line};
pub use scan::{Dialect, scan_all};
