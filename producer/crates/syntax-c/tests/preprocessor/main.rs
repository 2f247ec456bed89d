//! The lexer and the preprocessor, from the bytes of a file to the tokens that the parser gets.

mod annotations;
mod conditions;
mod forms;
mod headers;
mod includes;
mod limits;
mod macros;
mod support;
