//! Why a proof fails: counterexamples and their reports, and the commands `prove`, `run` and `scope`.

mod agreement;
mod drawing;
mod meaning;
mod messages;
mod names;
mod options;
mod procedures;
mod prove;
mod resources;
mod run;
mod scope;
mod search;
mod trace;
mod vacuity;

use std::path::{Path, PathBuf};

use scopecert_ir::{ClaimId, Module};
use scopecert_kernel::internals::files_under;
use scopecert_logic::Lowered;
use scopecert_tests::commands::{Folder, root};

const LIST: &str = "\
record Node { next: ptr<Node>, val: int }
var x, y, p: ptr<Node>;
var i, n: int;
function Length(q: ptr<Node>): int = q == nil ? 0 : 1 + Length(q->next);
";

fn module(text: &str) -> Lowered {
    scopecert::internals::load_text(Path::new("a.scope"), text).unwrap()
}

fn sources_in(folder: &str) -> Vec<PathBuf> {
    let sources = files_under(&[root().join(folder)], "scope");
    assert!(!sources.is_empty());
    sources
}

fn own_claims(module: &Module) -> impl Iterator<Item = ClaimId> {
    module.claims.indices().filter(|&claim| !module[claim].imported)
}

/// A folder with the source `a.scope`.
fn folder_with(text: &str) -> Folder {
    let folder = Folder::default();
    folder.write("a.scope", text);
    folder
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    assert!(scopecert_tests::manual::follow("docs/diagnostics.md", &Folder::default()) > 5);
}
