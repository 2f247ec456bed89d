//! `#pragma` and `_Pragma`. A pragma can change what a program means, so only those that cannot are let through.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::Span;

use crate::lexer::{Dialect, Lexeme, scan_all};
use crate::token::TokenKind;

/// The first words of the pragmas that speak only of a compiler's messages, or to an editor.
const HARMLESS: [&[&str]; 9] = [
    &["GCC", "diagnostic"],
    &["GCC", "system_header"],
    &["GCC", "warning"],
    &["clang", "diagnostic"],
    &["endregion"],
    &["mark"],
    &["message"],
    &["region"],
    &["warning"],
];

/// Refuses the pragma at `span`, which consists of `words`, unless it is harmless.
pub fn check(words: &[Lexeme], span: Span) -> Result<(), Box<Diagnostic>> {
    let starts_with =
        |start: &&[&str]| words.iter().map(|word| &*word.text).take(start.len()).eq(start.iter().copied());
    if words.is_empty() || HARMLESS.iter().any(starts_with) {
        return Ok(());
    }
    let length = if words[0].is_word("GCC") || words[0].is_word("STDC") { 2 } else { 1 };
    let name: Vec<&str> = words.iter().take(length).map(|word| &*word.text).collect();
    let error = Diagnostic::error(format!("the pragma `{}` is not supported", name.join(" ")));
    Err(error.at(span, "").note("it may change what the program means").into())
}

/// Checks the operator `_Pragma("…")` (C11 6.10.9), and takes what follows its `keyword` from `rest`.
pub fn operator(keyword: &Lexeme, rest: &mut impl Iterator<Item = Lexeme>) -> Result<(), Box<Diagnostic>> {
    match &rest.take(3).collect::<Vec<_>>()[..] {
        [open, string, close] if open.is_symbol("(") && string.is(TokenKind::String) && close.is_symbol(")") => {
            let inside = string.text[..string.text.len() - 1].split_once('"').map_or("", |(_, inside)| inside);
            check(&scan_all(inside, Dialect::C, keyword.span), keyword.span)
        }
        _ => Err(keyword.error("`_Pragma` takes one string literal in brackets").into()),
    }
}
