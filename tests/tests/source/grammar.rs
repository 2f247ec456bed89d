//! The TextMate grammar knows the lexer's words and symbols, and no others.

use std::collections::BTreeSet;

use scopecert_syntax::words::{
    CLAUSES, CONTEXTUAL, FUNCTIONS, ITEMS, MACHINE_INTEGERS, PAPER_SYMBOLS, POINTER_FUNCTIONS, RESERVED, TYPES,
};
use scopecert_tests::docs;
use serde_json::Value;

fn json(name: &str) -> Value {
    serde_json::from_str(&docs::read(&format!("editors/{name}"))).unwrap()
}

fn expressions() -> Vec<String> {
    let grammar = json("scope.tmLanguage.json");
    let patterns = grammar["patterns"].as_array().unwrap();
    patterns.iter().filter_map(|pattern| Some(pattern["match"].as_str()?.to_owned())).collect()
}

#[test]
fn its_keywords_are_the_lexers() {
    let expressions = expressions();
    // Keywords are written as `\b(one|two)\b`.
    let groups =
        expressions.iter().filter_map(|expression| Some(expression.split_once(r"\b(")?.1.split_once(r")\b")?.0));
    let highlighted: BTreeSet<&str> = groups.flat_map(|group| group.split('|')).collect();
    let known = [RESERVED, ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, FUNCTIONS, POINTER_FUNCTIONS].concat();
    assert_eq!(highlighted, known.into_iter().collect());
}

#[test]
fn its_symbols_are_the_lexers() {
    let highlighted: BTreeSet<char> = expressions().concat().chars().filter(|found| !found.is_ascii()).collect();
    assert_eq!(highlighted, PAPER_SYMBOLS.iter().map(|&(symbol, _)| symbol).collect());
}

#[test]
fn the_extension_names_files_that_exist() {
    let contributes = &json("package.json")["contributes"];
    let (language, grammar) = (&contributes["languages"][0], &contributes["grammars"][0]);
    assert_eq!(json(grammar["path"].as_str().unwrap())["scopeName"], grammar["scopeName"]);
    assert_eq!(json(language["configuration"].as_str().unwrap())["comments"]["lineComment"], "//");
    assert_eq!(language["id"], grammar["language"]);
}
