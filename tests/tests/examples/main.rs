//! The examples in certificates/, the built-in library, and the pages about them.

mod breaks;
mod certificates;
mod hints;
mod library;
mod table;

use std::path::{Path, PathBuf};

use scopecert_kernel::Verdict;
use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::root;

/// Every source in certificates/, in order of name.
fn sources() -> Vec<PathBuf> {
    let sources = files_under(&[root().join("certificates")], "scope");
    assert!(!sources.is_empty());
    sources
}

fn source(name: &str) -> PathBuf {
    root().join("certificates").join(name).with_extension("scope")
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// The kernel's verdict on a certificate, which may assume nothing.
#[track_caller]
fn accepted(name: &str, bytes: &[u8]) -> Verdict {
    scopecert_kernel::check(bytes, &[]).unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[track_caller]
fn prove(text: &str) -> Verdict {
    accepted(text, &scopecert::prove_text(text).unwrap_or_else(|error| panic!("{error}")))
}
