//! A snapshot of each kind of message about a procedure. The prover's answer is given.

use scopecert::internals::Status;
use scopecert_ir::Obligation::{self, *};

use super::NODES;
use crate::messages::{answered, goal, text};
use crate::module;

/// The reports on the last claim of each source, which has the goal open and must get the status.
fn reports(status: Status, cases: &[(&str, Obligation, &str)]) -> String {
    let report = |&(claims, obligation, open): &(&str, Obligation, &str)| {
        let module = module(&format!("{NODES}{claims}"));
        let verification = answered(&module, &[goal(&module, obligation, open)]);
        assert_eq!(verification.claims[0].status, status, "{claims}");
        text(&module, &verification)
    };
    cases.iter().map(report).collect()
}

/// A real run is reported whichever goal is open.
fn real_runs(status: Status, sources: &[&str]) -> String {
    reports(status, &Vec::from_iter(sources.iter().map(|&claims| (claims, Postcondition, "}"))))
}

#[test]
fn faults() {
    insta::assert_snapshot!(real_runs(
        Status::Refuted,
        &[
            "procedure p(x: ptr<Node>): int requires freeable(x); frees x; {\n  free(x);\n  return x->val;\n}",
            "procedure p() {\n  var a := alloc(int, 2);\n  a[2] := 0;\n}",
            "var a: array<int, 2>;\nprocedure p(): int { var q := &a[1]; return q[1]; }",
            "procedure p(x: ptr<Node>) requires x != nil; frees x; { free(x); }",
            "procedure p() {\n  var a := alloc(int, 2);\n  free(a + 1);\n}",
            "procedure p(b: u8): u8 { return b + 1; }",
            "procedure p(a: ptr<int>, b: ptr<int>): int { return a - b; }",
            "procedure p(n: int) { var a := alloc(int, n); }",
            "procedure p(n: int) { for i in 1..n { } }",
            "procedure p(n: int): int {\n  if (n > 0) { return n; }\n}",
        ]
    ));
}

#[test]
fn broken_contracts() {
    insta::assert_snapshot!(real_runs(
        Status::Refuted,
        &[
            "procedure p(x: ptr<Node>) requires valid(x);\n  modifies x->next;\n{\n  x->val := 0;\n}",
            "procedure p(x: ptr<Node>) modifies x->next; { }",
            "procedure p(x: ptr<Node>) requires freeable(x); {\n  free(x);\n}",
            "procedure p(x: ptr<Node>) frees x->next; { }",
            "procedure p(x: ptr<Node>): ptr<Node> requires freeable(x); frees x;\n  ensures fresh(result);\n{\n  free(x);\n  return alloc(Node);\n}",
            "procedure p(x: ptr<Node>) requires freeable(x); frees x;\n  ensures x->val == old(x->val);\n{ free(x); }",
            "extern procedure key(): int ensures result >= 0;\nprocedure p(): int {\n  var k := key();\n  return 1 / (k - 2);\n}",
            "procedure p(n: int) decreases n; { p(n); }",
        ]
    ));
}

#[test]
fn calls() {
    let share = "procedure share(n: int): int requires n > 0; { return 6 / n; }\n";
    let refuted = real_runs(
        Status::Refuted,
        &[
            &format!("{share}procedure p(n: int): int requires n >= 0; {{\n  return share(n);\n}}"),
            "procedure inner(n: int): int { return 6 / n; }\nprocedure outer(n: int): int { return inner(n - 1); }\nprocedure p() { outer(1); }",
        ],
    );
    let unknown = real_runs(
        Status::Unknown,
        &[
            &format!("{share}procedure p(): int {{\n  return share(-1);\n}}"),
            "procedure p(a: int, b: int)\n  decreases b, a;\n{\n  if (a > 0) { p(a - 1, b + 1); }\n}",
        ],
    );
    insta::assert_snapshot!(refuted + &unknown);
}

#[test]
fn weak_contracts_and_invariants() {
    insta::assert_snapshot!(reports(
        Status::Unknown,
        &[
            (
                "procedure twice(n: int): int ensures result >= n or n < 0; { return 2 * n; }\nprocedure p(): int\n  ensures result == 4;\n{\n  return twice(2);\n}",
                Postcondition,
                "result == 4",
            ),
            (
                "procedure clear(x: ptr<Node>) requires valid(x); modifies *x; { x->next := nil; }\nprocedure p(x: ptr<Node>) requires valid(x);\n  modifies x->next;\n{\n  clear(x);\n}",
                Modifies,
                "x->next",
            ),
            (
                "procedure look(x: ptr<Node>) frees x; { }\nprocedure p(x: ptr<Node>): int requires valid(x); frees x; {\n  look(x);\n  return x->val;\n}",
                Valid,
                "x->val",
            ),
            (
                "procedure p(n: int): int requires n >= 0;\n  ensures result == n;\n{\n  var k := 0;\n  for i in 0..n { k := k + 1; }\n  return k;\n}",
                Postcondition,
                "result == n",
            ),
        ]
    ));
}

#[test]
fn open_goals() {
    let source = "\
procedure p(a: ptr<u8>, n: int): int requires n >= 0 and freeable(a);
  modifies *a; frees a; decreases n;
{
  if (n > 0) { return p(a, n - 1); }
  *a := n + 1;
  var b := alloc(int, n + 2);
  for i in 0..a - a { }
  free(a);
  return 0;
}";
    let goals = [
        (Valid, "*a@ :="),
        (Fits, "n + 1"),
        (SameRow, "a - a"),
        (Freeable, "a@);\n  return"),
        (PositiveCount, "n + 2"),
        (Range, "0..a - a"),
        (Result, "}"),
        (Precondition, "return p(a, n - 1);"),
        (MeasureDecreases, "return p(a, n - 1);"),
        (Modifies, "*a@;"),
        (Frees, "a@; decreases"),
        (Callee, "return p(a, n - 1);"),
    ];
    let module = module(source);
    let verification = answered(&module, &goals.map(|(obligation, open)| goal(&module, obligation, open)));
    insta::assert_snapshot!(text(&module, &verification));
}

#[test]
fn json_has_the_stack_and_what_bears_on_a_fault() {
    let module = module(&format!(
        "{NODES}procedure get(x: ptr<Node>): int {{ return x->val; }}
         procedure p() {{ var x := alloc(Node); free(x); get(x); }}"
    ));
    let verdict = answered(&module, &[goal(&module, Callee, "get(x);")]).claims[0].json(&module.module);
    let found = &verdict["counterexample"];
    assert_eq!(found["obligation"], "valid");
    assert_eq!(found["stack"][0]["call"], "get(Node#1)");
    assert_eq!(found["related"][0]["text"], "Node#1 is freed here");
    assert!(found["weak_contract"].is_null() && found["then"].is_null());
}

/// The search may change the pointers of dead objects, but not those that a later `alloc` promises to be `nil`.
#[test]
fn a_new_object_does_not_inherit_the_pointers_of_dead_memory() {
    let module = module(
        "import \"std/search_tree\";
        procedure p(a: int, b: int): bool ensures result <==> a == b; {
          var s := search_tree_create();
          var t := search_tree_create();
          search_tree_insert(s, a);
          search_tree_delete(t, a);
          return search_tree_contains(s, b);
        }",
    );
    let verification = answered(&module, &[goal(&module, Postcondition, "result <==> a == b")]);
    assert!(text(&module, &verification).contains("no counterexample was found"));
}
