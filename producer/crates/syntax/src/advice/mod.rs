//! What to write instead, for the habits that people bring from C, Dafny, Rust and mathematics.
//!
//! These are tables from the tokens at an error to a line of help. They never decide whether something is an error.

pub mod characters;
pub mod expressions;
pub mod items;
pub mod statements;

/// The longest piece of a source, in bytes, that a line of help quotes.
const LONGEST_QUOTATION: usize = 40;

/// `text` if it is short enough to quote in a line of help, and else `stand_in`.
pub fn quotable<'a>(text: &'a str, stand_in: &'a str) -> &'a str {
    if text.len() > LONGEST_QUOTATION || text.contains('\n') { stand_in } else { text }
}
