//! The kernel stays small enough to audit: one dependency, no `unsafe`, and a ceiling on its lines.

use std::path::{Path, PathBuf};

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// The lines of every file under `folder`, without blanks and comments.
fn code(folder: &str) -> Vec<String> {
    let texts =
        files_under(Path::new(CRATE).join(folder)).into_iter().map(|file| std::fs::read_to_string(file).unwrap());
    let lines = texts.flat_map(|text| text.lines().map(|line| line.trim().to_owned()).collect::<Vec<_>>());
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).collect()
}

#[test]
fn lines_are_within_the_ceilings() {
    let (all, cli) = (code("src").len(), code("src/cli").len());
    assert!((1..=3400).contains(&(all - cli)), "the logic has {} lines", all - cli);
    assert!((1..=1200).contains(&cli), "the command line has {cli} lines");
}

/// The lock file lists dependencies of every kind and for every target.
#[test]
fn sha2_is_the_only_dependency() {
    let lock = std::fs::read_to_string(Path::new(CRATE).join("../Cargo.lock")).unwrap();
    let entry = lock.split("[[package]]").find(|entry| entry.contains("name = \"scopecert-kernel\"")).unwrap();
    let names = entry.split_once("dependencies = [").unwrap().1.split('"').skip(1).step_by(2);
    assert_eq!(names.map(|name| name.split(' ').next().unwrap()).collect::<Vec<_>>(), ["sha2"]);
}

#[test]
fn unsafe_is_forbidden_and_absent() {
    let mentions: Vec<String> = code("src").into_iter().filter(|line| line.contains("unsafe")).collect();
    assert_eq!(mentions, ["#![forbid(unsafe_code)]"]);
    assert!(code("src/lib.rs").contains(&mentions[0]));
}

#[test]
fn no_code_comes_from_outside_the_counted_folder() {
    assert!(!Path::new(CRATE).join("build.rs").exists());
    assert!(!code("Cargo.toml").iter().any(|line| line.starts_with("build") || line.contains("../")));
    let borrows = |line: &String| line.contains("#[path") || line.contains("include") && line.contains("../");
    assert_eq!(code("src").into_iter().find(borrows), None);
}
