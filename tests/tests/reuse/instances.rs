//! A proof that rests on an import with a `with` depends on what the names stand for, and not on how that is written.

use scopecert_tests::commands::Folder;

use super::proved_anew;

const SOURCE: &str = "\
import \"std/list\" with Node = Job, next = later, val = cost;
record Job { later: ptr<Job>, other: ptr<Job>, cost: int }

lemma counted(j: ptr<Job>)
  requires defined(Nodes(j));
  ensures card(Nodes(j)) == Length(j);

lemma doubled(k: int)
  ensures k + k == 2 * k;
";

#[track_caller]
fn after_edit(from: &str, to: &str) -> Vec<String> {
    assert!(SOURCE.contains(from), "no {from:?} to edit");
    let folder = Folder::default();
    assert!(proved_anew(folder.write("a.scope", SOURCE), "").contains(&"counted".to_owned()));
    proved_anew(folder.write("a.scope", SOURCE.replace(from, to)), "")
}

#[test]
fn the_order_of_the_renamings_concerns_no_proof() {
    assert_eq!(after_edit("Node = Job, next = later", "Node.next = later, Node = Job"), [""; 0]);
}

#[test]
fn another_link_concerns_the_proofs_about_lists() {
    let anew = after_edit("next = later", "next = other");
    assert!(anew.contains(&"counted".to_owned()) && !anew.contains(&"doubled".to_owned()), "{anew:?}");
}
