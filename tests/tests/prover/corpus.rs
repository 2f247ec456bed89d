//! certificates/ proves the corpus as it stands. The tests of the examples prove each file again.
//!
//! `tests/corpus/prove` repeats some examples on purpose. It is the fixed copy, so a claim that is weakened in its
//! example, or a hint that is added there, fails here.

use std::path::PathBuf;

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::{Folder, Run, root};

/// Each file of the corpus, with its copy among the examples.
fn files() -> Vec<(PathBuf, PathBuf)> {
    let corpus = files_under(&[root().join("tests/corpus/prove")], "scope");
    corpus.into_iter().map(|file| (file.clone(), root().join("certificates").join(file.file_name().unwrap()))).collect()
}

#[test]
fn every_claim_is_certified_unchanged() {
    assert_eq!(files().len(), 12);
    for (file, copy) in files() {
        let mut check = Folder::default().command("scopecert");
        check.current_dir(root()).arg("check").arg(copy.with_extension("scert")).arg("--source").arg(file);
        Run::of(&mut check).exits(0);
    }
}

#[test]
fn all_lemmas_and_all_programs_but_three_are_certified_with_no_hint_added() {
    let (mut programs, mut lemmas) = (0, 0);
    for (file, _) in
        files().into_iter().filter(|(file, copy)| std::fs::read(file).unwrap() == std::fs::read(copy).unwrap())
    {
        let module = scopecert::internals::load(&file).unwrap_or_else(|error| panic!("{}", error.render(false)));
        for claim in module.module.claims.iter().filter(|claim| !claim.imported) {
            *if claim.is_program() { &mut programs } else { &mut lemmas } += 1;
        }
    }
    assert_eq!((programs, lemmas), (21, 43));
}
