//! The links and the paths in every Markdown file lead somewhere.

use std::path::{Path, PathBuf};

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::root;
use scopecert_tests::docs;

const FOLDERS: [&str; 8] = [".ci", "certificates", "docs", "editors", "format-spec", "kernel", "producer", "tests"];

/// Each page with its text. A `target` folder holds the pages of other projects.
fn pages() -> Vec<(PathBuf, String)> {
    let mut pages = files_under(&FOLDERS.map(|folder| root().join(folder)), "md");
    pages.retain(|page| !page.strip_prefix(root()).unwrap().iter().any(|part| part == "target"));
    pages.push(root().join("README.md"));
    pages.into_iter().map(|page| (page.clone(), std::fs::read_to_string(page).unwrap())).collect()
}

fn leads_somewhere(page: &Path, target: &str) -> bool {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let file = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    let has_anchor = |text: String| docs::anchors(&text).iter().any(|found| found == anchor);
    if anchor.is_empty() { file.exists() } else { std::fs::read_to_string(file).is_ok_and(has_anchor) }
}

/// Whether `word` names one file or folder of the repository. Capitals, as in `NAME.scope`, stand for any name.
fn is_path(word: &str) -> bool {
    let is_plain = word.chars().all(|letter| letter.is_ascii_alphanumeric() || "/._-".contains(letter));
    is_plain && !word.contains("NAME") && word.split_once('/').is_some_and(|(first, _)| FOLDERS.contains(&first))
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for (page, text) in pages() {
        let targets = docs::targets(&text).into_iter().filter(|target| !target.contains("://"));
        broken.extend(targets.filter(|target| !leads_somewhere(&page, target)).map(|target| (page.clone(), target)));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_path_in_a_line_or_a_command_exists() {
    let mut missing = Vec::new();
    for (page, text) in pages() {
        let scripts = docs::blocks(&text).into_iter().filter(|block| block.language == "sh").map(|block| block.text);
        for code in docs::code_spans(&text).into_iter().chain(scripts) {
            let exists = |path: &str| root().join(path).exists() || page.with_file_name(path).exists();
            let paths = code.split_whitespace().filter(|word| is_path(word) && !exists(word));
            missing.extend(paths.map(|path| (page.clone(), path.to_owned())));
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}

#[test]
fn the_readme_leads_to_every_page_of_the_manual() {
    let linked: Vec<PathBuf> = docs::targets(&docs::read("README.md")).iter().map(|to| root().join(to)).collect();
    for page in files_under(&[root().join("docs")], "md") {
        assert!(linked.contains(&page), "README.md leaves out {}", page.display());
    }
}
