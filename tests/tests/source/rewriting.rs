//! A statement depends on what a source says, and not on how it is laid out.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use scopecert::internals as source;
use scopecert_syntax::lexer::tokens;
use scopecert_syntax::words::ITEMS;

use crate::{corpus, load, statements};

pub fn words(text: &str) -> Vec<&str> {
    tokens(text).iter().filter(|token| !token.kind.is_trivia()).map(|token| token.text).collect()
}

/// Requires that `rewrite` changes some example, and no statement of any.
fn assert_harmless(rewrite: impl Fn(Vec<&str>, &mut Rng) -> String) {
    let statements = |path: &Path, text: &str| statements(&source::load_text(path, text).unwrap());
    let mut changed = 0;
    for (path, text) in corpus() {
        let original = statements(&path, &text);
        for seed in 0..4 {
            let rewritten = rewrite(words(&text), &mut Rng::with_seed(seed));
            changed += usize::from(rewritten != words(&text).join(" "));
            assert!(statements(&path, &rewritten) == original, "{}:\n{rewritten}", path.display());
        }
    }
    assert!(changed > corpus().len());
}

fn with_gaps(words: Vec<&str>, gaps: &[&str], rng: &mut Rng) -> String {
    words.into_iter().flat_map(|word| [word, gaps[rng.usize(..gaps.len())]]).collect()
}

#[test]
fn reformatting() {
    assert_harmless(|words, rng| with_gaps(words, &[" ", "\n", "\t", "\n\n    "], rng));
    assert_harmless(|words, rng| with_gaps(words, &["\n"], rng));
}

#[test]
fn comments() {
    let comments = [" /**/", " /* ensures false; */", " // requires false; /*\n", " /* // \"\n */", " /***/"];
    assert_harmless(|words, rng| with_gaps(words, &comments, rng));
}

/// The `var` of a local, and the `procedure` after an `extern`, start no item.
fn items<'a>(words: &'a [&'a str]) -> Vec<&'a [&'a str]> {
    let mut open_braces = 0;
    let is_same_item = |word: &&str, next: &&str| {
        open_braces += i32::from(*word == "{") - i32::from(*word == "}");
        open_braces > 0 || *word == "extern" || !ITEMS.contains(next)
    };
    words.chunk_by(is_same_item).collect()
}

#[test]
fn reordered_items() {
    assert_harmless(|words, rng| {
        // A `use` needs its lemma before it.
        let (last, mut free): (Vec<_>, Vec<_>) = items(&words).into_iter().partition(|item| item.contains(&"use"));
        rng.shuffle(&mut free);
        [free, last].concat().concat().join(" ")
    });
}

/// The names that an item binds: its parameters, its `given` constants and its bound variables.
fn bound_names<'a>(item: &[&'a str]) -> BTreeSet<&'a str> {
    let has_parameters = item.get(2) == Some(&"(");
    let opens = |at: &usize| matches!(item[*at], "forall" | "exists" | "given") || has_parameters && *at == 2;
    let mut names = BTreeSet::new();
    for opener in (0..item.len()).filter(opens) {
        let mut angles = 0;
        for pair in item[opener..].windows(2).take_while(|pair| !matches!(pair[1], "::" | ";" | ")")) {
            angles += i32::from(pair[1] == "<") - i32::from(pair[1] == ">");
            if angles == 0 && matches!(pair[0], "forall" | "exists" | "given" | "(" | ",") {
                names.insert(pair[1]);
            }
        }
    }
    names
}

#[test]
fn renamed_parameters_and_bound_variables() {
    assert_harmless(|words, rng| {
        let renamed = items(&words).into_iter().flat_map(|item| {
            // The new names sort in another order than the old.
            let new: Vec<_> = bound_names(item).into_iter().map(|name| (name, format!("v{}", rng.u64(..)))).collect();
            item.iter().enumerate().map(move |(at, &word)| {
                let is_free = at < 2 || matches!(item[at - 1], "->" | ".") || item.get(at + 1) == Some(&"(");
                let found = new.iter().find(|&&(old, _)| old == word && !is_free);
                found.map_or(word, |(_, new)| new).to_owned()
            })
        });
        renamed.collect::<Vec<_>>().join(" ")
    });
}

const PROGRAM: &str = "
const N = 10;
var n: int;
function Half(k: int): int = k / 2;
function Quarter(k: int): int = Half(Half(k));
lemma trivial(k: int) ensures k == k;
program count requires n >= N; ensures Quarter(n) == 0; { while (n > 0) invariant n >= 0; decreases n; { n := n - 1; } }
";

fn keeps_the_digest(old: &str, new: &str) -> bool {
    assert!(PROGRAM.contains(old), "{old}");
    let digest = |text: &str| statements(&load(text).unwrap())["count"];
    digest(&PROGRAM.replace(old, new)) == digest(PROGRAM)
}

#[test]
fn hints_and_spellings_are_no_part_of_a_statement() {
    for (old, new) in [
        ("invariant n >= 0;", "invariant n > -1; invariant true;"),
        ("decreases n;", "decreases 2 * n;"),
        ("decreases n;", "decreases _;"),
        ("n := n - 1;", "label top; let k = n; n := n - 1; use trivial(k); assert n < at(top, n);"),
        ("n := n - 1;", "(n) := ((n) - (1)); assert only n >= 0;"),
        ("n >= N", "10 <= n"),
        ("var n: int;", "var m: bool; function Other(): bool = m; var n: int;"),
    ] {
        assert!(keeps_the_digest(old, new), "{new}");
    }
}

#[test]
fn what_is_claimed_is_part_of_a_statement() {
    for (old, new) in [
        ("== 0;", ">= 0;"),
        ("n >= N", "n > N"),
        ("N = 10", "N = 11"),
        ("n - 1", "n - 2"),
        ("k / 2", "k / 3"),
        ("decreases n;", ""),
    ] {
        assert!(!keeps_the_digest(old, new), "{new}");
    }
}
