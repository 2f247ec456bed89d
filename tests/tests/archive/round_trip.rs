//! A printed statement parses back to the same statement digest.

use std::collections::BTreeMap;

use scopecert::internals::{LIBRARY, load, load_text};
use scopecert_inspect::contents::Contents;
use scopecert_ir::Claim;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{Digest, Theorem, files_under};
use scopecert_logic::certificate::statements_only;
use scopecert_logic::{Lowered, LoweredClaim};
use scopecert_tests::commands::root;
use scopecert_tests::effort;

use crate::generate::Generator;
use crate::source_forms::CONTRACTS;

/// The whole source that the printer makes of a module's statements, and the digest of each by name.
///
/// The body of a procedure declares its locals without a value, which no source may. So only its contract is kept.
fn printed(module: &Lowered) -> (String, BTreeMap<String, Digest>) {
    let bytes = statements_only(module);
    let contents = Contents::open(&bytes).unwrap();
    // The lowering declares the function for a slice again.
    let written = contents.definitions().filter(|declaration| !declaration.name.starts_with("slice."));
    let definitions = written.map(|declaration| contents.definition(declaration));
    let statements = (0..contents.theorems().len()).map(|theorem| match contents.statement(theorem) {
        text if contents.is_procedure(theorem) => as_extern(&text),
        text => text,
    });
    let digest = |theorem: &Theorem| theorem.contract_digest.unwrap_or(theorem.statement_digest);
    let digests = contents.theorems().iter().map(|theorem| (theorem.name.to_owned(), digest(theorem)));
    (definitions.chain(statements).collect::<Vec<_>>().join("\n"), digests.collect())
}

fn as_extern(procedure: &str) -> String {
    let contract = procedure.trim_start_matches("extern ").split("\n{").next().unwrap();
    let ends = if contract.contains("// total") { "decreases _;" } else { "" };
    format!("extern {contract}\n  {ends}")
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
fn contracts_with_every_form_of_format_2() {
    assert_eq!(assert_parses_back(&load_text("contracts.scope".as_ref(), CONTRACTS).unwrap(), "contracts"), 9);
}

#[test]
fn generated_statements() {
    for seed in 0..30 * effort() as u64 {
        let mut generator = Generator::new(seed, false);
        let model = generator.module.module.claims[0].clone();
        for number in 0..100 {
            let (statement, names) = generator.statement();
            generator.module.module.claims.push(Claim { name: format!("c{number}"), ..model.clone() });
            generator.module.claims.push(LoweredClaim { statement, names, role: Role::Claim, procedure: None });
        }
        assert_eq!(assert_parses_back(&generator.module, &format!("seed {seed}")), 101);
    }
}
