//! certificates/ proves the corpus as it stands. The tests of the examples prove each file again.
//!
//! `tests/corpus/prove` repeats some examples on purpose. It is the fixed copy, so a claim that is weakened in its
//! example, or a hint that is added there, fails here.

use std::collections::BTreeMap;
use std::path::PathBuf;

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::{Folder, Run, root};

/// Each file of the corpus, with its copy among the examples.
fn files() -> Vec<(PathBuf, PathBuf)> {
    let corpus = files_under(&[root().join("tests/corpus/prove")], "scope");
    corpus.into_iter().map(|file| (file.clone(), root().join("certificates").join(file.file_name().unwrap()))).collect()
}

/// The one file of the corpus that assumes something. Its copy gives the `extern` procedure a body.
const WITH_AN_EXTERN: &str = "basics.scope";

#[test]
fn every_claim_is_certified_unchanged() {
    assert_eq!(files().len(), 20);
    for (file, copy) in files().into_iter().filter(|(file, _)| !file.ends_with(WITH_AN_EXTERN)) {
        let mut check = Folder::default().command("scopecert");
        check.current_dir(root()).arg("check").arg(copy.with_extension("scert")).arg("--source").arg(file);
        Run::of(&mut check).exits(0);
    }
}

#[test]
fn the_file_with_an_extern_is_proved_as_it_stands_and_its_copy_has_the_same_contracts() {
    let (file, copy) = files().into_iter().find(|(file, _)| file.ends_with(WITH_AN_EXTERN)).unwrap();
    let contracts = |bytes: &[u8], assumed: &[&str]| {
        let theorems = scopecert_kernel::check(bytes, assumed).unwrap().theorems.into_iter();
        BTreeMap::from_iter(theorems.filter_map(|theorem| Some((theorem.name, theorem.contract?))))
    };
    let own = contracts(&scopecert::prove_file(&file).unwrap(), &["entropy"]);
    assert_eq!(own.len(), 11);
    assert_eq!(own, contracts(&std::fs::read(copy.with_extension("scert")).unwrap(), &[]));
}

#[test]
fn all_lemmas_and_all_programs_but_three_are_certified_with_no_hint_added() {
    let (mut programs, mut lemmas, mut procedures) = (0, 0, 0);
    for (file, _) in
        files().into_iter().filter(|(file, copy)| std::fs::read(file).unwrap() == std::fs::read(copy).unwrap())
    {
        let module = scopecert::internals::load(&file).unwrap_or_else(|error| panic!("{}", error.render(false)));
        for claim in module.module.claims.iter().filter(|claim| !claim.imported) {
            match claim.procedure() {
                Some(_) => procedures += 1,
                None if claim.is_program() => programs += 1,
                None => lemmas += 1,
            }
        }
    }
    assert_eq!((programs, lemmas, procedures), (21, 43, 34));
}

#[test]
fn all_claims_about_rows_but_two_are_proved_with_no_hint_added() {
    let unaided = "rev_of_concat,count_of_concat,count_finds_elems,fill,copy,binary_search,swap,partition";
    let mut prove = Folder::default().command("scopecert");
    prove.current_dir(root()).args(["prove", "tests/corpus/prove/procedures/rows.scope"]);
    Run::of(prove.args(unaided.split(',').flat_map(|name| ["--only", name]))).exits(0);
}
