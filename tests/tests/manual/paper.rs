//! `docs/paper.md`.

use scopecert_tests::commands::{Folder, Run, root};
use scopecert_tests::docs;
use scopecert_tests::manual::follow;

use crate::checkout;

#[test]
fn the_page_on_the_paper_prints_what_is_shown() {
    assert!(follow("docs/paper.md", &checkout()) > 1);
}

/// In a row that links to an example, the last cell names claims of that example.
#[test]
fn each_part_of_the_paper_is_certified_where_the_page_says() {
    let (folder, mut count) = (Folder::default(), 0);
    for row in docs::read("docs/paper.md").lines().filter(|line| line.starts_with('|')) {
        let Some(source) = docs::targets(row).into_iter().find(|target| target.ends_with(".scope")) else { continue };
        let certificate = root().join("docs").join(source).with_extension("scert");
        let run = Run::of(folder.command("scopecert-check").arg(certificate));
        let claims = docs::code_spans(row.rsplit('|').nth(1).unwrap());
        count += claims.len();
        claims.iter().fold(run.exits(0), |run, claim| run.says(&format!("proved   {claim} (")));
    }
    assert!(count > 20);
}
