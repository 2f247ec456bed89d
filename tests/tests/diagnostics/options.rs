//! The options of `prove` for CI and for work on one claim, and what its lines say of a claim.

use std::io::BufRead;

use scopecert_tests::commands::Folder;
use serde_json::{Value, json};

use crate::folder_with;

const MIXED: &str = "var i: int;
function F(k: int): int = F(k);
lemma wrong() ensures false;
axiom odd(k: int) ensures F(k) == 1;
lemma helper(k: int) ensures F(k) > 0; use odd(k);
lemma main() ensures F(3) >= 0; use helper(3);
";

const LOOPS: &str = "var i: int;
lemma plain() ensures true;
program ends { while (i > 0) decreases i; { i := i - 1; } }
program may_spin { while (i > 0) { i := i - 1; } }
";

/// A true lemma that takes the prover many seconds to give up, after a lemma that takes none.
fn slow() -> String {
    format!(
        "lemma easy() ensures true;\nlemma slow(n: int) requires n > 0; ensures 0 < {}n;",
        "(n + 1) * ".repeat(1900)
    )
}

fn column(document: &Value, key: &str) -> Value {
    document["files"][0]["theorems"]
        .as_array()
        .unwrap()
        .iter()
        .map(|theorem| theorem.get(key).unwrap().clone())
        .collect()
}

#[test]
fn a_partial_claim_says_so_wherever_it_has_a_verdict() {
    let folder = folder_with(LOOPS);
    for command in ["scopecert prove a.scope", "scopecert-check a.scert", "scopecert check a.scert"] {
        let text = folder.run(command).exits(0).stdout;
        let partial = Vec::from_iter(text.lines().filter(|line| line.contains("partial")));
        assert!(matches!(partial[..], [line] if line.starts_with("  proved   may_spin (")), "{text}");
        assert_eq!(column(&folder.run(&format!("{command} --json")).json(), "total"), json!([null, true, false]));
    }
    folder.run("scopecert check a.scert --junit out.xml").exits(0);
    assert_eq!(String::from_utf8(folder.read("out.xml")).unwrap().matches("proved, partial").count(), 1);
    folder.write("a.scope", LOOPS.replace("may_spin", "may_spin ensures i == 5;"));
    folder.run("scopecert prove a.scope").exits(1).says("refuted  may_spin (partial)");
    folder.run("scopecert check a.scert --source a.scope").exits(1).says("rejected may_spin (partial)");
}

#[test]
fn a_claim_shows_its_assumptions_even_where_another_fails() {
    let folder = folder_with(MIXED);
    let text = folder.run("scopecert prove a.scope").exits(1).stdout;
    assert_eq!(text.matches("steps), assuming odd\n").count(), 2, "{text}");
    let document = folder.run("scopecert prove a.scope --json").json();
    assert_eq!(column(&document, "assumptions"), json!([[], ["odd"], ["odd"]]));
    assert_eq!(column(&document, "proof"), json!([null, null, null]));
}

#[test]
fn only_proves_the_named_claims_and_writes_nothing() {
    let folder = folder_with(MIXED);
    folder.write("a.scert", "old").write("b.scope", "lemma other() ensures false;");
    let document = folder.run("scopecert prove . --only main --json").exits(0).json();
    assert_eq!((column(&document, "name"), column(&document, "assumptions")), (json!(["main"]), json!([["odd"]])));
    assert_eq!((document["files"].as_array().unwrap().len(), &document["files"][0]["certificate"]), (1, &json!(null)));
    folder.run("scopecert prove . --only main").exits(0).says("no certificate is written");
    folder.run("scopecert prove . --only main --only other").exits(1).says("refuted  other");
    folder
        .run("scopecert prove . --only main --only helpr")
        .exits(2)
        .says("no source has a claim `helpr`; did you mean `helper`?");
    folder.run("scopecert prove a.scope --only odd").exits(2).says("no source has a claim `odd`");
    folder.run("scopecert prove a.scope --only main -o a.scert").exits(2);
    assert_eq!(folder.read("a.scert"), b"old");
}

#[test]
fn only_takes_no_lemma_on_trust() {
    let folder = folder_with("lemma bold(k: int) ensures k > 0;\nlemma heir() ensures 0 > 0; use bold(0);");
    folder.run("scopecert prove a.scope --only heir").exits(1).says("refuted  heir").says("refuted  bold");
}

#[test]
fn quiet_prints_only_what_went_wrong() {
    let folder = folder_with(LOOPS);
    let run = folder.run("scopecert prove a.scope --quiet").exits(0);
    assert_eq!((&run.stdout[..], &run.stderr[..], folder.path("a.scert").is_file()), ("", "", true));
    let run = folder.write("b.scope", MIXED).run("scopecert prove . --quiet").exits(1);
    assert_eq!(run.says("`wrong` is refuted").says("warning: ").stdout, "./b.scope: NOT PROVED\n  refuted  wrong\n");
}

#[test]
fn a_denied_warning_fails_and_writes_nothing() {
    let folder = Folder::default();
    for source in [
        "lemma l(k: int) requires k < k; ensures k > 0;",
        "lemma l(a, b: bool) requires not a && b; ensures true;",
        "axiom a() ensures false;",
    ] {
        folder.write("a.scope", source).write("a.scert", "old");
        folder
            .run("scopecert prove a.scope --deny-warnings")
            .exits(1)
            .says("warning: ")
            .says("a.scert stays as it was");
        let document = folder.run("scopecert prove a.scope --deny-warnings --json").exits(1).json();
        assert_eq!((&document["ok"], &document["files"][0]["certificate"]), (&json!(false), &json!(null)));
        assert_eq!(folder.read("a.scert"), b"old");
        folder.run("scopecert prove a.scope").exits(0);
        // A proof that is reused draws its warning again.
        folder.run("scopecert prove a.scope --deny-warnings").exits(1);
    }
    folder.write("a.scope", LOOPS).run("scopecert prove a.scope --deny-warnings").exits(0);
}

#[test]
fn a_claim_that_runs_out_of_time_is_unknown_and_says_so() {
    let folder = folder_with(&slow());
    let run = folder.run("scopecert prove a.scope --timeout 0.5").exits(1).says("proved   easy");
    run.says("`slow` is unknown: it ran out of time, after 0.5 s").says("unknown  slow (out of time)");
    let document = folder.run("scopecert prove a.scope --timeout 0.5 --json").exits(1).json();
    assert_eq!(
        (column(&document, "status"), column(&document, "out_of")),
        (json!(["proved", "unknown"]), json!([null, "time"]))
    );
    folder.run("scopecert prove a.scope --only easy --timeout 1e15").exits(0);
}

#[test]
fn the_log_names_a_slow_claim_before_it_ends() {
    let folder = folder_with(&slow());
    let mut command = folder.command("scopecert");
    let mut child = command.args(["prove", "a.scope", "--quiet"]).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first = std::io::BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first.unwrap().unwrap().starts_with("still proving `slow` (a.scope:2) after "));
}

#[test]
fn a_bad_value_is_bad_usage() {
    let folder = folder_with(LOOPS);
    for option in ["--jobs=0", "--jobs=many", "--timeout=0", "--timeout=-1", "--timeout=nan", "--timeout=5s"] {
        folder.run(&format!("scopecert prove a.scope {option}")).exits(2).says("invalid value");
    }
}
