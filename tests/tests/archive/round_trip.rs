//! A printed statement parses back to the same statement digest.

use std::collections::BTreeMap;

use scopecert::internals::{LIBRARY, load, load_text};
use scopecert_inspect::contents::Contents;
use scopecert_ir::Claim;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{Digest, files_under};
use scopecert_logic::certificate::statements_only;
use scopecert_logic::{Lowered, LoweredClaim};
use scopecert_tests::commands::root;
use scopecert_tests::effort;

use crate::generate::Generator;

/// The whole source that the printer makes of a module's statements, and the digest of each by name.
fn printed(module: &Lowered) -> (String, BTreeMap<String, Digest>) {
    let bytes = statements_only(module);
    let contents = Contents::open(&bytes).unwrap();
    let definitions = contents.terms.declarations.iter().map(|declaration| contents.definition(declaration));
    let statements = (0..contents.theorems().len()).map(|theorem| contents.statement(theorem));
    let digests = contents.theorems().iter().map(|theorem| (theorem.name.to_owned(), theorem.statement_digest));
    (definitions.chain(statements).collect::<Vec<_>>().join("\n"), digests.collect())
}

/// Returns how many statements there were.
fn assert_parses_back(module: &Lowered, context: &str) -> usize {
    let (text, digests) = printed(module);
    let parsed = load_text("printed.scope".as_ref(), &text).unwrap_or_else(|error| panic!("{context}\n{error}"));
    let (again, parsed_digests) = printed(&parsed);
    for (name, digest) in &digests {
        let lines = text.lines().zip(again.lines()).find(|(first, second)| first != second);
        assert_eq!(parsed_digests.get(name), Some(digest), "{context}: {name}, first difference {lines:#?}");
    }
    digests.len()
}

#[test]
fn every_example() {
    let sources = files_under(&[root().join("tests/corpus"), root().join("certificates")], "scope");
    let mut statements = 0;
    for path in &sources {
        statements += assert_parses_back(&load(path).unwrap(), &path.display().to_string());
    }
    for (name, text) in LIBRARY {
        statements += assert_parses_back(&load_text(name.as_ref(), text).unwrap(), name);
    }
    assert!(statements > 100, "{statements}");
}

#[test]
fn generated_statements() {
    for seed in 0..30 * effort() as u64 {
        let mut generator = Generator::new(seed, false);
        let model = generator.module.module.claims[0].clone();
        for number in 0..100 {
            let (statement, names) = generator.statement();
            generator.module.module.claims.push(Claim { name: format!("c{number}"), ..model.clone() });
            generator.module.claims.push(LoweredClaim { statement, names, role: Role::Claim });
        }
        assert_eq!(assert_parses_back(&generator.module, &format!("seed {seed}")), 101);
    }
}
