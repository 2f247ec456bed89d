//! The modules form no cycle: each file imports only from those before it in the reading order of `AUDIT.md`.

use std::path::Path;

use scopecert_kernel::internals::files_under;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

/// The Rust files that the section links to, such as `terms/walk.rs`, in order.
fn reading_order() -> Vec<&'static str> {
    let page = include_str!("../../AUDIT.md");
    let section = page.split("\n## ").find(|section| section.starts_with("Reading order")).unwrap();
    let targets = section.split("](src/").skip(1).map(|rest| rest.split_once(')').unwrap().0);
    targets.filter(|target| target.ends_with(".rs")).collect()
}

/// `walk` for `terms/walk.rs`, and `terms` for `terms/mod.rs`.
fn module_name(file: &str) -> &str {
    file.trim_end_matches(".rs").trim_end_matches("/mod").rsplit('/').next().unwrap()
}

/// The modules that a line goes through: `crate` and `fault` for `use crate::fault::{Fault, fail};`.
fn modules_in(line: &str) -> Vec<&str> {
    let prefixes = line.match_indices("::").map(|(position, _)| &line[..position]);
    prefixes.filter_map(|prefix| prefix.rsplit(|letter: char| !letter.is_alphanumeric()).next()).collect()
}

#[test]
fn the_reading_order_has_every_file_once() {
    let sources = Path::new(CRATE).join("src");
    let mut listed: Vec<_> = reading_order().into_iter().map(|file| sources.join(file)).collect();
    listed.sort();
    assert_eq!(listed, files_under(&[sources], "rs"));
}

#[test]
fn each_file_imports_only_from_earlier_ones() {
    let order = reading_order();
    for (position, file) in order.iter().enumerate() {
        let is_among = |files: &[&str], module: &str| files.iter().any(|file| module_name(file) == module);
        let text = std::fs::read_to_string(Path::new(CRATE).join("src").join(file)).unwrap();
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            let modules = modules_in(line);
            assert!(!modules.iter().any(|module| is_among(&order[position + 1..], module)), "{file}: {line}");
            // `use super::Item` would take an item from the parent, which comes after its children.
            if modules.contains(&"crate") || modules.contains(&"super") {
                assert!(modules.iter().any(|module| is_among(&order[..position], module)), "{file}: {line}");
            }
        }
    }
}
