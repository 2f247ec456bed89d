//! The parser, from the text of a file to its abstract syntax.

mod annotations;
mod code;
mod errors;
mod limits;
mod outline;
mod support;
mod terms;
mod unsupported;
