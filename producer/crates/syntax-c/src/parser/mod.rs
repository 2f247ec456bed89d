//! The parser of C11 and ACSL, by recursive descent.
//!
//! It stops at the first syntax error. What is well formed but outside the subset becomes an `Unsupported` node, and
//! where the abstract syntax has no place for one, the declaration or the statement around it does.

mod attributes;
mod binders;
mod code_annotations;
mod contracts;
mod cursor;
mod declarations;
mod declarators;
mod definitions;
mod expressions;
mod items;
mod keywords;
mod operators;
mod scopes;
mod specifiers;
mod statements;
mod stream;
mod tags;
mod term_operands;
mod terms;

use scopecert_base::diagnostic::Diagnostic;

use crate::ast::Item;
use crate::token::Token;

/// The items of a translation unit. The stack that it needs is bounded by
/// [`C_DEPTH`](scopecert_base::limits::C_DEPTH).
pub fn parse(tokens: &[Token]) -> Result<Vec<Item>, Box<Diagnostic>> {
    cursor::Parser::new(&stream::prepare(tokens)?).translation_unit()
}
