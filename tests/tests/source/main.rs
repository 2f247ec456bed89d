//! The front end: from source files to typed modules, or to messages.

mod advice;
mod damage;
mod forms;
mod grammar;
mod imports;
mod instances;
mod limits;
mod mistakes;
mod recovery;
mod reference;
mod rewriting;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use scopecert::internals::{self as source, SourceError};
use scopecert_kernel::internals::{Certificate, Digest, Terms, files_under};
use scopecert_logic::Lowered;
use scopecert_logic::certificate::statements_only;
use scopecert_prover::outcome::Options;
use scopecert_tests::commands::root;

/// The path and the text of each example.
fn corpus() -> Vec<(PathBuf, String)> {
    let paths = files_under(&[root().join("tests/corpus")], "scope");
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn load(text: &str) -> Result<Lowered, SourceError> {
    source::load_text(Path::new("new.scope"), text)
}

/// The headline of the one error in a source.
#[track_caller]
fn refusal(loaded: Result<Lowered, SourceError>) -> String {
    let Err(error) = loaded else { panic!("the source is accepted") };
    assert_eq!(error.diagnostics.len(), 1, "{error}");
    assert!(error.to_string().len() < 4000, "the message fills more than a screen");
    error.diagnostics[0].message.clone()
}

/// The digest of each claim's statement, as the kernel computes it.
fn statements(module: &Lowered) -> BTreeMap<String, Digest> {
    let bytes = statements_only(module);
    let theorems = Certificate::open(&bytes, &mut Terms::default()).unwrap().theorems;
    theorems.iter().map(|theorem| (theorem.name.to_owned(), theorem.statement_digest)).collect()
}

/// The certificate of a module, which the kernel has accepted.
#[track_caller]
fn certificate(module: &Lowered) -> Vec<u8> {
    let outcome = scopecert_prover::prove(module, Options::default());
    let bytes = outcome.certificate().unwrap_or_else(|| panic!("not proved: {:?}", outcome.claims));
    let externs = module.module.claims.iter().filter(|claim| claim.is_axiom() && claim.procedure().is_some());
    scopecert_kernel::check(&bytes, &Vec::from_iter(externs.map(|claim| claim.name.as_str()))).unwrap();
    bytes
}

#[test]
fn the_corpus_loads() {
    let claims = corpus().into_iter().flat_map(|(path, _)| source::load(&path).unwrap().module.claims);
    assert_eq!(claims.filter(|claim| !claim.imported).count(), 24 + 43 + 44 + 55 + 33 + 47 + 50);
}
