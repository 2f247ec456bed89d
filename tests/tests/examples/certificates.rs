//! Each example is proved again from its source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::LazyLock;

use scopecert_inspect::contents::Contents;
use scopecert_kernel::Role;
use scopecert_kernel::internals::{Digest, files_under};
use scopecert_tests::commands::{Folder, Run, root};

use crate::{accepted, source, sources, stem};

static PROVED: LazyLock<BTreeMap<PathBuf, Vec<u8>>> = LazyLock::new(|| {
    let prove = |path: PathBuf| {
        let bytes = scopecert::prove_file(&path).unwrap_or_else(|error| panic!("{error}"));
        (path, bytes)
    };
    sources().into_iter().map(prove).collect()
});

fn claims(name: &str, bytes: &[u8]) -> Vec<(String, Digest)> {
    let own = accepted(name, bytes).theorems.into_iter().filter(|theorem| theorem.role == Role::Claim);
    own.map(|theorem| (theorem.name, theorem.statement)).collect()
}

#[test]
fn each_source_proves_the_statements_of_its_certificate() {
    for (path, bytes) in &*PROVED {
        let committed = std::fs::read(path.with_extension("scert")).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let proved = claims(stem(path), bytes);
        assert!(!proved.is_empty(), "{path:?} claims nothing");
        assert_eq!(proved, claims(stem(path), &committed), "{path:?}");
    }
}

#[test]
fn each_certificate_has_a_source() {
    for certificate in files_under(&[root().join("certificates")], "scert") {
        assert!(certificate.with_extension("scope").exists(), "{certificate:?}");
    }
}

#[test]
fn a_certificate_holds_only_the_lemmas_that_it_uses() {
    let mut imported = 0;
    for (path, bytes) in &*PROVED {
        let contents = Contents::open(bytes).unwrap();
        let cited: BTreeSet<usize> = contents.theorems().iter().flat_map(|theorem| theorem.uses.clone()).collect();
        for (index, theorem) in contents.theorems().iter().enumerate() {
            assert!(theorem.role == Role::Claim || cited.contains(&index), "{path:?} holds {}", theorem.name);
            imported += usize::from(theorem.role == Role::Imported);
        }
    }
    assert!(imported > 0);
}

#[test]
fn one_thread_in_another_process_gives_the_same_bytes() {
    let folder = Folder::default();
    for name in ["list_copy", "list_merge", "selection_sort", "dlist_reverse"] {
        folder.write("a.scope", std::fs::read(source(name)).unwrap());
        Run::of(folder.command("scopecert").args(["prove", "a.scope"]).env("RAYON_NUM_THREADS", "1")).exits(0);
        assert!(folder.read("a.scert") == PROVED[&source(name)], "{name}");
        std::fs::remove_file(folder.path("a.scert")).unwrap();
    }
}
