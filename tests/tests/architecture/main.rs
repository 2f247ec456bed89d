//! The producer has the structure that `docs/architecture.md` describes.

mod imports;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::root;
use scopecert_tests::docs;

/// The only crates that may name the kernel's terms.
const WITH_TERMS: [&str; 4] = ["logic", "smt", "prover", "inspect"];

/// The crates of `producer/crates`, in the order in which the page first links to each.
fn documented_crates() -> Vec<String> {
    let mut crates: Vec<String> = Vec::new();
    for target in docs::targets(&docs::read("docs/architecture.md")) {
        if let Some(name) = target.strip_prefix("../producer/crates/").filter(|name| !name.contains('/'))
            && !crates.iter().any(|known| known == name)
        {
            crates.push(name.to_owned());
        }
    }
    crates
}

fn folder_of(name: &str) -> PathBuf {
    root().join("producer/crates").join(name)
}

/// Our own crates that a manifest depends on, without their prefix.
fn dependencies(folder: &Path) -> BTreeSet<String> {
    let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap();
    let names = manifest.lines().filter_map(|line| line.strip_prefix("scopecert-")?.split(['.', ' ']).next());
    names.map(str::to_owned).collect()
}

#[test]
fn the_page_has_every_crate() {
    let folders = std::fs::read_dir(root().join("producer/crates")).unwrap();
    let present: BTreeSet<String> = folders.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(BTreeSet::from_iter(documented_crates()), present);
}

#[test]
fn each_crate_depends_only_on_earlier_ones() {
    let crates = documented_crates();
    for (position, name) in crates.iter().enumerate() {
        for used in dependencies(&folder_of(name)) {
            assert!(used == "kernel" || crates[..position].contains(&used), "{name} depends on {used}");
        }
    }
    assert!(dependencies(&folder_of("prover")).contains("smt"));
}

#[test]
fn the_solver_sees_no_program() {
    assert_eq!(Vec::from_iter(dependencies(&folder_of("smt"))), ["base", "kernel", "logic"]);
    assert_eq!(files_naming(&folder_of("smt"), &["Lowered", "Triple", "Diagnostic"]), [""; 0]);
}

/// The source files of a crate whose code has one of `names` as a word.
fn files_naming(folder: &Path, names: &[&str]) -> Vec<String> {
    let is_naming = |file: &PathBuf| {
        let text = std::fs::read_to_string(file).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
            .any(|word| names.contains(&word))
    };
    files_under(&[folder.join("src")], "rs")
        .into_iter()
        .filter(is_naming)
        .map(|file| file.display().to_string())
        .collect()
}

#[test]
fn four_crates_name_the_kernels_terms() {
    const NAMES: &[&str] = &["Term", "Terms", "Op", "Literal", "Derivation", "Printer"];
    assert_eq!(files_naming(&root().join("producer"), NAMES), [""; 0]);
    for name in documented_crates() {
        let folder = folder_of(&name);
        // A crate that does not depend on the kernel cannot name it, and is free to have a `Literal` of its own.
        let naming = if dependencies(&folder).contains("kernel") { files_naming(&folder, NAMES) } else { Vec::new() };
        assert_eq!(!naming.is_empty(), WITH_TERMS.contains(&name.as_str()), "{name}: {naming:#?}");
    }
}

#[test]
fn no_crate_has_a_cycle_of_modules() {
    let folders = documented_crates().into_iter().map(|name| folder_of(&name));
    let cycles: Vec<_> =
        folders.chain([root().join("producer")]).filter_map(|folder| imports::cycle(&folder.join("src"))).collect();
    assert!(cycles.is_empty(), "{cycles:#?}");
}
