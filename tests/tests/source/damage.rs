//! Damaged sources get a module that the kernel reads, or messages that can be shown. Nothing panics.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use scopecert::internals as source;
use scopecert_syntax::words::{
    CLAUSES, CONTEXTUAL, FUNCTIONS, ITEMS, MACHINE_INTEGERS, POINTER_FUNCTIONS, RESERVED, TYPES,
};
use scopecert_tests::{docs, effort};

use crate::rewriting::words;
use crate::{corpus, statements};

/// The examples, and the reference's sources for the hints that no example has.
static SOURCES: LazyLock<Vec<(PathBuf, String)>> = LazyLock::new(|| {
    let blocks = ["docs/procedures.md", "docs/language.md"].into_iter().flat_map(|page| docs::blocks_in(page, "scope"));
    corpus().into_iter().chain(blocks.map(|block| ("new.scope".into(), block.text))).collect()
});

static VOCABULARY: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let signs =
        "( ) { } [ ] < > , ; : :: := = == >= ? . .. -> |-> * & ! - ++ ^ \\ _ ∅ ∀ ⊛ {} [] 0 \" /* // \n é \u{202e}";
    [RESERVED, ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, FUNCTIONS, POINTER_FUNCTIONS]
        .concat()
        .into_iter()
        .chain(signs.split(' '))
        .collect()
});

fn config(cases: usize) -> Config {
    let cases = (cases * effort()) as u32;
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn assert_handled(loaded: Result<scopecert_logic::Lowered, source::SourceError>) {
    match loaded {
        Ok(module) => assert_eq!(statements(&module).len(), module.claims.len()),
        Err(error) => {
            let shown = error.to_string();
            assert!(shown.starts_with("error: "), "{shown}");
            assert_eq!(error.json().as_array().unwrap().len(), error.diagnostics.len());
            // This is the kernel's refusal of something that the type checker should have explained.
            assert!(!shown.contains("ill-typed"), "{shown}");
            assert!(!shown.contains(|found: char| found.is_control() && found != '\n'), "{shown:?}");
        }
    }
}

/// A kind of edit, and two places for it to use.
fn edits(kinds: u8) -> impl Strategy<Value = Vec<(u8, Index, Index)>> {
    prop::collection::vec((0..kinds, any::<Index>(), any::<Index>()), 1..4)
}

/// Most edits of tokens hide their statement from the type checker. An operand for an operand does not.
fn is_operand(word: &str) -> bool {
    word.starts_with(char::is_alphanumeric) && ![RESERVED, ITEMS, CLAUSES].concat().contains(&word)
}

const OPERANDS: &[&str] = &[
    "nil",
    "undefined",
    "{}",
    "[]",
    "true",
    "(*nil)",
    "(&@)",
    "(*@)",
    "{@}",
    "[@]",
    "{@ |-> nil}",
    "head([@])",
    "dom({})",
    "old(@)",
    "scope(@)",
    "defined(@)",
    "(@ : Ptr)",
    "(true ? @ : undefined)",
    "((forall z: int :: true) ? @ : @)",
    "after(@ := @, @)",
    "undefined[@]",
    "Block(@)",
    "Unique(&@)",
    "(@ + 1)",
    "(@ - @)",
    "@[0..1]",
    "span(@, 2)",
    "valid(@)",
    "fresh({@})",
    "u8(@)",
    "at(old, @)",
];

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn damaged_tokens(source: Index, edits in edits(6)) {
        let (path, text) = source.get(&SOURCES);
        let mut words = words(text);
        for (kind, here, there) in edits {
            let (at, other) = (here.index(words.len()), there.index(words.len()));
            match kind {
                0 if at > 0 => {
                    words.remove(at);
                }
                1 => words.insert(at, *there.get(&VOCABULARY)),
                2 => words[at] = *there.get(&VOCABULARY),
                3 => words.swap(at, other),
                4 => words.truncate(at + 1),
                _ => words.insert(at, words[other]),
            }
        }
        assert_handled(source::load_text(path, &words.join(" ").replace("; ", ";\n")));
    }

    #[test]
    fn damaged_operands(source: Index, edits in edits(2)) {
        let (path, text) = source.get(&SOURCES);
        let mut words: Vec<String> = words(text).into_iter().map(str::to_owned).collect();
        let is_used = |&at: &usize| is_operand(&words[at]) && !matches!(&*words[at + 1], ":" | "(" | "<" | ">" | "{");
        let operands: Vec<usize> = (0..words.len() - 1).filter(is_used).collect();
        for (kind, here, there) in edits {
            let at = *here.get(&operands);
            words[at] = match kind {
                0 => words[*there.get(&operands)].clone(),
                _ => there.get(OPERANDS).replace('@', &words[at]),
            };
        }
        assert_handled(source::load_text(path, &words.join(" ").replace("; ", ";\n")));
    }

    #[test]
    fn damaged_bytes(source: Index, wide: bool, edits in edits(4)) {
        let text = &source.get(&SOURCES).1;
        let mut bytes = if wide { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.clone().into_bytes() };
        for (kind, here, there) in edits {
            let (at, byte) = (here.index(bytes.len()), there.index(256) as u8);
            match kind {
                0 if at > 0 => {
                    bytes.remove(at);
                }
                1 => bytes.insert(at, byte),
                2 => bytes.truncate(at + 1),
                _ => bytes[at] = byte,
            }
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        assert_handled(source::load(file.path()));
    }
}

#[test]
fn every_prefix_of_a_source() {
    let text = &SOURCES.last().unwrap().1;
    for (end, _) in text.char_indices() {
        assert_handled(source::load_text(Path::new("new.scope"), &text[..end]));
    }
}
