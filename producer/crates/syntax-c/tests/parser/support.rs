//! Parses a text as the whole of a file.

use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Overlay;
use scopecert_syntax_c::ast::Item;
use scopecert_syntax_c::parser::parse;
use scopecert_syntax_c::preprocessor::{Settings, preprocess};
use scopecert_syntax_c::token::Token;

use crate::outline::Outline;

#[track_caller]
pub fn tokens(text: &str) -> Vec<Token> {
    let path = Path::new("main.c");
    preprocess(path, &Settings::default(), &Overlay { path, text }, &mut Vec::new()).expect(text)
}

#[track_caller]
pub fn items(source: &str) -> Vec<Item> {
    parse(&tokens(source)).expect(source)
}

#[track_caller]
pub fn refusal(source: &str) -> Box<Diagnostic> {
    parse(&tokens(source)).map(|items| items.outline()).expect_err(source)
}

/// The outline of the last item of `source` is `expected`.
#[track_caller]
pub fn ends_with(source: &str, expected: &str) {
    assert_eq!(items(source).last().unwrap().outline(), expected, "{source}");
}

/// `statements` in a function, where `T` is a type.
pub fn function(statements: &str) -> String {
    format!("typedef int T; void f(void) {{ {statements}\n}}")
}

#[track_caller]
pub fn body_is(statements: &str, expected: &str) {
    let Some(Item::Function(function)) = items(&function(statements)).pop() else { panic!("{statements}") };
    assert_eq!(function.body.outline(), format!("[{expected}]"), "{statements}");
}

/// `term` in a lemma, where `T` is a type.
pub fn lemma(term: &str) -> String {
    format!("typedef int T; /*@ lemma l: {term}; */")
}
