//! The built-in library, and the page that lists it.

use std::collections::BTreeSet;
use std::path::Path;

use scopecert::internals::{LIBRARY, load_text};
use scopecert_kernel::Role;
use scopecert_kernel::internals::{Certificate, Terms};
use scopecert_tests::commands::Folder;
use scopecert_tests::docs;

use crate::prove;

/// A source that imports only these has no procedure's name in its namespace, and needs no later format.
const FILES_OF_FORMAT_1: [&str; 15] = [
    "bst",
    "cyclic",
    "dlist",
    "dring",
    "dsegment",
    "last",
    "list",
    "list_multiset",
    "map",
    "multiset",
    "segment",
    "seq",
    "set",
    "sorted",
    "tree",
];

/// The files that have a client in `clients/`, each with a lemma that its client uses.
const CLIENTS: [(&str, &str); 6] = [
    ("dring", "dring_from_any_node"),
    ("dsegment", "dlist_joins"),
    ("last", "last_holds_the_last_value"),
    ("list_multiset", "occurrences_count_values"),
    ("multiset", "ordered_permutations_are_equal"),
    ("row_multiset", "permuted_row_has_no_new_element"),
];

fn names_with_role(text: &str, role: Role) -> Vec<String> {
    prove(text).theorems.into_iter().filter(|theorem| theorem.role == role).map(|theorem| theorem.name).collect()
}

/// The name that follows each of `keywords` at the start of a line.
fn declared<'a>(text: &'a str, keywords: &[&str]) -> Vec<&'a str> {
    let items = text.lines().filter_map(|line| line.split_once(' ')).filter(|(word, _)| keywords.contains(word));
    items.map(|(_, rest)| rest.split(['(', ' ']).next().unwrap()).collect()
}

fn imports<'a>(files: impl IntoIterator<Item = &'a str>) -> String {
    files.into_iter().map(|name| format!("import \"std/{name}\";")).collect()
}

/// Proves each claim of `text`, with nothing assumed and no procedure partial.
#[track_caller]
fn assert_proved_and_total(text: &str) {
    let theorems = prove(text).theorems;
    let claims = theorems.iter().filter(|theorem| theorem.role == Role::Claim).map(|theorem| &theorem.name[..]);
    let expected = declared(text, &["lemma", "axiom", "procedure", "extern"]);
    assert_eq!(BTreeSet::from_iter(claims), BTreeSet::from_iter(expected));
    let partial = theorems.iter().filter(|theorem| theorem.total == Some(false)).map(|theorem| &theorem.name[..]);
    assert_eq!(Vec::from_iter(partial), [""; 0]);
}

#[test]
fn every_claim_is_proved_and_every_procedure_is_total() {
    assert!(!LIBRARY.is_empty());
    for (name, text) in LIBRARY {
        assert!(*name == "footprint" || !declared(text, &["lemma", "procedure"]).is_empty(), "std/{name}");
        assert_proved_and_total(text);
    }
}

#[test]
fn all_the_files_can_be_imported_together() {
    let source = imports(LIBRARY.iter().map(|&(name, _)| name));
    let claims = LIBRARY.iter().map(|(_, text)| declared(text, &["lemma", "procedure"]).len()).sum::<usize>();
    assert_eq!(load_text(Path::new("a.scope"), &source).unwrap().claims.len(), claims);
}

#[test]
fn the_files_of_format_1_import_only_each_other_and_keep_that_format() {
    for name in FILES_OF_FORMAT_1 {
        let (_, text) = LIBRARY.iter().find(|&&(other, _)| other == name).expect(name);
        for import in text.lines().filter(|line| line.starts_with("import ")) {
            assert!(imports(FILES_OF_FORMAT_1).contains(import), "std/{name} has {import}");
        }
        let bytes = scopecert::prove_text(text).unwrap();
        let mut terms = Terms::default();
        assert!(Certificate::open(&bytes, &mut terms).is_ok(), "std/{name}");
        assert_eq!(terms.version, 1, "std/{name}");
    }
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
        let items = declared(text, &["record", "function", "predicate", "lemma", "procedure"]);
        assert_eq!(listed, items.into_iter().collect(), "std/{name}");
    }
}

#[test]
fn the_sources_on_the_page_are_proved() {
    for block in docs::blocks_in("docs/library.md", "scope") {
        assert!(!names_with_role(&block.text, Role::Imported).is_empty(), "line {} needs no import", block.line);
    }
}

#[test]
fn the_clients_are_proved_with_the_lemmas_of_their_files() {
    for (name, lemma) in CLIENTS {
        let client = docs::read(&format!("tests/tests/examples/clients/{name}.scope"));
        assert!(names_with_role(&client, Role::Imported).contains(&lemma.to_owned()), "std/{name}");
    }
}

#[test]
fn a_client_holds_two_stacks_and_leaks_nothing() {
    assert_proved_and_total(
        r#"
import "std/stack";

procedure two_stacks(a: int, b: int): int
  ensures result == a and SameAllocations(old);
{
  var s := stack_create();
  var t := stack_create();
  stack_push(s, a);
  stack_push(t, b);
  var x := stack_pop(s);
  stack_dispose(s);
  stack_dispose(t);
  return x;
}

procedure in_a_loop(n: int): int
  requires n >= 1;
  ensures result == n - 1 and SameAllocations(old);
{
  var s := stack_create();
  for i in 0..n
    invariant isStack(s) and FootprintChanged(old, {}, StackFootprint(s));
    invariant i == 0 or head(StackItems(s)) == i - 1;
  {
    stack_push(s, i);
  }
  var last := stack_pop(s);
  stack_dispose(s);
  return last;
}

procedure move(s: ptr<Stack>, t: ptr<Stack>)
  requires isStack(s) and isStack(t) and StackFootprint(s) inter StackFootprint(t) == {} and StackItems(s) != [];
  ensures isStack(s) and isStack(t) and StackFootprint(s) inter StackFootprint(t) == {};
  ensures StackItems(s) == old(tail(StackItems(s))) and StackItems(t) == old([head(StackItems(s))] ^ StackItems(t));
  ensures FootprintChanged(old, old(StackFootprint(s) union StackFootprint(t)),
    StackFootprint(s) union StackFootprint(t));
  modifies *t;
  frees StackFootprint(s);
{
  var item := stack_pop(s);
  stack_push(t, item);
}
"#,
    );
}

#[test]
fn a_client_holds_two_queues_and_leaks_nothing() {
    assert_proved_and_total(
        r#"
import "std/queue";

procedure in_a_loop(n: int): int
  requires n >= 1;
  ensures result == 0 and SameAllocations(old);
{
  var s := queue_create();
  for i in 0..n
    invariant isQueue(s) and FootprintChanged(old, {}, QueueFootprint(s));
    invariant i == 0 ? QueueItems(s) == [] : head(QueueItems(s)) == 0;
  {
    queue_push(s, i);
  }
  var last := queue_pop(s);
  queue_dispose(s);
  return last;
}

procedure move(s: ptr<Queue>, t: ptr<Queue>)
  requires isQueue(s) and isQueue(t) and QueueFootprint(s) inter QueueFootprint(t) == {} and QueueItems(s) != [];
  ensures isQueue(s) and isQueue(t) and QueueFootprint(s) inter QueueFootprint(t) == {};
  ensures QueueItems(s) == old(tail(QueueItems(s))) and QueueItems(t) == old(QueueItems(t) ^ [head(QueueItems(s))]);
  ensures FootprintChanged(old, old(QueueFootprint(s) union QueueFootprint(t)),
    QueueFootprint(s) union QueueFootprint(t));
  frees QueueFootprint(s), QueueFootprint(t);
{
  var item := queue_pop(s);
  queue_push(t, item);
}
"#,
    );
}

#[test]
fn a_client_holds_two_vectors_and_leaks_nothing() {
    assert_proved_and_total(
        r#"
import "std/vector";

procedure two_vectors(a: int, b: int): int
  ensures result == a - b and SameAllocations(old);
{
  var s := vector_create();
  var t := vector_create();
  vector_push(s, a);
  vector_push(t, b);
  var x := vector_pop(s);
  var y := vector_get(t, 0);
  vector_dispose(s);
  vector_dispose(t);
  return x - y;
}

procedure append_twice(v: ptr<Vector>, item: int)
  requires isVector(v);
  ensures isVector(v) and VectorItems(v) == old(VectorItems(v)) ^ [item, item];
  ensures FootprintChanged(old, old(VectorFootprint(v)), VectorFootprint(v));
  frees VectorFootprint(v);
{
  vector_push(v, item);
  vector_push(v, item);
}

procedure squares(n: int, k: int): int
  requires 0 <= k < n;
  ensures result == k * k and SameAllocations(old);
{
  var v := vector_create();
  for i in 0..n
    invariant isVector(v) and FootprintChanged(old, {}, VectorFootprint(v)) and len(VectorItems(v)) == i;
    invariant k < i ==> VectorItems(v)[k] == k * k;
  {
    vector_push(v, i * i);
  }
  var square := vector_get(v, k);
  vector_dispose(v);
  return square;
}
"#,
    );
}

#[test]
fn a_client_holds_two_search_trees_and_leaks_nothing() {
    assert_proved_and_total(
        r#"
import "std/search_tree";

predicate TwoTrees(s: ptr<SearchTree>, t: ptr<SearchTree>) =
  isSearchTree(s) and isSearchTree(t) and SearchTreeFootprint(s) inter SearchTreeFootprint(t) == {};

procedure move(s: ptr<SearchTree>, t: ptr<SearchTree>, key: int)
  requires TwoTrees(s, t);
  ensures TwoTrees(s, t) and SearchTreeKeys(s) == old(SearchTreeKeys(s)) \ {key};
  ensures SearchTreeKeys(t) == old(SearchTreeKeys(t)) union {key};
  ensures FootprintChanged(old, old(SearchTreeFootprint(s) union SearchTreeFootprint(t)),
    SearchTreeFootprint(s) union SearchTreeFootprint(t));
  frees SearchTreeFootprint(s), SearchTreeFootprint(t);
{
  search_tree_delete(s, key);
  search_tree_insert(t, key);
}

procedure are_equal(a: int, b: int): bool
  ensures (result <==> a == b) and SameAllocations(old);
{
  var t := search_tree_create();
  search_tree_insert(t, a);
  var found := search_tree_contains(t, b);
  search_tree_dispose(t);
  return found;
}
"#,
    );
}

#[test]
fn a_client_holds_containers_of_two_kinds() {
    assert_proved_and_total(
        r#"
import "std/stack";
import "std/vector";

procedure through_both(item: int): int
  ensures result == item and SameAllocations(old);
{
  var s := stack_create();
  var v := vector_create();
  vector_push(v, item);
  stack_dispose(s);
  var copy := vector_pop(v);
  vector_dispose(v);
  return copy;
}
"#,
    );
}

#[test]
fn a_client_that_leaks_a_container_is_refuted() {
    for name in ["stack", "queue", "vector", "search_tree"] {
        let folder = Folder::default();
        let client = format!("procedure leak() ensures SameAllocations(old); {{ {name}_create(); }}");
        folder.write("a.scope", imports([name]) + &client);
        folder.run("scopecert prove a.scope").exits(1).says("`leak` is refuted: a postcondition is false");
    }
}
