//! The built-in library, and the page that lists it.

use std::collections::BTreeSet;
use std::path::Path;

use scopecert::internals::{LIBRARY, load_text};
use scopecert_kernel::Role;
use scopecert_tests::docs;

use crate::prove;

fn names_with_role(text: &str, role: Role) -> Vec<String> {
    prove(text).theorems.into_iter().filter(|theorem| theorem.role == role).map(|theorem| theorem.name).collect()
}

/// The name that follows each of `keywords` at the start of a line.
fn declared<'a>(text: &'a str, keywords: &[&str]) -> Vec<&'a str> {
    let items = text.lines().filter_map(|line| line.split_once(' ')).filter(|(word, _)| keywords.contains(word));
    items.map(|(_, rest)| rest.split(['(', ' ']).next().unwrap()).collect()
}

#[test]
fn every_lemma_is_proved() {
    assert!(!LIBRARY.is_empty());
    for (name, text) in LIBRARY {
        let lemmas = declared(text, &["lemma", "axiom"]);
        assert!(!lemmas.is_empty(), "std/{name}");
        assert_eq!(names_with_role(text, Role::Claim), lemmas, "std/{name}");
    }
}

#[test]
fn all_the_files_can_be_imported_together() {
    let imports: String = LIBRARY.iter().map(|(name, _)| format!("import \"std/{name}\";")).collect();
    let lemmas = LIBRARY.iter().map(|(_, text)| declared(text, &["lemma"]).len()).sum::<usize>();
    assert_eq!(load_text(Path::new("a.scope"), &imports).unwrap().claims.len(), lemmas);
}

#[test]
fn a_lemma_is_in_a_certificate_only_if_it_is_needed() {
    let needs_one = "import \"std/seq\"; lemma a(s: seq<int>) ensures len(Rev(s)) == len(s);";
    assert_eq!(names_with_role(needs_one, Role::Imported), ["len_of_rev"]);
    let needs_none = "import \"std/seq\"; lemma a() ensures Rev([]) == [];";
    assert_eq!(names_with_role(needs_none, Role::Imported), [""; 0]);
}

#[test]
fn the_page_lists_what_each_file_declares() {
    let page = docs::read("docs/library.md");
    let sections: Vec<_> = page.split("\n## std/").skip(1).map(|section| section.split_once('\n').unwrap()).collect();
    assert_eq!(sections.len(), LIBRARY.len());
    for (name, text) in LIBRARY {
        let (_, section) = sections.iter().find(|(title, _)| title == name).unwrap_or_else(|| panic!("std/{name}"));
        let first_cells = section.lines().filter_map(|row| row.strip_prefix("| ")?.split(" | ").next());
        let quoted = first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
        let listed: BTreeSet<&str> = quoted.map(|item| item.split(['(', ' ']).next().unwrap()).collect();
        assert_eq!(listed, declared(text, &["record", "function", "lemma"]).into_iter().collect(), "std/{name}");
    }
}

#[test]
fn the_sources_on_the_page_are_proved() {
    for block in docs::blocks_in("docs/library.md", "scope") {
        assert!(!names_with_role(&block.text, Role::Imported).is_empty(), "line {} needs no lemma", block.line);
    }
}
