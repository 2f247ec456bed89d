//! A snapshot of each kind of message. The prover's answer is given, so that a better prover changes none of them.

use scopecert::internals::{Status, Verification, verify};
use scopecert_base::source::Span;
use scopecert_ir::Branch;
use scopecert_ir::Obligation::{self, *};
use scopecert_logic::Lowered;
use scopecert_prover::outcome::{Attempt, LostFact, OpenGoal, Options, Outcome, SearchLimit};

use crate::{LIST, module};

/// The first word or words of the last occurrence of `text`, up to a `@` in it.
fn span(module: &Lowered, text: &str) -> Span {
    let start = module.module.files[0].text.rfind(&text.replace('@', "")).expect(text);
    Span { file: 0, start, end: start + text.find('@').unwrap_or(text.len()) }
}

pub fn goal(module: &Lowered, obligation: Obligation, text: &str) -> OpenGoal {
    OpenGoal::at(obligation, span(module, text))
}

/// What is made of a prover that leaves these goals of the last claim open.
pub fn answered(module: &Lowered, open: &[OpenGoal]) -> Verification {
    let attempt = Attempt {
        claim: module.claims.last_idx(),
        open: open.to_vec(),
        stopped: None,
        steps: 0,
        reused: false,
        inferred: Vec::new(),
    };
    let outcome = Outcome { claims: vec![attempt], proofs: Vec::new(), vacuities: Vec::new() };
    verify(module, &|_: &Lowered, _: Options| outcome.clone(), Options::default())
}

pub fn text(module: &Lowered, verification: &Verification) -> String {
    verification.all_diagnostics().map(|diagnostic| diagnostic.render(&module.module.files, false) + "\n\n").collect()
}

/// The reports on claims, each of which has the goal open and must get the status.
fn reports(status: Status, cases: &[(&str, Obligation, &str)]) -> String {
    let report = |&(claim, obligation, open): &(&str, Obligation, &str)| {
        let module = module(&format!("{LIST}{claim}"));
        let verification = answered(&module, &[goal(&module, obligation, open)]);
        assert_eq!(verification.claims[0].status, status, "{claim}");
        text(&module, &verification)
    };
    cases.iter().map(report).collect()
}

fn refuted(claims: &[&str]) -> String {
    reports(Status::Refuted, &Vec::from_iter(claims.iter().map(|&claim| (claim, Postcondition, ";"))))
}

#[test]
fn wrong_programs() {
    insta::assert_snapshot!(refuted(&[
        "program second\n  requires x != nil;\n{\n  if (n > 0) {\n    i := x->next->val;\n  }\n}",
        "var a: array<int, 4>;\nprogram put requires 0 <= i < 4; { a[i + 1] := 0; }",
        "program share { i := 10 / (n - 2); }",
        "var u: ptr<int>;\nprogram store { *u := 1; }",
        "program cut\n  requires Length(x) > 0;\n  ensures x != nil and Length(x) == old(Length(x));\n{\n  x->next := nil;\n}",
        "program fresh ensures x->val == 0; { x := alloc(Node); }",
        "program spin { while (x != nil) decreases Length(x); { x := x->next; } }",
    ]));
}

#[test]
fn false_lemmas() {
    insta::assert_snapshot!(refuted(&[
        "predicate Small(k: int) = k >= 0 and k < 2;\nlemma small(k: int) requires k >= 0; ensures Small(k);",
        "lemma squares() ensures forall k: int :: k >= 0 ==> k * k > k - 1 and k * k != 4;",
        "lemma no_root() ensures exists k: int :: k > 0 and k < 0;",
        "lemma all_in_the_heap() ensures InHeap(x);",
    ]));
}

#[test]
fn undefined_formulas() {
    insta::assert_snapshot!(refuted(&[
        "lemma reflexive() ensures x->val == x->val;",
        "lemma middle(k: int) ensures 1 / k == 1 or 1 / k != 1;",
        "lemma natural() ensures Length(x) >= 0;",
        "function Down(k: int): int = k == 0 ? 0 : Down(k - 1);\nlemma zero(k: int) ensures Down(k) == 0;",
        "function Next(q: ptr<Node>): int = q->next->val;\nlemma next() requires x != nil; ensures Next(x) == Next(x);",
        "lemma first(s: seq<int>) ensures head(s) == s[0];",
        "lemma key(m: map<int, int>) ensures m[1] == m[1];",
    ]));
}

fn counting(hints: &str) -> String {
    format!(
        "program count\n  requires n >= 0;\n  ensures i == n;\n{{\n  i := 0;\n  while (i < n)\n    {hints}\n  {{\n    i := i + 1;\n  }}\n}}"
    )
}

#[test]
fn wrong_hints() {
    insta::assert_snapshot!(reports(
        Status::Unknown,
        &[
            (&counting("invariant i <= n and i > 0;"), InvariantOnEntry, "i > 0"),
            (&counting("invariant i <= n and i < 2;"), InvariantKept, "i < 2"),
            (&counting("invariant i <= n; decreases i;"), VariantDecreases, "i@;\n  {"),
            (&counting("invariant i <= n; decreases n - i - 2;"), VariantNotNegative, "n - i - 2"),
            ("program step { i := n + 1; assert i < n; }", Assertion, "i < n"),
            ("lemma l(k: int) ensures k == k;\nprogram p { use l(1 / n); }", Use, "use"),
        ]
    ));
}

#[test]
fn weak_hints() {
    let even = "program even\n{\n  i := 0;\n  while (i < n)\n    invariant i != 1;\n  {\n    i := i + 2;\n  }\n}";
    insta::assert_snapshot!(reports(
        Status::Unknown,
        &[
            (even, InvariantKept, "i != 1"),
            (&counting("invariant i >= 0;"), Postcondition, "i == n"),
            (&counting(""), Postcondition, "i == n"),
            ("program forget ensures i == 1; { i := 1; assert only i > 0; }", Postcondition, "i == 1"),
        ]
    ));
}

#[test]
fn open_goals() {
    let touch = "program touch\n  requires 0 < Length(x) < 3 and n == 2;\n  ensures Length(x) > 0;\n{\n  if (n > 0) {\n    x->val := 4 / n;\n  }\n}";
    let (touch, lemma) =
        (module(&format!("{LIST}{touch}")), "lemma natural() requires Length(x) < 2; ensures Length(x) >= 0;");
    let (lemma, branches) =
        (module(&format!("{LIST}{lemma}")), vec![Branch { condition: span(&touch, "n > 0"), holds: true }]);
    let function = touch.module.functions.position(|one| one.name == "Length").unwrap();
    let lost = vec![LostFact { write: span(&touch, "x->val := 4 / n"), function }];
    let goals = [
        OpenGoal { branches: branches.clone(), ..goal(&touch, NotNil, "x@->val") },
        OpenGoal {
            branches,
            exhausted: Some(SearchLimit { of: "conflicts", limit: 5000 }),
            ..goal(&touch, NotZero, "n@;")
        },
        OpenGoal { lost, ..goal(&touch, Postcondition, "Length(x) > 0") },
        OpenGoal { only_definedness: true, ..goal(&touch, Postcondition, "Length(x) > 0") },
    ];
    let (first, second) =
        (answered(&touch, &goals), answered(&lemma, &[goal(&lemma, Postcondition, "Length(x) >= 0")]));
    insta::assert_snapshot!(text(&touch, &first) + &text(&lemma, &second));
    let json = first.claims[0].json(&touch.module);
    assert_eq!(json["status"], "unknown");
    assert_eq!(json["open"][1]["obligation"], "division");
    assert_eq!(json["open"][1]["budget"]["limit"], 5000);
    assert_eq!(
        json["open"][1]["span"],
        serde_json::json!(scopecert_base::diagnostic::position(&touch.module.files, goals[1].span))
    );
    assert_eq!(json["open"][1]["branches"][0]["holds"], true);
}

#[test]
fn the_provers_word_is_not_taken() {
    let module = module("lemma wrong() ensures false;");
    let verification = answered(&module, &[]);
    assert!(verification.certificate.is_none() && verification.claims[0].status == Status::Unknown);
    insta::assert_snapshot!(text(&module, &verification));
}
