//! `show` and `show --tree` on certificates that the prover did not write.

use scopecert_inspect::accepted::AcceptedCertificate;
use scopecert_inspect::diff::{Diff, ProofChanges};
use scopecert_inspect::show::{html, listing, tree};
use scopecert_tests::commands::root;
use scopecert_tests::docs;

use crate::assembled::{WRONG, assuming, folder};

/// A loop around a branch, with an axiom and a recursive function beside it.
fn program() -> String {
    assuming("big", 1)
        + r#"
    (let test (@ B))
    (let ready (def test))
    (let pre (and ready (< 0 (Length (@ H)))))
    (let inside (and pre test))
    (let (weaken from to) (CONSEQ from to (PICK from to) (SKIP-ST to) (IDENTITY to to)))
    (let post (and pre (not test)))
    (requires pre) (ensures post) (program (while test (branch test skip skip)) partial)
    (CONSEQ (and started pre) post (AND-E-2 (and started pre) pre)
      (WHILE-ST pre test (PICK pre ready)
        (IF-ST inside test (PICK inside ready) (weaken (and inside test) pre) (weaken (and inside (not test)) pre)))
      (IDENTITY post post))"#
}

#[test]
fn the_four_texts() {
    let folder = folder(&[("a.scert", &program())]);
    for (name, arguments) in [("summary", ""), ("theorem", "t"), ("tree", "--tree"), ("textconv", "--textconv")] {
        insta::assert_snapshot!(name, folder.run(&format!("scopecert show a.scert {arguments}")).exits(0).stdout);
    }
}

#[test]
fn the_tree_names_the_scope_conditions_of_the_papers_rule() {
    let bytes = std::fs::read(root().join("format-spec/vectors/writes/assign-as-in-the-paper.scert")).unwrap();
    let tree = folder(&[]).write("a.scert", bytes).run("scopecert show a.scert --tree").exits(0).stdout;
    insta::assert_snapshot!(Vec::from_iter(tree.lines().filter(|line| !line.contains(" BUILT-IN "))).join("\n"));
}

#[test]
fn nothing_is_shown_of_what_is_not_proved() {
    let folder = folder(&[("a.scert", &program()), ("wrong.scert", WRONG)]);
    for (arguments, code, message) in [
        ("wrong.scert", 1, "wrong.scert is rejected: wrong: step 0"),
        ("wrong.scert apart --html out.html", 1, "is rejected"),
        ("none.scert", 2, "cannot read none.scert"),
        ("a.scert other --html out.html", 2, "a.scert has no theorem `other`; it has: big, positive, t"),
        ("a.scert --html none/out.html", 2, "cannot write none/out.html"),
    ] {
        assert_eq!(folder.run(&format!("scopecert show {arguments}")).exits(code).says(message).stdout, "");
    }
    assert!(!folder.path("out.html").exists());
}

/// The vectors have every rule and operator, and stand at every limit.
#[test]
fn every_valid_vector_is_shown_in_bounded_text() {
    let index = docs::read("format-spec/vectors/index.tsv");
    let rows = index.lines().map(|line| Vec::from_iter(line.split('\t')));
    let valid: Vec<_> = rows.filter(|row| ["accepted", "assumes"].contains(&row[1])).map(|row| row[0]).collect();
    assert!(valid.len() > 300);
    for name in valid {
        let bytes = std::fs::read(root().join("format-spec/vectors").join(name)).unwrap();
        let archive = AcceptedCertificate::check(&bytes, 1).unwrap();
        let all = Vec::from_iter(0..archive.findings.len());
        let mut texts = vec![listing::whole(&archive), listing::for_git_diff(&archive), tree::tree(&archive, &all)];
        texts.extend(all.iter().map(|&theorem| listing::one_theorem(&archive, theorem)));
        texts.push(html::page(&archive, name, None));
        for text in texts {
            assert!(
                text.unwrap_or_else(|error| panic!("{name}: {error}")).len() < (2 << 20) + 1000 * bytes.len(),
                "{name}"
            );
        }
        let mut diff = Diff::default();
        diff.add_file(Some(&archive), Some(&archive), None).unwrap();
        assert!(!diff.has_difference(ProofChanges::Count), "{name}");
    }
}

#[test]
fn no_built_in_rule_reads_like_an_assumption() {
    let bytes = std::fs::read(root().join("format-spec/frozen/bst_update.scert")).unwrap();
    let archive = AcceptedCertificate::check(&bytes, 1).unwrap();
    let all = Vec::from_iter(0..archive.findings.len());
    for text in [listing::whole(&archive), tree::tree(&archive, &all), html::page(&archive, "a", None)] {
        let text = text.unwrap();
        assert!(text.contains("BUILT-IN") && !text.contains("AXIOM") && !text.contains("ASSUME"));
    }
}
