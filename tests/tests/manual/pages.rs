//! The commands, sources and names that the pages show.

use scopecert_tests::commands::Folder;
use scopecert_tests::docs::{self, blocks_in};
use scopecert_tests::manual::follow;

use crate::checkout;

fn readme_commands() -> String {
    blocks_in("README.md", "sh").into_iter().map(|block| block.text).collect()
}

#[test]
fn the_readme_prints_what_is_shown() {
    assert_eq!(follow("README.md", &Folder::default()), 2);
}

#[test]
fn the_readmes_command_proves_and_checks_the_running_example() {
    let commands = readme_commands().replace("\\\n", "");
    let command = commands.lines().find(|line| line.contains("bst_update.scope")).unwrap();
    // The binaries that cargo would build and run are built already.
    let command = command.replace("cargo run --bin ", "").replace(" -- ", " ");
    let folder = checkout();
    let run = folder.shell(&format!("rm certificates/*.scert; {command}")).exits(0);
    run.says("bst_update.scert: accepted").says("proved   update ");
}

#[test]
fn the_readmes_test_command_is_the_one_in_ci() {
    let commands = readme_commands();
    let command = commands.lines().find(|line| line.starts_with("cargo test")).unwrap();
    assert!(docs::read(".ci/run").lines().any(|line| line == command), "{command}");
}

#[test]
fn the_tutorial_prints_what_is_shown() {
    assert!(follow("docs/tutorial.md", &Folder::default()) > 10);
}

#[test]
fn the_tutorial_for_c_prints_what_is_shown() {
    assert!(follow("docs/c-tutorial.md", &Folder::default()) > 10);
}

#[test]
fn fenced_blocks_are_found_wherever_markdown_has_them() {
    let page = "```scope a.scope\nx\n```\n\n- item\n\n  ````\n  ```\n  ````\n\n~~~console\n~~~\n";
    let found: Vec<_> =
        docs::blocks(page).into_iter().map(|b| (b.language, b.tags.join(" "), b.text, b.line)).collect();
    let expected = [("scope", "a.scope", "x\n", 1), ("", "", "```\n", 7), ("console", "", "", 11)];
    assert_eq!(found, expected.map(|(language, tags, text, line)| (language.into(), tags.into(), text.into(), line)));
}
