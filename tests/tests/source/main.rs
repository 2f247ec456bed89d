//! The front end: from source files to typed modules, or to messages.

mod damage;
mod forms;
mod grammar;
mod imports;
mod limits;
mod mistakes;
mod reference;
mod rewriting;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use scopecert::certificate::write::{self, Section};
use scopecert::model::Module;
use scopecert::outcome::Options;
use scopecert::source::{self, SourceError};
use scopecert_kernel::internals::{Certificate, Digest, Role, Terms};
use scopecert_tests::commands::root;

/// The path and the text of each example.
fn corpus() -> Vec<(PathBuf, String)> {
    let folders = ["prove", "refute"].map(|folder| root().join("tests/corpus").join(folder));
    let mut paths: Vec<PathBuf> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "scope"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn load(text: &str) -> Result<Module, SourceError> {
    source::load_text(Path::new("new.scope"), text)
}

/// The headline of the one error in a source.
#[track_caller]
fn refusal(loaded: Result<Module, SourceError>) -> String {
    let Err(error) = loaded else { panic!("the source is accepted") };
    assert_eq!(error.diagnostics.len(), 1, "{error}");
    assert!(error.to_string().len() < 4000, "the message fills more than a screen");
    error.diagnostics[0].message.clone()
}

/// Each claim's statement: its bytes, and its digest as the kernel computes it.
fn statements(module: &Module) -> BTreeMap<String, (Vec<u8>, Digest)> {
    let sections = module.claims.iter().map(|claim| {
        let (fingerprint, uses, proof, mut declarations) = Default::default();
        let statement = write::statement(&module.terms, &claim.statement, &mut declarations);
        let (name, names) = (claim.name.clone(), claim.names.clone());
        Section { name, role: Role::Claim, names, fingerprint, statement, uses, proof, declarations }
    });
    let sections: Vec<Section> = sections.collect();
    let bytes = write::certificate(&module.terms, &sections);
    let theorems = Certificate::open(&bytes, &mut Terms::default()).unwrap().theorems;
    let digests = theorems.iter().map(|theorem| theorem.statement_digest);
    sections.into_iter().zip(digests).map(|(section, digest)| (section.name, (section.statement, digest))).collect()
}

/// The certificate of a module, which the kernel has accepted.
#[track_caller]
fn certificate(module: &Module) -> Vec<u8> {
    let outcome = scopecert::prove::prove(module, Options::default());
    let bytes = outcome.certificate.unwrap_or_else(|| panic!("not proved: {:?}", outcome.claims));
    scopecert_kernel::check(&bytes, &[]).unwrap();
    bytes
}

#[test]
fn the_corpus_loads() {
    let claims = corpus().into_iter().flat_map(|(path, _)| source::load(&path).unwrap().claims);
    assert_eq!(claims.filter(|claim| !claim.imported).count(), 24 + 43 + 44);
}
