//! What newcomers type, and what they are told.
//!
//! Each file in `mistakes/` is a list of cases, each under a `## title`. In a case, `«wrong¦right»` marks a mistake
//! and the cure that its message names. The source with the cures must load, so no message gives bad advice.

use scopecert_tests::docs;

use crate::load;

/// What every case may use.
const DECLARATIONS: &str = "\
record Node { next: ptr<Node>, key: int }
var first, p: ptr<Node>, node: Node, i, n: int, done: bool, a: array<int, 10>;
function Length(x: ptr<Node>): int = x == nil ? 0 : 1 + Length(x->next);
predicate Positive(k: int) = k > 0;
";

/// The case as it was mistyped, and as it was meant.
fn versions(case: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let pieces = case.split(['«', '»']).enumerate();
        let chosen = pieces.map(|(at, piece)| if at % 2 == 0 { piece } else { piece.split('¦').nth(side).unwrap() });
        DECLARATIONS.to_owned() + &chosen.collect::<String>()
    })
}

fn messages(topic: &str) -> String {
    let cases = docs::read(&format!("tests/tests/source/mistakes/{topic}.txt"));
    let mut messages = String::new();
    let mut faults = Vec::new();
    for case in cases.split("## ").skip(1) {
        let (title, case) = case.split_once('\n').unwrap();
        let [wrong, right] = versions(case);
        match load(&wrong) {
            Ok(_) => faults.push(format!("{title}: the mistake is accepted")),
            Err(error) => messages += &format!("## {title}\n{error}\n\n"),
        }
        if let Err(error) = load(&right) {
            faults.push(format!("{title}: the cure is refused\n{error}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    messages
}

#[test]
fn in_characters() {
    insta::assert_snapshot!(messages("characters"));
}

#[test]
fn in_items() {
    insta::assert_snapshot!(messages("items"));
}

#[test]
fn in_statements() {
    insta::assert_snapshot!(messages("statements"));
}

#[test]
fn in_expressions() {
    insta::assert_snapshot!(messages("expressions"));
}

#[test]
fn in_names() {
    insta::assert_snapshot!(messages("names"));
}

#[test]
fn in_types() {
    insta::assert_snapshot!(messages("types"));
}

#[test]
fn in_specifications() {
    insta::assert_snapshot!(messages("specifications"));
}

#[test]
fn in_procedures() {
    insta::assert_snapshot!(messages("procedures"));
}

#[test]
fn in_bodies() {
    insta::assert_snapshot!(messages("bodies"));
}

#[test]
fn json_counts_characters_and_bytes() {
    let error = load("/* é */ var x: int;\n/* ∀ */ var x: bool;").err().unwrap();
    insta::assert_snapshot!(format!("{:#}", error.json()));
}

#[test]
fn colour_adds_nothing_but_escapes() {
    let error = load("var x: integer;").err().unwrap();
    let coloured = error.render(true);
    let mut pieces = coloured.split('\u{1b}');
    let start = pieces.next().unwrap().to_owned();
    let stripped = pieces.fold(start, |text, piece| text + piece.split_once('m').unwrap().1);
    assert_ne!(coloured, stripped);
    assert_eq!(stripped, error.render(false));
}
