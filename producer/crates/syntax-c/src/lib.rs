//! Reads C11 with ACSL annotations: from the bytes of a file, through the preprocessor, to the abstract syntax.

pub mod acsl;
pub mod ast;
pub mod code;
mod lexer;
mod literals;
pub mod parser;
pub mod preprocessor;
pub mod token;
